// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The driving period: taking in each subpixel's reading.
 *
 * A reading that its subpixel's pace can explain joins that subpixel's
 * regression. One that no pace explains is held back. If the next ones agree
 * with it, the subpixel has worn in a way that was not counted, and its count is
 * set from the LUT; if they do not, its sense circuit is bad.
 */
#include <errno.h>
#include <stdlib.h>

#include "lib/model.h"

#define OFF_SCALE	  0.4f /* share of the unlit voltage that no OLED strays by */
#define ANY_PACE_VARIANCE 0.25f /* wide enough for any warm spot */
#define GATE_SIGMAS	  5.0f
#define GATE_SHARE	  0.03f /* of the shift, for what the curve has wrong */
#define MAX_STRIKES	  7
#define MAX_PACE	  3.0f
#define STRAIGHT	  0.04f /* a change of pace over which the shift curve is a line */
#define FRESH_READINGS	  16 /* what the fresh voltage is worth after a new start */
#define BEYOND_PATCHES	  1.5f /* no subpixel's shift is more than this times the patches' */

/* Misses, in codes squared, by half octaves of that. */
#define NOISE_BINS	     128
#define NOISE_BINS_PER_LOG   6.0f
#define NOISE_LOG_MIN	     (-5.0f)
#define MEDIAN_OF_SQUARES    0.4549 /* of a normal distribution with a variance of 1 */
#define NOISE_MEMORY	     16 /* sweeps */
#define LEAST_NOISE_READINGS 24

struct sweep {
	struct evenwear_model *model;
	float lsb, noise_squared;
	bool gated;
	float unlit_mv[EVENWEAR_MAX_CHANNELS];
	float most_shift[EVENWEAR_MAX_CHANNELS];
	uint32_t misses[NOISE_BINS];
};

struct reading {
	const struct ew_curve *shift;
	unsigned int channel;
	size_t at;
	float mv; /* above the unlit patches */
	float age, neighbours_pace;
};

int ew_sensing_init(struct evenwear_model *model)
{
	size_t n = ew_dummy_subpixels(model);

	if (model->dummy_fresh_mv)
		return 0;
	model->dummy_fresh_mv = calloc(n + 1, sizeof(*model->dummy_fresh_mv));
	if (!model->dummy_fresh_mv)
		return -ENOMEM;
	for (size_t i = 0; i < n; i++)
		model->dummy_fresh_mv[i] = NAN;
	return 0;
}

float ew_noise_squared(const struct evenwear_model *model)
{
	double code = ew_square(model->panel.voled_lsb_mv);

	/* Rounding to a code is noise too. */
	return (float)(model->noise_weight > 0 ? fmax(model->noise_squared, code / 12) : code);
}

uint64_t ew_count_bad_sense(const struct evenwear_model *model)
{
	/* A circuit that never moves is stuck, unless there is no noise to move it. */
	bool noisy = ew_noise_squared(model) > ew_square(model->panel.voled_lsb_mv / 2);
	uint64_t n = 0;

	for (size_t i = 0; model->sensed && i < ew_subpixels(model); i++) {
		const struct ew_sensed *sensed = &model->sensed[i];

		n += sensed->off_scale || sensed->strikes >= EW_BAD_STRIKES ||
		     (noisy && !sensed->moved && sensed->readings > FRESH_READINGS);
	}
	return n;
}

/* Welford's update. */
static void regress(struct ew_sensed *sensed, float lever, float excess)
{
	float step = lever - sensed->mean_lever, share;

	if (sensed->readings < EW_MAX_READINGS)
		sensed->readings++;
	share = 1 / (float)sensed->readings;
	sensed->mean_lever += step * share;
	sensed->mean_excess += (excess - sensed->mean_excess) * share;
	sensed->lever_squares += step * (lever - sensed->mean_lever);
	sensed->products += step * (excess - sensed->mean_excess);
}

/* The subpixel's pace, with only a loose tie to its neighbours'. */
static float own_pace(const struct sweep *sweep, const struct ew_sensed *sensed,
		      const struct reading *reading)
{
	float tie = sweep->noise_squared / ANY_PACE_VARIANCE;

	return ew_clampf((sensed->products + tie * reading->neighbours_pace) /
				 (sensed->lever_squares + tie),
			 -MAX_PACE, MAX_PACE);
}

/*
 * The shift curve is taken as a line through the neighbours' pace, which noise in
 * this reading does not move. Where the subpixel clearly differs, the line is
 * drawn again through its own.
 */
static void take(const struct sweep *sweep, struct ew_sensed *sensed, const struct reading *reading)
{
	float pace = reading->neighbours_pace;
	struct ew_sensed next;

	for (int tries = 0; tries < 4; tries++) {
		float lever, shift = ew_curve_slope(reading->shift, reading->age + pace, &lever);
		float apart;

		next = *sensed;
		regress(&next, lever, reading->mv - shift + lever * pace);
		if (!ew_pace_is_clear(&next, sweep->noise_squared))
			break;
		apart = own_pace(sweep, &next, reading) - pace;
		if (fabsf(apart) < STRAIGHT)
			break;
		pace += ew_clampf(apart, -1, 1);
	}
	*sensed = next;
}

/* The readings have moved for good. Keep the fresh voltage if wear explains the move. */
static void start_again(const struct sweep *sweep, struct ew_sensed *sensed,
			struct reading *reading, float fresh_mv, float gate)
{
	struct evenwear_model *model = sweep->model;
	float shift = reading->mv - fresh_mv, age = ew_curve_age(reading->shift, shift);
	unsigned int readings = ew_min((unsigned int)sensed->readings, FRESH_READINGS);

	*sensed = (struct ew_sensed){ .last_code = sensed->last_code, .moved = 1 };
	if (shift < -gate || isinf(age) ||
	    shift > BEYOND_PATCHES * sweep->most_shift[reading->channel] + gate)
		return;
	sensed->readings = readings;
	sensed->mean_excess = fresh_mv;
	reading->age = age - reading->neighbours_pace;
	model->count[reading->at] = fmax(ew_exp(reading->age) - model->offset, 0);
}

/* Returns true once enough wild readings in a row have agreed. */
static bool strike(const struct sweep *sweep, struct ew_sensed *sensed, unsigned int code,
		   float gate)
{
	const unsigned int wrap = 1U << EW_CODE_BITS;
	unsigned int apart = (code - sensed->last_code) % wrap;
	bool noisy = sweep->noise_squared > sweep->lsb * sweep->lsb / 4;

	apart = ew_min(apart, wrap - apart);
	if (!sensed->strikes || (float)apart * sweep->lsb > gate || (noisy && !apart)) {
		sensed->strikes = ew_min(sensed->strikes + 2, MAX_STRIKES);
		return false;
	}
	return --sensed->strikes == 0;
}

/* Returns true if the reading is to be taken. */
static bool judge(struct sweep *sweep, struct ew_sensed *sensed, struct reading *reading,
		  unsigned int code)
{
	float pace = own_pace(sweep, sensed, reading), lever, reach, miss, spread, gate_squared;
	float shift = ew_curve_slope(reading->shift, reading->age + pace, &lever);
	float fresh_mv = sensed->mean_excess - pace * sensed->mean_lever;

	/* The variance of the miss, in units of the noise's. */
	reach = lever - sensed->mean_lever;
	spread = 1 + 1 / (float)sensed->readings +
		 reach * reach / (sensed->lever_squares + sweep->noise_squared / ANY_PACE_VARIANCE);
	miss = reading->mv - fresh_mv - shift;
	if (spread < 3) {
		float codes_squared = miss * miss / (spread * sweep->lsb * sweep->lsb);
		float bin = (ew_log(codes_squared) - NOISE_LOG_MIN) * NOISE_BINS_PER_LOG;

		sweep->misses[(int)ew_clampf(bin, 0, NOISE_BINS - 1)]++;
	}

	gate_squared = GATE_SIGMAS * GATE_SIGMAS * sweep->noise_squared * spread +
		       GATE_SHARE * GATE_SHARE * shift * shift + 4 * sweep->lsb * sweep->lsb;
	if (!sweep->gated || !sensed->moved || miss * miss <= gate_squared) {
		sensed->strikes -= sensed->strikes > 0;
		return true;
	}
	if (!strike(sweep, sensed, code, sqrtf(gate_squared)))
		return false;
	start_again(sweep, sensed, reading, fresh_mv, sqrtf(gate_squared));
	return true;
}

static void sense(struct sweep *sweep, struct reading *reading, unsigned int code)
{
	struct ew_sensed *sensed = &sweep->model->sensed[reading->at];
	unsigned int low_bits = code % (1U << EW_CODE_BITS);
	float unlit_mv = sweep->unlit_mv[reading->channel];

	reading->mv = (float)code * sweep->lsb - unlit_mv;
	sensed->off_scale = fabsf(reading->mv) > OFF_SCALE * unlit_mv;
	if (sensed->off_scale)
		return;
	if (sensed->readings && low_bits != sensed->last_code)
		sensed->moved = 1;
	if (!sensed->readings || judge(sweep, sensed, reading, low_bits))
		take(sweep, sensed, reading);
	sensed->last_code = low_bits;
}

static bool any_sensed(const uint16_t *codes, size_t n)
{
	for (size_t i = 0; i < n; i++)
		if (codes[i])
			return true;
	return false;
}

static void sense_row(struct sweep *sweep, unsigned int y, const uint16_t *codes)
{
	struct evenwear_model *model = sweep->model;
	unsigned int c = 0;

	ew_counted_ages(model, y, model->ages);
	ew_field_paces(model, y, model->ages, model->paces);
	for (size_t i = 0; i < model->row_size; i++) {
		struct reading reading = {
			.shift = &model->shift[c],
			.channel = c,
			.at = y * model->row_size + i,
			.age = model->ages[i],
			.neighbours_pace = model->paces[i],
		};

		if (codes[i] && model->shift_usable[c])
			sense(sweep, &reading, codes[i]);
		c = c + 1 < model->panel.channels ? c + 1 : 0;
	}
}

/* From the median miss, which bad circuits and uncounted wear hardly move. */
static void learn_noise(const struct sweep *sweep)
{
	struct evenwear_model *model = sweep->model;
	double total = 0, below = 0, median, squared;
	unsigned int bin = 0;

	for (unsigned int i = 0; i < NOISE_BINS; i++)
		total += sweep->misses[i];
	if (total == 0)
		return;
	while (below + sweep->misses[bin] < total / 2)
		below += sweep->misses[bin++];
	median = bin + (total / 2 - below) / sweep->misses[bin];
	squared = exp(median / NOISE_BINS_PER_LOG + NOISE_LOG_MIN) / MEDIAN_OF_SQUARES *
		  ew_square(sweep->lsb);

	model->noise_weight = fmin(model->noise_weight, NOISE_MEMORY * (double)ew_subpixels(model));
	model->noise_weight += total;
	model->noise_squared += (squared - model->noise_squared) * total / model->noise_weight;
}

static int sense_active(struct sweep *sweep, const uint16_t *codes)
{
	struct evenwear_model *model = sweep->model;

	if (!model->sensed) {
		if (ew_field_init(model))
			return -ENOMEM;
		model->sensed = calloc(ew_subpixels(model), sizeof(*model->sensed));
		if (!model->sensed)
			return -ENOMEM;
	}
	for (unsigned int c = 0; c < model->panel.channels; c++)
		sweep->most_shift[c] = (float)ew_patches_most_shift(model, c, sweep->unlit_mv[c]);
	for (unsigned int y = 0; y < model->panel.height; y++, codes += model->row_size)
		if (any_sensed(codes, model->row_size))
			sense_row(sweep, y, codes);
	learn_noise(sweep);
	return ew_field_fit(model);
}

int evenwear_model_add_sweep(struct evenwear_model *model, const uint16_t *codes)
{
	struct sweep sweep = {
		.model = model,
		.lsb = (float)model->panel.voled_lsb_mv,
		.noise_squared = ew_noise_squared(model),
		.gated = model->noise_weight >= LEAST_NOISE_READINGS,
	};
	int err;

	if (sweep.lsb == 0)
		return -EINVAL;
	err = ew_sensing_init(model);
	if (!err)
		err = ew_patches_sweep(model, codes + ew_subpixels(model), sweep.unlit_mv);
	if (err)
		return err;

	model->sweeps++;
	model->curves_known = false;
	ew_changed(model);
	err = ew_learn(model, true);
	if (!err && any_sensed(codes, ew_subpixels(model)))
		err = sense_active(&sweep, codes);
	return err;
}
