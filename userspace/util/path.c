// SPDX-License-Identifier: GPL-2.0-only
#include <fcntl.h>
#include <linux/magic.h>
#include <stdint.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "util/path.h"

/* As many as the kernel follows. */
#define MAX_LINKS 40

struct walk {
	struct ew_place *place;
	char rest[PATH_MAX];
	bool makes_folders;
	unsigned int links;
};

static bool read_id(const char *variable, unsigned long *id)
{
	const char *text = getenv(variable);
	char *end;

	if (!text)
		return false;
	*id = strtoul(text, &end, 10);
	return end != text && !*end && *id < UINT32_MAX;
}

bool ew_sudo_user(uid_t *user, gid_t *group)
{
	unsigned long uid, gid;

	if (geteuid() || !read_id("SUDO_UID", &uid))
		return false;
	*user = uid;
	*group = read_id("SUDO_GID", &gid) ? gid : getegid();
	return true;
}

/* A link, a pipe or a device would take what root writes to a place of its owner's choosing. */
static bool is_planted(const struct stat *info)
{
	uid_t user;
	gid_t group;

	if (geteuid() || !info->st_uid || S_ISREG(info->st_mode) || S_ISDIR(info->st_mode))
		return false;
	return !ew_sudo_user(&user, &group) || info->st_uid != user;
}

/* Links there, such as the one behind /dev/stdout, lead to things that have no path. */
static bool is_in_proc(int folder)
{
	struct statfs info;

	return !fstatfs(folder, &info) && info.f_type == PROC_SUPER_MAGIC;
}

/* The walk's steps give a negative errno, 0 to go on, or 1 at its end. */

static int enter(struct ew_place *place, const char *name, int flags)
{
	int next = openat(place->folder, name, O_PATH | O_DIRECTORY | O_CLOEXEC | flags);

	if (next < 0)
		return -errno;
	if (place->folder >= 0)
		close(place->folder);
	place->folder = next;
	return 0;
}

static int follow(struct walk *walk, int link)
{
	char target[PATH_MAX];
	ssize_t length = readlinkat(link, "", target, sizeof(target));

	if (length < 0)
		return -errno;
	if (++walk->links > MAX_LINKS)
		return -ELOOP;
	if (length + strlen(walk->rest) >= sizeof(walk->rest))
		return -ENAMETOOLONG;
	memmove(walk->rest + length, walk->rest, strlen(walk->rest) + 1);
	memcpy(walk->rest, target, length);
	return *target == '/' ? enter(walk->place, "/", 0) : 0;
}

/* Moves the next name from the rest of the path into the place. A closing slash means ".". */
static int take_name(struct walk *walk)
{
	const char *name = walk->rest + strspn(walk->rest, "/");
	size_t length = strcspn(name, "/");

	if (length > NAME_MAX)
		return -ENAMETOOLONG;
	snprintf(walk->place->name, sizeof(walk->place->name), "%.*s", length ? (int)length : 1,
		 length ? name : ".");
	memmove(walk->rest, name + length, strlen(name + length) + 1);
	return 0;
}

static int step(struct walk *walk)
{
	struct ew_place *place = walk->place;
	int fd, unmade = 0, ret = take_name(walk);
	bool last = !walk->rest[0];

	if (ret)
		return ret;
	if (walk->makes_folders && mkdirat(place->folder, place->name, 0777))
		unmade = errno;

	place->info = (struct stat){};
	fd = openat(place->folder, place->name, O_PATH | O_NOFOLLOW | O_CLOEXEC);
	if (fd < 0 && errno == ENOENT)
		return last ? 1 : -(unmade ?: ENOENT);
	if (fd < 0)
		return -errno;

	if (fstat(fd, &place->info))
		ret = -errno;
	else if (is_in_proc(place->folder))
		ret = last ? 1 : enter(place, place->name, 0);
	else if (is_planted(&place->info))
		ret = -EPERM;
	else if (S_ISLNK(place->info.st_mode))
		ret = follow(walk, fd);
	else
		ret = last ? 1 : enter(place, place->name, O_NOFOLLOW);
	close(fd);
	return ret;
}

static int walk_to(const char *path, bool folder, struct ew_place *place, struct ew_error *error)
{
	struct walk walk = { .place = place, .makes_folders = folder };
	int ret;

	*place = (struct ew_place){ .folder = AT_FDCWD };
	if (snprintf(walk.rest, sizeof(walk.rest), "%s%s", path, folder ? "/" : "") >= PATH_MAX)
		ret = -ENAMETOOLONG;
	else
		ret = *path ? enter(place, *path == '/' ? "/" : ".", 0) : -ENOENT;
	while (!ret)
		ret = step(&walk);
	if (ret > 0)
		return 0;

	if (place->folder >= 0)
		close(place->folder);
	place->folder = -1;
	if (is_planted(&place->info))
		return ew_fail(
			error,
			"%s: '%s' is a %s of another user (%u), and root does not write through that; remove it, or name another place",
			path, place->name, S_ISLNK(place->info.st_mode) ? "link" : "pipe or device",
			place->info.st_uid);
	return ew_fail_errno(error, ret, "%s: cannot %s", path,
			     folder ? "make that folder" : "write it");
}

int ew_find_place(const char *path, struct ew_place *place, struct ew_error *error)
{
	return walk_to(path, false, place, error);
}

int ew_open_folder(const char *path, struct ew_error *error)
{
	struct ew_place place;

	return walk_to(path, true, &place, error) ? ew_failed(error) : place.folder;
}

int ew_make_folder(const char *path, struct ew_error *error)
{
	int folder = ew_open_folder(path, error);

	if (folder < 0)
		return folder;
	close(folder);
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
