// SPDX-License-Identifier: GPL-2.0-only
/* Threshold voltages for whole rows, from a ROIC or from a few patches' ADC. */

#include <errno.h>
#include <string.h>

#include "sensor/iio-sensor.h"
#include "util/sysfs.h"

#define MAX_VALUES 8
#define MAX_GREYS  8
/* A pixel that was sensed at 0 V must not pass for one that was not sensed. */
#define LOWEST_CODE 1

struct glass {
	unsigned int width;
	unsigned int height;
	unsigned int dummy_rows;
	unsigned int channels;
	unsigned int patch_width;
	unsigned int greys;
};

/* Some whole rows of the glass. */
struct band {
	unsigned int first_row;
	unsigned int rows;
	uint16_t *codes;
};

static int read_size(const char *panel_dir, const char *name, unsigned int *size)
{
	uint64_t value = 0;
	int ret = sysfs_read_u64(panel_dir, name, &value);

	*size = (unsigned int)value;
	return ret;
}

static int read_glass(const char *panel_dir, struct glass *glass)
{
	double greys[MAX_GREYS];
	int count = sysfs_read_list(panel_dir, "glass/patch_greys", greys, MAX_GREYS);
	char channels[8];

	if (count < 0 || read_size(panel_dir, "glass/width", &glass->width) ||
	    read_size(panel_dir, "glass/height", &glass->height) ||
	    read_size(panel_dir, "glass/dummy_rows", &glass->dummy_rows) ||
	    read_size(panel_dir, "glass/patch_width", &glass->patch_width) ||
	    sysfs_read(panel_dir, "glass/channels", channels, sizeof(channels)))
		return -ENODEV;

	glass->channels = (unsigned int)strlen(channels);
	glass->greys = (unsigned int)count;
	return 0;
}

static unsigned int enable_voltages(const struct sensor *sensor)
{
	unsigned int count;

	for (count = 0; count < MAX_VALUES; count++) {
		struct iio_channel *channel = sensor_channel(sensor, "voltage", count);

		if (!channel)
			break;
		iio_channel_enable(channel);
	}
	return count;
}

static int sweep_pixels(struct session *session, const struct glass *glass, const struct band *band)
{
	size_t row_codes = (size_t)glass->width * glass->channels;
	int ret;

	if (enable_voltages(session->sensor) != glass->channels ||
	    session->sensor->width != glass->width)
		return -ENODEV;

	ret = session_sweep(session, band->first_row, band->rows, band->codes);
	for (size_t i = 0; !ret && i < band->rows * row_codes; i++)
		if (band->codes[i] < LOWEST_CODE)
			band->codes[i] = LOWEST_CODE;
	return ret;
}

/* A patch's subpixels share one sense line, so they all get its code. */
static void fill_patch(const struct glass *glass, const struct band *band, unsigned int patch,
		       uint16_t code)
{
	unsigned int channel = patch / glass->greys;

	for (size_t row = 0; row < band->rows; row++) {
		size_t pixel = row * glass->width + (size_t)patch * glass->patch_width;

		if (band->first_row + row < glass->height)
			continue;
		for (unsigned int x = 0; x < glass->patch_width; x++)
			band->codes[(pixel + x) * glass->channels + channel] = code < LOWEST_CODE ?
										       LOWEST_CODE :
										       code;
	}
}

static int sweep_patches(struct session *session, const struct glass *glass,
			 const struct band *band)
{
	unsigned int count = enable_voltages(session->sensor);
	uint16_t codes[MAX_VALUES];
	int ret;

	if (band->first_row + band->rows <= glass->height)
		return 0;

	ret = session_sweep(session, 0, 1, codes);
	for (unsigned int i = 0; !ret && i < count; i++) {
		long long patch = -1;

		iio_channel_attr_read_longlong(sensor_channel(session->sensor, "voltage", i),
					       "patch", &patch);
		if (patch < 0 || patch >= (long long)glass->channels * glass->greys)
			return -ENODEV;
		fill_patch(glass, band, (unsigned int)patch, codes[i]);
	}
	return ret;
}

int sensing_sweep(struct sensing *sensing, unsigned int first_row, unsigned int rows,
		  uint16_t *codes)
{
	const struct band band = { first_row, rows, codes };
	struct session session;
	struct glass glass;
	unsigned int all_rows;
	int ret;

	ret = read_glass(sensing->panel_dir, &glass);
	if (ret)
		return ret;

	all_rows = glass.height + glass.dummy_rows;
	if (!rows || rows > all_rows || first_row > all_rows - rows)
		return -EINVAL;
	memset(codes, SENSING_NONE, sizeof(*codes) * rows * glass.width * glass.channels);

	ret = session_begin(&session, sensing, &sensing->voled);
	if (ret)
		return ret;

	if (sysfs_has(sensing->voled.dir, "in_voltage0_patch"))
		ret = sweep_patches(&session, &glass, &band);
	else
		ret = sweep_pixels(&session, &glass, &band);
	session_end(&session);
	return ret;
}
