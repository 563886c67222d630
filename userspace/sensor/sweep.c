// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <stdlib.h>

#include "sensor/sweep.h"

static bool row_was_reached(const uint16_t *row, size_t length)
{
	for (size_t i = 0; i < length; i++)
		if (row[i] != SENSING_NONE)
			return true;
	return false;
}

static int read_voled(struct sweep *sweep)
{
	const struct evenwear_panel *glass = sweep->glass;
	size_t length = (size_t)glass->width * glass->channels;
	unsigned int first = sweep->next_row, end = glass->height;
	uint16_t *codes;
	int ret;

	codes = calloc(length, (glass->height + glass->dummy_rows) * sizeof(*codes));
	if (!codes)
		return -ENOMEM;
	sweep->codes = codes;

	/* No reading is of use without the unlit patches, so they come first. */
	ret = sensing_sweep(sweep->sensing, end, glass->dummy_rows, codes + end * length);
	if (ret) {
		sweep_discard(sweep);
		return ret;
	}

	ret = sensing_sweep(sweep->sensing, first, end - first, codes + first * length);
	while (ret && end > first && !row_was_reached(codes + (end - 1) * length, length))
		end--;
	if (!ret)
		sweep->next_row = 0;
	else if (end > first)
		sweep->next_row = end - 1; /* that row may be half done */
	else
		sweep_discard(sweep);
	return ret;
}

static int read_light(struct sweep *sweep)
{
	uint16_t codes[EVENWEAR_MAX_PATCHES];
	int ret = sensing_patch_light(sweep->sensing, codes, sweep->glass->n_patches);

	for (unsigned int i = 0; !ret && i < sweep->glass->n_patches; i++)
		sweep->light[i] = codes[i];
	sweep->has_light = !ret;
	return ret;
}

int sweep_run(struct sweep *sweep)
{
	int ret = sensing_has_voled(sweep->sensing) ? read_voled(sweep) : 0;

	return !ret && sensing_has_light(sweep->sensing) ? read_light(sweep) : ret;
}

void sweep_discard(struct sweep *sweep)
{
	free(sweep->codes);
	sweep->codes = NULL;
	sweep->has_light = false;
}
