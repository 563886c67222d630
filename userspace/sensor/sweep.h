/* SPDX-License-Identifier: GPL-2.0-only */
/* One reading of all of a panel's sensors. It blocks, so it runs on the worker's thread. */
#ifndef EW_SENSOR_SWEEP_H
#define EW_SENSOR_SWEEP_H

#include "sensor/sensor.h"

struct sweep {
	struct sensor *sensor;
	const struct evenwear_panel *glass;
	/*
	 * A sweep that a power-off cuts short goes on from here the next time, so
	 * a panel that is only ever lit for seconds still gets all its rows sensed.
	 */
	unsigned int next_row;

	/* What was read, also by a sweep that failed. */
	uint16_t *codes; /* NULL if nothing of use */
	double light[EVENWEAR_MAX_PATCHES];
	bool has_light;
};

/* Gives 0 once the last row is read. */
int sweep_run(struct sweep *sweep);
void sweep_discard(struct sweep *sweep);

#endif
