/* SPDX-License-Identifier: GPL-2.0-only */
/* Small things that all of the programs use. */
#ifndef EW_UTIL_ERROR_H
#define EW_UTIL_ERROR_H

#include <stdio.h>
#include <stdlib.h>

#ifndef ARRAY_SIZE
#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#endif

#define EW_PRINTF(string, first) __attribute__((format(printf, string, first)))

/* A message for the user, which names the thing, the cause and the way out. */
struct ew_error {
	char text[1024];
};

/* Sets the message. Control characters, which a file could bring in, become '?'. */
void ew_error_set(struct ew_error *error, const char *format, ...) EW_PRINTF(2, 3);

/* Puts "PATH:LINE: " before the message, or "PATH: " if @line is 0. */
void ew_error_locate(struct ew_error *error, const char *path, unsigned int line);

/* Sets the message and gives -1, as each function that takes a struct ew_error does. */
#define ew_fail(error, ...) (ew_error_set(error, __VA_ARGS__), -1)

#endif
