// SPDX-License-Identifier: LGPL-2.1-or-later
/* The test patches: what they are driven with, and their readings against the unlit ones. */
#include <errno.h>
#include <stdlib.h>

#include "lib/model.h"

#define MAD_TO_SIGMA   1.4826
#define OUTLIER_SIGMAS 4.5
#define FRESH_SPREAD   0.1 /* share of a patch's level within which fresh subpixels lie */

static size_t patch_size(const struct evenwear_patch *patch)
{
	return (size_t)patch->width * patch->height;
}

/* Where the patch's @nth subpixel lies in the dummy rows. */
static size_t place_of(const struct evenwear_model *model, const struct evenwear_patch *patch,
		       size_t nth)
{
	size_t x = patch->x + nth % patch->width;
	size_t y = patch->y - model->panel.height + nth / patch->width;

	return y * model->row_size + x * model->panel.channels + patch->channel;
}

void ew_patches_paint(struct evenwear_model *model)
{
	for (unsigned int i = 0; i < model->panel.n_patches; i++) {
		const struct evenwear_patch *patch = &model->panel.patches[i];

		for (size_t nth = 0; nth < patch_size(patch); nth++)
			model->dummy_frame[place_of(model, patch, nth)] = patch->grey;
	}
}

/*
 * A patch's count is its clock times its drive to the exponent, so any exponent
 * can be tried on its history. A weight table has no exponent to try.
 */
double ew_patch_log_drive(const struct evenwear_model *model, unsigned int patch)
{
	return model->weight_table.n ? 0 : log(model->linear[model->panel.patches[patch].grey]);
}

void ew_patches_rate(struct evenwear_model *model)
{
	for (unsigned int i = 0; i < model->panel.n_patches; i++) {
		const struct evenwear_patch *patch = &model->panel.patches[i];
		double own = model->weight_table.n ? 1 : model->weights[patch->grey];
		double sum = 0;

		for (size_t nth = 0; nth < patch_size(patch); nth++)
			sum += model->weights[model->dummy_frame[place_of(model, patch, nth)]];
		model->patches[i].rate = own > 0 ? sum / (double)patch_size(patch) / own : 0;
	}
}

static int by_value(const void *a, const void *b)
{
	float first = *(const float *)a, second = *(const float *)b;

	return (first > second) - (first < second);
}

/* The mean of the @n > 0 values that lie near their median. Sorts them. */
static double robust_mean(float *values, size_t n, double least_reach)
{
	double median, reach, sum = 0, kept = 0;

	qsort(values, n, sizeof(*values), by_value);
	median = values[n / 2];
	reach = OUTLIER_SIGMAS * MAD_TO_SIGMA * (values[n - 1 - n / 4] - values[n / 4]) / 2;
	reach = fmax(reach, least_reach);
	for (size_t i = 0; i < n; i++) {
		if (fabs(values[i] - median) <= reach) {
			sum += values[i];
			kept++;
		}
	}
	return sum / kept;
}

/*
 * Gives the patch's voltage, or NAN if it was not sensed. Each subpixel is taken
 * against its own first reading, so the mean holds still when one drops out.
 */
static double sense_patch(struct evenwear_model *model, unsigned int i, const uint16_t *codes,
			  float *values)
{
	const struct evenwear_patch *patch = &model->panel.patches[i];
	float lsb = (float)model->panel.voled_lsb_mv, *fresh = model->dummy_fresh_mv;
	struct ew_patch *state = &model->patches[i];
	bool first = state->level_mv == 0;
	double now;
	size_t n = 0;

	for (size_t nth = 0; nth < patch_size(patch); nth++) {
		size_t at = place_of(model, patch, nth);

		if (codes[at] && (first || !isnan(fresh[at])))
			values[n++] = (float)codes[at] * lsb - (first ? 0 : fresh[at]);
	}
	if (!n)
		return NAN;
	now = robust_mean(values, n, 2 * lsb);
	if (first)
		state->level_mv = now;
	state->drift_mv = now - state->level_mv;

	for (size_t nth = 0; nth < patch_size(patch); nth++) {
		size_t at = place_of(model, patch, nth);
		double apart = (float)codes[at] * lsb - now;

		if (codes[at] && isnan(fresh[at]) && fabs(apart) <= FRESH_SPREAD * now)
			fresh[at] = (float)apart;
	}
	return now;
}

/*
 * The mean of @values over the unlit patches of @channel that have one, or else
 * over those of any channel. NAN if there are none.
 */
static double unlit_mean(const struct evenwear_model *model, unsigned int channel,
			 const double *values)
{
	double sum[2] = { 0 }, n[2] = { 0 };

	for (unsigned int i = 0; i < model->panel.n_patches; i++) {
		const struct evenwear_patch *patch = &model->panel.patches[i];

		if (!patch->grey && !isnan(values[i])) {
			sum[patch->channel == channel] += values[i];
			n[patch->channel == channel]++;
		}
	}
	if (n[1] > 0)
		return sum[1] / n[1];
	return n[0] > 0 ? sum[0] / n[0] : NAN;
}

/* Takes in the dummy rows' @codes, and gives each channel's unlit voltage. */
int ew_patches_sweep(struct evenwear_model *model, const uint16_t *codes, float *unlit_mv)
{
	const struct evenwear_panel *panel = &model->panel;
	double drift[EVENWEAR_MAX_PATCHES], level[EVENWEAR_MAX_PATCHES];
	double warmth[EVENWEAR_MAX_CHANNELS];
	float *values = calloc(ew_dummy_subpixels(model) + 1, sizeof(*values));

	if (!values)
		return -ENOMEM;
	for (unsigned int i = 0; i < panel->n_patches; i++) {
		drift[i] = NAN;
		level[i] = NAN;
		if (panel->patches[i].grey)
			continue;
		if (!isnan(sense_patch(model, i, codes, values)))
			drift[i] = model->patches[i].drift_mv;
		if (model->patches[i].level_mv > 0)
			level[i] = model->patches[i].level_mv;
	}
	for (unsigned int c = 0; c < panel->channels; c++) {
		warmth[c] = unlit_mean(model, c, drift);
		unlit_mv[c] = (float)(unlit_mean(model, c, level) + warmth[c]);
		if (isnan(unlit_mv[c])) {
			free(values);
			return -ENODATA;
		}
	}

	for (unsigned int i = 0; i < panel->n_patches; i++) {
		struct ew_patch *state = &model->patches[i];

		if (panel->patches[i].grey && !isnan(sense_patch(model, i, codes, values)))
			ew_timeline_add(&state->shift, state->clock, ew_mean_warmth(model),
					state->drift_mv - warmth[panel->patches[i].channel]);
	}
	free(values);
	return 0;
}

/* The greatest shift among a channel's patches, with any from before the first sweep. */
double ew_patches_most_shift(const struct evenwear_model *model, unsigned int channel,
			     double unlit_mv)
{
	double most = 0;

	for (unsigned int i = 0; i < model->panel.n_patches; i++) {
		const struct ew_patch *state = &model->patches[i];

		if (model->panel.patches[i].channel != channel || !state->shift.n_bins)
			continue;
		most = fmax(most, state->shift.bins[state->shift.n_bins - 1].value);
		most = fmax(most, state->level_mv + state->drift_mv - unlit_mv);
	}
	return most;
}

int evenwear_model_add_light(struct evenwear_model *model, const double *codes)
{
	const struct evenwear_panel *panel = &model->panel;
	double share[EVENWEAR_MAX_PATCHES];

	if (!panel->n_patches)
		return -ENODATA;
	for (unsigned int i = 0; i < panel->n_patches; i++) {
		struct ew_patch *state = &model->patches[i];

		share[i] = NAN;
		if (!(codes[i] > 0 && isfinite(codes[i])))
			continue;
		if (state->first_light == 0)
			state->first_light = codes[i];
		/* Further off than any gain could mend, it is the sensor that has failed. */
		if (fabs(log(codes[i] / state->first_light)) < log(2 * EW_GAIN_LIMIT))
			share[i] = codes[i] / state->first_light;
	}
	for (unsigned int i = 0; i < panel->n_patches; i++) {
		double unlit = unlit_mean(model, panel->patches[i].channel, share);
		struct ew_patch *state = &model->patches[i];

		if (panel->patches[i].grey && !isnan(share[i]))
			ew_timeline_add(&state->loss, state->clock, ew_mean_warmth(model),
					1 - share[i] / (isnan(unlit) ? 1 : unlit));
	}
	model->lights++;
	model->curves_known = false;
	ew_changed(model);
	/* With sweeps the exponent comes from them, and the rest can wait until it is needed. */
	return model->sweeps ? 0 : ew_learn(model, true);
}
