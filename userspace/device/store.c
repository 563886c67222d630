// SPDX-License-Identifier: GPL-2.0-only
#include "store.h"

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

#include "sysfs.h"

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
	const struct store *store;
	int fd;
	int error;
	uint64_t length;
	uint64_t flushed;
	uint32_t crc32;
};

int store_init(struct store *store, const struct store_kind *kind, const char *dir,
	       const char *panel_id)
{
	size_t room = sizeof(store->name) - strlen(kind->suffix) - ENDING_MAX;
	size_t length = 0;

	*store = (struct store){ .kind = kind };
	if (strlen(dir) >= sizeof(store->dir) - sizeof(store->name))
		return -ENAMETOOLONG;
	snprintf(store->dir, sizeof(store->dir), "%s", dir);

	/* An ID is any text. Escaping keeps it in the folder, and distinct. */
	for (; *panel_id; panel_id++) {
		unsigned char letter = *panel_id;
		bool plain = isalnum(letter) || strchr("-_,", letter);

		if (length + sizeof("%00") > room)
			return -ENAMETOOLONG;
		length += snprintf(store->name + length, room - length, plain ? "%c" : "%%%02x",
				   letter);
	}
	snprintf(store->name + length, sizeof(store->name) - length, ".%s", kind->suffix);
	return 0;
}

uint64_t store_file_bytes(uint64_t content_bytes)
{
	return sizeof(struct header) + content_bytes;
}

/* store_init() has made sure that it fits. */
static const char *path_of(const struct store *store, const char *ending, char path[PATH_MAX])
{
	if (snprintf(path, PATH_MAX, "%s/%s%s", store->dir, store->name, ending) >= PATH_MAX)
		path[0] = '\0';
	return path;
}

static int move(const struct store *store, const char *from, const char *to)
{
	char old[PATH_MAX], new[PATH_MAX];

	if (rename(path_of(store, from, old), path_of(store, to, new)))
		return -errno;
	return 0;
}

const char *store_why_fleeting(const char *dir)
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

int store_flush(const char *path)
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
		sink->error = write_at(sink->fd, bytes + done, part,
				       store_file_bytes(sink->length));
		sink->crc32 = crc32_z(sink->crc32, (const Bytef *)bytes + done, part);
		sink->length += part;
		if (sink->error || sink->length - sink->flushed < FLUSH_BYTES)
			continue;
		sink->flushed = sink->length;
		if (fdatasync(sink->fd))
			sink->error = -errno;
		if (sink->store->progress)
			sink->store->progress();
	}
	return sink->error ? 0 : (ssize_t)size;
}

static int write_file(const struct store *store, int fd, store_content_fn *write, void *data)
{
	struct sink sink = { .store = store, .fd = fd };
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
		return sink.error ?: ret;

	memcpy(header.magic, store->kind->magic, sizeof(header.magic));
	header.version = htole32(store->kind->version);
	header.length = htole64(sink.length);
	header.crc32 = htole32(sink.crc32);
	ret = write_at(fd, &header, sizeof(header), 0);
	if (!ret && ftruncate(fd, (off_t)store_file_bytes(sink.length)))
		ret = -errno;
	return ret;
}

/* Writes over ID.KIND.new in place, so that its blocks are used again. */
static int write_new(const struct store *store, store_content_fn *write, void *data)
{
	char path[PATH_MAX];
	int fd, ret;

	fd = open(path_of(store, ".new", path), O_WRONLY | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0600);
	if (fd < 0)
		return -errno;
	ret = fchmod(fd, 0600) ? -errno : write_file(store, fd, write, data);
	if (!ret && fsync(fd))
		ret = -errno;
	close(fd);
	if (ret)
		unlink(path);
	return ret;
}

int store_save(const struct store *store, store_content_fn *write, void *data)
{
	char path[PATH_MAX];
	int ret;

	if (mkdir(store->dir, 0700) && errno != EEXIST)
		return -errno;

	ret = write_new(store, write, data);
	/* With no room for a third copy, the oldest gives up its own. */
	if ((ret == -ENOSPC || ret == -EDQUOT) && !access(path_of(store, "", path), F_OK) &&
	    !move(store, ".prev", ".new"))
		ret = write_new(store, write, data);
	if (ret)
		return ret;

	/* Between these two steps, a load finds the last save as .prev. */
	ret = move(store, "", ".prev");
	if (!ret || ret == -ENOENT)
		ret = move(store, ".new", "");
	return ret ?: store_flush(store->dir);
}

static int check_content(const struct store *store, FILE *file, const struct header *header,
			 const char **why)
{
	uint64_t length = 0;
	uint32_t crc = 0;
	Bytef chunk[CHUNK_BYTES];
	size_t size;

	while ((size = fread(chunk, 1, sizeof(chunk), file))) {
		crc = crc32_z(crc, chunk, size);
		length += size;
		if (store->progress && !(length % FLUSH_BYTES))
			store->progress();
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

static int check(const struct store *store, FILE *file, const char **why)
{
	struct header header;

	if (fread(&header, sizeof(header), 1, file) != 1)
		*why = "it is cut short";
	else if (memcmp(header.magic, store->kind->magic, 4) != 0)
		*why = "its header is wrong";
	else if (le32toh(header.version) != store->kind->version)
		*why = "another version of evenwear wrote it";
	else
		return check_content(store, file, &header, why);
	return -EBADMSG;
}

static int read_file(const struct store *store, const char *path, store_content_fn *read,
		     void *data, const char **why)
{
	FILE *file = fopen(path, "re");
	int ret;

	if (!file)
		return -errno;
	ret = check(store, file, why);
	if (!ret) {
		*why = "this version of evenwear cannot read its content";
		ret = fseek(file, sizeof(struct header), SEEK_SET) ? -errno : read(file, data);
	}
	fclose(file);
	return ret;
}

static int set_aside(const struct store *store, const char *ending, char aside[ENDING_MAX])
{
	char path[PATH_MAX];
	unsigned int n = 0;

	do
		snprintf(aside, ENDING_MAX, ".aside-%u", ++n);
	while (!access(path_of(store, aside, path), F_OK));
	return move(store, ending, aside);
}

/* Gives -ENOENT also for a file that was no use. */
static int load_one(const struct store *store, const char *ending, store_content_fn *read,
		    void *data)
{
	char path[PATH_MAX], aside[ENDING_MAX], text[2 * PATH_MAX];
	const char *why = "";
	int ret;

	ret = read_file(store, path_of(store, ending, path), read, data, &why);
	if (ret != -EBADMSG)
		return ret;
	ret = set_aside(store, ending, aside);
	if (ret)
		return ret;

	snprintf(text, sizeof(text), "%s: %s; set aside as %s%s", path, why, store->name, aside);
	if (store->report)
		store->report(text);
	return -ENOENT;
}

int store_load(const struct store *store, store_content_fn *read, void *data)
{
	int ret = load_one(store, "", read, data);

	return ret == -ENOENT ? load_one(store, ".prev", read, data) : ret;
}

int store_retire(const struct store *store)
{
	char path[PATH_MAX], aside[ENDING_MAX];
	bool has_last = !access(path_of(store, "", path), F_OK);
	int ret;

	if (has_last && unlink(path_of(store, ".prev", path)) && errno != ENOENT)
		return -errno;
	ret = set_aside(store, has_last ? "" : ".prev", aside);
	if (ret)
		return ret == -ENOENT ? 0 : ret;
	return store_flush(store->dir);
}

unsigned int store_count_aside(const struct store *store)
{
	struct sysfs_listing listing;
	char pattern[PATH_MAX];
	unsigned int count;

	snprintf(pattern, sizeof(pattern), "%s.aside-*", store->name);
	sysfs_list(store->dir, pattern, &listing);
	count = listing.count;
	sysfs_list_free(&listing);
	return count;
}
