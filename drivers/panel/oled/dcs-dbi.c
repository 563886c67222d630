// SPDX-License-Identifier: GPL-2.0-only
/*
 * A DCS AMOLED that takes its pixels as it does its commands (MIPI DBI), such as the RM67162.
 */
#include <drm/drm_modes.h>
#include <linux/device.h>
#include <video/mipi_display.h>

#include "oled.h"

/* The RM67162 has ten address bits, and takes only even windows. */
#define DCS_RAM_SIZE 1024
#define DCS_ALIGN    2

static int dbi_write(struct evenwear *ew, u8 command, const u8 *parameters, size_t count)
{
	struct oled *oled = ew->priv;

	return oled_bus_command(&oled->bus, command, parameters, count);
}

static int dbi_init(struct oled *oled)
{
	static const enum render_format formats[] = {
		[DCS_RGB565] = RENDER_RGB565,
		[DCS_RGB666] = RENDER_RGB666_HIGH,
		[DCS_RGB888] = RENDER_RGB888,
	};
	int ret;

	oled->dcs.ew = oled->ew;
	oled->dcs.write = dbi_write;
	oled->dcs.format = DCS_RGB565;

	ret = evenwear_dcs_init(&oled->dcs);
	if (ret)
		return ret;

	if (!oled->dcs.sequence)
		return dev_err_probe(
			oled->ew->dev, -EINVAL,
			"firmware-name is missing; name the panel's start-up sequence, such as evenwear/rm67162.bin\n");

	oled->render.format = formats[oled->dcs.format];

	return 0;
}

static int dbi_configure(struct oled *oled)
{
	return evenwear_dcs_configure(&oled->dcs);
}

static int set_range(struct oled *oled, u8 command, int first, int end)
{
	const __be16 range[] = { cpu_to_be16(first), cpu_to_be16(end - 1) };

	return oled_bus_command(&oled->bus, command, (const u8 *)range, sizeof(range));
}

static int dbi_open_window(struct oled *oled, const struct drm_rect *window)
{
	int ret;

	ret = set_range(oled, MIPI_DCS_SET_COLUMN_ADDRESS, window->x1, window->x2);
	if (ret)
		return ret;

	ret = set_range(oled, MIPI_DCS_SET_PAGE_ADDRESS, window->y1, window->y2);
	if (ret)
		return ret;

	return oled_bus_command(&oled->bus, MIPI_DCS_WRITE_MEMORY_START, NULL, 0);
}

static int dbi_start(struct oled *oled)
{
	return evenwear_dcs_start(&oled->dcs);
}

static int dbi_stop(struct oled *oled)
{
	return evenwear_dcs_stop(&oled->dcs);
}

static int dbi_set_brightness(struct oled *oled, u32 level)
{
	return evenwear_dcs_set_brightness(&oled->dcs, level);
}

static u32 dbi_current_ppm(const struct oled *oled, u32 level)
{
	return evenwear_dcs_current_ppm(&oled->dcs, level);
}

/* The 1.91 inch module that most RM67162s come on. */
static const struct drm_display_mode dbi_mode = {
	DRM_MODE_INIT(60, 240, 536, 20, 44),
};

const struct oled_chip evenwear_oled_dcs = {
	.controller = {
		.name = "dcs-spi", /* on any bus: it is part of the panel's ID */
		.rails = DCS_RAILS,
		.delays = DCS_DELAYS,
		.mode = &dbi_mode,
		.channels = 3,
		.half_life_hours = DCS_HALF_LIFE_HOURS,
	},
	.ram = {
		.width = DCS_RAM_SIZE,
		.height = DCS_RAM_SIZE,
		.align_x = DCS_ALIGN,
		.align_y = DCS_ALIGN,
	},
	.init = dbi_init,
	.configure = dbi_configure,
	.open_window = dbi_open_window,
	.start = dbi_start,
	.stop = dbi_stop,
	.set_brightness = dbi_set_brightness,
	.current_ppm = dbi_current_ppm,
};
EXPORT_SYMBOL_GPL(evenwear_oled_dcs);
