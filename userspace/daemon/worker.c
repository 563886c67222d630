// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "daemon/worker.h"

#define INTERRUPT_AGAIN_MS 20

static void *work(void *data)
{
	struct worker *worker = data;

	worker->result = worker->run(worker->data);
	eventfd_write(worker->wake_fd, 1);
	return NULL;
}

static int on_wake(sd_event_source *source, int fd, uint32_t events, void *worker)
{
	worker_finish(worker);
	return 0;
}

int worker_init(struct worker *worker, sd_event *loop, void *data)
{
	int ret;

	*worker = (struct worker){ .data = data };
	worker->wake_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	if (worker->wake_fd < 0)
		return -errno;
	ret = sd_event_add_io(loop, &worker->source, worker->wake_fd, EPOLLIN, on_wake, worker);
	if (ret < 0) {
		close(worker->wake_fd);
		return ret;
	}
	return sd_event_source_set_io_fd_own(worker->source, true);
}

void worker_release(struct worker *worker)
{
	worker->source = sd_event_source_disable_unref(worker->source);
}

void worker_start(struct worker *worker, int (*run)(void *data),
		  void (*done)(void *data, int result))
{
	int ret;

	worker->run = run;
	worker->done = done;
	ret = pthread_create(&worker->thread, NULL, work, worker);
	if (ret)
		done(worker->data, -ret);
	else
		worker->busy = true;
}

static void on_interrupt(int number)
{
}

void worker_interrupt(struct worker *worker)
{
	const struct sigaction action = { .sa_handler = on_interrupt };
	struct pollfd ended = { .fd = worker->wake_fd, .events = POLLIN };

	if (!worker->busy)
		return;
	sigaction(SIGRTMIN, &action, NULL);
	/* A signal that comes between two calls interrupts neither. */
	while (!poll(&ended, 1, INTERRUPT_AGAIN_MS))
		pthread_kill(worker->thread, SIGRTMIN);
}

void worker_finish(struct worker *worker)
{
	eventfd_t count;

	if (!worker->busy)
		return;
	pthread_join(worker->thread, NULL);
	eventfd_read(worker->wake_fd, &count);
	worker->busy = false;
	worker->done(worker->data, worker->result);
}
