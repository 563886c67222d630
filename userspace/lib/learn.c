// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The ageing period: shift and gain as curves of the count.
 *
 * The shift is the quieter reading, so it gives the law in time, the exponent
 * and each patch's pace. The loss is then fitted against the shift, a relation
 * that neither heat nor a wrong count disturbs. With no sweeps the loss is
 * fitted against the count, and with no light it comes from the data sheet.
 */
#include <errno.h>
#include <stdlib.h>

#include "fit.h"
#include "model.h"

#define LIGHT_NOISE	      0.002 /* share of a reading, until the readings tell */
#define HALF_TRUST_DOUBT      0.4 /* a curve that is this uncertain counts by half */
#define MAX_SHIFT_MV	      1e5
#define LEAST_EXPONENT_CHANGE 0.002

static const struct ew_prior against_count = {
	.spacing = 1.0,
	.slope = EW_USUAL_STRETCH,
	.slope_sigma = 0.3,
	.bend_sigma = 0.2,
	.twist_sigma = 0.08,
};

static const struct ew_prior against_shift = {
	.spacing = 0.6,
	.slope = 1,
	.slope_sigma = 0.3,
	.bend_sigma = 0.05,
	.twist_sigma = 0.015,
	.noise = LIGHT_NOISE,
};

struct lesson {
	struct ew_fit shift, loss;
	double slides[EVENWEAR_MAX_PATCHES];
	unsigned int patch_of[EVENWEAR_MAX_PATCHES]; /* by series */
	struct ew_series series[];
};

/* A stretched exponential through the data sheet's half-life; 0 if there is none. */
static double data_sheet_loss(const struct evenwear_model *model, unsigned int c, double age)
{
	double hourly = model->weights[255], life;

	if (model->weight_table.n)
		hourly += ew_table_at(&model->offset_table, model->panel.half_life_celsius);
	life = model->panel.half_life_hours[c] * hourly;
	return life > 0 ? -expm1(-M_LN2 * exp(EW_USUAL_STRETCH * (age - log(life)))) : 0;
}

/* Makes a series of each patch that has such readings, against its clock. */
static void gather(const struct evenwear_model *model, struct lesson *lesson, struct ew_fit *fit)
{
	fit->series = lesson->series;
	fit->of_clock = true;
	fit->exponent = model->fixed_exponent != 0 ? model->fixed_exponent : EW_USUAL_EXPONENT;
	fit->free_exponent = model->fixed_exponent == 0 && !model->weight_table.n;
	for (unsigned int c = 0; c < model->panel.channels; c++) {
		fit->expected[c] = NAN;
		for (unsigned int i = 0; i < model->panel.n_patches; i++) {
			const struct ew_patch *patch = &model->patches[i];
			const struct ew_history *history = fit->of_light ? &patch->loss :
									   &patch->shift;
			struct ew_series *series = &fit->series[fit->n_series];

			if (model->panel.patches[i].channel != c || !history->n_bins)
				continue;
			series->channel = c;
			series->history = history;
			series->log_drive = ew_patch_log_drive(model, i);
			for (unsigned int b = 0; b < history->n_bins; b++)
				series->log_x[b] = 2 * log(history->bins[b].root_clock);
			lesson->patch_of[fit->n_series++] = i;
		}
	}
}

static int fit_shift(const struct evenwear_model *model, struct lesson *lesson)
{
	struct ew_fit *fit = &lesson->shift;
	int err;

	fit->prior = against_count;
	fit->prior.noise = model->panel.voled_lsb_mv / 4;
	gather(model, lesson, fit);
	err = ew_fit_run(fit);

	for (unsigned int i = 0; i < model->panel.n_patches; i++)
		lesson->slides[i] = fit->exponent * ew_patch_log_drive(model, i);
	for (unsigned int s = 0; s < fit->n_series; s++)
		lesson->slides[lesson->patch_of[s]] = fit->series[s].slide;
	return err;
}

/* Whether the shift has grown enough, on each channel with light, to lay the loss against. */
static bool shift_is_clear(const struct lesson *lesson)
{
	for (unsigned int s = 0; s < lesson->loss.n_series; s++) {
		const struct ew_spline *shift = &lesson->shift.splines[lesson->series[s].channel];

		if (!shift->known || !(shift->doubt < HALF_TRUST_DOUBT))
			return false;
	}
	return lesson->loss.n_series;
}

static int fit_loss(const struct evenwear_model *model, struct lesson *lesson)
{
	struct ew_fit *fit = &lesson->loss;

	fit->of_light = true;
	gather(model, lesson, fit);
	fit->of_clock = !shift_is_clear(lesson);
	fit->free_exponent &= fit->of_clock;
	fit->prior = fit->of_clock ? against_count : against_shift;
	fit->prior.noise = LIGHT_NOISE;

	for (unsigned int s = 0; s < fit->n_series; s++) {
		struct ew_series *series = &fit->series[s];
		unsigned int c = series->channel, n = series->history->n_bins;
		double slide = lesson->slides[lesson->patch_of[s]];
		double expected = data_sheet_loss(model, c, series->log_x[n - 1] + slide);

		if (expected > 0)
			fit->expected[c] = fmax(fit->expected[c], log(expected));
		for (unsigned int b = 0; b < n && !fit->of_clock; b++)
			if (isfinite(series->log_x[b]))
				series->log_x[b] = ew_spline_at(&lesson->shift.splines[c],
								series->log_x[b] + slide);
	}
	return ew_fit_run(fit);
}

/* With little evidence, do little. */
static double trust_in(const struct ew_spline *spline)
{
	return spline->known ? 1 / (1 + pow(spline->doubt / HALF_TRUST_DOUBT, 4)) : 0;
}

static double learned_loss(const struct evenwear_model *model, const struct lesson *lesson,
			   unsigned int c, double age)
{
	const struct ew_fit *fit = &lesson->loss;
	double x = age;

	if (!fit->splines[c].known)
		return data_sheet_loss(model, c, age);
	if (!fit->of_clock)
		x = ew_spline_at(&lesson->shift.splines[c], age);
	return exp(ew_spline_at(&fit->splines[c], x));
}

static void tabulate(struct evenwear_model *model, const struct lesson *lesson, unsigned int c)
{
	const struct ew_spline *spline = &lesson->shift.splines[c];
	float *shifts = model->shift[c].value, *gains = model->exact_gain[c].value;
	bool factory_shift = model->factory && ew_lut_has_shift(model->factory, c);
	double shift_trust = trust_in(spline), loss_trust = 1;

	/* Where there is a data sheet, an uncertain fit has leaned on that already. */
	if (lesson->loss.splines[c].known && isnan(lesson->loss.expected[c]))
		loss_trust = trust_in(&lesson->loss.splines[c]);

	shifts[0] = 0;
	gains[0] = 1;
	for (unsigned int knot = 1; knot < EW_KNOTS; knot++) {
		struct evenwear_lut_point point = { 0 };
		double age = ew_knot_age(knot);

		if (model->factory)
			ew_lut_at(model->factory, c, exp(age), &point);
		else
			point.gain = 1 / fmax(1 - loss_trust * learned_loss(model, lesson, c, age),
					      1 / EW_GAIN_LIMIT);
		if (!factory_shift && spline->known)
			point.shift_mv = shift_trust * exp(ew_spline_at(spline, age));
		shifts[knot] = (float)ew_clamp(point.shift_mv, shifts[knot - 1], MAX_SHIFT_MV);
		gains[knot] = (float)ew_clamp(point.gain, gains[knot - 1], EW_GAIN_LIMIT);
	}
}

static enum evenwear_basis basis_of(const struct evenwear_model *model, const struct lesson *lesson)
{
	enum evenwear_basis basis = EVENWEAR_BASIS_NONE;

	if (model->factory)
		return EVENWEAR_BASIS_FACTORY;
	for (unsigned int c = 0; c < model->panel.channels; c++) {
		if (trust_in(&lesson->loss.splines[c]) > 0.5)
			return EVENWEAR_BASIS_PATCHES;
		if (model->panel.half_life_hours[c] > 0)
			basis = EVENWEAR_BASIS_DATA_SHEET;
	}
	return basis;
}

static void adopt_exponent(struct evenwear_model *model, const struct ew_fit *fit)
{
	double exponent = ew_clamp(fit->exponent, EW_MIN_EXPONENT, EW_MAX_EXPONENT);

	/* What was counted before the last readings has been corrected by them. */
	if (fit->free_exponent && model->clock > 0 &&
	    fabs(exponent - model->exponent) > LEAST_EXPONENT_CHANGE)
		ew_count_set_exponent(model, exponent, 1 - model->swept_at / model->clock);
	model->swept_at = model->clock;
}

/* Brings the curves up to date. They depend on the histories alone, and so are not saved. */
int ew_learn(struct evenwear_model *model, bool exponent_too)
{
	struct lesson *lesson;
	int err;

	if (model->curves_known)
		return 0;
	lesson = calloc(1,
			sizeof(*lesson) + (model->panel.n_patches + 1) * sizeof(*lesson->series));
	if (!lesson)
		return -ENOMEM;
	err = fit_shift(model, lesson);
	if (!err)
		err = fit_loss(model, lesson);
	if (!err) {
		if (exponent_too)
			adopt_exponent(model, model->sweeps ? &lesson->shift : &lesson->loss);
		for (unsigned int c = 0; c < model->panel.channels; c++)
			tabulate(model, lesson, c);
		model->basis = basis_of(model, lesson);
		model->curves_known = true;
	}
	free(lesson);
	return err;
}
