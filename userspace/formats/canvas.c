// SPDX-License-Identifier: GPL-2.0-only
#include <math.h>
#include <stdarg.h>
#include <string.h>

#include "formats/canvas.h"

#define LINE_RADIUS    1.6
#define DOT	       2 /* pixels in a dot of the font */
#define GLYPH_COLUMNS  5
#define GLYPH_ROWS     9
#define GLYPHS_IN_BAND 15

static const char glyphs[] = "0123456789abcdefghijklmnopqrstuvwxyzV%()+,-.:";

static const char *const font[] = {
	" ###    #    ###  ####     #  #####  ###  #####  ###   ###        #               #      ",
	"#   #  ##   #   #     #   ##  #     #         # #   # #   #       #               #      ",
	"#   # # #       #     #  # #  #     #        #  #   # #   #  ###  ####   ####  ####  ### ",
	"#   #   #     ##   ###  #  #  ####  ####     #   ###   ####     # #   # #     #   # #   #",
	"#   #   #    #        # #####     # #   #   #   #   #     #  #### #   # #     #   # #####",
	"#   #   #   #         #    #      # #   #   #   #   #     # #   # #   # #     #   # #    ",
	" ###  ##### ##### ####     #  ####   ###    #    ###   ###   #### ####   ####  ####  ####",
	"                                                                                         ",
	"                                                                                         ",
	"  ###       #       #      #  #      ##                                              #   ",
	" #          #                 #       #                                              #   ",
	"####   #### ####   ##     ##  #   #   #   ####  ####   ###  ####   #### # ###  #### #### ",
	" #    #   # #   #   #      #  #  #    #   # # # #   # #   # #   # #   # ##    #      #   ",
	" #    #   # #   #   #      #  ###     #   # # # #   # #   # #   # #   # #      ###   #   ",
	" #    #   # #   #   #      #  #  #    #   # # # #   # #   # #   # #   # #         #  #   ",
	" #     #### #   #  ###     #  #   #    ## # # # #   #  ###  ####   #### #     ####    ###",
	"          #                #                                #         #                  ",
	"       ###               ##                                 #         #                  ",
	"                                    #   # ##  #    #   #                                 ",
	"                                    #   # ##  #   #     #     #                          ",
	"#   # #   # #   # #   # #   # ##### #   #    #   #       #    #                       #  ",
	"#   # #   # # # #  # #  #   #    #   # #    #    #       #  #####        ###             ",
	"#   #  # #  # # #   #   #   #   #    # #   #     #       #    #                          ",
	"#   #  # #  # # #  # #  #   #  #     # #  #  ##  #       #    #                          ",
	" ####   #    # #  #   #  #### #####   #   #  ##   #     #           #           #     #  ",
	"                            #                      #   #            #                    ",
	"                         ###                                       #                     ",
};

uint32_t ew_blend(uint32_t from, uint32_t to, double share)
{
	uint32_t colour = 0;

	for (int shift = 0; shift < 24; shift += 8) {
		double start = from >> shift & 0xff, end = to >> shift & 0xff;

		colour |= (uint32_t)lround(start + share * (end - start)) << shift;
	}
	return colour;
}

static void paint(struct ew_picture *canvas, int x, int y, uint32_t colour, double cover)
{
	uint8_t *pixel;

	if (x < 0 || y < 0 || x >= (int)canvas->width || y >= (int)canvas->height)
		return;
	pixel = (uint8_t *)canvas->samples + 3 * ((size_t)y * canvas->width + x);
	if (cover < 1)
		colour = ew_blend(pixel[0] << 16 | pixel[1] << 8 | pixel[2], colour, cover);
	pixel[0] = colour >> 16;
	pixel[1] = colour >> 8;
	pixel[2] = colour;
}

void ew_draw_box(struct ew_picture *canvas, int x, int y, int width, int height, uint32_t colour)
{
	for (int row = y; row < y + height; row++)
		for (int column = x; column < x + width; column++)
			paint(canvas, column, row, colour, 1);
}

void ew_draw_line(struct ew_picture *canvas, double x0, double y0, double x1, double y1,
		  uint32_t colour)
{
	double dx = x1 - x0, dy = y1 - y0, squared = fmax(dx * dx + dy * dy, 1e-9);

	for (int y = (int)(fmin(y0, y1) - LINE_RADIUS); y <= fmax(y0, y1) + LINE_RADIUS; y++) {
		for (int x = (int)(fmin(x0, x1) - LINE_RADIUS); x <= fmax(x0, x1) + LINE_RADIUS;
		     x++) {
			double along = fmin(fmax(((x - x0) * dx + (y - y0) * dy) / squared, 0), 1);
			double cover = LINE_RADIUS -
				       hypot(x - x0 - along * dx, y - y0 - along * dy);

			if (cover > 0)
				paint(canvas, x, y, colour, cover);
		}
	}
}

static void draw_glyph(struct ew_picture *canvas, int x, int y, size_t glyph, uint32_t colour)
{
	for (int row = 0; row < GLYPH_ROWS; row++) {
		const char *dots = font[glyph / GLYPHS_IN_BAND * GLYPH_ROWS + row] +
				   glyph % GLYPHS_IN_BAND * (GLYPH_COLUMNS + 1);

		for (int column = 0; column < GLYPH_COLUMNS; column++)
			if (dots[column] == '#')
				ew_draw_box(canvas, x + column * DOT, y + row * DOT, DOT, DOT,
					    colour);
	}
}

void ew_draw_text(struct ew_picture *canvas, int x, int y, enum ew_align align, uint32_t colour,
		  const char *format, ...)
{
	char text[128];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);

	x -= ((int)strlen(text) * EW_GLYPH_WIDTH - DOT) * (int)align / 2;
	for (const char *c = text; *c; c++, x += EW_GLYPH_WIDTH) {
		const char *glyph = strchr(glyphs, *c);

		if (glyph)
			draw_glyph(canvas, x, y, glyph - glyphs, colour);
	}
}
