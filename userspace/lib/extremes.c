// SPDX-License-Identifier: LGPL-2.1-or-later
#include "lib/extremes.h"
#include "lib/maths.h"

void ew_extremes_start_row(struct ew_extremes *extremes, unsigned int y, unsigned int width)
{
	if (y == 0) {
		extremes->least = UINT16_MAX;
		extremes->most = 0;
	}
	if (y % EW_TILE == 0)
		memset(extremes->tiles, 0,
		       (width + EW_TILE - 1) / EW_TILE * sizeof(struct ew_tile));
}

/* Keeps the greatest values in @ranks, and returns the last of them. */
static uint16_t insert(uint16_t *ranks, uint16_t value)
{
	for (unsigned int i = 0; i < EW_FEATURE_SIZE; i++) {
		uint16_t lesser = ew_min(ranks[i], value);

		ranks[i] = ew_max(ranks[i], value);
		value = lesser;
	}
	return ranks[EW_FEATURE_SIZE - 1];
}

void ew_extremes_rank(struct ew_extremes *extremes, unsigned int x, uint16_t value)
{
	struct ew_tile *tile = &extremes->tiles[x / EW_TILE];
	uint16_t high = insert(tile->highs, value);
	uint16_t low = UINT16_MAX - insert(tile->lows, UINT16_MAX - value);

	extremes->most = ew_max(extremes->most, high);
	extremes->least = ew_min(extremes->least, low);
}
