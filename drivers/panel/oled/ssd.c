// SPDX-License-Identifier: GPL-2.0-only
/*
 * The commands that the SSD1351 and the SSD1322 share.
 */
#include "ssd.h"

#define SSD_MAX_TOP_LEVEL 63

int ssd_send(struct oled *oled, const struct ssd_command *commands, size_t count)
{
	int ret = 0;

	for (size_t i = 0; !ret && i < count; i++)
		ret = oled_bus_command(&oled->bus, commands[i].command, commands[i].parameters,
				       commands[i].count);

	return ret;
}

/*
 * The built-in table leaves level 1 as dark as level 0. With this one the light
 * is in proportion to the level, which the gain relies on.
 */
int ssd_set_linear_greys(struct oled *oled, u8 clocks_per_level)
{
	u32 top = oled->render.curves[0].top;
	u8 pulses[SSD_MAX_TOP_LEVEL];

	for (u32 level = 1; level <= top; level++)
		pulses[level - 1] = level * clocks_per_level;

	return oled_bus_command(&oled->bus, SSD_GREY_TABLE, pulses, top);
}

int ssd_open_window(struct oled *oled, const struct drm_rect *window)
{
	/* One column address stands for this many pixels. */
	int group = oled->chip->align_x;
	const struct ssd_command commands[] = {
		{ SSD_SET_COLUMNS, 2, { window->x1 / group, window->x2 / group - 1 } },
		{ SSD_SET_ROWS, 2, { window->y1, window->y2 - 1 } },
		{ SSD_WRITE_RAM },
	};

	return ssd_send(oled, commands, ARRAY_SIZE(commands));
}

int ssd_start(struct oled *oled)
{
	return oled_bus_command(&oled->bus, SSD_DISPLAY_ON, NULL, 0);
}

int ssd_stop(struct oled *oled)
{
	return oled_bus_command(&oled->bus, SSD_DISPLAY_OFF, NULL, 0);
}
