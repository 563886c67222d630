/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The rule for errors, in every folder: a function that gives an int and can fail
 * gives a negative errno. Otherwise it gives 0, or what its comment says.
 *
 * One that takes a struct ew_error faces the user's input, and on failure fills that
 * too. Only the programs print, and only their commands give an exit status.
 */
#ifndef EW_UTIL_ERROR_H
#define EW_UTIL_ERROR_H

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "util/macros.h"

struct ew_error {
	int code; /* a negative errno */
	char text[1024]; /* for the user: the thing, the cause and the way out */
};

/* Control characters, which a file could bring in, become '?'. */
void ew_error_set(struct ew_error *error, int code, const char *format, ...) EW_PRINTF(3, 4);

/* Puts "PATH:LINE: " before the message, or "PATH: " if @line is 0. Gives the code. */
int ew_error_locate(struct ew_error *error, const char *path, unsigned int line);

/* What to return once a call has filled @error. Never 0, even if stdio left errno unset. */
static inline int ew_failed(const struct ew_error *error)
{
	return error->code < 0 ? error->code : -EIO;
}

/* These fill @error and give its code. */
#define ew_fail_with(error, code, ...) (ew_error_set(error, code, __VA_ARGS__), ew_failed(error))
#define ew_fail(error, ...)	       ew_fail_with(error, -EINVAL, __VA_ARGS__)
#define ew_no_memory(error)	       ew_fail_with(error, -ENOMEM, "out of memory")
/* Ends the message with what strerror() says. */
#define ew_fail_errno(error, code, format, ...) \
	ew_fail_with(error, code, format ": %s", ##__VA_ARGS__, strerror(-(code)))

#endif
