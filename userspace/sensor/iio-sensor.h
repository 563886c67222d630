/* SPDX-License-Identifier: GPL-2.0-only */
/* Private to the back end that reads a panel's IIO devices, through libiio. */
#ifndef EW_SENSOR_IIO_SENSOR_H
#define EW_SENSOR_IIO_SENSOR_H

#include <iio.h>
#include <limits.h>

#include "sensor/sensor.h"
#include "util/macros.h"

/* One IIO device, which looks at a grid of pixels or of photo sensors. */
struct grid {
	struct iio_device *iio; /* NULL if the panel has none */
	char dir[PATH_MAX];
	unsigned int width;
	unsigned int height;
};

struct iio_sensor {
	struct sensor base;
	struct iio_context *context;
	struct grid voled;
	struct grid photo;
};

static inline struct iio_sensor *to_iio_sensor(struct sensor *base)
{
	return container_of(base, struct iio_sensor, base);
}

/* The settings that a session changes, and puts back for the next user. */
enum session_setting {
	SESSION_REGION,
	SESSION_COUNT,
	SESSION_OVERSAMPLING,
	SESSION_MODE,
	SESSION_SETTINGS,
};

/* The sole use of a sensor. */
struct session {
	struct iio_sensor *sensor;
	struct grid *grid;
	int lock; /* negative if there is none */
	const struct iio_device *trigger;
	char saved[SESSION_SETTINGS][32];
};

/* After a begin that fails there is nothing to end. */
int session_begin(struct session *session, struct iio_sensor *sensor, struct grid *grid);
void session_end(struct session *session);
int session_set(struct session *session, enum session_setting setting, const char *value);

/* Sweeps whole rows once, into @codes, with the channels that the caller has enabled. */
int session_sweep(struct session *session, unsigned int first_row, unsigned int rows,
		  uint16_t *codes);

int iio_sensor_read_voled(struct sensor *base, const struct evenwear_panel *glass,
			  unsigned int first_row, unsigned int rows, uint16_t *codes);

/* The channel with an ID such as "voltage2", or NULL. */
struct iio_channel *grid_channel(const struct grid *grid, const char *type, unsigned int index);

#endif
