// SPDX-License-Identifier: GPL-2.0-only
/*
 * Whatever the check lets through, the driver can run to its last byte within
 * the stated time.
 */
#include <stdint.h>
#include <stdlib.h>

#include "../../../drivers/panel/oled/sequence.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	size_t offset = SEQUENCE_HEADER_BYTES, fault_at;
	const char *fault = sequence_check(data, size, &fault_at);
	struct sequence_step step;
	unsigned int delay_ms = 0;
	uint8_t parameters[UINT8_MAX];

	while (sequence_next(data, size, &offset, &step)) {
		memcpy(parameters, step.parameters, step.count);
		if (step.count && parameters[step.count - 1] != data[offset - 1])
			abort();
		delay_ms += step.delay_ms;
	}

	if (fault ? fault_at > size : offset != size || delay_ms > SEQUENCE_MAX_DELAY_MS)
		abort();

	return 0;
}
