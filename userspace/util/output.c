// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "util/output.h"

static bool private_files;

void ew_output_keep_private(void)
{
	private_files = true;
}

static int set_rights(int fd, const struct stat *old)
{
	uid_t user;
	gid_t group;

	if (private_files)
		return ew_sudo_user(&user, &group) ? fchown(fd, user, group) : 0;
	return old->st_mode ? fchmod(fd, old->st_mode & 0777) : 0;
}

static int open_place(struct ew_output *output)
{
	const struct ew_place *place = &output->place;
	int flags = O_WRONLY | O_CLOEXEC | O_NOCTTY;
	mode_t type = place->info.st_mode & S_IFMT;
	int fd;

	if (type && type != S_IFREG)
		return openat(place->folder, place->name,
			      flags | O_TRUNC | (type == S_IFLNK ? 0 : O_NOFOLLOW));

	snprintf(output->temporary, sizeof(output->temporary), "%.200s.%d.part", place->name,
		 getpid());
	fd = openat(place->folder, output->temporary, flags | O_CREAT | O_EXCL,
		    private_files ? 0600 : 0666);
	if (fd < 0) {
		output->temporary[0] = '\0';
		return fd;
	}
	/* This may fail: the Pi's boot partition, for one, has no owners or modes. */
	set_rights(fd, &place->info);
	return fd;
}

static void release(struct ew_output *output)
{
	if (output->temporary[0])
		unlinkat(output->place.folder, output->temporary, 0);
	if (output->path && output->place.folder >= 0)
		close(output->place.folder);
	free(output->path);
	*output = (struct ew_output){ 0 };
}

static int cannot_write(const struct ew_output *output, struct ew_error *error)
{
	return ew_fail_errno(error, -errno, "%s: cannot write it", output->path);
}

int ew_output_open(struct ew_output *output, const char *path, struct ew_error *error)
{
	int fd;

	*output = (struct ew_output){ .path = strdup(path), .place.folder = -1 };
	if (!output->path)
		return ew_no_memory(error);
	if (!strcmp(path, "-")) {
		output->file = stdout;
		return 0;
	}
	if (ew_find_place(path, &output->place, error)) {
		release(output);
		return ew_failed(error);
	}

	fd = open_place(output);
	if (fd >= 0)
		output->file = fdopen(fd, "w");
	if (output->file)
		return 0;
	cannot_write(output, error);
	if (fd >= 0)
		close(fd);
	release(output);
	return ew_failed(error);
}

int ew_output_commit(struct ew_output *output, struct ew_error *error)
{
	const struct ew_place *place = &output->place;
	int ret = fflush(output->file) || ferror(output->file) ? cannot_write(output, error) : 0;

	if (output->file != stdout && fclose(output->file) && !ret)
		ret = cannot_write(output, error);
	if (!ret && output->temporary[0] &&
	    renameat(place->folder, output->temporary, place->folder, place->name))
		ret = cannot_write(output, error);
	if (!ret)
		output->temporary[0] = '\0';
	release(output);
	return ret;
}

void ew_output_discard(struct ew_output *output)
{
	if (output->file && output->file != stdout)
		fclose(output->file);
	release(output);
}
