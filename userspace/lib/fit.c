// SPDX-License-Identifier: LGPL-2.1-or-later
/* Gauss-Newton steps, with weights that let go of wild readings. */
#include <errno.h>
#include <stdlib.h>

#include "lib/fit.h"
#include "lib/lsq.h"
#include "lib/model.h"

#define TOP_TERM    10 /* the term that is centred on the top */
#define EARLY_TERMS 5
#define MAX_STEPS   40
#define MAX_MOVE    0.7 /* of any logarithm in one step */
#define LEAST_SLOPE 0.1
#define SETTLED	    0.02 /* change of strain */

#define PATCH_PACE_SIGMA 0.06 /* how patches differ in pace, by process and heat */
#define EXPONENT_SIGMA	 0.5
#define ACTIVATION_SIGMA 0.15 /* eV */
#define EXPECTED_SIGMA	 0.7 /* a data sheet may be off by a factor of two */
#define UNEXPECTED_SIGMA 2.0
#define MODEL_ERROR	 0.002 /* share of y that no number of readings resolves */
#define WILD_SIGMAS	 4.0

/* A channel's unknowns are its terms, its patches' mean pace, then two for each series. */
struct block {
	size_t start;
	unsigned int first, end; /* its series */
	unsigned int anchor; /* the most worn of them */
	double level, level_sigma;
	double mean_pace;
};

struct solver {
	struct ew_fit *fit;
	struct ew_lsq lsq;
	struct block blocks[EVENWEAR_MAX_CHANNELS];
	size_t exponent_unknown, activation_unknown;
	double noise_squared;
	double strain;
	bool wary; /* weigh down wild readings */
};

static size_t pace_unknown(const struct block *block)
{
	return block->start + EW_SPLINE_TERMS;
}

static size_t offset_unknown(const struct block *block, unsigned int series)
{
	return pace_unknown(block) + 1 + 2 * (size_t)(series - block->first);
}

static size_t slide_unknown(const struct block *block, unsigned int series)
{
	return offset_unknown(block, series) + 1;
}

/* The four terms that count at @log_x. Past either end the spline goes on straight. */
static double basis_at(const struct ew_spline *spline, double log_x, struct ew_term *basis,
		       double *slope)
{
	double place = (log_x - spline->top) / spline->spacing + TOP_TERM;
	double inside = ew_clamp(place, 1, EW_SPLINE_TERMS - 2);
	size_t knot = ew_min((size_t)inside, EW_SPLINE_TERMS - 3);
	double t = inside - (double)knot, s = 1 - t, value = 0;
	const double height[4] = { s * s * s / 6, (4 - 3 * t * t * (1 + s)) / 6,
				   (4 - 3 * s * s * (1 + t)) / 6, t * t * t / 6 };
	const double rise[4] = { -s * s / 2, t * (1.5 * t - 2), s * (2 - 1.5 * s), t * t / 2 };

	*slope = 0;
	for (size_t i = 0; i < 4; i++) {
		basis[i].unknown = knot - 1 + i;
		basis[i].factor = height[i] + rise[i] * (place - inside);
		value += basis[i].factor * spline->terms[knot - 1 + i];
		*slope += rise[i] * spline->terms[knot - 1 + i] / spline->spacing;
	}
	return value;
}

double ew_spline_at(const struct ew_spline *spline, double log_x)
{
	struct ew_term basis[4];
	double slope;

	return basis_at(spline, log_x, basis, &slope);
}

static void believe(struct solver *solver, const struct ew_term *terms, size_t n, double miss,
		    double sigma)
{
	ew_lsq_add(&solver->lsq, terms, n, miss, 1 / ew_square(sigma));
	solver->strain += ew_square(miss / sigma);
}

/* Believes that each run of @n terms, times @factors, adds up to @value. */
static void believe_runs(struct solver *solver, unsigned int channel, const double *factors,
			 size_t n, size_t first, size_t last, double value, double sigma)
{
	for (size_t start = first; start <= last; start++) {
		struct ew_term terms[4];
		double miss = value;

		for (size_t i = 0; i < n; i++) {
			terms[i].unknown = solver->blocks[channel].start + start + i;
			terms[i].factor = factors[i];
			miss -= factors[i] * solver->fit->splines[channel].terms[start + i];
		}
		believe(solver, terms, n, miss, sigma);
	}
}

static void add_shape_prior(struct solver *solver, unsigned int c)
{
	static const double level[] = { 1.0 / 6, 4.0 / 6, 1.0 / 6 }, rise[] = { -1, 1 };
	static const double bend[] = { 1, -2, 1 }, twist[] = { -1, 3, -3, 1 };
	const struct ew_prior *prior = &solver->fit->prior;
	const struct block *block = &solver->blocks[c];

	believe_runs(solver, c, level, 3, TOP_TERM - 1, TOP_TERM - 1, block->level,
		     block->level_sigma);
	/* One belief about the slope, shared out among the knots. */
	believe_runs(solver, c, rise, 2, 0, EW_SPLINE_TERMS - 2, prior->slope * prior->spacing,
		     prior->slope_sigma * prior->spacing * sqrt(EW_SPLINE_TERMS - 1));
	/* Early wear is too faint to read, and a flat start would pass for a patch's offset. */
	believe_runs(solver, c, rise, 2, 0, EARLY_TERMS - 2, prior->slope * prior->spacing,
		     prior->slope_sigma * prior->spacing);
	believe_runs(solver, c, bend, 3, 0, EW_SPLINE_TERMS - 3, 0, prior->bend_sigma);
	believe_runs(solver, c, twist, 4, 0, EW_SPLINE_TERMS - 4, 0, prior->twist_sigma);
}

/*
 * A slide is the exponent times the log of the drive, plus the patch's pace.
 * The anchor's pace is 0, so that the curve stays put as the exponent settles.
 */
static void add_slide_prior(struct solver *solver, const struct block *block, unsigned int s)
{
	const struct ew_fit *fit = solver->fit;
	const struct ew_series *series = &fit->series[s];
	double pace = series->slide - fit->exponent * series->log_drive;
	const struct ew_term terms[] = {
		{ slide_unknown(block, s), 1 },
		{ solver->exponent_unknown, -series->log_drive },
		{ pace_unknown(block), -1 },
	};

	if (!fit->of_clock) {
		believe(solver, terms, 1, 0, 1);
		return;
	}
	believe(solver, terms, 3, block->mean_pace - pace, PATCH_PACE_SIGMA);
	if (s == block->anchor)
		believe(solver, terms, 2, -pace, 1e-4);
}

/* Adds one series' readings, and their squared misses to @squares. */
static void add_readings(struct solver *solver, const struct block *block, unsigned int s,
			 double *squares)
{
	const struct ew_fit *fit = solver->fit;
	const struct ew_series *series = &fit->series[s];
	double scale = fit->of_light ? 1 - series->offset : 1;

	for (unsigned int b = 0; b < series->timeline->n_bins; b++) {
		const struct ew_bin *bin = &series->timeline->bins[b];
		struct ew_term terms[7] = { { offset_unknown(block, s), 1 } };
		double y = 0, slope, miss, variance, trust = 1;
		size_t n = 1;

		if (isfinite(series->log_x[b])) {
			y = exp(basis_at(&fit->splines[series->channel],
					 ew_fit_place(fit, series, b) + series->slide, terms + 1,
					 &slope));
			for (n = 1; n <= 4; n++) {
				terms[n].unknown += block->start;
				terms[n].factor *= scale * y;
			}
			if (fit->of_clock) {
				slope *= scale * y;
				terms[n++] = (struct ew_term){ slide_unknown(block, s), slope };
				terms[n++] =
					(struct ew_term){ solver->activation_unknown,
							  slope * (bin->warmth - fit->warmth) };
			}
			if (fit->of_light)
				terms[0].factor -= y;
		}
		miss = bin->value - series->offset - scale * y;
		variance = solver->noise_squared / bin->readings + ew_square(MODEL_ERROR * y);
		if (solver->wary)
			trust = 1 / (1 + ew_square(miss / WILD_SIGMAS) / variance);
		ew_lsq_add(&solver->lsq, terms, n, miss, trust / variance);
		*squares += trust * miss * miss * solver->noise_squared / variance;
	}
}

/* Sets up the next step, and reckons the noise anew from what the last one left. */
static void add_all(struct solver *solver)
{
	const struct ew_term exponent = { solver->exponent_unknown, 1 };
	const struct ew_term activation = { solver->activation_unknown, 1 };
	const struct ew_fit *fit = solver->fit;
	double squares = 2 * ew_square(fit->prior.noise), freedom = 2;

	ew_lsq_clear(&solver->lsq);
	solver->strain = 0;
	believe(solver, &activation, 1, -fit->activation_error, ACTIVATION_SIGMA);
	if (fit->free_exponent)
		believe(solver, &exponent, 1, EW_USUAL_EXPONENT - fit->exponent, EXPONENT_SIGMA);
	else
		believe(solver, &exponent, 1, 0, 1e-6);

	for (unsigned int c = 0; c < EVENWEAR_MAX_CHANNELS; c++) {
		const struct block *block = &solver->blocks[c];
		const struct ew_term mean_pace = { pace_unknown(block), 1 };

		if (!fit->splines[c].known)
			continue;
		add_shape_prior(solver, c);
		believe(solver, &mean_pace, 1, -block->mean_pace, 1);
		for (unsigned int s = block->first; s < block->end; s++) {
			const struct ew_timeline *timeline = fit->series[s].timeline;

			add_slide_prior(solver, block, s);
			add_readings(solver, block, s, &squares);
			squares += timeline->repeat_squares;
			freedom += timeline->repeats + fmax(timeline->n_bins - 2.0, 0);
		}
	}
	solver->noise_squared = squares / freedom;
	solver->strain += freedom * log(solver->noise_squared);
}

/* Wear never mends. Works outward from the top, where the readings say the most. */
static void keep_rising(struct ew_spline *spline)
{
	double least = LEAST_SLOPE * spline->spacing, *terms = spline->terms;

	for (size_t i = TOP_TERM; i > 0; i--)
		terms[i - 1] = fmin(terms[i - 1], terms[i] - least);
	for (size_t i = TOP_TERM + 1; i < EW_SPLINE_TERMS; i++)
		terms[i] = fmax(terms[i], terms[i - 1] + least);
}

/* Takes the step, cut short where it is too long to trust. */
static void take_step(struct solver *solver, const double *step)
{
	struct ew_fit *fit = solver->fit;
	double length = 0, share;

	for (unsigned int c = 0; c < EVENWEAR_MAX_CHANNELS; c++) {
		const struct block *block = &solver->blocks[c];

		if (!fit->splines[c].known)
			continue;
		for (size_t i = 0; i <= TOP_TERM; i++)
			length = fmax(length, fabs(step[block->start + i]));
		for (unsigned int s = block->first; s < block->end; s++)
			length = fmax(length, fabs(step[slide_unknown(block, s)]));
	}
	share = length > MAX_MOVE ? MAX_MOVE / length : 1;

	fit->activation_error += share * step[solver->activation_unknown];
	fit->exponent += share * step[solver->exponent_unknown];
	for (unsigned int c = 0; c < EVENWEAR_MAX_CHANNELS; c++) {
		struct block *block = &solver->blocks[c];

		if (!fit->splines[c].known)
			continue;
		for (size_t i = 0; i < EW_SPLINE_TERMS; i++)
			fit->splines[c].terms[i] += share * step[block->start + i];
		keep_rising(&fit->splines[c]);
		block->mean_pace += share * step[pace_unknown(block)];
		for (unsigned int s = block->first; s < block->end; s++) {
			fit->series[s].offset += share * step[offset_unknown(block, s)];
			fit->series[s].slide += share * step[slide_unknown(block, s)];
		}
	}
}

/* Starts a channel as a power law through its most worn patch. False if none is worn. */
static bool start_channel(struct solver *solver, unsigned int c)
{
	struct ew_fit *fit = solver->fit;
	struct ew_spline *spline = &fit->splines[c];
	struct block *block = &solver->blocks[c];
	double seen = 0;

	*spline = (struct ew_spline){ .top = -INFINITY, .spacing = fit->prior.spacing };
	for (unsigned int s = block->first; s < block->end; s++) {
		struct ew_series *series = &fit->series[s];
		const struct ew_timeline *timeline = series->timeline;
		unsigned int last = timeline->n_bins - 1;

		series->offset = timeline->bins[0].value;
		series->slide = fit->of_clock ? fit->exponent * series->log_drive : 0;
		if (last && series->log_x[last] + series->slide > spline->top) {
			spline->top = series->log_x[last] + series->slide;
			block->anchor = s;
			seen = timeline->bins[last].value - series->offset;
		}
	}
	if (!isfinite(spline->top))
		return false;

	seen = log(fmax(seen, fit->prior.noise));
	block->level = isnan(fit->expected[c]) ? seen : fit->expected[c];
	block->level_sigma = isnan(fit->expected[c]) ? UNEXPECTED_SIGMA : EXPECTED_SIGMA;
	for (int i = 0; i < EW_SPLINE_TERMS; i++)
		spline->terms[i] = seen + (i - TOP_TERM) * fit->prior.spacing * fit->prior.slope;
	return true;
}

/* Returns the number of unknowns. */
static size_t start(struct solver *solver)
{
	struct ew_fit *fit = solver->fit;
	unsigned int s = 0;
	size_t n = 0;

	for (unsigned int c = 0; c < EVENWEAR_MAX_CHANNELS; c++) {
		struct block *block = &solver->blocks[c];

		block->start = n;
		block->first = s;
		while (s < fit->n_series && fit->series[s].channel == c)
			s++;
		block->end = s;
		fit->splines[c].known = start_channel(solver, c);
		if (fit->splines[c].known)
			n = offset_unknown(block, block->end);
	}
	solver->exponent_unknown = n;
	solver->activation_unknown = n + 1;
	solver->noise_squared = ew_square(fit->prior.noise);
	return n + 2;
}

static void find_doubt(struct solver *solver, unsigned int c)
{
	struct ew_spline *spline = &solver->fit->splines[c];
	double *column = solver->lsq.right, *own = column + solver->blocks[c].start;
	double slope, variance = 0;
	struct ew_term basis[4];

	basis_at(spline, spline->top, basis, &slope);
	memset(column, 0, solver->lsq.n * sizeof(*column));
	for (size_t i = 0; i < 4; i++)
		own[basis[i].unknown] = basis[i].factor;
	ew_lsq_solve(&solver->lsq, column);
	for (size_t i = 0; i < 4; i++)
		variance += own[basis[i].unknown] * basis[i].factor;
	spline->doubt = sqrt(variance);
}

int ew_fit_run(struct ew_fit *fit)
{
	struct solver solver = { .fit = fit };
	double exponent = fit->exponent;
	bool sound = true;

	if (ew_lsq_init(&solver.lsq, start(&solver)))
		return -ENOMEM;
	for (int steps = 0; steps < MAX_STEPS; steps++) {
		double strain = solver.strain;

		add_all(&solver);
		sound = ew_lsq_factor(&solver.lsq);
		if (!sound)
			break;
		if (steps > 3 && fabs(solver.strain - strain) < SETTLED)
			break;
		ew_lsq_solve(&solver.lsq, solver.lsq.right);
		take_step(&solver, solver.lsq.right);
		sound = isfinite(fit->exponent);
		solver.wary = steps >= 2;
	}

	fit->strain = sound ? solver.strain : INFINITY;
	if (!sound) {
		fit->exponent = exponent;
		fit->activation_error = 0;
	}
	for (unsigned int c = 0; c < EVENWEAR_MAX_CHANNELS; c++) {
		fit->splines[c].known &= sound;
		if (fit->splines[c].known)
			find_doubt(&solver, c);
	}
	ew_lsq_release(&solver.lsq);
	return 0;
}
