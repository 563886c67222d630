/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Any number of one patch's readings, in a fixed number of bins. */
#ifndef EW_LIB_TIMELINE_H
#define EW_LIB_TIMELINE_H

#include <stdint.h>

#define EW_TIMELINE_BINS 40

struct ew_bin {
	/* Wear is nearly straight in the root of time, so a mean there stays on the curve. */
	double root_clock;
	double warmth; /* as ew_mean_warmth() was */
	double value;
	double readings;
};

struct ew_timeline {
	uint32_t n_bins;
	struct ew_bin bins[EW_TIMELINE_BINS + 1];
	/* Readings with no wear between them differ by noise alone. */
	double repeat_squares;
	double repeats;
};

void ew_timeline_add(struct ew_timeline *timeline, double clock, double warmth, double value);

#endif
