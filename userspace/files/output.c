// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <stdbool.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "files/output.h"

static FILE *open_file(struct ew_output *output)
{
	struct stat old;
	bool exists = !lstat(output->path, &old);
	FILE *file;

	if (!strcmp(output->path, "-"))
		return stdout;
	if (exists && !S_ISREG(old.st_mode))
		return fopen(output->path, "we");

	if (asprintf(&output->temporary, "%s.%d.part", output->path, getpid()) < 0) {
		output->temporary = NULL;
		return NULL;
	}
	file = fopen(output->temporary, "wxe");
	if (file && exists)
		fchmod(fileno(file), old.st_mode & 0777);
	return file;
}

static void release(struct ew_output *output)
{
	free(output->path);
	free(output->temporary);
	*output = (struct ew_output){ 0 };
}

int ew_output_open(struct ew_output *output, const char *path, struct ew_error *error)
{
	*output = (struct ew_output){ .path = strdup(path) };
	if (output->path)
		output->file = open_file(output);
	if (output->file)
		return 0;
	ew_error_set(error, "%s: cannot write it: %s", path, strerror(errno));
	release(output);
	return -1;
}

int ew_output_commit(struct ew_output *output, struct ew_error *error)
{
	bool failed = fflush(output->file) || ferror(output->file);
	int cause = errno;

	if (output->file != stdout && fclose(output->file) && !failed) {
		failed = true;
		cause = errno;
	}
	if (!failed && output->temporary && rename(output->temporary, output->path)) {
		failed = true;
		cause = errno;
	}
	if (failed) {
		ew_error_set(error, "%s: cannot write it: %s", output->path, strerror(cause));
		if (output->temporary)
			unlink(output->temporary);
	}
	release(output);
	return failed ? -1 : 0;
}

void ew_output_discard(struct ew_output *output)
{
	if (output->file && output->file != stdout)
		fclose(output->file);
	if (output->temporary)
		unlink(output->temporary);
	release(output);
}

int ew_make_folder(const char *path, struct ew_error *error)
{
	char *part = strdup(path);
	int cause = ENOTDIR;
	struct stat info;

	if (!part)
		return ew_fail(error, "out of memory");
	for (size_t i = 1; i <= strlen(path); i++) {
		if (path[i] && path[i] != '/')
			continue;
		part[i] = 0;
		if (mkdir(part, 0777) && errno != EEXIST && cause == ENOTDIR)
			cause = errno;
		part[i] = path[i];
	}
	free(part);
	if (stat(path, &info) || !S_ISDIR(info.st_mode))
		return ew_fail(error, "%s: cannot make that folder: %s", path, strerror(cause));
	return 0;
}

int ew_join_path(char *path, const char *folder, const char *name, struct ew_error *error)
{
	size_t length = *name == '/' ? 0 : strlen(folder);
	const char *slash = length && folder[length - 1] != '/' ? "/" : "";

	if (snprintf(path, PATH_MAX, "%.*s%s%s", (int)length, folder, slash, name) >= PATH_MAX)
		return ew_fail(error, "the path of '%.64s' is too long", name);
	return 0;
}
