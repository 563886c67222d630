// SPDX-License-Identifier: GPL-2.0-only
/* Thin lines and small icons count as a ghost and get their headroom. Stray subpixels do not. */
#include <string.h>

#include "tests/lib/life.h"

#define WIDTH	  1920
#define HEIGHT	  1080
#define HALF_LIFE 10000.0
#define LOSS	  0.29
#define ONE	  EVENWEAR_GAIN_ONE

/* @n pixels from (@x, @y), in rows of @across. */
struct shape {
	unsigned int x, y, n, across;
	unsigned int step, slant; /* in x: to the next in a row, and to the next row */
	bool negative; /* dark on white */
};

static struct evenwear_model *burnt_with(const struct shape *shape)
{
	const struct evenwear_panel panel = {
		.width = WIDTH,
		.height = HEIGHT,
		.channels = 1,
		.gamma = 2.2,
		.half_life_hours = { HALF_LIFE },
	};
	static uint8_t frame[HEIGHT][WIDTH];
	struct evenwear_model *model;

	memset(frame, shape->negative ? 255 : 0, sizeof(frame));
	for (unsigned int i = 0; i < shape->n; i++) {
		unsigned int row = i / shape->across, column = i % shape->across;

		frame[shape->y + row][shape->x + column * shape->step + row * shape->slant] ^= 255;
	}
	assert_ok(evenwear_model_new(&panel, &model));
	evenwear_model_show(model, EVENWEAR_SUBPIXELS, frame, WIDTH, 0, HEIGHT);
	assert_ok(evenwear_model_advance(model, HALF_LIFE * pow(-log2(1 - LOSS), 1 / 0.6), 1, 1,
					 NAN));
	return model;
}

static void thin_and_small_things_count_at_1080p(void **state)
{
	static const struct shape shapes[] = {
		{ 0, 500, WIDTH, WIDTH, 1, 0, false }, /* a row */
		{ 1919, 0, HEIGHT, 1, 0, 0, false }, /* a column */
		{ 103, 50, 40, 1, 0, 1, false }, /* a short diagonal */
		{ 7, 1079, 20, 20, 2, 0, false }, /* a dotted line */
		{ 15, 15, 9, 3, 1, 0, false }, /* an icon of 3x3 */
		{ 0, 500, 100, 100, 1, 0, true },
	};

	for (const struct shape *shape = shapes; shape < shapes + ARRAY_SIZE(shapes); shape++) {
		double ghost = shape->negative ? 1 / (1 - LOSS) - 1 : LOSS;
		struct evenwear_model *model = burnt_with(shape);
		struct evenwear_status status;

		assert_ok(evenwear_model_set(model, EVENWEAR_MAX_DIM, 0.5));
		assert_ok(evenwear_model_set(model, EVENWEAR_MAX_STEP, 0));
		status = status_of(model);
		assert_near(status.ghost, ghost, 0.001);
		assert_near(status.ghost_left, ghost, 0.001);
		assert_between(status.ghost_low, ghost / 3, ghost);
		assert_between(status.ghost_high, ghost, 3 * ghost);
		assert_near(status.dim, LOSS, 0.001);

		assert_int_equal(evenwear_model_step_gain(model), EVENWEAR_STEP_LAST);
		assert_near(evenwear_model_gain(model)[shape->y * WIDTH + shape->x],
			    shape->negative ? (1 - LOSS) * ONE : ONE, 5);
		assert_near(status_of(model).ghost_left, 0, 0.001);
		evenwear_model_free(model);
	}
}

/* A panel that has lost 5%, and then has more wear that only the sweeps can find. */
static struct life with_hidden_wear(size_t first, size_t n, size_t stride)
{
	struct life life = life_start(
		(struct glass_recipe){ .seed = 1, .width = 240, .height = 136, .channels = 1 });

	life_sense(&life, 8);
	life_run_to(&life, 6, 0.05);
	memset(life.glass->frame, 0, life.glass->all);
	for (size_t i = 0; i < n; i++)
		life.glass->frame[first + i * stride] = 255;
	glass_wear(life.glass, 1500, NULL);
	life_run(&life, 8, 1);
	return life;
}

static void stray_subpixels_of_a_sensed_panel_do_not(void **state)
{
	struct life life = with_hidden_wear(240 * 20 + 3, 20, 1259);
	struct evenwear_status status = status_of(life.model);
	double ghost = glass_ghost(life.glass, NULL) / 100;

	assert_true(status.worst_loss[0] > 1.5 * ghost);
	assert_near(status.ghost, ghost, 0.005);
	assert_near(status.dim, ghost, 0.012);
	life_end(&life);
}

static void as_many_in_a_line_do(void **state)
{
	struct life life = with_hidden_wear(240 * 130 + 3, 20, 1);
	struct evenwear_status status = status_of(life.model);
	double loss = 1 - glass_light_left(life.glass, 240 * 130 + 10);

	assert_true(loss > 1.5 * glass_ghost(life.glass, NULL) / 100);
	assert_near(status.ghost, loss, 0.015);
	assert_near(status.dim, loss, 0.015);
	life_end(&life);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(thin_and_small_things_count_at_1080p),
		cmocka_unit_test(stray_subpixels_of_a_sensed_panel_do_not),
		cmocka_unit_test(as_many_in_a_line_do),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
