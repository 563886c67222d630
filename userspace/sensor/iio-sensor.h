/* SPDX-License-Identifier: GPL-2.0-only */
/* Private to sensing*.c. */
#ifndef EW_SENSOR_IIO_SENSOR_H
#define EW_SENSOR_IIO_SENSOR_H

#include <iio.h>
#include <limits.h>
#include <stdatomic.h>

#include "sensor/sensor.h"

/* One IIO device, which looks at a grid of pixels or of photo sensors. */
struct sensor {
	struct iio_device *iio; /* NULL if the panel has none */
	char dir[PATH_MAX];
	unsigned int width;
	unsigned int height;
};

struct sensing {
	char panel_dir[PATH_MAX];
	struct iio_context *context;
	struct sensor voled;
	struct sensor photo;
	double lsb_mv;
	unsigned int oversampling;
	atomic_bool cancelled;
};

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
	struct sensing *sensing;
	struct sensor *sensor;
	int lock; /* negative if there is none */
	const struct iio_device *trigger;
	char saved[SESSION_SETTINGS][32];
};

/* After a begin that fails there is nothing to end. */
int session_begin(struct session *session, struct sensing *sensing, struct sensor *sensor);
void session_end(struct session *session);
int session_set(struct session *session, enum session_setting setting, const char *value);

/* Sweeps whole rows once, into @codes, with the channels that the caller has enabled. */
int session_sweep(struct session *session, unsigned int first_row, unsigned int rows,
		  uint16_t *codes);

/* The channel with an ID such as "voltage2", or NULL. */
struct iio_channel *sensor_channel(const struct sensor *sensor, const char *type,
				   unsigned int index);

#endif
