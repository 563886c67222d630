// SPDX-License-Identifier: GPL-2.0-only
/*
 * A DSI host, and a DCS AMOLED in video mode behind it. Commands come through
 * the host, and the picture from the board's KMS device.
 */
#include <drm/drm_mipi_dsi.h>
#include <linux/bitfield.h>
#include <linux/debugfs.h>
#include <linux/of.h>
#include <linux/platform_device.h>
#include <video/mipi_display.h>

#include "dcs.h"

#define VIDEO_FORMAT GENMASK(6, 4)
#define HOST_LANES   4

/**
 * struct dcs_dsi - one chip
 * @dcs: its commands
 * @attached: the host has been told of it
 * @format: the pixels that the host sends
 * @timeouts: so many transfers in a row time out before one gets through
 * @timeouts_arrive: their commands reach the chip all the same
 * @timed_out: how many have since the last that got through
 */
struct dcs_dsi {
	struct sim_dcs dcs;
	bool attached;
	enum mipi_dsi_pixel_format format;
	u32 timeouts;
	bool timeouts_arrive;
	u32 timed_out;
};

struct sim_dsi_host {
	struct mipi_dsi_host host;
	struct sim *sim;
};

static struct dcs_dsi *to_dsi(struct sim_dcs *dcs)
{
	return container_of(dcs, struct dcs_dsi, dcs);
}

static void dcs_dsi_lighting(struct sim_dcs *dcs)
{
	static const u8 codes[] = {
		[MIPI_DSI_FMT_RGB888] = MIPI_DCS_PIXEL_FMT_24BIT,
		[MIPI_DSI_FMT_RGB666] = MIPI_DCS_PIXEL_FMT_18BIT,
		[MIPI_DSI_FMT_RGB666_PACKED] = MIPI_DCS_PIXEL_FMT_18BIT,
		[MIPI_DSI_FMT_RGB565] = MIPI_DCS_PIXEL_FMT_16BIT,
	};
	enum mipi_dsi_pixel_format format = to_dsi(dcs)->format;

	if (format >= ARRAY_SIZE(codes) ||
	    codes[format] != FIELD_GET(VIDEO_FORMAT, dcs->regs.format))
		sim_violation(dcs->sim, "pixel format %#04x is not what the host sends",
			      dcs->regs.format);
}

static void dcs_dsi_draw(struct sim_chip *chip, u16 *drive)
{
	const struct sim_dcs *dcs = chip->priv;
	struct sim *sim = chip->sim;
	const u32 *picture = sim_screen_picture(sim);
	bool bgr = dcs->regs.address_mode & SIM_DCS_BGR;

	memset16(drive, 0, sim->width * (sim->height + sim->dummy_rows) * sim->channels);
	if (!picture || sim->channels != 3)
		return;

	for (u32 i = 0; i < sim->width * sim->height; i++)
		for (int c = 0; c < 3; c++)
			*drive++ = sim_dcs_drive(dcs, picture[i] >> 8 * (bgr ? c : 2 - c));
}

static int dcs_dsi_create(struct sim_chip *chip)
{
	struct dcs_dsi *dsi = devm_kzalloc(chip->sim->dev, sizeof(*dsi), GFP_KERNEL);

	if (!dsi)
		return -ENOMEM;

	sim_dcs_init(&dsi->dcs, chip);
	dsi->dcs.lighting = dcs_dsi_lighting;
	debugfs_create_u32("dsi_timeouts", 0644, chip->sim->debugfs, &dsi->timeouts);
	debugfs_create_bool("dsi_timeouts_arrive", 0644, chip->sim->debugfs, &dsi->timeouts_arrive);

	return 0;
}

const struct sim_chip_type sim_dcs_dsi = {
	.compatible = "evenwear,oled-dcs-dsi",
	.channels = 3,
	.create = dcs_dsi_create,
	.pins = sim_dcs_pins,
	.draw = dcs_dsi_draw,
};

static struct sim *host_to_sim(struct mipi_dsi_host *host)
{
	return container_of(host, struct sim_dsi_host, host)->sim;
}

/* NULL where the link only carries video, as to a TCON. */
static struct dcs_dsi *host_panel(struct sim *sim)
{
	struct sim_chip *chip = sim->controller;

	return chip && chip->type == &sim_dcs_dsi ? to_dsi(chip->priv) : NULL;
}

static int host_attach(struct mipi_dsi_host *host, struct mipi_dsi_device *device)
{
	struct sim *sim = host_to_sim(host);
	struct dcs_dsi *dsi = host_panel(sim);

	if (!in_range(device->lanes, 1, HOST_LANES) || !(device->mode_flags & MIPI_DSI_MODE_VIDEO))
		return -EINVAL;
	if (!dsi)
		return 0;

	guard(sim)(sim);
	dsi->attached = true;
	dsi->format = device->format;

	return 0;
}

static int host_detach(struct mipi_dsi_host *host, struct mipi_dsi_device *device)
{
	struct sim *sim = host_to_sim(host);
	struct dcs_dsi *dsi = host_panel(sim);

	guard(sim)(sim);
	if (dsi)
		dsi->attached = false;

	return 0;
}

/* A DCS write is a short packet with no or one parameter, and else a long one. */
static bool packet_is_dcs_write(const struct mipi_dsi_msg *msg)
{
	switch (msg->type) {
	case MIPI_DSI_DCS_SHORT_WRITE:
		return msg->tx_len == 1;
	case MIPI_DSI_DCS_SHORT_WRITE_PARAM:
		return msg->tx_len == 2;
	case MIPI_DSI_DCS_LONG_WRITE:
		return msg->tx_len >= 1;
	default:
		return false;
	}
}

static void deliver(struct sim_dcs *dcs, const u8 *bytes, size_t len)
{
	int expected = sim_dcs_begin(dcs, bytes[0]);
	bool has_dummy = !expected && len == 2;

	if (expected == SIM_PORT_IGNORED)
		return;

	if (expected == SIM_PORT_PIXELS)
		sim_violation(dcs->sim, "a write to the RAM in video mode");
	else if (len - 1 != expected && !has_dummy)
		sim_violation(dcs->sim, "command %#04x got %zu parameters, not %d", bytes[0],
			      len - 1, expected);
	else
		sim_dcs_execute(dcs, bytes[0], bytes + 1);
}

/* As on vc4, where a command has to find a gap in the video. */
static ssize_t deliver_or_time_out(struct dcs_dsi *dsi, const u8 *bytes, size_t len)
{
	bool times_out = dsi->timed_out < dsi->timeouts;

	dsi->timed_out = times_out ? dsi->timed_out + 1 : 0;
	if (!times_out || dsi->timeouts_arrive)
		deliver(&dsi->dcs, bytes, len);

	return times_out ? -ETIMEDOUT : len;
}

static ssize_t host_transfer(struct mipi_dsi_host *host, const struct mipi_dsi_msg *msg)
{
	struct sim *sim = host_to_sim(host);
	struct dcs_dsi *dsi = host_panel(sim);
	struct mipi_dsi_packet packet;
	int ret;

	ret = mipi_dsi_create_packet(&packet, msg);
	if (ret)
		return ret;

	guard(sim)(sim);

	if (!dsi || !dsi->attached) {
		sim_violation(sim, "a DSI transfer from a device that is not attached");
		return -ENODEV;
	}

	ret = sim_bus_fault(sim);
	if (ret)
		return ret;

	sim->bus_bytes += packet.size;
	if (!packet_is_dcs_write(msg)) {
		sim_violation(sim, "DSI packet %#04x of %zu bytes is no DCS write", msg->type,
			      msg->tx_len);
		return -EINVAL;
	}

	return deliver_or_time_out(dsi, msg->tx_buf, msg->tx_len);
}

static const struct mipi_dsi_host_ops host_ops = {
	.attach = host_attach,
	.detach = host_detach,
	.transfer = host_transfer,
};

static void host_remove(void *host)
{
	mipi_dsi_host_unregister(host);
}

static void host_remove_device(void *pdev)
{
	platform_device_unregister(pdev);
}

int sim_dsi_create(struct sim *sim, struct device_node *node)
{
	/* DRM takes the children of the host's device for its peripherals. */
	const struct platform_device_info info = {
		.parent = sim->dev,
		.name = "evenwear-sim-dsi",
		.id = PLATFORM_DEVID_AUTO,
	};
	struct platform_device *pdev;
	struct sim_dsi_host *dsi;
	int ret;

	if (!IS_ENABLED(CONFIG_DRM_MIPI_DSI))
		return dev_err_probe(sim->dev, -ENODEV, "this kernel has no DRM_MIPI_DSI\n");

	dsi = devm_kzalloc(sim->dev, sizeof(*dsi), GFP_KERNEL);
	if (!dsi)
		return -ENOMEM;

	pdev = platform_device_register_full(&info);
	if (IS_ERR(pdev))
		return PTR_ERR(pdev);
	pdev->dev.of_node = of_node_get(node);

	ret = devm_add_action_or_reset(sim->dev, host_remove_device, pdev);
	if (ret)
		return ret;

	dsi->sim = sim;
	dsi->host.dev = &pdev->dev;
	dsi->host.ops = &host_ops;
	ret = mipi_dsi_host_register(&dsi->host);
	if (ret)
		return ret;

	return devm_add_action_or_reset(sim->dev, host_remove, &dsi->host);
}
