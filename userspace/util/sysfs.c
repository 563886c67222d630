// SPDX-License-Identifier: GPL-2.0-only
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "util/sysfs.h"

int path_join(char path[PATH_MAX], const char *dir, const char *name)
{
	if (snprintf(path, PATH_MAX, "%s/%s", dir, name) >= PATH_MAX)
		return -ENAMETOOLONG;
	return 0;
}

bool sysfs_has(const char *dir, const char *name)
{
	char path[PATH_MAX];

	return !path_join(path, dir, name) && !access(path, F_OK);
}

int sysfs_open(const char *dir, const char *name, int flags)
{
	char path[PATH_MAX];
	int ret = path_join(path, dir, name);

	if (ret)
		return ret;
	ret = open(path, flags | O_CLOEXEC, 0600);
	return ret < 0 ? -errno : ret;
}

ssize_t sysfs_read_bytes(const char *dir, const char *name, void *buf, size_t size)
{
	int fd = sysfs_open(dir, name, O_RDONLY);
	ssize_t length;

	if (fd < 0)
		return fd;
	length = read(fd, buf, size);
	if (length < 0)
		length = -errno;
	close(fd);
	return length;
}

int sysfs_read(const char *dir, const char *name, char *text, size_t size)
{
	ssize_t length = sysfs_read_bytes(dir, name, text, size - 1);

	text[length < 0 ? 0 : length] = '\0';
	text[strcspn(text, "\n")] = '\0';
	return length < 0 ? (int)length : 0;
}

int sysfs_read_u64(const char *dir, const char *name, uint64_t *value)
{
	char text[32];
	char *end;
	int ret = sysfs_read(dir, name, text, sizeof(text));

	if (ret)
		return ret;
	if (!isdigit((unsigned char)text[0]))
		return -EINVAL;
	*value = strtoull(text, &end, 10);
	return *end ? -EINVAL : 0;
}

unsigned int sysfs_read_or(const char *dir, const char *name, unsigned int fallback)
{
	uint64_t value;

	return sysfs_read_u64(dir, name, &value) || value > UINT_MAX ? fallback : value;
}

int sysfs_read_list(const char *dir, const char *name, double *values, unsigned int room)
{
	unsigned int count = 0;
	char text[512];
	char *next, *end;
	int ret = sysfs_read(dir, name, text, sizeof(text));

	if (ret)
		return ret;
	for (next = text;; next = end) {
		double value = strtod(next, &end);

		if (end == next)
			return (int)count;
		if (count == room)
			return -E2BIG;
		values[count++] = value;
	}
}

int sysfs_read_link(const char *dir, const char *name, char *text, size_t size)
{
	char path[PATH_MAX], target[PATH_MAX];
	ssize_t length;
	int ret = path_join(path, dir, name);

	text[0] = '\0';
	if (ret)
		return ret;
	length = readlink(path, target, sizeof(target) - 1);
	if (length < 0)
		return -errno;
	target[length] = '\0';
	snprintf(text, size, "%s", basename(target));
	return 0;
}

int sysfs_write(const char *dir, const char *name, const char *format, ...)
{
	char text[SYSFS_NAME_MAX];
	va_list args;
	int fd, ret;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);

	fd = sysfs_open(dir, name, O_WRONLY | O_TRUNC);
	if (fd < 0)
		return fd;
	ret = write(fd, text, strlen(text)) < 0 ? -errno : 0;
	close(fd);
	return ret;
}

void sysfs_list(const char *dir, const char *pattern, struct sysfs_listing *listing)
{
	int found;

	*listing = (struct sysfs_listing){};
	found = scandir(dir, &listing->entries, NULL, versionsort);
	for (int i = 0; i < found; i++) {
		struct dirent *entry = listing->entries[i];

		if (fnmatch(pattern, entry->d_name, FNM_PERIOD))
			free(entry);
		else
			listing->entries[listing->count++] = entry;
	}
}

void sysfs_list_free(struct sysfs_listing *listing)
{
	for (int i = 0; i < listing->count; i++)
		free(listing->entries[i]);
	free(listing->entries);
}
