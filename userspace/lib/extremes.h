/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The least and the greatest value that a feature reaches in one channel.
 *
 * A feature is four subpixels within one tile of 8x8. A thin line, a dotted one
 * or a small icon has that many, however large the panel, where a percentile
 * would miss it. Subpixels that are off by chance lie too far apart.
 */
#ifndef EW_LIB_EXTREMES_H
#define EW_LIB_EXTREMES_H

#include "lib/evenwear.h"

#define EW_TILE		8
#define EW_FEATURE_SIZE 4

/* Its most extreme values so far, the furthest out first. The lows are inverted. */
struct ew_tile {
	uint16_t highs[EW_FEATURE_SIZE], lows[EW_FEATURE_SIZE];
};

struct ew_extremes {
	uint16_t least, most; /* UINT16_MAX and 0 until a tile has enough subpixels */
	struct ew_tile tiles[EVENWEAR_MAX_SIDE / EW_TILE]; /* one row of them */
};

/* Rows go in order, from 0. */
void ew_extremes_start_row(struct ew_extremes *extremes, unsigned int y, unsigned int width);
void ew_extremes_rank(struct ew_extremes *extremes, unsigned int x, uint16_t value);

static inline void ew_extremes_add(struct ew_extremes *extremes, unsigned int x, uint16_t value)
{
	if (value < extremes->least || value > extremes->most)
		ew_extremes_rank(extremes, x, value);
}

#endif
