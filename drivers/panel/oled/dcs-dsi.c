// SPDX-License-Identifier: GPL-2.0-only
/*
 * A DCS AMOLED on a DSI host, in video mode. The pixels pass this driver by and
 * the chip has no gain memory, so there is no gain map and no pixel shift.
 */
#include <drm/drm_mipi_dsi.h>
#include <drm/drm_panel.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/property.h>
#include <video/mipi_display.h>

#include "dcs.h"

#define DSI_DEFAULT_LANES 2
#define DSI_MAX_LANES	  4
/* On vc4 about one command in thirteen times out during video, which takes a second. */
#define DSI_TRIES 4

static int dsi_write(struct evenwear *ew, u8 command, const u8 *parameters, size_t count)
{
	struct mipi_dsi_device *dsi = to_mipi_dsi_device(ew->dev);

	for (int tries = 1;; tries++) {
		ssize_t ret = mipi_dsi_dcs_write(dsi, command, parameters, count);

		if (ret != -ETIMEDOUT || tries == DSI_TRIES)
			return ret < 0 ? ret : 0;

		/* It may have arrived. Twice does no harm, once the chip listens again. */
		evenwear_dcs_wait_ready(ew->priv, command);
	}
}

static int dsi_configure(struct evenwear *ew)
{
	return evenwear_dcs_configure(ew->priv);
}

static int dsi_start(struct evenwear *ew, u32 position)
{
	return evenwear_dcs_start(ew->priv);
}

static int dsi_stop(struct evenwear *ew, u32 max_black_frames)
{
	return evenwear_dcs_stop(ew->priv);
}

static int dsi_set_brightness(struct evenwear *ew, u32 level)
{
	return evenwear_dcs_set_brightness(ew->priv, level);
}

static void dsi_emission(struct evenwear *ew, u32 level, struct evenwear_emission *emission)
{
	emission->current_ppm = evenwear_dcs_current_ppm(ew->priv, level);
}

/* DCS has no say in idle mode's rate, and cannot tell a still picture. */
static int dsi_set_low_power(struct evenwear *ew, const struct evenwear_low_power *settings,
			     bool enter)
{
	return dsi_write(ew, enter ? MIPI_DCS_ENTER_IDLE_MODE : MIPI_DCS_EXIT_IDLE_MODE, NULL, 0);
}

static const struct evenwear_ops dsi_ops = {
	.configure = dsi_configure,
	.start = dsi_start,
	.stop = dsi_stop,
	.set_brightness = dsi_set_brightness,
	.emission = dsi_emission,
	.set_low_power = dsi_set_low_power,
};

static const struct evenwear_controller dsi_controller = {
	.name = "dcs-dsi",
	.ops = &dsi_ops,
	.connector_type = DRM_MODE_CONNECTOR_DSI,
	.rails = DCS_RAILS,
	.delays = DCS_DELAYS,
	.channels = 3,
	.half_life_hours = DCS_HALF_LIFE_HOURS,
};

static int dsi_read_link(struct mipi_dsi_device *dsi, enum dcs_format format)
{
	static const char *const mode_names[] = { "burst", "sync-event", "sync-pulse" };
	static const unsigned long mode_flags[] = { MIPI_DSI_MODE_VIDEO_BURST, 0,
						    MIPI_DSI_MODE_VIDEO_SYNC_PULSE };
	static const enum mipi_dsi_pixel_format formats[] = {
		[DCS_RGB565] = MIPI_DSI_FMT_RGB565,
		[DCS_RGB666] = MIPI_DSI_FMT_RGB666,
		[DCS_RGB888] = MIPI_DSI_FMT_RGB888,
	};
	struct device *dev = &dsi->dev;
	u32 lanes = DSI_DEFAULT_LANES;
	u32 mode = 0;
	int ret;

	ret = evenwear_read_u32(dev, "dsi-lanes", 1, DSI_MAX_LANES, &lanes);
	if (ret)
		return ret;

	ret = evenwear_read_choice(dev, "evenwear,video-mode", mode_names, ARRAY_SIZE(mode_names),
				   &mode);
	if (ret)
		return ret;

	dsi->lanes = lanes;
	dsi->format = formats[format];
	dsi->mode_flags = MIPI_DSI_MODE_VIDEO | MIPI_DSI_MODE_LPM | mode_flags[mode];
	if (device_property_read_bool(dev, "evenwear,non-continuous-clock"))
		dsi->mode_flags |= MIPI_DSI_CLOCK_NON_CONTINUOUS;

	return 0;
}

static int oled_dsi_probe(struct mipi_dsi_device *dsi)
{
	struct device *dev = &dsi->dev;
	struct evenwear_dcs *dcs;
	struct evenwear *ew;
	int ret;

	dcs = devm_kzalloc(dev, sizeof(*dcs), GFP_KERNEL);
	if (!dcs)
		return -ENOMEM;

	ew = devm_evenwear_alloc(dev, &dsi_controller, dcs);
	if (IS_ERR(ew))
		return PTR_ERR(ew);

	dcs->ew = ew;
	dcs->write = dsi_write;
	dcs->format = DCS_RGB888;

	ret = evenwear_dcs_init(dcs);
	if (ret)
		return ret;

	ret = dsi_read_link(dsi, dcs->format);
	if (ret)
		return ret;

	/* The chip is configured in .prepare, so the link must be up by then. */
	ew->panel->prepare_prev_first = true;

	/* A host looks for the panel when it is attached, so this comes first. */
	ret = devm_evenwear_register(ew);
	if (ret)
		return ret;

	ret = devm_mipi_dsi_attach(dev, dsi);
	if (ret)
		return dev_err_probe(
			dev, ret,
			"the DSI host refuses %u lanes in this format and mode; check dsi-lanes\n",
			dsi->lanes);

	return 0;
}

/* Also for removal: the panel must go dark while it is still attached. */
static void oled_dsi_shutdown(struct mipi_dsi_device *dsi)
{
	evenwear_shutdown(&dsi->dev);
}

static const struct of_device_id oled_dsi_of_match[] = { { .compatible = "evenwear,oled-dcs-dsi" },
							 {} };
MODULE_DEVICE_TABLE(of, oled_dsi_of_match);

static struct mipi_dsi_driver oled_dsi_driver = {
	.driver = {
		.name = "evenwear-oled-dsi",
		.of_match_table = oled_dsi_of_match,
		.pm = pm_ptr(&evenwear_pm_ops),
	},
	.probe = oled_dsi_probe,
	.remove = oled_dsi_shutdown,
	.shutdown = oled_dsi_shutdown,
};
module_mipi_dsi_driver(oled_dsi_driver);

MODULE_AUTHOR("The evenwear developers");
MODULE_DESCRIPTION("evenwear: MIPI DCS AMOLED panels on DSI");
MODULE_LICENSE("GPL");
MODULE_IMPORT_NS("EVENWEAR");
