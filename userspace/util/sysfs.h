/* SPDX-License-Identifier: GPL-2.0-only */
/* Attributes of a sysfs folder. */
#ifndef EW_UTIL_SYSFS_H
#define EW_UTIL_SYSFS_H

#include <dirent.h>
#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

#include "util/macros.h"

/* Room for a panel ID, a connector's name or a state. */
#define SYSFS_NAME_MAX 128

int path_join(char path[PATH_MAX], const char *dir, const char *name);

bool sysfs_has(const char *dir, const char *name);
/* Gives a descriptor. */
int sysfs_open(const char *dir, const char *name, int flags);
/* Gives the number of bytes, which is at most @size. */
ssize_t sysfs_read_bytes(const char *dir, const char *name, void *buf, size_t size);
/* Gives the first line, cut to fit. On failure @text is empty. */
int sysfs_read(const char *dir, const char *name, char *text, size_t size);
int sysfs_read_u64(const char *dir, const char *name, uint64_t *value);
unsigned int sysfs_read_or(const char *dir, const char *name, unsigned int fallback);
/* Gives how many numbers the attribute lists, which may be none. */
int sysfs_read_list(const char *dir, const char *name, double *values, unsigned int room);
/* Gives the last part of a link's target, such as a driver's name. */
int sysfs_read_link(const char *dir, const char *name, char *text, size_t size);

int sysfs_write(const char *dir, const char *name, const char *format, ...) EW_PRINTF(3, 4);

/* The names in a folder that match a shell pattern, in natural order. */
struct sysfs_listing {
	struct dirent **entries;
	int count;
};

/* A folder that is absent or unreadable lists as empty. */
void sysfs_list(const char *dir, const char *pattern, struct sysfs_listing *listing);
void sysfs_list_free(struct sysfs_listing *listing);

#endif
