/* SPDX-License-Identifier: GPL-2.0-only */
/* Half-lives as data sheets give them, for the daemon's config and a trace's panel.conf. */
#ifndef EW_FORMATS_HALF_LIFE_H
#define EW_FORMATS_HALF_LIFE_H

#include <evenwear.h>

#include "util/error.h"

/*
 * Takes "10 000 h", "10,000 hours", "10 kh", "100 000 h at 50%" or a list of such.
 * Gives hours at full drive, each from @min to @max, and returns how many.
 */
int ew_parse_half_lives(const char *text, double min, double max,
			double hours[EVENWEAR_MAX_CHANNELS], struct ew_error *error);

#endif
