/* SPDX-License-Identifier: GPL-2.0-only */
/* Runs one slow bus job at a time on a thread, so that the event loop never waits for a bus. */
#ifndef EW_DAEMON_WORKER_H
#define EW_DAEMON_WORKER_H

#include <pthread.h>
#include <stdbool.h>
#include <systemd/sd-event.h>

struct worker {
	sd_event_source *source;
	pthread_t thread;
	int wake_fd;
	bool busy;
	int result;
	int (*run)(void *data);
	void (*done)(void *data, int result);
	void *data;
};

int worker_init(struct worker *worker, sd_event *loop, void *data);
/* The worker must be idle. */
void worker_release(struct worker *worker);

/* @run is called on the thread. @done is called on the loop, even if no thread could start. */
void worker_start(struct worker *worker, int (*run)(void *data),
		  void (*done)(void *data, int result));
/* Has each call that the job waits in fail with EINTR, until the job has ended. */
void worker_interrupt(struct worker *worker);
/* Waits for the job, if there is one, and calls its @done. */
void worker_finish(struct worker *worker);

#endif
