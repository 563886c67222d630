/* SPDX-License-Identifier: GPL-2.0-only */
/* Output files that appear whole or not at all. */
#ifndef EW_UTIL_OUTPUT_H
#define EW_UTIL_OUTPUT_H

#include "util/path.h"

struct ew_output {
	FILE *file;
	char *path;
	struct ew_place place;
	char temporary[NAME_MAX + 1]; /* empty if written in place: "-", a device or a pipe */
};

/*
 * For a command whose files show what was on the screen. From now on only their
 * owner can read them, and under sudo that is the user who ran it.
 */
void ew_output_keep_private(void);

int ew_output_open(struct ew_output *output, const char *path, struct ew_error *error);

/* Each of these closes the file. Only a commit with no write error replaces the old one. */
int ew_output_commit(struct ew_output *output, struct ew_error *error);
void ew_output_discard(struct ew_output *output);

#endif
