// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <unistd.h>

#include "ipc/control.h"
#include "ipc/status-file.h"
#include "util/roots.h"
#include "util/sysfs.h"

#define TRIGGER	   "trigger"
#define STATUS	   "status"
#define NEW_STATUS "status.new"

#define POLL_USEC 10000
/* As long as systemd's watchdog lets the daemon take over one thing. */
#define MAX_POLLS 12000

static int trigger = -1;

static void remove_file(const char *name)
{
	char path[PATH_MAX];

	if (!path_join(path, roots()->run, name))
		unlink(path);
}

int status_file_open(void)
{
	struct flock running = { .l_type = F_WRLCK };
	char path[PATH_MAX];
	int fd, ret;

	/* A new file, which nobody else can open, and so lock, before we have. */
	remove_file(TRIGGER);
	trigger = sysfs_open(roots()->run, TRIGGER, O_WRONLY | O_CREAT | O_EXCL);
	if (trigger < 0)
		return trigger;

	fd = inotify_init1(IN_CLOEXEC | IN_NONBLOCK);
	if (fd < 0)
		return -errno;
	path_join(path, roots()->run, TRIGGER);
	if (inotify_add_watch(fd, path, IN_OPEN) < 0 || fcntl(trigger, F_OFD_SETLK, &running) ||
	    fchmod(trigger, 0644)) {
		ret = -errno;
		close(fd);
		return ret;
	}
	return fd;
}

int status_file_post(int fd, struct json_object *status)
{
	char path[PATH_MAX], new_path[PATH_MAX];
	struct inotify_event event;
	int file, ret = 0;

	/* The kernel makes one event of all the opens since the last read. */
	if (read(fd, &event, sizeof(event)) < 0)
		return -errno;

	file = sysfs_open(roots()->run, NEW_STATUS, O_WRONLY | O_CREAT | O_TRUNC);
	if (file < 0)
		return file;
	path_join(path, roots()->run, STATUS);
	path_join(new_path, roots()->run, NEW_STATUS);
	if (json_object_to_fd(file, status, JSON_C_TO_STRING_PLAIN) || fchmod(file, 0644) ||
	    rename(new_path, path))
		ret = -errno;
	close(file);
	return ret;
}

void status_file_close(void)
{
	if (trigger < 0)
		return;
	remove_file(TRIGGER);
	remove_file(STATUS);
	close(trigger);
	trigger = -1;
}

/* Only the daemon can hold a lock for writing, and it ends with the daemon. */
static bool is_answered(int trigger_fd)
{
	struct flock lock = { .l_type = F_RDLCK };

	return !fcntl(trigger_fd, F_OFD_GETLK, &lock) && lock.l_type == F_WRLCK;
}

/* @old is the answer from before the request, or negative. */
static int await_answer(int trigger_fd, int old)
{
	for (int polls = 0; polls < MAX_POLLS; polls++) {
		struct stat st;

		if (!is_answered(trigger_fd))
			return -ECONNREFUSED;
		if (old < 0 ? sysfs_has(roots()->run, STATUS) : !fstat(old, &st) && !st.st_nlink)
			return 0;
		usleep(POLL_USEC);
	}
	return -ETIMEDOUT;
}

int status_file_fetch(struct json_object **status)
{
	int old = sysfs_open(roots()->run, STATUS, O_RDONLY);
	int fd = sysfs_open(roots()->run, TRIGGER, O_RDONLY);
	int ret = fd < 0 ? -ECONNREFUSED : await_answer(fd, old);
	char text[CONTROL_MAX_BYTES];
	ssize_t length;

	if (old >= 0)
		close(old);
	if (fd >= 0)
		close(fd);
	if (ret)
		return ret;

	length = sysfs_read_bytes(roots()->run, STATUS, text, sizeof(text));
	if (length < 0)
		return (int)length;
	*status = control_parse(text, length);
	return *status ? 0 : -EBADMSG;
}
