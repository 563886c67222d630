/* SPDX-License-Identifier: GPL-2.0-only */
/* The sources of readings, in the order in which they are tried. */
#ifndef EW_SENSOR_SENSOR_BACKENDS_H
#define EW_SENSOR_SENSOR_BACKENDS_H

#include "sensor/sensor.h"

extern const struct sensor_ops iio_sensor_ops;

static const struct sensor_ops *const sensor_backends[] = {
	&iio_sensor_ops,
};

#endif
