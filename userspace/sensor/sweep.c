// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <stdlib.h>

#include "sensor/sweep.h"

static bool row_was_reached(const uint16_t *row, size_t length)
{
	for (size_t i = 0; i < length; i++)
		if (row[i] != SENSOR_NO_CODE)
			return true;
	return false;
}

static int read_voled(struct sweep *sweep)
{
	const struct evenwear_panel *glass = sweep->glass;
	size_t length = (size_t)glass->width * glass->channels;
	unsigned int first = sweep->next_row, end = glass->height;
	struct sensor *sensor = sweep->sensor;
	uint16_t *codes;
	int ret;

	codes = calloc(length, (glass->height + glass->dummy_rows) * sizeof(*codes));
	if (!codes)
		return -ENOMEM;
	sweep->codes = codes;

	/* No reading is of use without the unlit patches, so they come first. */
	ret = sensor->ops->read_voled(sensor, glass, end, glass->dummy_rows, codes + end * length);
	if (ret) {
		sweep_discard(sweep);
		return ret;
	}

	ret = sensor->ops->read_voled(sensor, glass, first, end - first, codes + first * length);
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

int sweep_run(struct sweep *sweep)
{
	struct sensor *sensor = sweep->sensor;
	int ret = sensor->has_voled ? read_voled(sweep) : 0;

	if (ret || !sensor->has_light)
		return ret;
	ret = sensor->ops->read_light(sensor, sweep->light, sweep->glass->n_patches);
	sweep->has_light = !ret;
	return ret;
}

void sweep_discard(struct sweep *sweep)
{
	free(sweep->codes);
	sweep->codes = NULL;
	sweep->has_light = false;
}
