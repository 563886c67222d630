// SPDX-License-Identifier: LGPL-2.1-or-later
/* The inner loops in plain C, and the choice among the sets. */
#include <stdlib.h>
#include <string.h>

#include "evenwear.h"
#include "simd.h"

static void unpack_c(uint8_t *rgb, const uint8_t *xrgb, size_t first, size_t end)
{
	for (size_t x = first; x < end; x++) {
		rgb[3 * x] = xrgb[4 * x + 2];
		rgb[3 * x + 1] = xrgb[4 * x + 1];
		rgb[3 * x + 2] = xrgb[4 * x];
	}
}

static void count_c(const struct ew_count_row *row, const uint8_t *greys, size_t first, size_t end)
{
	for (size_t i = first; i < end; i++) {
		float weight = row->weights[greys[i]];

		if (row->gain)
			weight = ew_boosted(row, weight, row->gain[i]);
		row->count[i] += weight * row->span;
	}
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
	.unpack = unpack_c,
	.count = count_c,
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
