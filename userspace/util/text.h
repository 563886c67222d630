/* SPDX-License-Identifier: GPL-2.0-only */
/* The one place where a text file's encoding and line ends are dealt with. */
#ifndef EW_UTIL_TEXT_H
#define EW_UTIL_TEXT_H

#include "util/error.h"

/*
 * Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and gives a
 * UTF-8 string with "\n" line ends, which the caller frees.
 */
int ew_text_read(const char *path, size_t max_bytes, char **text, struct ew_error *error);

/* Cuts white space off both ends, in place. */
char *ew_trim(char *text);

#endif
