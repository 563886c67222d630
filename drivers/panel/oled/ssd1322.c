// SPDX-License-Identifier: GPL-2.0-only
/*
 * The SSD1322: up to 480x128, sixteen greys. Documentation/panels.md says what
 * each value rests on.
 */
#include <drm/drm_modes.h>
#include <linux/property.h>

#include "ssd.h"

#define SSD1322_RAM_WIDTH	    480
#define SSD1322_SEGMENTS_PER_COLUMN 4
#define SSD1322_USE_GREY_TABLE	    0x00
#define SSD1322_EXIT_PARTIAL	    0xa9
#define SSD1322_ENHANCEMENT_B	    0xd1
#define SSD1322_REMAP_COLUMNS	    BIT(1)
#define SSD1322_REMAP_NIBBLES	    BIT(2)
#define SSD1322_SINGLE_COM	    0x01
#define SSD1322_DUAL_COM	    0x11
#define SSD1322_DUAL_COM_ROWS	    64
#define SSD1322_CLOCKS_PER_LEVEL    8

/* Reset values are set too, since a board need not wire the reset line. */
static const struct ssd_command ssd1322_setup[] = {
	{ SSD_LOCK, 1, { SSD_LOCK_OPEN } },
	{ SSD_DISPLAY_OFF },
	{ SSD_FUNCTION, 1, { SSD_FUNCTION_INTERNAL_VDD } },
	{ SSD_GPIO, 1, { 0x00 } },
	{ SSD_START_LINE, 1, { 0 } },
	{ SSD_DISPLAY_OFFSET, 1, { 0 } },
	{ SSD_CLOCK, 1, { 0x91 } },
	{ SSD_PHASE_LENGTHS, 1, { 0xe2 } },
	{ SSD_SECOND_PRECHARGE, 1, { 0x08 } },
	{ SSD_SEGMENT_LOW_VOLTAGE, 2, { 0xa0, 0xfd } },
	{ SSD1322_ENHANCEMENT_B, 2, { 0xa2, 0x20 } },
	{ SSD_PRECHARGE_VOLTAGE, 1, { 0x1f } },
	{ SSD_VCOMH, 1, { 0x07 } },
	{ SSD_NORMAL_DISPLAY },
	{ SSD1322_EXIT_PARTIAL },
};

static int ssd1322_init(struct oled *oled)
{
	struct device *dev = oled->ew->dev;
	u32 segments = 1;
	int ret;

	ret = evenwear_read_u32(dev, "evenwear,segments-per-pixel", 1, 2, &segments);
	if (ret)
		return ret;

	oled->ram.width /= segments;
	oled->ram.align_x /= segments;
	if (segments == 2)
		oled->render.format = RENDER_GREY4_TWICE;
	oled->mirrored = device_property_read_bool(dev, "evenwear,mirrored");

	return 0;
}

/* Glass of up to 64 rows is driven from both sides. */
static int ssd1322_set_rows(struct oled *oled)
{
	bool dual = oled->row_offset + oled->ew->glass.height <= SSD1322_DUAL_COM_ROWS;
	u8 rows = dual ? SSD1322_DUAL_COM_ROWS : SSD_RAM_HEIGHT;
	u8 remap = SSD_REMAP_COM_REVERSE | SSD1322_REMAP_NIBBLES |
		   (oled->mirrored ? SSD1322_REMAP_COLUMNS : 0);
	u8 com = dual ? SSD1322_DUAL_COM : SSD1322_SINGLE_COM;
	const struct ssd_command commands[] = {
		{ SSD_MUX_RATIO, 1, { rows - 1 } },
		{ SSD_REMAP, 2, { remap, com } },
	};

	return ssd_send(oled, commands, ARRAY_SIZE(commands));
}

static int ssd1322_configure(struct oled *oled)
{
	int ret;

	ret = ssd_send(oled, ssd1322_setup, ARRAY_SIZE(ssd1322_setup));
	if (ret)
		return ret;

	ret = ssd1322_set_rows(oled);
	if (ret)
		return ret;

	ret = ssd_set_linear_greys(oled, SSD1322_CLOCKS_PER_LEVEL);
	if (ret)
		return ret;

	ret = oled_bus_command(&oled->bus, SSD1322_USE_GREY_TABLE, NULL, 0);
	if (ret)
		return ret;

	return oled_frame_clear_ram(oled);
}

static const struct drm_display_mode ssd1322_mode = {
	DRM_MODE_INIT(60, 256, 64, 77, 19),
};

const struct oled_chip evenwear_oled_ssd1322 = {
	.controller = {
		.name = "ssd1322",
		.rails = SSD_RAILS,
		.delays = SSD_DELAYS,
		.mode = &ssd1322_mode,
		.channels = 1,
		.half_life_hours = SSD_HALF_LIFE_HOURS,
	},
	.ram = {
		.width = SSD1322_RAM_WIDTH,
		.height = SSD_RAM_HEIGHT,
		.align_x = SSD1322_SEGMENTS_PER_COLUMN,
		.align_y = 1,
	},
	.centred = true,
	.format = RENDER_GREY4,
	.gamma_milli = RENDER_LINEAR_MILLI,
	.full_contrast = { 0x9f },
	.init = ssd1322_init,
	.configure = ssd1322_configure,
	.open_window = ssd_open_window,
	.start = ssd_start,
	.stop = ssd_stop,
	.set_brightness = ssd_set_brightness,
	.current_ppm = ssd_current_ppm,
};
EXPORT_SYMBOL_GPL(evenwear_oled_ssd1322);
