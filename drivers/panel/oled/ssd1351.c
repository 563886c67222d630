// SPDX-License-Identifier: GPL-2.0-only
/*
 * The SSD1351: 128x128, six bits of each colour. Documentation/panels.md says
 * what each value rests on.
 */
#include <drm/drm_modes.h>

#include "ssd.h"

#define SSD1351_RAM_WIDTH	  128
#define SSD1351_STOP_SCROLLING	  0x9e
#define SSD1351_LOCK_OPEN_ALL	  0xb1
#define SSD1351_REMAP_COLOUR_SWAP BIT(2)
#define SSD1351_REMAP_COM_SPLIT	  BIT(5)
#define SSD1351_REMAP_262K	  BIT(7)
#define SSD1351_REMAP                                                           \
	(SSD1351_REMAP_262K | SSD1351_REMAP_COM_SPLIT | SSD_REMAP_COM_REVERSE | \
	 SSD1351_REMAP_COLOUR_SWAP)
#define SSD1351_CLOCKS_PER_LEVEL 2

/* Reset values are set too, since a board need not wire the reset line. */
static const struct ssd_command ssd1351_setup[] = {
	{ SSD_LOCK, 1, { SSD_LOCK_OPEN } },
	{ SSD_LOCK, 1, { SSD1351_LOCK_OPEN_ALL } },
	{ SSD_DISPLAY_OFF },
	{ SSD1351_STOP_SCROLLING },
	{ SSD_FUNCTION, 1, { SSD_FUNCTION_INTERNAL_VDD } },
	{ SSD_GPIO, 1, { 0x00 } },
	{ SSD_REMAP, 1, { SSD1351_REMAP } },
	{ SSD_MUX_RATIO, 1, { SSD_RAM_HEIGHT - 1 } },
	{ SSD_START_LINE, 1, { 0 } },
	{ SSD_DISPLAY_OFFSET, 1, { 0 } },
	{ SSD_CLOCK, 1, { 0xf1 } },
	{ SSD_PHASE_LENGTHS, 1, { 0x32 } },
	{ SSD_SECOND_PRECHARGE, 1, { 0x01 } },
	{ SSD_SEGMENT_LOW_VOLTAGE, 3, { 0xa0, 0xb5, 0x55 } },
	{ SSD_PRECHARGE_VOLTAGE, 1, { 0x17 } },
	{ SSD_VCOMH, 1, { 0x05 } },
	{ SSD_NORMAL_DISPLAY },
};

static int ssd1351_configure(struct oled *oled)
{
	int ret;

	ret = ssd_send(oled, ssd1351_setup, ARRAY_SIZE(ssd1351_setup));
	if (ret)
		return ret;

	ret = ssd_set_linear_greys(oled, SSD1351_CLOCKS_PER_LEVEL);
	if (ret)
		return ret;

	return oled_frame_clear_ram(oled);
}

static const struct drm_display_mode ssd1351_mode = {
	DRM_MODE_INIT(60, 128, 128, 27, 27),
};

const struct oled_chip evenwear_oled_ssd1351 = {
	.controller = {
		.name = "ssd1351",
		.rails = SSD_RAILS,
		.delays = SSD_DELAYS,
		.mode = &ssd1351_mode,
		.channels = 3,
		.half_life_hours = SSD_HALF_LIFE_HOURS,
	},
	.ram = {
		.width = SSD1351_RAM_WIDTH,
		.height = SSD_RAM_HEIGHT,
		.align_x = 1,
		.align_y = 1,
	},
	.last_rows = true,
	.format = RENDER_RGB666_LOW,
	.gamma_milli = RENDER_LINEAR_MILLI,
	.full_contrast = { 0xc8, 0x80, 0xc8 },
	.configure = ssd1351_configure,
	.open_window = ssd_open_window,
	.start = ssd_start,
	.stop = ssd_stop,
	.set_brightness = ssd_set_brightness,
	.current_ppm = ssd_current_ppm,
};
EXPORT_SYMBOL_GPL(evenwear_oled_ssd1351);
