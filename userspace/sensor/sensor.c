// SPDX-License-Identifier: GPL-2.0-only
/* Only what uses the table, so that the native tests can link another back end in. */
#include <errno.h>

#include "sensor/sensor-backends.h"
#include "util/macros.h"

int sensor_open(const struct panel *panel, struct sensor **sensor)
{
	int ret = -ENODEV;

	for (size_t i = 0; i < ARRAY_SIZE(sensor_backends) && ret == -ENODEV; i++)
		ret = sensor_backends[i]->open(panel, sensor);
	return ret;
}
