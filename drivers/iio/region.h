/* SPDX-License-Identifier: GPL-2.0-only */
/* Rectangles on a grid of cells: the pixels of a panel, or its photo sensors. */
#ifndef EVENWEAR_REGION_H
#define EVENWEAR_REGION_H

#include <linux/types.h>

struct region {
	u32 x;
	u32 y;
	u32 width;
	u32 height;
};

static inline u32 region_cells(const struct region *region)
{
	return region->width * region->height;
}

int region_parse(const char *text, const struct region *grid, struct region *region);
struct region region_piece(const struct region *region, u32 done, u32 most);

#endif /* EVENWEAR_REGION_H */
