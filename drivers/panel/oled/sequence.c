// SPDX-License-Identifier: GPL-2.0-only
/*
 * The file is a magic string, a version, and then steps: a command, a count and
 * that many parameters. A NOP with one parameter is a pause in milliseconds.
 */
#include "sequence.h"

#define SEQUENCE_VERSION  1
#define SEQUENCE_NOP	  0x00
#define STEP_HEADER_BYTES 2

static const char sequence_magic[SEQUENCE_HEADER_BYTES - 1] = "MIPI DBI";

bool sequence_next(const __u8 *file, size_t size, size_t *offset, struct sequence_step *step)
{
	size_t at = *offset;

	if (at > size || size - at < STEP_HEADER_BYTES)
		return false;

	step->command = file[at];
	step->count = file[at + 1];
	at += STEP_HEADER_BYTES;
	if (size - at < step->count)
		return false;

	step->parameters = file + at;
	step->is_delay = step->command == SEQUENCE_NOP && step->count == 1;
	step->delay_ms = step->is_delay ? step->parameters[0] : 0;
	*offset = at + step->count;

	return true;
}

const char *sequence_check(const __u8 *file, size_t size, size_t *offset)
{
	struct sequence_step step;
	unsigned int delay_ms = 0;
	size_t next;

	*offset = size;
	if (size > SEQUENCE_MAX_BYTES)
		return "the file is larger than 64 KiB";
	if (size < SEQUENCE_HEADER_BYTES)
		return "the file ends within its header";

	*offset = 0;
	if (memcmp(file, sequence_magic, sizeof(sequence_magic)) != 0)
		return "the file does not start with \"MIPI DBI\"";

	*offset = sizeof(sequence_magic);
	if (file[*offset] != SEQUENCE_VERSION)
		return "the format's version is not 1";

	*offset = SEQUENCE_HEADER_BYTES;
	if (size == SEQUENCE_HEADER_BYTES)
		return "the file has no commands";

	for (next = *offset; next < size; *offset = next) {
		if (!sequence_next(file, size, &next, &step))
			return "the file ends within a command";

		delay_ms += step.delay_ms;
		if (delay_ms > SEQUENCE_MAX_DELAY_MS)
			return "the delays come to more than 5 s";
	}

	return NULL;
}
