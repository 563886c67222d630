// SPDX-License-Identifier: GPL-2.0-only
/* Finding a panel's IIO devices, and reading the photo sensors and the temperature. */

#include <errno.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sensor/iio-sensor.h"
#include "util/sysfs.h"

#define MAX_OVERSAMPLING 16
/* The difference starts from a reference at half of the ADC's range. */
#define MAX_PHOTO_CODE 2047

struct iio_channel *sensor_channel(const struct sensor *sensor, const char *type,
				   unsigned int index)
{
	char id[32];

	snprintf(id, sizeof(id), "%s%u", type, index);
	return iio_device_find_channel(sensor->iio, id, false);
}

static void add_sensor(struct sensing *sensing, const char *dir)
{
	struct iio_device *iio = iio_context_find_device(sensing->context, strrchr(dir, '/') + 1);
	const char *name = iio ? iio_device_get_name(iio) : NULL;
	struct sensor *sensor;
	double grid[2];

	if (name && !strcmp(name, "evenwear-voled"))
		sensor = &sensing->voled;
	else if (name && !strcmp(name, "evenwear-photo"))
		sensor = &sensing->photo;
	else
		return;

	if (sysfs_read_list(dir, "grid", grid, 2) != 2 || !realpath(dir, sensor->dir))
		return;

	sensor->iio = iio;
	sensor->width = (unsigned int)grid[0];
	sensor->height = (unsigned int)grid[1];
}

static int find_sensors(struct sensing *sensing)
{
	char pattern[PATH_MAX];
	glob_t found;
	int ret;

	ret = path_join(pattern, sensing->panel_dir, "device/*/iio:device*");
	if (ret)
		return ret;
	if (glob(pattern, 0, NULL, &found))
		return -ENODEV;

	sensing->context = iio_create_local_context();
	ret = sensing->context ? 0 : -errno;
	for (size_t i = 0; sensing->context && i < found.gl_pathc; i++)
		add_sensor(sensing, found.gl_pathv[i]);
	globfree(&found);
	if (ret)
		return ret;

	if (sensing->voled.iio) {
		struct iio_channel *first = sensor_channel(&sensing->voled, "voltage", 0);

		return first ? iio_channel_attr_read_double(first, "scale", &sensing->lsb_mv) :
			       -ENODEV;
	}
	return sensing->photo.iio ? 0 : -ENODEV;
}

int sensing_open(const char *panel_dir, struct sensing **sensing)
{
	struct sensing *opened = calloc(1, sizeof(*opened));
	int ret;

	if (!opened)
		return -ENOMEM;

	snprintf(opened->panel_dir, sizeof(opened->panel_dir), "%s", panel_dir);
	opened->oversampling = 1;
	ret = find_sensors(opened);
	if (ret) {
		sensing_close(opened);
		return ret == -ENOENT ? -ENODEV : ret;
	}
	*sensing = opened;
	return 0;
}

void sensing_close(struct sensing *sensing)
{
	if (sensing && sensing->context)
		iio_context_destroy(sensing->context);
	free(sensing);
}

bool sensing_has_voled(const struct sensing *sensing)
{
	return sensing->voled.iio;
}

bool sensing_has_light(const struct sensing *sensing)
{
	return sensing->photo.iio && sensor_channel(&sensing->photo, "intensity", 0);
}

double sensing_lsb_mv(const struct sensing *sensing)
{
	return sensing->lsb_mv;
}

int sensing_set_oversampling(struct sensing *sensing, unsigned int ratio)
{
	if (!ratio || ratio > MAX_OVERSAMPLING || (ratio & (ratio - 1)))
		return -EINVAL;

	sensing->oversampling = ratio;
	return 0;
}

void sensing_cancel(struct sensing *sensing)
{
	atomic_store(&sensing->cancelled, true);
}

static int read_number(const struct iio_channel *channel, const char *attribute, double *value)
{
	int ret = channel ? iio_channel_attr_read_double(channel, attribute, value) : -ENODEV;

	return ret == -ENOENT ? -ENODEV : ret;
}

int sensing_celsius(struct sensing *sensing, double *celsius)
{
	const struct iio_device *iio = sensing->voled.iio;
	const struct iio_channel *channel = iio ? iio_device_find_channel(iio, "temp", false) :
						  NULL;
	double raw, offset, scale;
	int ret;

	ret = read_number(channel, "raw", &raw);
	if (!ret)
		ret = read_number(channel, "offset", &offset);
	if (!ret)
		ret = read_number(channel, "scale", &scale);
	if (!ret)
		*celsius = (raw + offset) * scale / 1000;
	return ret;
}

int sensing_patch_light(struct sensing *sensing, uint16_t *codes, size_t count)
{
	struct session session;
	int ret;

	ret = session_begin(&session, sensing, &sensing->photo);
	if (ret)
		return ret;

	for (size_t i = 0; !ret && i < count; i++) {
		double code = 0;

		ret = atomic_load(&sensing->cancelled) ?
			      -ECANCELED :
			      read_number(sensor_channel(&sensing->photo, "intensity", i), "raw",
					  &code);
		codes[i] = code > 0 ? (uint16_t)code : 0;
	}
	session_end(&session);
	return ret;
}

static int take_picture(struct session *session, struct sensing_picture *picture)
{
	struct iio_channel *difference = iio_device_find_channel(session->sensor->iio,
								 "voltage1-voltage0", false);
	size_t count = (size_t)picture->width * picture->height;
	int ret;

	if (!difference)
		return -ENODEV;

	iio_channel_enable(difference);
	ret = session_set(session, SESSION_MODE, "scan");
	if (!ret)
		ret = session_sweep(session, 0, picture->height, picture->codes);

	/* Noise takes a dark sensor below zero. */
	for (size_t i = 0; i < count; i++) {
		if ((int16_t)picture->codes[i] < 0)
			picture->codes[i] = 0;
		if (picture->codes[i] > MAX_PHOTO_CODE)
			picture->codes[i] = MAX_PHOTO_CODE;
	}
	return ret;
}

int sensing_scan(struct sensing *sensing, struct sensing_picture *picture)
{
	struct sensor *photo = &sensing->photo;
	struct session session;
	int ret;

	ret = session_begin(&session, sensing, photo);
	if (ret)
		return ret;

	*picture = (struct sensing_picture){
		.width = photo->width,
		.height = photo->height,
		.max_code = MAX_PHOTO_CODE,
		.codes = calloc((size_t)photo->width * photo->height, sizeof(*picture->codes)),
	};
	ret = picture->codes ? take_picture(&session, picture) : -ENOMEM;
	session_end(&session);
	if (ret) {
		free(picture->codes);
		picture->codes = NULL;
	}
	return ret;
}
