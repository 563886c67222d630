/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Fitting one curve for each channel to its patches' histories.
 *
 * A curve is a cubic spline of log(y) against log(x), with a cost on bending.
 * So it follows any law where there are readings, and goes on as a power law
 * where there are none. Each patch has an offset of its own, since its first
 * reading may be noisy or late.
 */
#ifndef EW_LIB_FIT_H
#define EW_LIB_FIT_H

#include <stdbool.h>

#include "lib/evenwear.h"
#include "lib/timeline.h"

#define EW_SPLINE_TERMS 14

struct ew_spline {
	bool known;
	double top; /* log(x) of the most worn patch */
	double spacing;
	double terms[EW_SPLINE_TERMS];
	double doubt; /* standard deviation of log(y) at the top */
};

double ew_spline_at(const struct ew_spline *spline, double log_x);

struct ew_series {
	unsigned int channel;
	const struct ew_timeline *timeline;
	double log_x[EW_TIMELINE_BINS]; /* -INFINITY while fresh */
	double log_drive;
	double slide; /* result: added to log_x, for the patch's drive and its own pace */
	double offset; /* result */
};

/* What is believed of a curve before any reading. */
struct ew_prior {
	double spacing; /* of the knots, in log(x) */
	double slope, slope_sigma;
	double bend_sigma, twist_sigma; /* of the terms' second and third differences */
	double noise; /* of one reading */
};

struct ew_fit {
	struct ew_series *series; /* in order of channel */
	unsigned int n_series;
	struct ew_prior prior;
	bool of_light; /* y is a share of the first reading, so an offset scales it too */
	bool of_clock; /* x is the patch's clock, so it slides; else the slides are 0 */
	bool free_exponent;
	double exponent; /* the start, and the result */

	/*
	 * With a wrong activation energy the clock runs fast in some seasons and slow
	 * in others. The curves are for the clock as it would have run up to a time
	 * of this mean warmth.
	 */
	double warmth;
	double activation_error; /* eV; a result if of_clock */

	double expected[EVENWEAR_MAX_CHANNELS]; /* log(y) at the top, or NAN */

	struct ew_spline splines[EVENWEAR_MAX_CHANNELS]; /* result */
	double strain; /* result: chi-squared of readings and shape, up to a constant */
};

/* Where a bin lies on its channel's curve, before the series' slide. */
static inline double ew_fit_place(const struct ew_fit *fit, const struct ew_series *series,
				  unsigned int bin)
{
	return series->log_x[bin] +
	       fit->activation_error * (series->timeline->bins[bin].warmth - fit->warmth);
}

int ew_fit_run(struct ew_fit *fit);

#endif
