// SPDX-License-Identifier: LGPL-2.1-or-later
/* Look-up tables, as they leave a model and as a factory's come into one. */
#include <errno.h>
#include <stdlib.h>

#include "lib/model.h"

#define MAX_GAIN	  100
#define EXPORT_SPAN	  12 /* in age: five powers of ten */
#define EXPORT_BEYOND	  2 /* times the count at full drive, to cover the warmest subpixels */
#define EXPORT_LEAST_LOSS 0.2 /* how far a LUT goes where the curve is not the panel's own */
#define EXPORT_STRIDE	  3 /* knots */

struct evenwear_lut {
	unsigned int channels;
	size_t n[EVENWEAR_MAX_CHANNELS];
	struct evenwear_lut_point *points[EVENWEAR_MAX_CHANNELS];
};

int evenwear_lut_new(unsigned int channels, struct evenwear_lut **lut)
{
	if (channels != 1 && channels != 3 && channels != 4)
		return -EINVAL;
	*lut = calloc(1, sizeof(**lut));
	if (!*lut)
		return -ENOMEM;
	(*lut)->channels = channels;
	return 0;
}

void evenwear_lut_free(struct evenwear_lut *lut)
{
	if (!lut)
		return;
	for (unsigned int c = 0; c < lut->channels; c++)
		free(lut->points[c]);
	free(lut);
}

unsigned int evenwear_lut_channels(const struct evenwear_lut *lut)
{
	return lut->channels;
}

int evenwear_lut_add(struct evenwear_lut *lut, unsigned int channel,
		     const struct evenwear_lut_point *point)
{
	struct evenwear_lut_point *points;
	size_t n;

	if (channel >= lut->channels)
		return -EINVAL;
	points = lut->points[channel];
	n = lut->n[channel];
	if (!(point->shift_mv >= 0 && isfinite(point->shift_mv) && point->accumulated >= 0 &&
	      isfinite(point->accumulated) && point->gain >= 1 && point->gain <= MAX_GAIN))
		return -ERANGE;
	if (n && (point->accumulated <= points[n - 1].accumulated ||
		  point->shift_mv < points[n - 1].shift_mv || point->gain < points[n - 1].gain))
		return -EDOM;
	if (n == EVENWEAR_MAX_POINTS)
		return -E2BIG;

	points = reallocarray(points, n + 1, sizeof(*points));
	if (!points)
		return -ENOMEM;
	points[n] = *point;
	lut->points[channel] = points;
	lut->n[channel]++;
	return 0;
}

size_t evenwear_lut_points(const struct evenwear_lut *lut, unsigned int channel,
			   const struct evenwear_lut_point **points)
{
	*points = channel < lut->channels ? lut->points[channel] : NULL;
	return channel < lut->channels ? lut->n[channel] : 0;
}

bool ew_lut_has_shift(const struct evenwear_lut *lut, unsigned int channel)
{
	return lut->points[channel][lut->n[channel] - 1].shift_mv > 0;
}

/* A power law through both points, or a line where one of them is at zero. */
static double between(double x, double x0, double y0, double x1, double y1)
{
	if (x0 > 0 && y0 > 0)
		return y0 * pow(x / x0, log(y1 / y0) / log(x1 / x0));
	return fmax(y0 + (y1 - y0) * (x - x0) / (x1 - x0), 0);
}

/* The channel must have a point with a count above 0. */
void ew_lut_at(const struct evenwear_lut *lut, unsigned int channel, double count,
	       struct evenwear_lut_point *point)
{
	static const struct evenwear_lut_point fresh = { .gain = 1 };
	const struct evenwear_lut_point *low = &fresh, *high = lut->points[channel];
	const struct evenwear_lut_point *last = high + lut->n[channel] - 1;
	double loss;

	while (high < last && high->accumulated < count)
		low = high++;
	point->accumulated = count;
	point->shift_mv = between(count, low->accumulated, low->shift_mv, high->accumulated,
				  high->shift_mv);
	loss = between(count, low->accumulated, 1 - 1 / low->gain, high->accumulated,
		       1 - 1 / high->gain);
	point->gain = 1 / fmax(1 - loss, 1.0 / MAX_GAIN);
}

static int copy_lut(const struct evenwear_lut *lut, struct evenwear_lut **copy)
{
	int err = evenwear_lut_new(lut->channels, copy);

	if (err)
		return err;
	for (unsigned int c = 0; c < lut->channels; c++)
		for (size_t i = 0; i < lut->n[c] && !err; i++)
			err = evenwear_lut_add(*copy, c, &lut->points[c][i]);
	if (err)
		evenwear_lut_free(*copy);
	return err;
}

int evenwear_model_set_lut(struct evenwear_model *model, const struct evenwear_lut *lut)
{
	struct evenwear_lut *copy = NULL;
	int err;

	if (lut) {
		if (lut->channels != model->panel.channels)
			return -EINVAL;
		for (unsigned int c = 0; c < lut->channels; c++)
			if (!lut->n[c] || lut->points[c][lut->n[c] - 1].accumulated == 0)
				return -EINVAL;
		err = copy_lut(lut, &copy);
		if (err)
			return err;
	}
	evenwear_lut_free(model->factory);
	model->factory = copy;
	model->curves_known = false;
	ew_changed(model);
	return 0;
}

/* A learned curve says little far beyond its patches; any other holds from the start. */
static int last_knot(const struct evenwear_model *model)
{
	double age = log(fmax(EXPORT_BEYOND * ew_full_count(model), 1)), first = INFINITY;

	for (unsigned int c = 0; c < model->panel.channels; c++)
		first = fmin(first,
			     ew_curve_age(&model->exact_gain[c], 1 / (1 - EXPORT_LEAST_LOSS)));
	if (model->basis != EVENWEAR_BASIS_PATCHES && isfinite(first))
		age = fmax(age, first);
	return (int)fmin(ceil((age - EW_AGE_MIN) * EW_KNOTS_PER_AGE), EW_KNOTS - 1);
}

int evenwear_model_get_lut(struct evenwear_model *model, struct evenwear_lut **lut)
{
	int err = ew_find_gains(model), last = last_knot(model);

	if (!err)
		err = evenwear_lut_new(model->panel.channels, lut);
	if (err)
		return err;

	for (unsigned int c = 0; c < model->panel.channels && !err; c++) {
		struct evenwear_lut_point point = { .gain = 1 };

		err = evenwear_lut_add(*lut, c, &point);
		for (int knot = last - EXPORT_SPAN * EW_KNOTS_PER_AGE; knot <= last && !err;
		     knot += EXPORT_STRIDE) {
			point.shift_mv = model->shift[c].value[knot];
			point.accumulated = exp(ew_knot_age(knot));
			/* Whoever takes a LUT in uses it in full, so it holds the caution. */
			point.gain = model->safe_gain[c].value[knot];
			err = evenwear_lut_add(*lut, c, &point);
		}
	}
	if (err)
		evenwear_lut_free(*lut);
	return err;
}
