/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The way to a place where we write. Root goes there a step at a time, and follows
 * no link that another user has put in the way. The user who ran sudo is not another.
 */
#ifndef EW_UTIL_PATH_H
#define EW_UTIL_PATH_H

#include <limits.h>
#include <stdbool.h>
#include <sys/stat.h>

#include "util/error.h"

/* Where a path ends, after all links. */
struct ew_place {
	int folder; /* an O_PATH descriptor, which the caller closes */
	char name[NAME_MAX + 1];
	/* All zeros if nothing is there yet. A link here is one of the kernel's, in /proc. */
	struct stat info;
};

int ew_find_place(const char *path, struct ew_place *place, struct ew_error *error);

/* As mkdir -p. The first gives an O_PATH descriptor, and the second 0. */
int ew_open_folder(const char *path, struct ew_error *error);
int ew_make_folder(const char *path, struct ew_error *error);

/* Whether we are root by way of sudo, and for whom. */
bool ew_sudo_user(uid_t *user, gid_t *group);

/* @path has room for PATH_MAX bytes. An absolute @name stands as it is. */
int ew_join_path(char *path, const char *folder, const char *name, struct ew_error *error);

#endif
