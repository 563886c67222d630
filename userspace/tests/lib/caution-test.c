// SPDX-License-Identifier: GPL-2.0-only
/* The gain for a guessed half-life, judged by the light of glass that the guess may not fit. */
#include "tests/lib/life.h"

#define GUESS  10000.0
#define STEPS  6
#define PANELS 120

static const double right[] = { 1, 1, 1, 1 };
static const unsigned int channel_counts[] = { 1, 3, 4 };

/* The gain of one white pixel among black ones, after @hours. */
static double gain_after(double hours)
{
	const struct evenwear_panel panel = {
		.width = 3,
		.height = 1,
		.channels = 1,
		.gamma = 2.2,
		.half_life_hours = { GUESS },
		.half_life_guessed = 1,
	};
	struct evenwear_model *model;
	uint16_t gain[3];

	assert_ok(evenwear_model_new(&panel, &model));
	evenwear_model_show(model, EVENWEAR_SUBPIXELS, (const uint8_t[]){ 255, 0, 0 }, 0, 0, 1);
	assert_ok(evenwear_model_advance(model, hours, 1, 1, NAN));
	assert_ok(evenwear_model_read_ideal_gain(model, 0, gain));
	assert_int_equal(gain[1], EVENWEAR_GAIN_ONE);
	evenwear_model_free(model);
	return (double)gain[0] / EVENWEAR_GAIN_ONE;
}

/* The share of its ghost that is left, on glass that @lasts so many times the guess. */
static double left_on_even_glass(int percent, double lasts, double stretch)
{
	double loss = percent / 100.0;
	double hours = lasts * GUESS * pow(-log2(1 - loss), 1 / stretch);

	return fabs(gain_after(hours) * (1 - loss) - 1) / loss;
}

/* The table of Documentation/compensation.md. */
static void the_margins_on_even_glass(void **state)
{
	static const struct {
		double stretch;
		double longest_unharmed; /* at any loss; ten times is, from 15% on */
		int least_helped; /* percent of loss, from which 30% is removed */
	} laws[] = {
		{ 0.4, 10, 34 }, { 0.5, 10, 14 }, { 0.55, 10, 2 }, { 0.6, 10, 1 },
		{ 0.65, 7, 1 },	 { 0.7, 4.5, 1 }, { 0.8, 2, 1 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(laws); i++) {
		for (int percent = 1; percent <= 80; percent += 1 + percent / 16) {
			double longest = percent >= 15 ? 10 : laws[i].longest_unharmed;

			assert_between(left_on_even_glass(percent, 0.5, laws[i].stretch), 0, 1);
			assert_between(left_on_even_glass(percent, longest, laws[i].stretch), 0, 1);
			if (percent >= laws[i].least_helped && percent <= 52)
				assert_between(left_on_even_glass(percent, 1, laws[i].stretch), 0,
					       0.7);
		}
	}
}

static struct life counted_life(struct glass_recipe recipe, const double *lasts, double loss,
				bool compensate)
{
	struct life life = life_start_stated(recipe, lasts, true);

	life.no_sweeps = life.no_light = true;
	life.compensate = compensate;
	life_run_to(&life, STEPS, loss);
	return life;
}

/*
 * The share of the ghost that is left, against a twin that never had a gain: under
 * the twin's ideal gain, or after a life under the gain in force, whichever is more.
 */
static double left_on_glass(struct glass_recipe recipe, const double *lasts, double loss)
{
	struct life twin = counted_life(recipe, lasts, loss, false);
	struct life life = counted_life(recipe, lasts, loss, true);
	uint16_t *ideal = life_ideal_gain(&twin);
	double left = fmax(glass_ghost(twin.glass, ideal),
			   glass_white_ghost(life.glass, evenwear_model_gain(life.model)));

	left /= glass_ghost(twin.glass, NULL);
	free(ideal);
	life_end(&twin);
	life_end(&life);
	return left;
}

static struct glass_recipe any_glass(struct dice *dice, unsigned int seed)
{
	return (struct glass_recipe){
		.seed = seed,
		.width = 48,
		.height = 20,
		.channels = channel_counts[seed % 3],
		.exponent = dice_between(dice, 1.5, 2.2),
		.negative = seed % 5 == 0,
	};
}

/* Each colour has a life of its own, and half of them are at the ends of the span. */
static void no_glass_is_harmed(void **state)
{
	double worst = 0;

	for (unsigned int seed = 1; seed <= PANELS; seed++) {
		struct dice dice = dice_new(seed);
		struct glass_recipe recipe = any_glass(&dice, seed);
		double lasts[EVENWEAR_MAX_CHANNELS], loss = dice_log_between(&dice, 0.01, 0.55);

		recipe.stretch = dice_between(&dice, 0.45, loss < 0.2 ? 0.62 : 0.9);
		for (unsigned int c = 0; c < EVENWEAR_MAX_CHANNELS; c++)
			lasts[c] = fmin(fmax(dice_log_between(&dice, 0.2, 60), 0.5), 10);
		worst = fmax(worst, left_on_glass(recipe, lasts, loss));
	}
	print_message("at worst %.0f%% of the ghost is left\n", 100 * worst);
	assert_between(worst, 0, 1);
}

static void a_right_guess_removes_30_percent(void **state)
{
	double worst = 0;

	for (unsigned int seed = 1; seed <= PANELS / 2; seed++) {
		struct dice dice = dice_new(seed);
		struct glass_recipe recipe = any_glass(&dice, seed);

		recipe.stretch = dice_between(&dice, 0.6, 0.8);
		worst = fmax(worst,
			     left_on_glass(recipe, right, dice_log_between(&dice, 0.01, 0.3)));
	}
	print_message("at worst %.0f%% of the ghost is left\n", 100 * worst);
	assert_between(worst, 0, 0.7);
}

/* In percent, of about 20 with no gain. */
static double ghost_with(double lasts, bool sweeps, bool light, const struct evenwear_lut *lut)
{
	struct life life = life_start_stated((struct glass_recipe){ .seed = 1, .height = 24 },
					     (const double[]){ lasts, lasts, lasts }, true);
	double ghost;

	life.no_sweeps = !sweeps;
	life.no_light = !light;
	assert_ok(evenwear_model_set_lut(life.model, lut));
	life_sense(&life, 8);
	life_run_to(&life, 20, 0.2);
	ghost = life_ghost(&life);
	life_end(&life);
	return ghost;
}

static void what_tells_of_the_light_lifts_the_caution(void **state)
{
	struct life factory = life_start((struct glass_recipe){ .seed = 2, .height = 8 });
	struct evenwear_lut *lut;

	life_sense(&factory, 8);
	life_run_to(&factory, 20, 0.3);
	assert_ok(evenwear_model_get_lut(factory.model, &lut));
	assert_between(ghost_with(10, true, true, NULL), 0, 0.6);
	assert_between(ghost_with(0.5, true, true, NULL), 0, 0.6);
	assert_between(ghost_with(0.5, false, true, NULL), 0, 6);
	assert_between(ghost_with(0.5, true, false, lut), 0, 0.8);
	assert_between(ghost_with(0.5, false, false, lut), 0, 6);
	/* Sweeps alone do not: a shift does not say how much light went with it. */
	assert_between(ghost_with(10, true, false, NULL), 0, 15);
	evenwear_lut_free(lut);
	life_end(&factory);
}

static void a_lut_that_is_made_from_a_guess_keeps_the_caution(void **state)
{
	struct life life = counted_life((struct glass_recipe){ .height = 8 }, right, 0.2, false);
	uint16_t *before = life_ideal_gain(&life), *after;
	struct evenwear_lut *lut;

	assert_ok(evenwear_model_get_lut(life.model, &lut));
	assert_ok(evenwear_model_set_lut(life.model, lut));
	after = life_ideal_gain(&life);
	for (size_t i = 0; i < life.glass->active; i++)
		assert_near(after[i], before[i], 3);
	free(before);
	free(after);
	evenwear_lut_free(lut);
	life_end(&life);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_margins_on_even_glass),
		cmocka_unit_test(no_glass_is_harmed),
		cmocka_unit_test(a_right_guess_removes_30_percent),
		cmocka_unit_test(what_tells_of_the_light_lifts_the_caution),
		cmocka_unit_test(a_lut_that_is_made_from_a_guess_keeps_the_caution),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
