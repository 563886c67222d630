// SPDX-License-Identifier: GPL-2.0-only
/*
 * The file is a magic string, a version, and then steps: a command, a count and
 * that many parameters. A NOP with one parameter is a pause in milliseconds, so
 * panel-mipi-dbi's format cannot write to a vendor's register 00h. Ours starts
 * each step with a mark, which is 1 for a write that is to be sent as it is.
 */
#include "sequence.h"

#define SEQUENCE_VERSION  1
#define SEQUENCE_NOP	  0x00
#define STEP_HEADER_BYTES 2
#define MARK_REGISTER	  1

/* Raydium's chips switch pages with the first, Novatek's and Ilitek's with the second. */
#define PAGE_CODE_FE 0xfe
#define PAGE_CODE_FF 0xff

static const char dbi_magic[SEQUENCE_HEADER_BYTES - 1] = "MIPI DBI";
static const char own_magic[SEQUENCE_HEADER_BYTES - 1] = "EVENWEAR DCS";

static bool read_step(struct sequence *sequence, struct sequence_step *step)
{
	size_t at = sequence->offset + sequence->marked;
	const __u8 *file = sequence->file;
	__u8 mark;

	if (at + STEP_HEADER_BYTES > sequence->size)
		return false;

	mark = sequence->marked ? file[at - 1] : 0;
	*step = (struct sequence_step){
		.kind = mark ? SEQUENCE_REGISTER : SEQUENCE_COMMAND,
		.command = file[at],
		.count = file[at + 1],
		.parameters = file + at + STEP_HEADER_BYTES,
	};
	if (mark > MARK_REGISTER || at + STEP_HEADER_BYTES + step->count > sequence->size)
		return false;

	if (!mark && step->command == SEQUENCE_NOP && step->count == 1) {
		step->kind = SEQUENCE_DELAY;
		step->delay_ms = step->parameters[0];
	}
	if (step->command >= SEQUENCE_FIRST_VENDOR_CODE && step->count) {
		sequence->so_far[step->command - SEQUENCE_FIRST_VENDOR_CODE] = at;
		if (!sequence->page_code &&
		    (step->command == PAGE_CODE_FE || step->command == PAGE_CODE_FF))
			sequence->page_code = step->command;
	}
	sequence->offset = at + STEP_HEADER_BYTES + step->count;

	return true;
}

/* A write to @code has come, and the last one in the file differs from it. */
static bool changes_later(const struct sequence *sequence, unsigned int code)
{
	const __u8 *now = sequence->file + sequence->so_far[code - SEQUENCE_FIRST_VENDOR_CODE];
	const __u8 *last = sequence->file + sequence->at_end[code - SEQUENCE_FIRST_VENDOR_CODE];

	return now != sequence->file &&
	       (now[1] != last[1] || memcmp(now, last, STEP_HEADER_BYTES + now[1]) != 0);
}

/*
 * Makers number their pages as they like, but every sequence ends on the
 * standard one. So another is open only while the code that switches them has
 * yet to get its last value. If that code is not known, it may be any vendor's.
 */
static bool page_may_be_open(const struct sequence *sequence)
{
	if (sequence->page_code)
		return changes_later(sequence, sequence->page_code);

	for (unsigned int i = 0; i < SEQUENCE_VENDOR_CODES; i++)
		if (changes_later(sequence, SEQUENCE_FIRST_VENDOR_CODE + i))
			return true;

	return false;
}

void sequence_start(struct sequence *sequence, const __u8 *file, size_t size)
{
	struct sequence_step step;

	memset(sequence, 0, sizeof(*sequence));
	if (size < SEQUENCE_HEADER_BYTES || size > SEQUENCE_MAX_BYTES)
		return;

	sequence->file = file;
	sequence->size = size;
	sequence->offset = SEQUENCE_HEADER_BYTES;
	sequence->marked = memcmp(file, own_magic, sizeof(own_magic)) == 0;
	while (read_step(sequence, &step))
		;

	memcpy(sequence->at_end, sequence->so_far, sizeof(sequence->at_end));
	memset(sequence->so_far, 0, sizeof(sequence->so_far));
	sequence->offset = SEQUENCE_HEADER_BYTES;
	sequence->page_code = 0;
}

bool sequence_next(struct sequence *sequence, struct sequence_step *step)
{
	if (!read_step(sequence, step))
		return false;

	/* A write to a register has a value. */
	if (step->kind == SEQUENCE_COMMAND && step->count && page_may_be_open(sequence))
		step->kind = SEQUENCE_REGISTER;

	return true;
}

const char *sequence_check(const __u8 *file, size_t size, size_t *offset)
{
	struct sequence_step step;
	struct sequence sequence;
	unsigned int delay_ms = 0;

	*offset = size;
	if (size > SEQUENCE_MAX_BYTES)
		return "the file is larger than 64 KiB";
	if (size < SEQUENCE_HEADER_BYTES)
		return "the file ends within its header";

	sequence_start(&sequence, file, size);
	*offset = 0;
	if (!sequence.marked && memcmp(file, dbi_magic, sizeof(dbi_magic)) != 0)
		return "the file does not start with \"MIPI DBI\" or \"EVENWEAR DCS\"";

	*offset = sizeof(dbi_magic);
	if (file[*offset] != SEQUENCE_VERSION)
		return "the format's version is not 1";

	*offset = SEQUENCE_HEADER_BYTES;
	if (size == SEQUENCE_HEADER_BYTES)
		return "the file has no commands";

	for (; *offset < size; *offset = sequence.offset) {
		if (sequence.marked && file[*offset] > MARK_REGISTER)
			return "a step's mark is not 0 or 1";
		if (!read_step(&sequence, &step))
			return "the file ends within a command";

		delay_ms += step.delay_ms;
		if (delay_ms > SEQUENCE_MAX_DELAY_MS)
			return "the delays come to more than 5 s";
	}

	return NULL;
}
