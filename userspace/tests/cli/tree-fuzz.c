// SPDX-License-Identifier: GPL-2.0-only
/* Any device tree that libfdt takes gives a refusal, or a timing that can be drawn. */
#include <libfdt.h>

#include "cli/timing/tree.h"
#include "cli/timing/waves.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct evenwear_timing timing;
	struct view view = { .timing = &timing, .write_period = 1 };
	struct ew_error error;
	struct waves waves;

	if (size < sizeof(struct fdt_header) || fdt_check_full(data, size) ||
	    tree_timing(data, NULL, &timing, &error))
		return 0;

	view.brightness = timing.mode.columns % (EVENWEAR_TIMING_MAX_LEVEL + 1);
	if (!waves_make(&waves, &view))
		write_svg(stdout, &waves);
	waves_free(&waves);
	return 0;
}
