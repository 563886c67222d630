/* SPDX-License-Identifier: GPL-2.0-only */
/* A folder that is made at the first call, and removed at exit. */
#ifndef EW_TESTS_SUPPORT_SCRATCH_H
#define EW_TESTS_SUPPORT_SCRATCH_H

#include <stddef.h>

/* Returns the folder's absolute path. */
const char *scratch_folder(void);

/* Returns the file's absolute path, which holds until the next call. */
const char *scratch_write(const char *name, const void *bytes, size_t size);
const char *scratch_text(const char *name, const char *text);

#endif
