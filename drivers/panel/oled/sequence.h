/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A start-up sequence in the firmware format of panel-mipi-dbi. Pure, so that
 * it also builds in userspace for the fuzzer.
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

/**
 * struct sequence_step - a command, or a pause
 * @is_delay: a pause of @delay_ms, and no command
 * @delay_ms: its length
 * @command: the command
 * @count: how many parameters it has
 * @parameters: they lie in the file
 */
struct sequence_step {
	bool is_delay;
	__u8 delay_ms;
	__u8 command;
	__u8 count;
	const __u8 *parameters;
};

/* Returns NULL for a sound file, or else its fault, which is at byte *@offset. */
const char *sequence_check(const __u8 *file, size_t size, size_t *offset);

/*
 * Reads the step at *@offset, which starts as SEQUENCE_HEADER_BYTES, and moves
 * on. Returns false where no whole step is left.
 */
bool sequence_next(const __u8 *file, size_t size, size_t *offset, struct sequence_step *step);

#endif /* EVENWEAR_SEQUENCE_H */
