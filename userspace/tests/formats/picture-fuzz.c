// SPDX-License-Identifier: GPL-2.0-only
#include "formats/picture.h"
#include "tests/support/fuzz.h"
#include "tests/support/scratch.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct ew_picture picture;
	struct ew_error error;

	if (!ew_picture_read(scratch_write("picture", data, size), &picture, &error)) {
		ew_picture_make_8bit(&picture);
		ew_picture_release(&picture);
	}
	return 0;
}
