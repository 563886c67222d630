// SPDX-License-Identifier: GPL-2.0-only
/* Multiplying a picture by a map. */
#include <errno.h>
#include <evenwear.h>
#include <string.h>

#include "tests/support/check.h"
#include "tests/support/dice.h"

#define WIDTH  43
#define HEIGHT 8
#define PIXELS ((size_t)WIDTH * HEIGHT)
#define STRIDE ((size_t)WIDTH * 4)
#define GAMMA  2.2
#define PHASES 64

struct job {
	uint16_t gain[PIXELS * 4];
	uint8_t from[PIXELS * 4], to[PIXELS * 4];
	struct evenwear_map *map;
};

static void start(struct job *job, unsigned int channels, double low, double high)
{
	const struct evenwear_panel panel = {
		.width = WIDTH, .height = HEIGHT, .channels = channels, .gamma = GAMMA
	};
	struct dice dice = dice_new(channels);

	for (size_t i = 0; i < ARRAY_SIZE(job->gain); i++)
		job->gain[i] = (uint16_t)(EVENWEAR_GAIN_ONE * dice_between(&dice, low, high));
	dice_fill(&dice, job->from, sizeof(job->from));
	assert_ok(evenwear_map_new(&panel, job->gain, &job->map));
}

static void apply(struct job *job, unsigned int phase)
{
	evenwear_map_apply(job->map, job->from, STRIDE, job->to, STRIDE, phase);
}

static double gain_of_byte(const struct job *job, unsigned int channels, size_t i)
{
	size_t pixel = i / 4, lane = i % 4;

	if (channels == 4)
		return job->gain[i];
	if (lane == 3)
		return EVENWEAR_GAIN_ONE;
	return job->gain[channels == 1 ? pixel : 3 * pixel + 2 - lane];
}

static void over_time_each_subpixel_gets_its_gain(void **state)
{
	static const unsigned int channels[] = { 1, 3, 4 };

	for (size_t c = 0; c < ARRAY_SIZE(channels); c++) {
		double sums[PIXELS * 4] = { 0 };
		struct job job;

		start(&job, channels[c], 0.8, 1.1);
		for (unsigned int phase = 0; phase < PHASES; phase++) {
			apply(&job, phase);
			for (size_t i = 0; i < ARRAY_SIZE(sums); i++)
				sums[i] += job.to[i];
		}
		for (size_t i = 0; i < ARRAY_SIZE(sums); i++) {
			double gain = gain_of_byte(&job, channels[c], i) / EVENWEAR_GAIN_ONE;

			assert_near(sums[i] / PHASES, fmin(job.from[i] * pow(gain, 1 / GAMMA), 255),
				    0.11);
		}
		evenwear_map_free(job.map);
	}
}

static void over_a_block_a_still_picture_gets_it_at_any_depth(void **state)
{
	for (unsigned int bits = 1; bits <= 8; bits++) {
		double top = (1 << bits) - 1, sum = 0;
		struct job job;

		start(&job, 3, 0.93, 0.93);
		memset(job.from, 150, sizeof(job.from));
		assert_ok(evenwear_map_set_depth(job.map, bits, 8, 8));
		apply(&job, 0);
		for (size_t y = 0; y < 8; y++)
			for (size_t x = 0; x < 8; x++)
				sum += job.to[y * STRIDE + 4 * x + 2] >> (8 - bits);
		assert_near(sum / 64, 150 * pow(0.93, 1 / GAMMA) * top / 255, 1.5 / 64);
		evenwear_map_free(job.map);
	}
}

static void black_stays_black(void **state)
{
	static const uint8_t black[PIXELS * 4];
	struct job job;

	start(&job, 3, 0, 3.99);
	memset(job.from, 0, sizeof(job.from));
	for (unsigned int phase = 0; phase < 8 * PHASES; phase++) {
		unsigned int bits = 1 + phase / PHASES;

		assert_ok(evenwear_map_set_depth(job.map, bits, bits, bits));
		apply(&job, phase);
		assert_memory_equal(job.to, black, sizeof(black));
	}
	assert_int_equal(evenwear_map_set_depth(job.map, 0, 8, 8), -ERANGE);
	assert_int_equal(evenwear_map_set_depth(job.map, 8, 8, 9), -ERANGE);
	evenwear_map_free(job.map);
}

static void a_gain_of_one_changes_nothing(void **state)
{
	struct job job;

	start(&job, 3, 1, 1);
	for (unsigned int phase = 0; phase < PHASES; phase++) {
		apply(&job, phase);
		assert_memory_equal(job.to, job.from, sizeof(job.from));
	}
	evenwear_map_free(job.map);
}

static void it_works_in_place(void **state)
{
	struct job job;

	start(&job, 3, 0.5, 2);
	apply(&job, 5);
	evenwear_map_apply(job.map, job.from, STRIDE, job.from, STRIDE, 5);
	assert_memory_equal(job.from, job.to, sizeof(job.to));
	evenwear_map_free(job.map);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(over_time_each_subpixel_gets_its_gain),
		cmocka_unit_test(over_a_block_a_still_picture_gets_it_at_any_depth),
		cmocka_unit_test(black_stays_black),
		cmocka_unit_test(a_gain_of_one_changes_nothing),
		cmocka_unit_test(it_works_in_place),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
