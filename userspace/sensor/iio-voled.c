// SPDX-License-Identifier: GPL-2.0-only
/* Threshold voltages for whole rows, from a ROIC or from a few patches' ADC. */

#include <errno.h>

#include "sensor/iio-sensor.h"
#include "util/sysfs.h"

#define MAX_VALUES 8
/* A pixel that was sensed at 0 V must not pass for one that was not sensed. */
#define LOWEST_CODE 1

/* Some whole rows of the glass. */
struct band {
	unsigned int first_row;
	unsigned int rows;
	uint16_t *codes;
};

static unsigned int enable_voltages(const struct grid *grid)
{
	unsigned int count;

	for (count = 0; count < MAX_VALUES; count++) {
		struct iio_channel *channel = grid_channel(grid, "voltage", count);

		if (!channel)
			break;
		iio_channel_enable(channel);
	}
	return count;
}

static int sweep_pixels(struct session *session, const struct evenwear_panel *glass,
			const struct band *band)
{
	size_t row_codes = (size_t)glass->width * glass->channels;
	int ret;

	if (enable_voltages(session->grid) != glass->channels ||
	    session->grid->width != glass->width)
		return -ENODEV;

	ret = session_sweep(session, band->first_row, band->rows, band->codes);
	for (size_t i = 0; !ret && i < band->rows * row_codes; i++)
		if (band->codes[i] < LOWEST_CODE)
			band->codes[i] = LOWEST_CODE;
	return ret;
}

/* A patch's subpixels share one sense line, so they all get its code. */
static void fill_patch(const struct evenwear_panel *glass, const struct band *band,
		       const struct evenwear_patch *patch, uint16_t code)
{
	if (code < LOWEST_CODE)
		code = LOWEST_CODE;
	for (size_t row = 0; row < band->rows; row++) {
		size_t pixel = row * glass->width + patch->x;

		if (band->first_row + row < patch->y)
			continue;
		for (unsigned int x = 0; x < patch->width; x++)
			band->codes[(pixel + x) * glass->channels + patch->channel] = code;
	}
}

static int sweep_patches(struct session *session, const struct evenwear_panel *glass,
			 const struct band *band)
{
	unsigned int count = enable_voltages(session->grid);
	uint16_t codes[MAX_VALUES];
	int ret;

	if (band->first_row + band->rows <= glass->height)
		return 0;

	ret = session_sweep(session, 0, 1, codes);
	for (unsigned int i = 0; !ret && i < count; i++) {
		long long patch = -1;

		iio_channel_attr_read_longlong(grid_channel(session->grid, "voltage", i), "patch",
					       &patch);
		if (patch < 0 || patch >= glass->n_patches)
			return -ENODEV;
		fill_patch(glass, band, &glass->patches[patch], codes[i]);
	}
	return ret;
}

int iio_sensor_read_voled(struct sensor *base, const struct evenwear_panel *glass,
			  unsigned int first_row, unsigned int rows, uint16_t *codes)
{
	const struct band band = { first_row, rows, codes };
	unsigned int all_rows = glass->height + glass->dummy_rows;
	struct iio_sensor *sensor = to_iio_sensor(base);
	struct session session;
	int ret;

	if (!rows || rows > all_rows || first_row > all_rows - rows)
		return -EINVAL;
	ret = session_begin(&session, sensor, &sensor->voled);
	if (ret)
		return ret;

	if (sysfs_has(sensor->voled.dir, "in_voltage0_patch"))
		ret = sweep_patches(&session, glass, &band);
	else
		ret = sweep_pixels(&session, glass, &band);
	session_end(&session);
	return ret;
}
