/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A start-up sequence, in the firmware format of panel-mipi-dbi or in our own.
 * Pure, so that it also builds in userspace for the fuzzer.
 */
#ifndef EVENWEAR_SEQUENCE_H
#define EVENWEAR_SEQUENCE_H

#ifdef __KERNEL__
#include <linux/string.h>
#include <linux/types.h>
#else
#include <linux/types.h>
#include <stdbool.h>
#include <stddef.h>
#include <string.h>
#endif

#define SEQUENCE_HEADER_BYTES 16
#define SEQUENCE_MAX_BYTES    65536
#define SEQUENCE_MAX_DELAY_MS 5000

/* DCS leaves the codes from here up to the chip's maker. */
#define SEQUENCE_FIRST_VENDOR_CODE 0xb0
#define SEQUENCE_VENDOR_CODES	   (0x100 - SEQUENCE_FIRST_VENDOR_CODE)

enum sequence_kind {
	SEQUENCE_DELAY,
	SEQUENCE_COMMAND, /* on the standard page: its code means what DCS says */
	SEQUENCE_REGISTER, /* a write that may be to a vendor's page */
};

/**
 * struct sequence_step - a command, or a pause
 * @kind: which
 * @delay_ms: the length of a pause, or 0
 * @command: the command
 * @count: how many parameters it has
 * @parameters: they lie in the file
 */
struct sequence_step {
	enum sequence_kind kind;
	__u8 delay_ms;
	__u8 command;
	__u8 count;
	const __u8 *parameters;
};

/**
 * struct sequence - a pass over a file
 * @file: its bytes
 * @size: how many
 * @offset: where the next step starts
 * @marked: it is in our own format
 * @page_code: the code that switches pages, or 0 if that is not known
 * @so_far: for each vendor's code, where its latest write starts, or 0
 * @at_end: likewise for its last write in the file
 */
struct sequence {
	const __u8 *file;
	size_t size;
	size_t offset;
	bool marked;
	__u8 page_code;
	__u16 so_far[SEQUENCE_VENDOR_CODES];
	__u16 at_end[SEQUENCE_VENDOR_CODES];
};

/* Returns NULL for a sound file, or else its fault, which is at byte *@offset. */
const char *sequence_check(const __u8 *file, size_t size, size_t *offset);

/* A file of a size that cannot be sound has no steps. */
void sequence_start(struct sequence *sequence, const __u8 *file, size_t size);

/* Reads a step and moves on. Returns false where no sound step is left. */
bool sequence_next(struct sequence *sequence, struct sequence_step *step);

#endif /* EVENWEAR_SEQUENCE_H */
