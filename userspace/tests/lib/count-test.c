// SPDX-License-Identifier: GPL-2.0-only
/* The count, against the formula worked out with libm for each subpixel. */
#include <errno.h>
#include <string.h>

#include "lib/maths.h"
#include "tests/lib/life.h"

#define WIDTH	 37
#define HEIGHT	 5
#define PIXELS	 ((size_t)WIDTH * HEIGHT)
#define STRIDE	 ((size_t)WIDTH * 4)
#define GAMMA	 2.2
#define EXPONENT 1.7
#define YEAR	 8766.0

static struct evenwear_model *new_model(unsigned int channels)
{
	const struct evenwear_panel panel = {
		.width = WIDTH,
		.height = HEIGHT,
		.channels = channels,
		.gamma = GAMMA,
		.half_life_celsius = 25,
	};
	struct evenwear_model *model;

	assert_ok(evenwear_model_new(&panel, &model));
	assert_ok(evenwear_model_set(model, EVENWEAR_EXPONENT, EXPONENT));
	return model;
}

static double light_of(int grey)
{
	return pow(grey / 255.0, GAMMA);
}

static double light_in_xrgb(const uint8_t *pixel, unsigned int channels, size_t c)
{
	double white = light_of(ew_min(ew_min(pixel[0], pixel[1]), pixel[2]));

	if (channels == 1)
		return light_of((77 * pixel[2] + 150 * pixel[1] + 29 * pixel[0] + 128) / 256);
	if (channels == 3)
		return light_of(pixel[2 - c]);
	return c == 3 ? white : light_of(pixel[2 - c]) - white;
}

struct run {
	struct evenwear_model *model;
	struct dice dice;
	unsigned int channels;
	double light[PIXELS * 4], truth[PIXELS * 4];
	uint16_t gain[PIXELS * 4];
};

static void show_some_rows(struct run *run)
{
	unsigned int first = dice_below(&run->dice, HEIGHT);
	unsigned int rows = 1 + dice_below(&run->dice, HEIGHT - first), n = WIDTH * run->channels;
	bool xrgb = dice_below(&run->dice, 3);
	uint8_t pixels[HEIGHT][STRIDE];

	dice_fill(&run->dice, pixels, sizeof(pixels));
	assert_int_equal(evenwear_model_show(run->model,
					     xrgb ? EVENWEAR_XRGB8888 : EVENWEAR_SUBPIXELS, pixels,
					     STRIDE, first, rows),
			 rows);
	for (size_t y = 0; y < rows; y++)
		for (size_t i = 0; i < n; i++)
			run->light[(first + y) * n + i] =
				xrgb ? light_in_xrgb(&pixels[y][i / run->channels * 4],
						     run->channels, i % run->channels) :
				       light_of(pixels[y][i]);
}

static void change_gain(struct run *run)
{
	bool none = !dice_below(&run->dice, 4);

	for (size_t i = 0; i < PIXELS * run->channels; i++)
		run->gain[i] = (uint16_t)(EVENWEAR_GAIN_ONE *
					  (none ? 1 : dice_between(&run->dice, 0.7, 1.5)));
	assert_ok(evenwear_model_set_gain(run->model, none ? NULL : run->gain, 0, HEIGHT));
}

static void pass_time(struct run *run)
{
	double hours = dice_between(&run->dice, 0, 9), duty = dice_between(&run->dice, 0, 1);
	double current = dice_between(&run->dice, 0.2, 1),
	       celsius = dice_between(&run->dice, -10, 60);
	double heat = exp(0.35 / 8.617333e-5 * (1 / 298.15 - 1 / (273.15 + celsius)));

	assert_ok(evenwear_model_advance(run->model, hours, duty, current, celsius));
	for (size_t i = 0; i < PIXELS * run->channels; i++) {
		double drive = fmin(run->light[i] * run->gain[i] / EVENWEAR_GAIN_ONE, 1) * current;

		run->truth[i] += hours * duty * heat * pow(drive, EXPONENT);
	}
}

static void any_history_is_counted_as_driven(void **state)
{
	static void (*const events[])(struct run *) = { show_some_rows, change_gain, pass_time };
	static const unsigned int channels[] = { 1, 3, 4 };

	for (unsigned int seed = 0; seed < 12; seed++) {
		struct run run = { .dice = dice_new(seed), .channels = channels[seed % 3] };
		size_t n = (size_t)WIDTH * run.channels;
		double count[WIDTH * 4];

		run.model = new_model(run.channels);
		change_gain(&run);
		for (int i = 0; i < 150; i++)
			events[dice_below(&run.dice, ARRAY_SIZE(events))](&run);
		for (unsigned int y = 0; y < HEIGHT; y++) {
			assert_ok(evenwear_model_read_count(run.model, y, count));
			for (size_t i = 0; i < n; i++)
				assert_near(count[i], run.truth[y * n + i],
					    1e-3 * run.truth[y * n + i] + 1e-6);
		}
		evenwear_model_free(run.model);
	}
}

static void show_grey(struct evenwear_model *model, int grey, int changed)
{
	uint8_t row[WIDTH];

	memset(row, grey, sizeof(row));
	assert_int_equal(evenwear_model_show(model, EVENWEAR_SUBPIXELS, row, 0, 0, HEIGHT),
			 changed);
}

static double first_count(struct evenwear_model *model)
{
	double count[WIDTH];

	assert_ok(evenwear_model_read_count(model, 0, count));
	return count[0];
}

static void the_dimmest_grey_adds_up_second_by_second(void **state)
{
	struct evenwear_model *model = new_model(1);
	double each = pow(light_of(1) * 0.1, EXPONENT) * 0.01 / 3600;

	/* Late in life, when the clock is large and the second is small beside it. */
	assert_ok(evenwear_model_advance(model, 20 * YEAR, 1, 1, NAN));
	for (int second = 0; second < 10000; second++) {
		show_grey(model, 1, HEIGHT);
		assert_ok(evenwear_model_advance(model, 1.0 / 3600, 0.01, 0.1, NAN));
		show_grey(model, 0, HEIGHT);
	}
	assert_near(first_count(model), 10000 * each, 10 * each);
	evenwear_model_free(model);
}

static void twenty_hot_years_leave_room_for_one_more_second(void **state)
{
	struct evenwear_model *model = new_model(1);
	double before;

	show_grey(model, 255, HEIGHT);
	assert_ok(evenwear_model_advance(model, 20 * YEAR, 1, 1, 85));
	before = first_count(model);
	assert_near(before, 20 * YEAR * 9.798, 0.02 * YEAR * 9.798);
	assert_ok(evenwear_model_advance(model, 1.0 / 3600, 1, 1, NAN));
	assert_near(first_count(model) - before, 1.0 / 3600, 1e-8);
	evenwear_model_free(model);
}

static void a_still_frame_changes_no_row(void **state)
{
	struct evenwear_model *model = new_model(1);

	show_grey(model, 90, HEIGHT);
	show_grey(model, 90, 0);
	evenwear_model_free(model);
}

static void the_driven_frame_has_the_gain_in_it(void **state)
{
	static const uint8_t orange[STRIDE] = { 100, 180, 250 };
	static const uint16_t gain[WIDTH * 4] = { 4 * EVENWEAR_GAIN_ONE - 1, EVENWEAR_GAIN_ONE,
						  EVENWEAR_GAIN_ONE, EVENWEAR_GAIN_ONE / 2 };
	static const uint8_t driven[4] = { 255, 156, 0, 73 };
	struct evenwear_model *model = new_model(4);
	uint8_t row[WIDTH * 4];

	assert_int_equal(evenwear_model_show(model, EVENWEAR_XRGB8888, orange, 0, 2, 1), 1);
	assert_ok(evenwear_model_set_gain(model, gain, 2, 1));
	assert_ok(evenwear_model_read_driven(model, 2, row));
	assert_memory_equal(row, driven, sizeof(driven));
	evenwear_model_free(model);
}

static void wrong_arguments_change_nothing(void **state)
{
	struct evenwear_model *model = new_model(1);
	static const uint8_t row[STRIDE];

	show_grey(model, 255, HEIGHT);
	assert_int_equal(evenwear_model_advance(model, -1, 1, 1, 25), -ERANGE);
	assert_int_equal(evenwear_model_advance(model, NAN, 1, 1, 25), -ERANGE);
	assert_int_equal(evenwear_model_advance(model, 1, 1.5, 1, 25), -ERANGE);
	assert_int_equal(evenwear_model_advance(model, 1, 1, 1, 300), -ERANGE);
	assert_int_equal(evenwear_model_show(model, EVENWEAR_XRGB8888, row, 0, 1, HEIGHT), -EINVAL);
	assert_int_equal(evenwear_model_show(model, EVENWEAR_XRGB8888, row, 0, 1, -1U), -EINVAL);
	assert_int_equal(evenwear_model_set(model, EVENWEAR_EXPONENT, 9), -ERANGE);
	assert_ok(evenwear_model_advance(model, 2, 1, 1, 25));
	assert_near(first_count(model), 2, 1e-9);
	evenwear_model_free(model);
}

static void the_largest_panel_is_taken_either_way_up(void **state)
{
	struct evenwear_panel panel = {
		.width = 7680, .height = 4320, .channels = 4, .gamma = 2.2
	};

	assert_null(evenwear_panel_check(&panel));
	panel.height++;
	assert_non_null(evenwear_panel_check(&panel));
	panel.width = 4320;
	panel.height = 7680;
	assert_null(evenwear_panel_check(&panel));
}

static void fast_arithmetic_keeps_its_bounds(void **state)
{
	struct dice dice = dice_new(1);

	for (int i = 0; i < 100000; i++) {
		float x = (float)dice_between(&dice, -60, 60), y = expf(x);

		assert_near(ew_log(y), x, 1e-4);
		assert_near(ew_exp(x), y, 1e-4 * y);
	}
	assert_between(ew_log(0), -89, -87);
	assert_between(ew_log(-1), -89, -87);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(any_history_is_counted_as_driven),
		cmocka_unit_test(the_dimmest_grey_adds_up_second_by_second),
		cmocka_unit_test(twenty_hot_years_leave_room_for_one_more_second),
		cmocka_unit_test(a_still_frame_changes_no_row),
		cmocka_unit_test(the_driven_frame_has_the_gain_in_it),
		cmocka_unit_test(wrong_arguments_change_nothing),
		cmocka_unit_test(the_largest_panel_is_taken_either_way_up),
		cmocka_unit_test(fast_arithmetic_keeps_its_bounds),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
