/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Files that survive a kill, a power cut or a full disk at any point of a save.
 * Documentation/daemon.md gives their layout. For a panel ID and a kind:
 *
 *   ID.KIND            the last save
 *   ID.KIND.prev       the one before it
 *   ID.KIND.new        a save under way; never read
 *   ID.KIND.aside-N    a file that could not be used; never touched again
 *
 * Calls give 0 or a negative errno.
 */
#ifndef EVENWEAR_STORE_H
#define EVENWEAR_STORE_H

#include <limits.h>
#include <stdint.h>
#include <stdio.h>

struct store_kind {
	const char *suffix;
	char magic[4];
	uint32_t version;
};

struct store {
	const struct store_kind *kind;
	char dir[PATH_MAX];
	char name[NAME_MAX + 1];
	/* If set, told what became of each file that could not be used. */
	void (*report)(const char *text);
	/* If set, called every few megabytes of a save or a load. */
	void (*progress)(void);
};

/* Writes or reads the content. A reader gives -EBADMSG for what it cannot use. */
typedef int store_content_fn(FILE *file, void *data);

int store_init(struct store *store, const struct store_kind *kind, const char *dir,
	       const char *panel_id);
/* The length of the file that holds @content_bytes. */
uint64_t store_file_bytes(uint64_t content_bytes);

/* Makes the folder if need be. On return the file is on the disk. */
int store_save(const struct store *store, store_content_fn *write, void *data);
/* Reads the newest good file. Gives -ENOENT if there is none. */
int store_load(const struct store *store, store_content_fn *read, void *data);
/* Sets the last save aside and removes the one before it. */
int store_retire(const struct store *store);
unsigned int store_count_aside(const struct store *store);

/* Gives NULL, or why what is saved in @dir will not outlast a reboot, as in "is in RAM". */
const char *store_why_fleeting(const char *dir);

/* Puts any file or folder on the disk. */
int store_flush(const char *path);

#endif /* EVENWEAR_STORE_H */
