// SPDX-License-Identifier: GPL-2.0-only
/*
 * A DCS AMOLED in video mode. Commands come through the DSI host, and the
 * picture by the video link.
 */
#include <drm/drm_mipi_dsi.h>
#include <linux/bitfield.h>
#include <video/mipi_display.h>

#include "dcs.h"

#define VIDEO_FORMAT GENMASK(6, 4)

/**
 * struct dcs_dsi - one chip
 * @dcs: its commands
 * @format: the pixels that the host sends
 * @timeouts: so many transfers in a row time out before one gets through
 * @timeouts_arrive: their commands reach the chip all the same
 * @timed_out: how many have since the last that got through
 */
struct dcs_dsi {
	struct sim_dcs dcs;
	enum mipi_dsi_pixel_format format;
	u32 timeouts;
	bool timeouts_arrive;
	u32 timed_out;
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
	const u32 *picture = sim_video_picture(sim);
	bool bgr = dcs->regs.address_mode & SIM_DCS_BGR;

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

static ssize_t dcs_dsi_receive(struct sim_chip *chip, const struct mipi_dsi_msg *msg)
{
	struct dcs_dsi *dsi = to_dsi(chip->priv);
	bool times_out = dsi->timed_out < dsi->timeouts;

	if (!packet_is_dcs_write(msg)) {
		sim_violation(chip->sim, "DSI packet %#04x of %zu bytes is no DCS write", msg->type,
			      msg->tx_len);
		return -EINVAL;
	}

	/* As on vc4, where a command has to find a gap in the video. */
	dsi->timed_out = times_out ? dsi->timed_out + 1 : 0;
	if (!times_out || dsi->timeouts_arrive)
		deliver(&dsi->dcs, msg->tx_buf, msg->tx_len);

	return times_out ? -ETIMEDOUT : msg->tx_len;
}

static void dcs_dsi_attach(struct sim_chip *chip, const struct mipi_dsi_device *device)
{
	to_dsi(chip->priv)->format = device->format;
}

const struct sim_chip_type sim_dcs_dsi = {
	.compatible = "evenwear,oled-dcs-dsi",
	.channels = 3,
	.create = dcs_dsi_create,
	.dsi_attach = dcs_dsi_attach,
	.dsi = dcs_dsi_receive,
	.pins = sim_dcs_pins,
	.frames = sim_glass_frames,
	.draw = dcs_dsi_draw,
};
