// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/uio.h>
#include <unistd.h>

#include "tests/support/faults.h"

static unsigned int bad_step, steps;
static size_t bytes_first;
static int bad_errno;
static char letters[256];

void faults_arm(unsigned int step, size_t bytes, int error)
{
	bad_step = step;
	bytes_first = bytes;
	bad_errno = error;
	steps = 0;
	memset(letters, 0, sizeof(letters));
}

static void __attribute__((constructor)) arm_from_environment(void)
{
	char *text = getenv("FAKE_KILL_AT");

	if (text) {
		unsigned int step = strtoul(text, &text, 10);

		faults_arm(step, strtoul(text, NULL, 10), 0);
	}
}

const char *faults_steps(void)
{
	return letters;
}

static bool is_bad(char letter)
{
	if (steps < sizeof(letters) - 1)
		letters[steps] = letter;
	return ++steps == bad_step;
}

static int strike(void)
{
	if (!bad_errno)
		raise(SIGKILL);
	errno = bad_errno;
	return -1;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */

ssize_t pwrite(int fd, const void *bytes, size_t size, off_t offset)
{
	struct iovec part = { (void *)bytes, size };

	if (!is_bad('w'))
		return pwritev(fd, &part, 1, offset);
	if (bytes_first < size)
		part.iov_len = bytes_first;
	return pwritev(fd, &part, 1, offset) < 0 ? -1 : strike();
}

int ftruncate(int fd, off_t length)
{
	char path[32];

	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	return is_bad('t') ? strike() : truncate(path, length);
}

/* No test here cuts the real power, so none need wait for the real disk. */
int fsync(int fd)
{
	return is_bad('s') ? strike() : 0;
}

int rename(const char *from, const char *to)
{
	return is_bad('r') ? strike() : renameat(AT_FDCWD, from, AT_FDCWD, to);
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
