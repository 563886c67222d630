/* SPDX-License-Identifier: GPL-2.0-only */
/* INI files as people save them: any encoding, line end and letter case, with a title line. */
#ifndef EW_FORMATS_INI_H
#define EW_FORMATS_INI_H

#include <stdbool.h>

#include "util/error.h"

struct ew_ini_key {
	const char *section; /* lower case, as is @name */
	const char *name;
};

/*
 * Takes the value of keys[@key], trimmed and unquoted. On failure it says only
 * what is wrong with the value: the reader adds the file, the line and the key.
 */
typedef int ew_ini_handler(void *context, size_t key, const char *value, struct ew_error *error);

/* A key that is unknown, or given twice, is an error. */
int ew_ini_read(const char *path, const struct ew_ini_key *keys, size_t n_keys,
		ew_ini_handler *handler, void *context, struct ew_error *error);

#endif
