/* SPDX-License-Identifier: GPL-2.0-only */
/* Keeps wear from building up: a slow pixel shift, and dimming and blanking of a still picture. */
#ifndef EW_DAEMON_PREVENTION_H
#define EW_DAEMON_PREVENTION_H

#include "daemon/config.h"

struct prevention {
	const struct panel *panel;
	const struct config *config;
	uint64_t still_ms; /* lit time since the picture last changed */
	/* What we have done to the panel, and must undo. */
	uint64_t brightness, dimmed_brightness;
	bool dimmed, blanked, shifted;
	bool warned;
};

/* Also undoes what a daemon that was killed left in force. */
void prevention_start(struct prevention *prevention, const struct panel *panel,
		      const struct config *config);
/* Leaves the panel as bright, as lit and as centred as it was found. */
void prevention_stop(struct prevention *prevention);

/* Since the last call, the panel was lit for @lit_ms. @counted_ms sets the shift. */
void prevention_update(struct prevention *prevention, const struct panel_reading *reading,
		       bool changed, uint64_t lit_ms, uint64_t counted_ms);

/*
 * Where the picture stands after @step steps. It starts in the centre, moves one
 * pixel a step, and visits all places within @radius equally often.
 */
void prevention_orbit(unsigned int radius, uint64_t step, int shift[2]);

#endif
