// SPDX-License-Identifier: GPL-2.0-only
#include <ctype.h>
#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <linux/magic.h>
#include <stdbool.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>
#include <zlib.h>

#include "state/savefile.h"
#include "util/sysfs.h"

/* Flushing as we go keeps the last fsync short, even on an SD card. */
#define FLUSH_BYTES (4 << 20)
#define CHUNK_BYTES (64 << 10)
/* Room for the longest ending that a name gets. */
#define ENDING_MAX sizeof(".aside-4294967295")

struct header {
	char magic[4];
	uint32_t version;
	uint64_t length; /* of the content */
	uint32_t crc32; /* of the content */
} __attribute__((packed));

struct sink {
	const struct savefile *savefile;
	int fd;
	int error;
	uint64_t length;
	uint64_t flushed;
	uint32_t crc32;
};

int savefile_init(struct savefile *savefile, const struct savefile_kind *kind, const char *dir,
		  const char *panel_id)
{
	size_t room = sizeof(savefile->name) - strlen(kind->suffix) - ENDING_MAX;
	size_t length = 0;

	*savefile = (struct savefile){ .kind = kind };
	if (strlen(dir) >= sizeof(savefile->dir) - sizeof(savefile->name))
		return -ENAMETOOLONG;
	snprintf(savefile->dir, sizeof(savefile->dir), "%s", dir);

	/* An ID is any text. Escaping keeps it in the folder, and distinct. */
	for (; *panel_id; panel_id++) {
		unsigned char letter = *panel_id;
		bool plain = isalnum(letter) || strchr("-_,", letter);

		if (length + sizeof("%00") > room)
			return -ENAMETOOLONG;
		length += snprintf(savefile->name + length, room - length, plain ? "%c" : "%%%02x",
				   letter);
	}
	snprintf(savefile->name + length, sizeof(savefile->name) - length, ".%s", kind->suffix);
	return 0;
}

uint64_t savefile_bytes(uint64_t content_bytes)
{
	return sizeof(struct header) + content_bytes;
}

/* savefile_init() has made sure that it fits. */
static const char *path_of(const struct savefile *savefile, const char *ending, char path[PATH_MAX])
{
	if (snprintf(path, PATH_MAX, "%s/%s%s", savefile->dir, savefile->name, ending) >= PATH_MAX)
		path[0] = '\0';
	return path;
}

static int move(const struct savefile *savefile, const char *from, const char *to)
{
	char old[PATH_MAX], new[PATH_MAX];

	if (rename(path_of(savefile, from, old), path_of(savefile, to, new)))
		return -errno;
	return 0;
}

const char *savefile_why_transient(const char *dir)
{
	char path[PATH_MAX], *existing = path;
	struct statfs info;

	/* The first save makes the folder. */
	snprintf(path, sizeof(path), "%s", dir);
	if (access(path, F_OK))
		existing = dirname(path);
	if (statfs(existing, &info))
		return NULL;

	switch ((uint32_t)info.f_type) {
	case TMPFS_MAGIC:
	case RAMFS_MAGIC:
		return "is in RAM";
	case OVERLAYFS_SUPER_MAGIC:
		return "is on an overlay, whose changes a read-only root keeps in RAM";
	default:
		return NULL;
	}
}

int savefile_flush(const char *path)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	int ret;

	if (fd < 0)
		return -errno;
	ret = fsync(fd) ? -errno : 0;
	close(fd);
	return ret;
}

static int write_at(int fd, const void *bytes, size_t size, uint64_t offset)
{
	while (size) {
		ssize_t done = pwrite(fd, bytes, size, (off_t)offset);

		if (done < 0)
			return -errno;
		bytes = (const char *)bytes + done;
		size -= done;
		offset += done;
	}
	return 0;
}

static ssize_t sink_write(void *cookie, const char *bytes, size_t size)
{
	struct sink *sink = cookie;

	for (size_t done = 0, part; done < size && !sink->error; done += part) {
		part = size - done < FLUSH_BYTES ? size - done : FLUSH_BYTES;
		sink->error = write_at(sink->fd, bytes + done, part, savefile_bytes(sink->length));
		sink->crc32 = crc32_z(sink->crc32, (const Bytef *)bytes + done, part);
		sink->length += part;
		if (sink->error || sink->length - sink->flushed < FLUSH_BYTES)
			continue;
		sink->flushed = sink->length;
		if (fdatasync(sink->fd))
			sink->error = -errno;
		if (sink->savefile->hooks.progress)
			sink->savefile->hooks.progress();
	}
	return sink->error ? 0 : (ssize_t)size;
}

static int write_file(const struct savefile *savefile, int fd, savefile_content_fn *write,
		      void *data)
{
	struct sink sink = { .savefile = savefile, .fd = fd };
	char buffer[CHUNK_BYTES];
	struct header header;
	FILE *file;
	int ret;

	file = fopencookie(&sink, "w", (cookie_io_functions_t){ .write = sink_write });
	if (!file)
		return -errno;
	setvbuf(file, buffer, _IOFBF, sizeof(buffer));
	ret = write(file, data);
	fclose(file);
	if (sink.error || ret)
		return sink.error ? sink.error : ret;

	memcpy(header.magic, savefile->kind->magic, sizeof(header.magic));
	header.version = htole32(savefile->kind->version);
	header.length = htole64(sink.length);
	header.crc32 = htole32(sink.crc32);
	ret = write_at(fd, &header, sizeof(header), 0);
	if (!ret && ftruncate(fd, (off_t)savefile_bytes(sink.length)))
		ret = -errno;
	return ret;
}

/* Writes over ID.KIND.new in place, so that its blocks are used again. */
static int write_new(const struct savefile *savefile, savefile_content_fn *write, void *data)
{
	char path[PATH_MAX];
	int fd, ret;

	fd = open(path_of(savefile, ".new", path), O_WRONLY | O_CREAT | O_NOFOLLOW | O_CLOEXEC,
		  0600);
	if (fd < 0)
		return -errno;
	ret = fchmod(fd, 0600) ? -errno : write_file(savefile, fd, write, data);
	if (!ret && fsync(fd))
		ret = -errno;
	close(fd);
	if (ret)
		unlink(path);
	return ret;
}

int savefile_save(const struct savefile *savefile, savefile_content_fn *write, void *data)
{
	char path[PATH_MAX];
	int ret;

	if (mkdir(savefile->dir, 0700) && errno != EEXIST)
		return -errno;

	ret = write_new(savefile, write, data);
	/* With no room for a third copy, the oldest gives up its own. */
	if ((ret == -ENOSPC || ret == -EDQUOT) && !access(path_of(savefile, "", path), F_OK) &&
	    !move(savefile, ".prev", ".new"))
		ret = write_new(savefile, write, data);
	if (ret)
		return ret;

	/* Between these two steps, a load finds the last save as .prev. */
	ret = move(savefile, "", ".prev");
	if (!ret || ret == -ENOENT)
		ret = move(savefile, ".new", "");
	return ret ? ret : savefile_flush(savefile->dir);
}

static int check_content(const struct savefile *savefile, FILE *file, const struct header *header,
			 const char **why)
{
	uint64_t length = 0;
	uint32_t crc = 0;
	Bytef chunk[CHUNK_BYTES];
	size_t size;

	while ((size = fread(chunk, 1, sizeof(chunk), file))) {
		crc = crc32_z(crc, chunk, size);
		length += size;
		if (savefile->hooks.progress && !(length % FLUSH_BYTES))
			savefile->hooks.progress();
	}

	if (ferror(file))
		*why = "the disk cannot read it";
	else if (length != le64toh(header->length))
		*why = "its length is wrong";
	else if (crc != le32toh(header->crc32))
		*why = "its checksum is wrong";
	else
		return 0;
	return -EBADMSG;
}

static int check(const struct savefile *savefile, FILE *file, const char **why)
{
	struct header header;

	if (fread(&header, sizeof(header), 1, file) != 1)
		*why = "it is cut short";
	else if (memcmp(header.magic, savefile->kind->magic, 4) != 0)
		*why = "its header is wrong";
	else if (le32toh(header.version) != savefile->kind->version)
		*why = "another version of evenwear wrote it";
	else
		return check_content(savefile, file, &header, why);
	return -EBADMSG;
}

static int read_file(const struct savefile *savefile, const char *path, savefile_content_fn *read,
		     void *data, const char **why)
{
	FILE *file = fopen(path, "re");
	int ret;

	if (!file)
		return -errno;
	ret = check(savefile, file, why);
	if (!ret) {
		*why = "this version of evenwear cannot read its content";
		ret = fseek(file, sizeof(struct header), SEEK_SET) ? -errno : read(file, data);
	}
	fclose(file);
	return ret;
}

static int set_aside(const struct savefile *savefile, const char *ending, char aside[ENDING_MAX])
{
	char path[PATH_MAX];
	unsigned int n = 0;

	do
		snprintf(aside, ENDING_MAX, ".aside-%u", ++n);
	while (!access(path_of(savefile, aside, path), F_OK));
	return move(savefile, ending, aside);
}

/* Gives -ENOENT also for a file that was no use. */
static int load_one(const struct savefile *savefile, const char *ending, savefile_content_fn *read,
		    void *data)
{
	char path[PATH_MAX], aside[ENDING_MAX], text[2 * PATH_MAX];
	const char *why = "";
	int ret;

	ret = read_file(savefile, path_of(savefile, ending, path), read, data, &why);
	if (ret != -EBADMSG)
		return ret;
	ret = set_aside(savefile, ending, aside);
	if (ret)
		return ret;

	snprintf(text, sizeof(text), "%s: %s; set aside as %s%s", path, why, savefile->name, aside);
	if (savefile->hooks.warn)
		savefile->hooks.warn(text);
	return -ENOENT;
}

int savefile_load(const struct savefile *savefile, savefile_content_fn *read, void *data)
{
	int ret = load_one(savefile, "", read, data);

	return ret == -ENOENT ? load_one(savefile, ".prev", read, data) : ret;
}

int savefile_retire(const struct savefile *savefile)
{
	char path[PATH_MAX], aside[ENDING_MAX];
	bool has_last = !access(path_of(savefile, "", path), F_OK);
	int ret;

	if (has_last && unlink(path_of(savefile, ".prev", path)) && errno != ENOENT)
		return -errno;
	ret = set_aside(savefile, has_last ? "" : ".prev", aside);
	if (ret)
		return ret == -ENOENT ? 0 : ret;
	return savefile_flush(savefile->dir);
}

unsigned int savefile_count_aside(const struct savefile *savefile)
{
	struct sysfs_listing listing;
	char pattern[PATH_MAX];
	unsigned int count;

	snprintf(pattern, sizeof(pattern), "%s.aside-*", savefile->name);
	sysfs_list(savefile->dir, pattern, &listing);
	count = listing.count;
	sysfs_list_free(&listing);
	return count;
}
