/* SPDX-License-Identifier: GPL-2.0-only */
/* Output files that appear whole or not at all. */
#ifndef EW_OUTPUT_H
#define EW_OUTPUT_H

#include <limits.h>

#include "files/util.h"

struct ew_output {
	FILE *file;
	char *path;
	char *temporary; /* NULL if written in place: "-", a link, a device or a pipe */
};

int ew_output_open(struct ew_output *output, const char *path, struct ew_error *error);

/* Each of these closes the file. Only a commit with no write error replaces the old one. */
int ew_output_commit(struct ew_output *output, struct ew_error *error);
void ew_output_discard(struct ew_output *output);

/* As mkdir -p. */
int ew_make_folder(const char *path, struct ew_error *error);

/* @path has room for PATH_MAX bytes. An absolute @name stands as it is. */
int ew_join_path(char *path, const char *folder, const char *name, struct ew_error *error);

#endif
