/* SPDX-License-Identifier: GPL-2.0-only */
/* cmocka, and a scratch folder for each test. */
#ifndef EW_TESTS_SUPPORT_FIXTURE_H
#define EW_TESTS_SUPPORT_FIXTURE_H

#include <ftw.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "util/sysfs.h"

static char scratch[64];

static inline int make_scratch(void **state)
{
	snprintf(scratch, sizeof(scratch), "/tmp/evenwear-XXXXXX");
	return mkdtemp(scratch) ? 0 : -1;
}

static inline int remove_entry(const char *path, const struct stat *st, int type, struct FTW *at)
{
	return remove(path);
}

static inline int remove_scratch(void **state)
{
	return nftw(scratch, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

#define scratch_test(test) cmocka_unit_test_setup_teardown(test, make_scratch, remove_scratch)

/* The path lasts until the next call. */
static inline const char *in_scratch(const char *name)
{
	static char path[PATH_MAX];

	assert_int_equal(path_join(path, scratch, name), 0);
	return path;
}

static inline void put_file(const char *name, const void *bytes, size_t size)
{
	FILE *file = fopen(in_scratch(name), "w");

	assert_non_null(file);
	assert_int_equal(fwrite(bytes, 1, size, file), size);
	assert_int_equal(fclose(file), 0);
}

static inline void put_text(const char *name, const char *text)
{
	put_file(name, text, strlen(text));
}

/* Copies a file of userspace/tests. */
static inline void put_sample(const char *name, const char *sample)
{
	static char bytes[1 << 20];
	char dir[PATH_MAX];
	ssize_t size;

	assert_int_equal(path_join(dir, getenv("EVENWEAR_SOURCE") ?: "", "tests"), 0);
	size = sysfs_read_bytes(dir, sample, bytes, sizeof(bytes));
	assert_true(size > 0);
	put_file(name, bytes, size);
}

#endif
