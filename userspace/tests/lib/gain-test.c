// SPDX-License-Identifier: GPL-2.0-only
/* The headroom policy, the ramp and the forecast, on a panel whose left half is white. */
#include <string.h>

#include "tests/lib/life.h"

#define WIDTH	  16
#define HALF_LIFE 10000.0
#define ONE	  EVENWEAR_GAIN_ONE

/* The data sheet's law: a stretched exponential through the half-life. */
static double hours_to_lose(double loss)
{
	return HALF_LIFE * pow(log2(1 / (1 - loss)), 1 / 0.6);
}

static struct evenwear_model *worn_by(double loss, double half_life)
{
	const struct evenwear_panel panel = {
		.width = WIDTH,
		.height = 1,
		.channels = 1,
		.gamma = 2.2,
		.half_life_hours = { half_life },
	};
	struct evenwear_model *model;
	uint8_t row[WIDTH] = { 0 };

	memset(row, 255, WIDTH / 2 - 1);
	assert_ok(evenwear_model_new(&panel, &model));
	assert_int_equal(evenwear_model_show(model, EVENWEAR_SUBPIXELS, row, 0, 0, 1), 1);
	assert_ok(evenwear_model_advance(model, hours_to_lose(loss), 1, 1, NAN));
	return model;
}

static const uint16_t *settled_gain(struct evenwear_model *model)
{
	assert_ok(evenwear_model_set(model, EVENWEAR_MAX_STEP, 0));
	assert_true(evenwear_model_step_gain(model) != EVENWEAR_STEP_MORE);
	assert_int_equal(evenwear_model_step_gain(model), EVENWEAR_STEP_NONE);
	return evenwear_model_gain(model);
}

static void a_fresh_panel_is_left_alone(void **state)
{
	struct evenwear_model *model = worn_by(0, HALF_LIFE);

	assert_null(evenwear_model_gain(model));
	assert_int_equal(evenwear_model_step_gain(model), EVENWEAR_STEP_NONE);
	assert_int_equal(evenwear_model_gain(model)[0], ONE);
	assert_true(isinf(status_of(model).headroom_hours));
	evenwear_model_free(model);
}

static void with_no_half_life_every_gain_is_one(void **state)
{
	struct evenwear_model *model = worn_by(0.2, 0);

	assert_int_equal(settled_gain(model)[0], ONE);
	assert_int_equal(status_of(model).basis, EVENWEAR_BASIS_NONE);
	assert_true(status_of(model).ghost_low == 0 && status_of(model).ghost_high == 1);
	evenwear_model_free(model);
}

static void white_gets_headroom_by_dimming_the_rest(void **state)
{
	struct evenwear_model *model = worn_by(0.2, HALF_LIFE);
	const uint16_t *gain;

	assert_near(status_of(model).ghost_left, 0.2, 0.001);
	gain = settled_gain(model);
	assert_between(gain[0], ONE - 2, ONE);
	assert_near(gain[WIDTH - 1], 0.8 * ONE, 3);
	assert_near(status_of(model).dim, 0.2, 0.0005);
	assert_near(status_of(model).ghost, 0.2, 0.001);
	assert_near(status_of(model).ghost_left, 0, 0.001);
	assert_near(status_of(model).worst_loss[0], 0.2, 0.0005);
	assert_near(status_of(model).mean_loss[0], 0.2 * 7 / 16, 0.0005);
	evenwear_model_free(model);
}

static void dimming_stops_at_the_cap(void **state)
{
	struct evenwear_model *model = worn_by(0.2, HALF_LIFE);
	const uint16_t *gain;

	assert_ok(evenwear_model_set(model, EVENWEAR_MAX_DIM, 0.1));
	gain = settled_gain(model);
	assert_near(gain[0], 0.9 / 0.8 * ONE, 4);
	assert_near(gain[WIDTH - 1], 0.9 * ONE, 1);
	assert_near(status_of(model).ghost_left, 1 - 0.8 / 0.9, 0.001);
	assert_true(status_of(model).headroom_hours == 0);
	evenwear_model_free(model);
}

static void the_linear_rule_leaves_four_percent_of_twenty(void **state)
{
	struct evenwear_model *model = worn_by(0.2, HALF_LIFE);

	assert_ok(evenwear_model_set(model, EVENWEAR_LINEAR_GAIN, 1));
	settled_gain(model);
	assert_near(status_of(model).ghost_left, 0.04, 0.001);
	evenwear_model_free(model);
}

static void a_new_map_comes_in_small_steps(void **state)
{
	struct evenwear_model *model = worn_by(0.2, HALF_LIFE);
	double last = ONE;
	int steps = 0, step;

	do {
		step = evenwear_model_step_gain(model);
		assert_between(evenwear_model_gain(model)[WIDTH - 1], 0.995 * last, last - 1);
		last = evenwear_model_gain(model)[WIDTH - 1];
		steps++;
	} while (step == EVENWEAR_STEP_MORE);
	assert_int_equal(step, EVENWEAR_STEP_LAST);
	assert_near(last, 0.8 * ONE, 3);
	assert_in_range(steps, 45, 46);
	evenwear_model_free(model);
}

static void the_forecast_comes_true(void **state)
{
	struct evenwear_model *model = worn_by(0.1, HALF_LIFE);
	double hours = status_of(model).headroom_hours;

	assert_near(hours, hours_to_lose(0.25) - hours_to_lose(0.1), 0.01 * hours);
	assert_ok(evenwear_model_advance(model, hours, 1, 1, NAN));
	assert_near(status_of(model).worst_loss[0], 0.25, 0.001);
	evenwear_model_free(model);
}

static void a_lut_that_is_taken_back_gives_the_same_gains(void **state)
{
	struct life life =
		life_start((struct glass_recipe){ .seed = 1, .width = 48, .height = 24 });
	struct evenwear_lut *lut;
	uint16_t *before, *after;

	life_sense(&life, 4);
	life_run(&life, 10, 400);
	before = life_ideal_gain(&life);
	assert_ok(evenwear_model_get_lut(life.model, &lut));
	assert_ok(evenwear_model_set_lut(life.model, lut));
	after = life_ideal_gain(&life);
	for (size_t i = 0; i < life.glass->active; i++)
		assert_near(after[i], before[i], 2);
	free(before);
	free(after);
	evenwear_lut_free(lut);
	life_end(&life);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_fresh_panel_is_left_alone),
		cmocka_unit_test(with_no_half_life_every_gain_is_one),
		cmocka_unit_test(white_gets_headroom_by_dimming_the_rest),
		cmocka_unit_test(dimming_stops_at_the_cap),
		cmocka_unit_test(the_linear_rule_leaves_four_percent_of_twenty),
		cmocka_unit_test(a_new_map_comes_in_small_steps),
		cmocka_unit_test(the_forecast_comes_true),
		cmocka_unit_test(a_lut_that_is_taken_back_gives_the_same_gains),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
