// SPDX-License-Identifier: GPL-2.0-only
/* The arithmetic of regions. Nothing here does I/O. */

#include <linux/ctype.h>
#include <linux/errno.h>
#include <linux/limits.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "region.h"

/* sscanf() would wrap an over-long number into a small, valid one. */
static int parse_numbers(const char *text, u32 *numbers, int most)
{
	int count = 0;

	for (text = skip_spaces(text); *text; text = skip_spaces(text)) {
		u32 value = 0;

		if (count == most || !isdigit(*text))
			return -EINVAL;
		for (; isdigit(*text); text++) {
			value = value * 10 + (*text - '0');
			if (value > U16_MAX)
				return -EINVAL;
		}
		numbers[count++] = value;
	}
	return count;
}

/**
 * region_parse() - read "X Y WIDTH HEIGHT", "X Y" (one cell) or "all"
 * @text: what the user wrote
 * @grid: all the cells, from 0, 0
 * @region: set only on success
 *
 * Return: 0, or -EINVAL if @text is malformed, empty or off the grid.
 */
int region_parse(const char *text, const struct region *grid, struct region *region)
{
	u32 n[4] = { 0, 0, 1, 1 };
	int count;

	if (sysfs_streq(text, "all")) {
		*region = *grid;
		return 0;
	}

	count = parse_numbers(text, n, 4);
	if (count != 2 && count != 4)
		return -EINVAL;
	if (!n[2] || !n[3] || n[0] + n[2] > grid->width || n[1] + n[3] > grid->height)
		return -EINVAL;

	*region = (struct region){ n[0], n[1], n[2], n[3] };
	return 0;
}

/**
 * region_piece() - the next rectangle of a walk through a region, rows first
 * @region: the region
 * @done: cells in the earlier pieces; fewer than it has
 * @most: the most cells that a piece may have; at least 1
 *
 * Return: whole rows where at least one fits, or else a part of one row.
 */
struct region region_piece(const struct region *region, u32 done, u32 most)
{
	u32 row = done / region->width;
	u32 column = done % region->width;
	struct region piece = {
		.x = region->x + column,
		.y = region->y + row,
		.width = min(region->width - column, most),
		.height = 1,
	};

	if (piece.width == region->width)
		piece.height = min(region->height - row, most / region->width);
	return piece;
}
