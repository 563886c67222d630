// SPDX-License-Identifier: LGPL-2.1-or-later
/* The inner loops in plain C, and the choice among the sets. */
#include <stdlib.h>
#include <string.h>

#include "lib/evenwear.h"
#include "lib/simd.h"

static void count_c(const struct ew_count_row *row, const uint8_t *greys, size_t first, size_t end)
{
	for (size_t i = first; i < end; i++)
		ew_count_one(row, i, row->weights[greys[i]]);
}

static void count_xrgb_c(const struct ew_count_row *row, uint8_t *xrgb, const uint8_t *next,
			 size_t first, size_t end)
{
	for (size_t x = first; x < end; x++)
		for (size_t c = 0; c < 3; c++)
			ew_count_one(row, 3 * x + c, row->weights[xrgb[4 * x + 2 - c]]);
	memmove(xrgb + 4 * first, next + 4 * first, 4 * (end - first));
}

static void apply_c(const struct ew_apply_row *row, const uint8_t *from, uint8_t *to, size_t first,
		    size_t end)
{
	for (size_t i = first * EW_LANES; i < end * EW_LANES; i++) {
		unsigned int dither = row->dither[i / EW_LANES % EW_DITHER_SIDE];
		unsigned int grey = (ew_product(row, from, i) + dither) >> EW_DITHER_BITS;

		to[i] = grey < 255 ? grey : 255;
	}
}

const struct ew_simd ew_simd_c = {
	.name = "c",
	.count = count_c,
	.count_xrgb = count_xrgb_c,
	.apply = apply_c,
};

const struct ew_simd *ew_simd_best(void)
{
	const char *wish = getenv("EVENWEAR_SIMD");

	if (wish && !strcmp(wish, "c"))
		return &ew_simd_c;
	if (ew_simd_avx2())
		return ew_simd_avx2();
	if (ew_simd_neon())
		return ew_simd_neon();
	return &ew_simd_c;
}

const char *evenwear_simd(void)
{
	return ew_simd_best()->name;
}
