// SPDX-License-Identifier: GPL-2.0-only
/* The ghost that is left on a synthetic panel, measured on the panel itself. */
#include <string.h>

#include "tests/lib/life.h"

#define FRESH_SWEEPS 16
#define STEPS	     40
#define STEP_HOURS   125
#define UNSEEN	     0.25 /* percent: a quarter of the ghost that starts to show */

static struct life whole_life(struct glass_recipe recipe)
{
	struct life life = life_start(recipe);

	life_sense(&life, FRESH_SWEEPS);
	life_run(&life, STEPS, STEP_HOURS);
	return life;
}

static void expect_ghost(struct life *life, double limit)
{
	assert_between(life_ghost(life), 0, limit);
	life_end(life);
}

static void a_dashboard(void **state)
{
	struct life life = whole_life((struct glass_recipe){ .seed = 1 });
	struct evenwear_status status = status_of(life.model);
	double bad = 0, untreated = glass_ghost(life.glass, NULL);

	for (size_t i = 0; i < life.glass->active; i++)
		bad += glass_is_bad(life.glass, i);
	assert_between(untreated, 15, 30);
	assert_near(100 * status.ghost, untreated, 0.4);
	assert_near(status.exponent, life.glass->recipe.exponent, 0.1);
	assert_near(status.noise_mv, life.glass->recipe.noise_mv, 0.25);
	assert_near((double)status.bad_sense, bad, 2);
	assert_int_equal(status.basis, EVENWEAR_BASIS_PATCHES);
	expect_ghost(&life, 0.4);
}

static double hyperbolic(double dose)
{
	return 1 / (1 + dose);
}

static double fast_then_slow(double dose)
{
	return 0.06 * exp(-90 * dose) + 0.94 * exp(-0.63 * dose);
}

static double concave_shift(double loss)
{
	return 650 * pow(loss, 0.75);
}

static double convex_shift(double loss)
{
	return 450 * loss + 3000 * loss * loss;
}

static void other_laws_and_glass(void **state)
{
	static const struct glass_recipe recipes[] = {
		{ .seed = 2, .channels = 1, .width = 128, .height = 64, .exponent = 2.1 },
		{ .seed = 3, .channels = 4, .shift_mv = convex_shift, .exponent = 1.2 },
		{ .seed = 4, .light_left = hyperbolic, .shift_mv = concave_shift },
		{ .seed = 5, .light_left = fast_then_slow, .width = 75, .height = 61 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(recipes); i++) {
		struct life life = whole_life(recipes[i]);

		assert_near(status_of(life.model).exponent, life.glass->recipe.exponent, 0.15);
		expect_ghost(&life, 0.5);
	}
}

static void a_panel_that_minds_heat_more(void **state)
{
	struct life life = whole_life((struct glass_recipe){ .seed = 16, .doubling_kelvin = 9 });

	/* Doubling in 9 K is 0.61 eV at 30 Celsius. */
	assert_near(status_of(life.model).activation_ev, 0.61, 0.05);
	expect_ghost(&life, 0.7);
}

static void few_noisy_readings(void **state)
{
	struct life life =
		life_start((struct glass_recipe){ .seed = 6, .noise_mv = 5, .bad_share = 0.02 });

	life_sense(&life, FRESH_SWEEPS);
	life.share = 0.2;
	life_run(&life, STEPS, STEP_HOURS);
	expect_ghost(&life, 0.7);
}

/* The gain in force changes the wear, and so has to be in the count. */
static void in_a_closed_loop_from_one_fresh_sweep(void **state)
{
	struct life life = life_start((struct glass_recipe){ .seed = 7 });

	life.compensate = true;
	life_sense(&life, 1);
	for (unsigned int step = 0; step < STEPS; step++) {
		life_run(&life, 1, STEP_HOURS);
		/* Bad circuits that are not yet found out must not dim the picture. */
		assert_near(100 * status_of(life.model).dim, glass_ghost(life.glass, NULL), 2);
	}
	assert_between(glass_ghost(life.glass, evenwear_model_gain(life.model)), 0, 0.55);
	expect_ghost(&life, 0.55);
}

static void with_a_late_first_sweep(void **state)
{
	struct life life = life_start((struct glass_recipe){ .seed = 8 });

	life_run(&life, STEPS, STEP_HOURS);
	expect_ghost(&life, 1.5);
}

static struct life life_without(bool sweeps, bool light, unsigned int seed)
{
	struct life life = life_start((struct glass_recipe){ .seed = seed });

	life.no_sweeps = sweeps;
	life.no_light = light;
	life_sense(&life, FRESH_SWEEPS);
	life_run(&life, STEPS, STEP_HOURS);
	return life;
}

static void with_light_but_no_sweeps(void **state)
{
	struct life life = life_without(true, false, 9);

	assert_near(status_of(life.model).exponent, life.glass->recipe.exponent, 0.15);
	expect_ghost(&life, 7);
}

static void with_sweeps_but_no_light(void **state)
{
	struct life life = life_without(false, true, 9);

	assert_int_equal(status_of(life.model).basis, EVENWEAR_BASIS_DATA_SHEET);
	expect_ghost(&life, 4);
}

static void by_the_count_alone(void **state)
{
	struct life life = life_without(true, true, 9);

	expect_ghost(&life, 7.5);
}

static void a_factory_lut_stands_in_for_the_light(void **state)
{
	struct life factory = whole_life((struct glass_recipe){ .seed = 10 });
	struct life life = life_start((struct glass_recipe){ .seed = 11 });
	struct evenwear_lut *lut;

	assert_ok(evenwear_model_get_lut(factory.model, &lut));
	assert_ok(evenwear_model_set_lut(life.model, lut));
	evenwear_lut_free(lut);
	life_end(&factory);

	life.no_light = true;
	life_sense(&life, FRESH_SWEEPS);
	life_run(&life, STEPS, STEP_HOURS);
	assert_int_equal(status_of(life.model).basis, EVENWEAR_BASIS_FACTORY);
	expect_ghost(&life, 0.5);
}

/* Every reading is nearly all noise here, at each of these ages. */
static void little_evidence_does_no_harm(void **state)
{
	for (unsigned int seed = 20; seed < 26; seed++) {
		struct life life = life_start(
			(struct glass_recipe){ .seed = seed, .width = 48, .height = 32 });

		life_sense(&life, 1 + seed % 2 * FRESH_SWEEPS);
		for (unsigned int step = 0; step < 8; step++) {
			uint16_t *gain;

			life_run(&life, 1, 0.002 * pow(3, step));
			gain = life_ideal_gain(&life);
			assert_between(glass_ghost(life.glass, gain), 0,
				       fmax(glass_ghost(life.glass, NULL), UNSEEN));
			free(gain);
		}
		life_end(&life);
	}
}

/* What came before the first sweep cannot be told from the spread of fresh subpixels. */
static void a_panel_that_was_worn_before_gets_no_worse(void **state)
{
	struct life life = life_start((struct glass_recipe){ .seed = 12 });
	double inherited;

	glass_draw(life.glass, 5);
	glass_wear(life.glass, 2000, NULL);
	inherited = glass_ghost(life.glass, NULL);
	life_sense(&life, FRESH_SWEEPS);
	life_run(&life, STEPS, STEP_HOURS);
	assert_true(glass_ghost(life.glass, NULL) > 2 * inherited);
	expect_ghost(&life, inherited + 0.5);
}

static void wear_that_was_not_counted_is_found(void **state)
{
	struct life life = life_start((struct glass_recipe){ .seed = 13 });
	struct glass *glass = life.glass;
	size_t row_size = (size_t)glass->panel.width * glass->panel.channels;

	life_sense(&life, FRESH_SWEEPS);
	life_run(&life, STEPS / 2, STEP_HOURS);
	memset(glass->frame, 0, glass->all);
	for (size_t y = 44; y < 48; y++)
		memset(glass->frame + y * row_size + 30, 255, 36);
	glass_wear(glass, 1500, NULL);
	life_run(&life, STEPS / 2, STEP_HOURS);
	expect_ghost(&life, 0.6);
}

static void a_wild_light_reading_is_passed_over(void **state)
{
	struct life life = life_start((struct glass_recipe){ .seed = 14 });

	life_sense(&life, FRESH_SWEEPS);
	life_run(&life, STEPS - 1, STEP_HOURS);
	life.no_light = true;
	life_run(&life, 1, STEP_HOURS);
	life.glass->lights[11] *= 0.6;
	assert_ok(evenwear_model_add_light(life.model, life.glass->lights));
	expect_ghost(&life, 0.5);
}

static void many_sweeps_take_no_more_room(void **state)
{
	struct life life = life_start(
		(struct glass_recipe){ .seed = 15, .width = 40, .height = 24, .channels = 1 });
	uint64_t size;

	life_sense(&life, FRESH_SWEEPS);
	life_run(&life, 50, 10);
	size = evenwear_model_save_size(life.model);
	life_run(&life, 450, 10);
	assert_int_equal(evenwear_model_save_size(life.model), size);
	expect_ghost(&life, 0.5);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_dashboard),
		cmocka_unit_test(other_laws_and_glass),
		cmocka_unit_test(a_panel_that_minds_heat_more),
		cmocka_unit_test(few_noisy_readings),
		cmocka_unit_test(in_a_closed_loop_from_one_fresh_sweep),
		cmocka_unit_test(with_a_late_first_sweep),
		cmocka_unit_test(with_light_but_no_sweeps),
		cmocka_unit_test(with_sweeps_but_no_light),
		cmocka_unit_test(by_the_count_alone),
		cmocka_unit_test(a_factory_lut_stands_in_for_the_light),
		cmocka_unit_test(little_evidence_does_no_harm),
		cmocka_unit_test(a_panel_that_was_worn_before_gets_no_worse),
		cmocka_unit_test(wear_that_was_not_counted_is_found),
		cmocka_unit_test(a_wild_light_reading_is_passed_over),
		cmocka_unit_test(many_sweeps_take_no_more_room),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
