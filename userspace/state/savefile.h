/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Files that survive a kill, a power cut or a full disk at any point of a save.
 * Documentation/daemon.md gives their layout. For a panel ID and a kind:
 *
 *   ID.KIND            the last save
 *   ID.KIND.prev       the one before it
 *   ID.KIND.new        a save under way; never read
 *   ID.KIND.aside-N    a file that could not be used; never touched again
 */
#ifndef EW_STATE_SAVEFILE_H
#define EW_STATE_SAVEFILE_H

#include <limits.h>
#include <stdint.h>
#include <stdio.h>

struct savefile_kind {
	const char *suffix;
	char magic[4];
	uint32_t version;
};

struct savefile_hooks {
	/* If set, told what became of each file that could not be used. */
	void (*warn)(const char *text);
	/* If set, called every few megabytes of a save or a load. */
	void (*progress)(void);
};

struct savefile {
	const struct savefile_kind *kind;
	char dir[PATH_MAX];
	char name[NAME_MAX + 1];
	struct savefile_hooks hooks;
};

/* Writes or reads the content. A reader gives -EBADMSG for what it cannot use. */
typedef int savefile_content_fn(FILE *file, void *data);

int savefile_init(struct savefile *savefile, const struct savefile_kind *kind, const char *dir,
		  const char *panel_id);
/* The length of the file that holds @content_bytes. */
uint64_t savefile_bytes(uint64_t content_bytes);

/* Makes the folder if need be. On return the file is on the disk. */
int savefile_save(const struct savefile *savefile, savefile_content_fn *write, void *data);
/* Reads the newest good file. Gives -ENOENT if there is none. */
int savefile_load(const struct savefile *savefile, savefile_content_fn *read, void *data);
/* Sets the last save aside and removes the one before it. */
int savefile_retire(const struct savefile *savefile);
unsigned int savefile_count_aside(const struct savefile *savefile);

/* Gives NULL, or why what is saved in @dir will not outlast a reboot, as in "is in RAM". */
const char *savefile_why_transient(const char *dir);

/* Puts any file or folder on the disk. */
int savefile_flush(const char *path);

#endif
