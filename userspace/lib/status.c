// SPDX-License-Identifier: LGPL-2.1-or-later
/* Figures for the whole panel, and the headroom policy, from histograms of the gains. */
#include <errno.h>
#include <stdlib.h>

#include "model.h"

#define BIN_SHIFT      2
#define BINS	       ((UINT16_MAX >> BIN_SHIFT) + 1)
#define GHOST_SHARE    0.999
#define HEADROOM_SHARE 0.9999 /* a few stray subpixels do not dim the whole picture */

/* Of values in which EVENWEAR_GAIN_ONE is 1. */
struct histogram {
	uint32_t bins[BINS];
};

struct census {
	struct histogram gains[EVENWEAR_MAX_CHANNELS];
	struct histogram bare, treated; /* light at full white */
	uint16_t worst[EVENWEAR_MAX_CHANNELS];
};

static double value_of(unsigned int bin)
{
	return (double)(bin << BIN_SHIFT) / EVENWEAR_GAIN_ONE;
}

/* The first bin up to which @share of the @total lie. */
static unsigned int quantile(const struct histogram *histogram, double total, double share)
{
	unsigned int bin = 0;
	uint64_t wanted = (uint64_t)ceil(share * total);

	for (uint64_t below = histogram->bins[0]; below < wanted && bin < BINS - 1;)
		below += histogram->bins[++bin];
	return bin;
}

static double ghost_of(const struct histogram *light, double total)
{
	unsigned int median = quantile(light, total, 0.5), reach = 0;
	uint64_t wanted = (uint64_t)ceil(GHOST_SHARE * total), within = light->bins[median];

	while (within < wanted && reach < BINS) {
		reach++;
		within += reach <= median ? light->bins[median - reach] : 0;
		within += median + reach < BINS ? light->bins[median + reach] : 0;
	}
	return (double)reach / ew_max(median, 1);
}

static void tally_row(struct evenwear_model *model, struct census *census, unsigned int y)
{
	const uint16_t *in_force = model->gain ? model->gain + y * model->row_size : NULL;
	const uint32_t one = EVENWEAR_GAIN_ONE;

	ew_exact_gains(model, y, model->gains);
	for (unsigned int c = 0; c < model->panel.channels; c++) {
		for (size_t i = c; i < model->row_size; i += model->panel.channels) {
			uint32_t needed = model->gains[i];
			uint32_t drive = in_force ? ew_min(in_force[i], one) : one;

			census->gains[c].bins[needed >> BIN_SHIFT]++;
			census->bare.bins[one * one / needed >> BIN_SHIFT]++;
			census->treated.bins[drive * one / needed >> BIN_SHIFT]++;
			census->worst[c] = ew_max(census->worst[c], needed);
		}
	}
}

/* Takes it that the panel goes on being used as it has been on average. */
static double hours_left(const struct evenwear_model *model, unsigned int c, double exact_gain)
{
	const struct ew_curve *curve = &model->exact_gain[c];
	double cap = 1 / (1 - model->max_dim);

	if (model->linear_gain)
		cap = cap < 2 ? 1 / (2 - cap) : INFINITY;
	if (exact_gain >= cap)
		return 0;
	if (exact_gain <= 1 || model->lit_hours == 0)
		return INFINITY;
	return model->lit_hours * expm1((double)ew_curve_age(curve, (float)cap) -
					ew_curve_age(curve, (float)exact_gain));
}

static void sum_up_channel(struct evenwear_model *model, const struct census *census,
			   unsigned int c)
{
	double pixels = (double)model->panel.width * model->panel.height;
	double worst = (double)census->worst[c] / EVENWEAR_GAIN_ONE, high, loss = 0;
	const struct histogram *gains = &census->gains[c];
	struct evenwear_status *status = &model->status;

	for (unsigned int bin = 1; bin < BINS; bin++)
		if (gains->bins[bin])
			loss += gains->bins[bin] * (1 - 1 / value_of(bin));
	status->mean_loss[c] = loss / pixels;
	status->worst_loss[c] = 1 - 1 / worst;

	high = fmin(value_of(quantile(gains, pixels, HEADROOM_SHARE) + 1), worst);
	status->dim = ew_clamp(1 - 1 / ew_gain_by_rule(model, high), status->dim, model->max_dim);
	status->headroom_hours = fmin(status->headroom_hours, hours_left(model, c, high));
}

static int take_census(struct evenwear_model *model)
{
	struct evenwear_status *status = &model->status;
	int err = ew_learn(model, false);
	struct census *census;

	if (err)
		return err;
	census = calloc(1, sizeof(*census));
	if (!census)
		return -ENOMEM;
	for (unsigned int y = 0; y < model->panel.height; y++)
		tally_row(model, census, y);

	*status = (struct evenwear_status){
		.lit_hours = model->lit_hours,
		.ghost = ghost_of(&census->bare, (double)ew_subpixels(model)),
		.ghost_left = ghost_of(&census->treated, (double)ew_subpixels(model)),
		.headroom_hours = INFINITY,
		.exponent = model->exponent,
		.activation_ev = model->activation_ev + model->activation_error,
		.noise_mv = model->noise_weight > 0 ? sqrtf(ew_noise_squared(model)) : 0,
		.sweeps = model->sweeps,
		.bad_sense = ew_count_bad_sense(model),
		.basis = model->basis,
	};
	for (unsigned int c = 0; c < model->panel.channels; c++)
		sum_up_channel(model, census, c);
	free(census);
	model->status_known = true;
	model->dim_known = true;
	return 0;
}

/* Leaves the answer in the model's status. */
int ew_find_dim(struct evenwear_model *model)
{
	return model->dim_known ? 0 : take_census(model);
}

int evenwear_model_status(struct evenwear_model *model, struct evenwear_status *status)
{
	int err = model->status_known ? 0 : take_census(model);

	if (!err)
		*status = model->status;
	return err;
}
