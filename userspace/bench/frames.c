// SPDX-License-Identifier: GPL-2.0-only
/* What the library does to each frame, at 1920x1080, against what memory allows. */
#include <err.h>
#include <evenwear.h>
#include <libyuv/planar_functions.h>
#include <stdlib.h>
#include <string.h>

#include "bench/race.h"

#define WIDTH	      1920
#define HEIGHT	      1080
#define STRIDE	      ((size_t)WIDTH * 4)
#define FRAME_BYTES   (STRIDE * HEIGHT)
#define SUBPIXELS     ((size_t)WIDTH * HEIGHT * 3)
#define COUNTER_BYTES (SUBPIXELS * sizeof(double))
#define ROUNDS	      60

struct bench {
	struct evenwear_model *model;
	struct evenwear_map *map;
	uint8_t *frames[2], *copy, *out, *counters[2];
	unsigned int shown;
};

static void *noise(size_t size)
{
	unsigned short seed[3] = { 1, 2, (unsigned short)random() };
	uint32_t *words = malloc(size);

	if (!words)
		err(EXIT_FAILURE, "malloc");
	for (size_t i = 0; i < size / 4; i++)
		words[i] = (uint32_t)jrand48(seed);
	return words;
}

static double show(struct bench *bench, int rows_changed)
{
	double start = race_clock();

	if (evenwear_model_advance(bench->model, 1.0 / 3600, 1, 1, 35) ||
	    evenwear_model_show(bench->model, EVENWEAR_XRGB8888, bench->frames[bench->shown],
				STRIDE, 0, HEIGHT) != rows_changed)
		errx(EXIT_FAILURE, "the frame was not counted as it should be");
	return race_clock() - start;
}

static double count_new_frame(void *context)
{
	struct bench *bench = context;

	bench->shown ^= 1;
	return show(bench, HEIGHT);
}

static double copy_counters(void *context)
{
	struct bench *bench = context;
	double start = race_clock();

	memcpy(bench->counters[0], bench->counters[1], COUNTER_BYTES);
	return race_clock() - start;
}

static double count_still_frame(void *context)
{
	return show(context, 0);
}

static double compare_frame(void *context)
{
	struct bench *bench = context;
	double start = race_clock();

	if (memcmp(bench->frames[bench->shown], bench->copy, FRAME_BYTES) != 0)
		errx(EXIT_FAILURE, "the copy differs from the frame");
	return race_clock() - start;
}

static double apply_map(void *context)
{
	struct bench *bench = context;
	double start = race_clock();

	evenwear_map_apply(bench->map, bench->frames[0], STRIDE, bench->out, STRIDE, 1);
	return race_clock() - start;
}

static double multiply_with_libyuv(void *context)
{
	struct bench *bench = context;
	double start = race_clock();

	ARGBMultiply(bench->frames[0], STRIDE, bench->frames[1], STRIDE, bench->out, STRIDE, WIDTH,
		     HEIGHT);
	return race_clock() - start;
}

int main(void)
{
	const struct evenwear_panel panel = {
		.width = WIDTH, .height = HEIGHT, .channels = 3, .gamma = 2.2
	};
	uint16_t *gain = noise(SUBPIXELS * sizeof(*gain));
	static struct bench bench;

	bench = (struct bench){
		.frames = { noise(FRAME_BYTES), noise(FRAME_BYTES) },
		.copy = noise(FRAME_BYTES),
		.out = noise(FRAME_BYTES),
		.counters = { noise(COUNTER_BYTES), noise(COUNTER_BYTES) },
	};
	/* The dearest case: every subpixel new each time, each under a gain of its own. */
	for (size_t i = 0; i < SUBPIXELS; i++)
		gain[i] = EVENWEAR_GAIN_ONE * 4 / 5 + gain[i] % (EVENWEAR_GAIN_ONE / 4);
	if (evenwear_model_new(&panel, &bench.model) ||
	    evenwear_model_set_gain(bench.model, gain, 0, HEIGHT) ||
	    evenwear_map_new(&panel, gain, &bench.map))
		errx(EXIT_FAILURE, "out of memory");
	free(gain);

	fprintf(stderr, "# vector code: %s\n", evenwear_simd());
	race("count_vs_memcpy", count_new_frame, copy_counters, &bench, ROUNDS);
	memcpy(bench.copy, bench.frames[bench.shown], FRAME_BYTES);
	race("still_vs_memcmp", count_still_frame, compare_frame, &bench, 4 * ROUNDS);
	race("apply_vs_libyuv", apply_map, multiply_with_libyuv, &bench, 4 * ROUNDS);
	return EXIT_SUCCESS;
}
