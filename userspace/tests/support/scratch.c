// SPDX-License-Identifier: GPL-2.0-only
#include <err.h>
#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/support/scratch.h"

static char folder[PATH_MAX / 2];

static int remove_one(const char *path, const struct stat *info, int kind, struct FTW *walk)
{
	return remove(path);
}

static void remove_all(void)
{
	nftw(folder, remove_one, 8, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_folder(void)
{
	if (*folder)
		return folder;
	snprintf(folder, sizeof(folder), "%s/evenwear-test-XXXXXX", getenv("TMPDIR") ?: "/tmp");
	if (!mkdtemp(folder) || atexit(remove_all))
		err(EXIT_FAILURE, "%s", folder);
	return folder;
}

const char *scratch_write(const char *name, const void *bytes, size_t size)
{
	static char path[PATH_MAX];
	FILE *file;

	snprintf(path, sizeof(path), "%s/%s", scratch_folder(), name);
	remove(path); /* truncating makes some file systems wait for the disk */
	file = fopen(path, "we");
	if (!file || fwrite(bytes, 1, size, file) != size || fclose(file))
		err(EXIT_FAILURE, "%s", path);
	return path;
}

const char *scratch_text(const char *name, const char *text)
{
	return scratch_write(name, text, strlen(text));
}
