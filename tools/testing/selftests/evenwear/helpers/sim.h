/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The first panel and the simulator behind it, for helpers. Any failure ends the program.
 */
#ifndef HELPERS_SIM_H
#define HELPERS_SIM_H

#include <err.h>
#include <fcntl.h>
#include <linux/fb.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define PANEL "/sys/class/evenwear/panel0/"
#define SIM   "/sys/kernel/debug/evenwear-sim/panel0/"

/* The text lasts until the next call. */
static inline char *get(const char *path)
{
	static char text[256];
	int fd = open(path, O_RDONLY);
	ssize_t length = fd < 0 ? -1 : read(fd, text, sizeof(text) - 1);

	if (length < 0)
		err(1, "%s", path);
	text[length] = '\0';
	close(fd);
	return text;
}

static inline long long get_number(const char *path)
{
	return strtoll(get(path), NULL, 10);
}

static inline void put(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY);

	if (fd < 0 || write(fd, text, strlen(text)) < 0)
		err(1, "%s", path);
	close(fd);
}

static inline int open_fb(void)
{
	int fb = open("/dev/fb0", O_RDWR);

	if (fb < 0)
		err(1, "/dev/fb0");
	return fb;
}

static inline void blank(int fb, int level)
{
	if (ioctl(fb, FBIOBLANK, level))
		err(1, "FBIOBLANK");
}

#endif /* HELPERS_SIM_H */
