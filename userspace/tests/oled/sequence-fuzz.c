// SPDX-License-Identifier: GPL-2.0-only
/*
 * Whatever the check lets through, the driver can run to its last byte within
 * the stated time. A file for panel-mipi-dbi keeps its pauses, and the last step
 * of any file is on the standard page unless it is marked.
 */
#include <stdint.h>
#include <stdlib.h>

#include "drivers/panel/oled/sequence.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	size_t fault_at, start = SEQUENCE_HEADER_BYTES;
	const char *fault = sequence_check(data, size, &fault_at);
	bool marked = size && data[0] == 'E';
	struct sequence_step step;
	struct sequence sequence;
	unsigned int delay_ms = 0;
	uint8_t parameters[UINT8_MAX];

	sequence_start(&sequence, data, size);
	for (; sequence_next(&sequence, &step); start = sequence.offset) {
		bool as_it_is = marked && data[start];

		memcpy(parameters, step.parameters, step.count);
		if (step.count && parameters[step.count - 1] != data[sequence.offset - 1])
			abort();
		delay_ms += step.delay_ms;
		if (fault)
			continue;

		if ((step.kind == SEQUENCE_DELAY) !=
		    (!as_it_is && !step.command && step.count == 1))
			abort();
		if ((as_it_is || !step.count || sequence.offset == size) &&
		    (step.kind == SEQUENCE_REGISTER) != as_it_is)
			abort();
	}

	if (fault ? fault_at > size : sequence.offset != size || delay_ms > SEQUENCE_MAX_DELAY_MS)
		abort();

	return 0;
}
