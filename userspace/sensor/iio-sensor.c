// SPDX-License-Identifier: GPL-2.0-only
/* Finding a panel's IIO devices, and reading the photo sensors and the temperature. */

#include <errno.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sensor/iio-sensor.h"
#include "sensor/sensor-backends.h"
#include "util/sysfs.h"

/* The difference starts from a reference at half of the ADC's range. */
#define MAX_PHOTO_CODE 2047

struct iio_channel *grid_channel(const struct grid *grid, const char *type, unsigned int index)
{
	char id[32];

	snprintf(id, sizeof(id), "%s%u", type, index);
	return iio_device_find_channel(grid->iio, id, false);
}

static void add_grid(struct iio_sensor *sensor, const char *dir)
{
	struct iio_device *iio = iio_context_find_device(sensor->context, strrchr(dir, '/') + 1);
	const char *name = iio ? iio_device_get_name(iio) : NULL;
	struct grid *grid;
	double size[2];

	if (name && !strcmp(name, "evenwear-voled"))
		grid = &sensor->voled;
	else if (name && !strcmp(name, "evenwear-photo"))
		grid = &sensor->photo;
	else
		return;

	if (sysfs_read_list(dir, "grid", size, 2) != 2 || !realpath(dir, grid->dir))
		return;

	grid->iio = iio;
	grid->width = (unsigned int)size[0];
	grid->height = (unsigned int)size[1];
}

static int find_grids(struct iio_sensor *sensor, const char *panel_dir)
{
	char pattern[PATH_MAX];
	glob_t found;
	int ret;

	ret = path_join(pattern, panel_dir, "device/*/iio:device*");
	if (ret)
		return ret;
	if (glob(pattern, 0, NULL, &found))
		return -ENODEV;

	sensor->context = iio_create_local_context();
	ret = sensor->context ? 0 : -errno;
	for (size_t i = 0; sensor->context && i < found.gl_pathc; i++)
		add_grid(sensor, found.gl_pathv[i]);
	globfree(&found);
	if (ret)
		return ret;

	if (sensor->voled.iio) {
		struct iio_channel *first = grid_channel(&sensor->voled, "voltage", 0);

		return first ? iio_channel_attr_read_double(first, "scale", &sensor->base.lsb_mv) :
			       -ENODEV;
	}
	return sensor->photo.iio ? 0 : -ENODEV;
}

static void close_sensor(struct sensor *base)
{
	struct iio_sensor *sensor = to_iio_sensor(base);

	if (sensor->context)
		iio_context_destroy(sensor->context);
	free(sensor);
}

static int open_sensor(const struct panel *panel, struct sensor **base)
{
	struct iio_sensor *sensor = calloc(1, sizeof(*sensor));
	int ret;

	if (!sensor)
		return -ENOMEM;
	ret = find_grids(sensor, panel->dir);
	if (ret) {
		close_sensor(&sensor->base);
		return ret == -ENOENT ? -ENODEV : ret;
	}

	sensor->base.ops = &iio_sensor_ops;
	sensor->base.has_voled = sensor->voled.iio;
	sensor->base.has_light = sensor->photo.iio && grid_channel(&sensor->photo, "intensity", 0);
	sensor->base.oversampling = 1;
	*base = &sensor->base;
	return 0;
}

static int read_number(const struct iio_channel *channel, const char *attribute, double *value)
{
	int ret = channel ? iio_channel_attr_read_double(channel, attribute, value) : -ENODEV;

	return ret == -ENOENT ? -ENODEV : ret;
}

static int read_celsius(struct sensor *base, double *celsius)
{
	const struct iio_device *iio = to_iio_sensor(base)->voled.iio;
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

static int read_light(struct sensor *base, double *codes, size_t count)
{
	struct iio_sensor *sensor = to_iio_sensor(base);
	struct session session;
	int ret;

	ret = session_begin(&session, sensor, &sensor->photo);
	if (ret)
		return ret;

	for (size_t i = 0; !ret && i < count; i++) {
		const struct iio_channel *channel = grid_channel(&sensor->photo, "intensity", i);
		double code = 0;

		ret = atomic_load(&base->cancelled) ? -ECANCELED :
						      read_number(channel, "raw", &code);
		codes[i] = code > 0 ? (uint16_t)code : 0;
	}
	session_end(&session);
	return ret;
}

static int take_picture(struct session *session, struct sensor_picture *picture)
{
	struct iio_channel *difference = iio_device_find_channel(session->grid->iio,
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

static int scan(struct sensor *base, struct sensor_picture *picture)
{
	struct iio_sensor *sensor = to_iio_sensor(base);
	struct grid *photo = &sensor->photo;
	struct session session;
	int ret;

	ret = session_begin(&session, sensor, photo);
	if (ret)
		return ret;

	*picture = (struct sensor_picture){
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

const struct sensor_ops iio_sensor_ops = {
	.open = open_sensor,
	.close = close_sensor,
	.read_celsius = read_celsius,
	.read_voled = iio_sensor_read_voled,
	.read_light = read_light,
	.scan = scan,
};
