/* SPDX-License-Identifier: GPL-2.0-only */
/* Drawing on an 8-bit RGB picture. Colours are 0xRRGGBB; what falls outside is cut off. */
#ifndef EW_FORMATS_CANVAS_H
#define EW_FORMATS_CANVAS_H

#include "formats/picture.h"

#define EW_GLYPH_WIDTH	12 /* with the gap to the next */
#define EW_GLYPH_HEIGHT 14 /* of a digit */

enum ew_align {
	EW_LEFT,
	EW_CENTRE,
	EW_RIGHT
};

void ew_draw_box(struct ew_picture *canvas, int x, int y, int width, int height, uint32_t colour);

/* A smooth line, some two pixels thick. */
void ew_draw_line(struct ew_picture *canvas, double x0, double y0, double x1, double y1,
		  uint32_t colour);

/* Small letters, digits, 'V' and "%()+,-.:". @y is the top of the digits. */
void ew_draw_text(struct ew_picture *canvas, int x, int y, enum ew_align align, uint32_t colour,
		  const char *format, ...) EW_PRINTF(6, 7);

/* @share of the way from @from to @to. */
uint32_t ew_blend(uint32_t from, uint32_t to, double share);

#endif
