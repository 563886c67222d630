/* SPDX-License-Identifier: GPL-2.0-only */
/* Where readings of the glass come from. sensor-backends.h lists the back ends. */
#ifndef EW_SENSOR_SENSOR_H
#define EW_SENSOR_SENSOR_H

#include <stdatomic.h>

#include "panel/panel.h"

/* The code of a subpixel that was not sensed. No reading has this value. */
#define SENSOR_NO_CODE 0

/* All that one back end can read of one panel. Part of that back end's own state. */
struct sensor {
	const struct sensor_ops *ops;
	bool has_voled, has_light;
	double lsb_mv; /* for each code of read_voled() */

	/* The user sets these two. A code is the mean of 1, 2, 4, 8 or 16 conversions. */
	unsigned int oversampling;
	/* From any thread. It ends a read within a tenth of a second, and fails each later one. */
	atomic_bool cancelled;
};

/* A picture of what lies on the glass, with one code for each photo sensor. */
struct sensor_picture {
	unsigned int width;
	unsigned int height;
	uint16_t max_code;
	uint16_t *codes; /* rows first; the caller frees it */
};

/*
 * One thread at a time calls these. They print nothing, and leave no visible
 * trace unless they say so. These are the errors to expect:
 *
 *   -ENODEV      the panel has no such sensor, or it has gone
 *   -ENETDOWN    the panel is off, or went off
 *   -EBUSY       another program is reading
 *   -ECANCELED   @cancelled was set
 */
struct sensor_ops {
	/* -ENODEV leaves @panel to the next back end. */
	int (*open)(const struct panel *panel, struct sensor **sensor);
	void (*close)(struct sensor *sensor);
	/* Optional. The temperature at the edge of the glass. The event loop waits for it. */
	int (*read_celsius)(struct sensor *sensor, double *celsius);
	/*
	 * With @has_voled. Senses @rows whole rows from @first_row on; the dummy rows follow
	 * the active ones. @codes starts with @first_row, channels interleaved, and comes filled
	 * with SENSOR_NO_CODE. What is out of reach, or after an error, stays so. It blocks.
	 */
	int (*read_voled)(struct sensor *sensor, const struct evenwear_panel *glass,
			  unsigned int first_row, unsigned int rows, uint16_t *codes);
	/*
	 * With @has_light. Measures the first @count patches, each at the same test
	 * level. A code is in proportion to the light, with no offset. It blocks.
	 */
	int (*read_light)(struct sensor *sensor, double *codes, size_t count);
	/* Optional. Lights the glass to take a picture, then brings the earlier mode back. */
	int (*scan)(struct sensor *sensor, struct sensor_picture *picture);
};

/*
 * Uses the first back end that takes @panel. A sensor's driver may bind a moment
 * after the panel appears, so after -ENODEV try again before a later sweep.
 */
int sensor_open(const struct panel *panel, struct sensor **sensor);

#endif
