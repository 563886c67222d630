// SPDX-License-Identifier: GPL-2.0-only
/*
 * The commands that the SSD1351 and the SSD1322 share.
 */
#include <linux/math.h>
#include <linux/minmax.h>

#include "ssd.h"

#define SSD_MAX_TOP_LEVEL 63
#define SSD_MASTER_STEPS  16
/* How far rounding may move one channel's current against another's. */
#define SSD_TINT_PERCENT 1

/**
 * struct ssd_current - a pixel's current goes as the product of these
 * @master: for all channels, 1 to SSD_MASTER_STEPS
 * @contrast: for each
 * @ppm: the product, against that at full brightness
 */
struct ssd_current {
	u8 master;
	u8 contrast[3];
	u32 ppm;
};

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
	int group = oled->ram.align_x;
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

/* Sets each contrast to @steps / @top of full. Returns false if rounding tints white. */
static bool scale_contrast(const struct oled *oled, int steps, int top, u8 *contrast)
{
	for (u32 c = 0; c < oled->ew->glass.channels; c++) {
		int wanted = oled->chip->full_contrast[c] * steps;

		contrast[c] = DIV_ROUND_CLOSEST(wanted, top);
		if (abs(contrast[c] * top - wanted) * 100 > wanted * SSD_TINT_PERCENT)
			return false;
	}

	return true;
}

/*
 * The lowest master current that reaches the level leaves the contrasts the
 * finest steps. Those of the channel that has the fewest are counted.
 */
static struct ssd_current ssd_current(const struct oled *oled, u32 level)
{
	u32 top = min_array(oled->chip->full_contrast, oled->ew->glass.channels);
	u32 master = DIV_ROUND_UP(level * SSD_MASTER_STEPS, EVENWEAR_MAX_BRIGHTNESS) ?: 1;
	u32 steps = DIV_ROUND_CLOSEST(level * SSD_MASTER_STEPS * top,
				      EVENWEAR_MAX_BRIGHTNESS * master);
	struct ssd_current setting = { .master = master };

	while (!scale_contrast(oled, steps, top, setting.contrast))
		steps--;
	setting.ppm = EVENWEAR_FULL_PPM / SSD_MASTER_STEPS * master * steps / top;

	return setting;
}

int ssd_set_brightness(struct oled *oled, u32 level)
{
	struct ssd_current setting = ssd_current(oled, level);
	u8 master = setting.master - 1;
	int ret;

	ret = oled_bus_command(&oled->bus, SSD_CONTRAST, setting.contrast,
			       oled->ew->glass.channels);
	if (ret)
		return ret;

	return oled_bus_command(&oled->bus, SSD_MASTER_CONTRAST, &master, 1);
}

u32 ssd_current_ppm(const struct oled *oled, u32 level)
{
	return ssd_current(oled, level).ppm;
}
