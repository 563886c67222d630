// SPDX-License-Identifier: GPL-2.0-only
/* The worked example of the manual: four greys, an offset of 10, 5 V and 1000 nit when fresh. */
#include <errno.h>
#include <evenwear.h>

#include "tests/support/check.h"

#define GREYS	 4
#define WIDTH	 (GREYS + 1) /* the last patch is the unlit one */
#define FRESH_MV 5000

static const double greys[GREYS] = { 10, 20, 30, 40 };
static const double weights[GREYS] = { 1, 1.5, 2, 3 };
static const double counts[GREYS] = { 20, 40, 70, 130 };
static const uint16_t aged_mv[GREYS] = { 5020, 5040, 5070, 5130 };
static const double aged_nit[GREYS] = { 980, 960, 930, 870 };
static const double linear_gains[GREYS] = { 1.02, 1.04, 1.07, 1.13 };
static const double exact_gains[GREYS] = { 1.020, 1.042, 1.075, 1.149 };

/* One row with each grey once and grey 30 a second time, over one row of patches. */
static struct evenwear_model *new_model(void)
{
	static const uint8_t row[WIDTH] = { 10, 20, 30, 40, 30 };
	static const double any_celsius, offset = 10;
	struct evenwear_patch patches[WIDTH];
	const struct evenwear_panel panel = {
		.width = WIDTH,
		.height = 1,
		.channels = 1,
		.dummy_rows = 1,
		.gamma = 2.2,
		.voled_lsb_mv = 1,
		.patches = patches,
		.n_patches = WIDTH,
	};
	struct evenwear_model *model;

	for (unsigned int i = 0; i < WIDTH; i++)
		patches[i] = (struct evenwear_patch){ 0, i, 1, 1, 1, i < GREYS ? row[i] : 0 };
	assert_ok(evenwear_model_new(&panel, &model));
	assert_ok(evenwear_model_set_table(model, EVENWEAR_WEIGHT_BY_GREY, greys, weights, GREYS));
	assert_ok(evenwear_model_set_table(model, EVENWEAR_OFFSET_BY_CELSIUS, &any_celsius, &offset,
					   1));
	assert_int_equal(evenwear_model_show(model, EVENWEAR_SUBPIXELS, row, WIDTH, 0, 1), 1);
	return model;
}

/* The last subpixel reads @last_mv, or is not sensed, nor any in its row, if that is 0. */
static void sense(struct evenwear_model *model, int aged, uint16_t last_mv)
{
	uint16_t codes[2 * WIDTH];
	double light[WIDTH];

	for (int i = 0; i < WIDTH; i++) {
		codes[WIDTH + i] = aged && i < GREYS ? aged_mv[i] : FRESH_MV;
		codes[i] = i < GREYS && last_mv ? codes[WIDTH + i] : last_mv;
		light[i] = aged && i < GREYS ? aged_nit[i] : 1000;
	}
	assert_ok(evenwear_model_add_sweep(model, codes));
	assert_ok(evenwear_model_add_light(model, light));
}

static double gain_at(struct evenwear_model *model, int x, int linear)
{
	uint16_t gain[WIDTH];

	assert_ok(evenwear_model_set(model, EVENWEAR_LINEAR_GAIN, linear));
	assert_ok(evenwear_model_read_ideal_gain(model, 0, gain));
	return (double)gain[x] / EVENWEAR_GAIN_ONE;
}

static double count_at(struct evenwear_model *model, int x)
{
	double count[WIDTH];

	assert_ok(evenwear_model_read_count(model, 0, count));
	return count[x];
}

static void check_table(struct evenwear_model *model)
{
	for (int i = 0; i < GREYS; i++) {
		assert_near(count_at(model, i), counts[i], 1);
		assert_near(gain_at(model, i, 1), linear_gains[i], 0.002);
		assert_near(gain_at(model, i, 0), exact_gains[i], 0.002);
	}
}

static void check_correction(struct evenwear_model *model)
{
	assert_near(count_at(model, GREYS), 70, 1e-9);
	assert_near(gain_at(model, GREYS, 1), 1.07, 0.002);
	sense(model, 1, FRESH_MV + 40);
	assert_near(count_at(model, GREYS), 40, 1.5);
	assert_near(gain_at(model, GREYS, 1), 1.04, 0.002);
	check_table(model);
}

static void learned_from_the_patches(void **state)
{
	struct evenwear_model *model = new_model();

	sense(model, 0, FRESH_MV);
	assert_ok(evenwear_model_advance(model, 1, 1, 1, NAN));
	sense(model, 1, 0);
	check_table(model);
	check_correction(model);
	evenwear_model_free(model);
}

static void loaded_from_a_factory(void **state)
{
	struct evenwear_model *model = new_model();
	struct evenwear_lut *lut;

	assert_ok(evenwear_lut_new(1, &lut));
	assert_int_equal(evenwear_model_set_lut(model, lut), -EINVAL);
	for (int i = 0; i < GREYS; i++) {
		const struct evenwear_lut_point point = { aged_mv[i] - FRESH_MV, counts[i],
							  1000 / aged_nit[i] };

		assert_ok(evenwear_lut_add(lut, 0, &point));
		assert_int_equal(evenwear_lut_add(lut, 0, &point), -EDOM);
	}
	assert_ok(evenwear_model_set_lut(model, lut));
	evenwear_lut_free(lut);

	sense(model, 0, FRESH_MV);
	assert_ok(evenwear_model_advance(model, 1, 1, 1, NAN));
	check_table(model);
	check_correction(model);
	evenwear_model_free(model);
}

static void a_sweep_needs_the_unlit_patch(void **state)
{
	const uint16_t codes[2 * WIDTH] = { FRESH_MV, [WIDTH] = FRESH_MV };
	struct evenwear_model *model = new_model();

	assert_int_equal(evenwear_model_add_sweep(model, codes), -ENODATA);
	evenwear_model_free(model);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(learned_from_the_patches),
		cmocka_unit_test(loaded_from_a_factory),
		cmocka_unit_test(a_sweep_needs_the_unlit_patch),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
