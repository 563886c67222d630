// SPDX-License-Identifier: GPL-2.0-only
/*
 * This processor's vector code against the plain C, bit for bit, at every length
 * and alignment. It needs only libc, so that it also runs in the arm64 VM.
 */
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "lib/simd.h"
#include "tests/support/dice.h"

#define MOST	70 /* pixels */
#define ROOM	((size_t)4 * (MOST + 8))
#define ROUNDS	3000
#define SKIPPED 77

/* All that a loop may write, and some more on both sides. */
struct results {
	double count[ROOM];
	uint8_t bytes[ROOM];
};

struct trial {
	struct ew_count_row count;
	struct ew_apply_row apply;
	size_t start, n;
	float weights[256];
	uint16_t gain[ROOM];
	uint8_t from[ROOM], levels[ROOM];
	struct results before;
};

static void make_up(struct trial *trial, struct dice *dice, unsigned int round)
{
	dice_fill(dice, trial, sizeof(*trial));
	trial->start = dice_below(dice, 8);
	trial->n = round % (MOST + 1);
	for (int grey = 0; grey < 256; grey++)
		trial->weights[grey] = powf((float)grey / 255, 3.9f);
	for (size_t i = 0; i < ROOM; i++)
		trial->before.count[i] = dice_between(dice, 0, round % 2 ? 1e-3 : 1e4);

	trial->count.weights = trial->weights;
	trial->count.gain = round % 3 ? trial->gain + trial->start : NULL;
	trial->count.limit = (float)dice_between(dice, 0.1, 2);
	for (int power = 0; power < 4; power++)
		trial->count.boost.terms[power] =
			(float)(dice_between(dice, -0.2, 1) / pow(32768, power));

	trial->apply.levels = trial->levels + trial->start;
	for (int lane = 0; lane < EW_LANES; lane++)
		trial->apply.step[lane] = dice_below(dice,
						     (UINT16_MAX - trial->apply.base[lane]) / 255);
	for (int x = 0; x < EW_DITHER_SIDE; x++)
		trial->apply.dither[x] %= 1 << EW_DITHER_BITS;
}

enum loop {
	COUNT,
	COUNT_XRGB,
	APPLY,
	N_LOOPS
};

static void run(const struct ew_simd *simd, enum loop loop, struct trial *trial,
		struct results *results)
{
	const uint8_t *from = trial->from + trial->start;
	uint8_t *bytes = results->bytes + trial->start;

	*results = trial->before;
	trial->count.count = results->count + trial->start;
	if (loop == COUNT)
		simd->count(&trial->count, from, 0, trial->n);
	else if (loop == COUNT_XRGB)
		simd->count_xrgb(&trial->count, bytes, from, 0, trial->n);
	else
		simd->apply(&trial->apply, from, bytes, 0, trial->n);
}

static bool same_bits(const void *a, const void *b)
{
	return !memcmp(a, b, sizeof(struct results));
}

static bool agrees(const struct ew_simd *simd, enum loop loop)
{
	struct dice dice = dice_new(loop);
	static struct results plain, vector;
	static struct trial trial;

	for (unsigned int round = 0; round < ROUNDS; round++) {
		make_up(&trial, &dice, round);
		run(&ew_simd_c, loop, &trial, &plain);
		run(simd, loop, &trial, &vector);
		if (!same_bits(&plain, &vector) ||
		    (trial.n > 8 && same_bits(&plain, &trial.before)))
			return false;
	}
	return true;
}

int main(void)
{
	static const char *const names[N_LOOPS] = { "count", "count_xrgb", "apply" };
	const struct ew_simd *simd = ew_simd_best();
	bool failed = false;

	if (simd == &ew_simd_c) {
		puts("1..0 # SKIP there is no vector code for this processor");
		return SKIPPED;
	}
	printf("1..%d\n", N_LOOPS);
	for (enum loop loop = 0; loop < N_LOOPS; loop++) {
		bool same = agrees(simd, loop);

		printf("%s %d - %s in %s\n", same ? "ok" : "not ok", loop + 1, names[loop],
		       simd->name);
		failed |= !same;
	}
	return failed;
}
