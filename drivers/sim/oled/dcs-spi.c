// SPDX-License-Identifier: GPL-2.0-only
/*
 * The RM67162 on its four-wire serial port, with a RAM that ends where the glass does.
 */
#include <video/mipi_display.h>

#include "dcs.h"

#define SPI_WRITES_RAM BIT(7)
#define FORMAT_MASK    0x07
#define ADDRESSES      1024U

/**
 * struct dcs_spi - one chip
 * @dcs: its commands
 * @module: its RAM and glass
 * @port: its serial port
 * @bytes: the part of a pixel that has come
 * @full: the window has had all its pixels
 */
struct dcs_spi {
	struct sim_dcs dcs;
	struct sim_module module;
	struct sim_port port;
	u8 bytes[3];
	bool full;
};

static struct dcs_spi *to_spi(struct sim_dcs *dcs)
{
	return container_of(dcs, struct dcs_spi, dcs);
}

static int begin_pixels(struct dcs_spi *spi, u8 command)
{
	struct sim_dcs_registers *regs = &spi->dcs.regs;
	u32 width = spi->module.width, height = spi->module.height;
	struct sim *sim = spi->dcs.sim;

	if (regs->address_mode & SIM_DCS_EXCHANGE)
		swap(width, height);

	if (command == MIPI_DCS_WRITE_MEMORY_START) {
		regs->columns.at = regs->columns.first;
		regs->rows.at = regs->rows.first;
		spi->full = false;
	}

	if (!(regs->spi_mode & SPI_WRITES_RAM))
		sim_violation(sim, "a write to the RAM before SPI_WRAM is set");
	else if ((regs->format & FORMAT_MASK) < MIPI_DCS_PIXEL_FMT_16BIT)
		sim_violation(sim, "pixel format %#04x is not modelled", regs->format);
	else if (regs->columns.last >= width || regs->rows.last >= height)
		sim_violation(sim, "a window that ends outside the RAM");
	else
		return SIM_PORT_PIXELS;

	return SIM_PORT_IGNORED;
}

static int dcs_spi_begin(struct sim_chip *chip, u8 command)
{
	int expected = sim_dcs_begin(chip->priv, command);

	return expected == SIM_PORT_PIXELS ? begin_pixels(to_spi(chip->priv), command) : expected;
}

static void dcs_spi_execute(struct sim_chip *chip, u8 command, const u8 *parameters)
{
	sim_dcs_execute(chip->priv, command, parameters);
}

/* The top @bits of @byte, repeated to fill it. */
static u8 widen(u8 byte, int bits)
{
	byte &= GENMASK(7, 8 - bits);

	return byte | byte >> bits;
}

static void store_pixel(struct dcs_spi *spi, u8 *rgb)
{
	struct sim_dcs_registers *regs = &spi->dcs.regs;
	u32 x = regs->columns.at, y = regs->rows.at;

	if (regs->address_mode & SIM_DCS_EXCHANGE)
		swap(x, y);
	if (regs->address_mode & SIM_DCS_FLIP_COLUMNS)
		x = spi->module.width - 1 - x;
	if (regs->address_mode & SIM_DCS_FLIP_ROWS)
		y = spi->module.height - 1 - y;
	if (regs->address_mode & SIM_DCS_BGR)
		swap(rgb[0], rgb[2]);

	sim_module_write(&spi->module, x, y, rgb);
	spi->full = sim_range_step(&regs->columns, &regs->rows);
}

static void dcs_spi_pixels(struct sim_chip *chip, u8 byte, size_t index)
{
	struct dcs_spi *spi = to_spi(chip->priv);
	u8 format = spi->dcs.regs.format & FORMAT_MASK;
	size_t size = format == MIPI_DCS_PIXEL_FMT_16BIT ? 2 : 3;
	const u8 *bytes = spi->bytes;
	u8 rgb[3];

	if (spi->full) {
		sim_violation(chip->sim, "more pixels than the window holds");
		spi->port.expected = SIM_PORT_IGNORED;
		return;
	}

	spi->bytes[index % size] = byte;
	if (index % size < size - 1)
		return;

	if (size == 2) {
		rgb[0] = widen(bytes[0], 5);
		rgb[1] = widen(bytes[0] << 5 | bytes[1] >> 3, 6);
		rgb[2] = widen(bytes[1] << 3, 5);
	} else {
		for (int c = 0; c < 3; c++)
			rgb[c] = widen(bytes[c], format == MIPI_DCS_PIXEL_FMT_18BIT ? 6 : 8);
	}
	store_pixel(spi, rgb);
}

static const struct sim_port_ops dcs_spi_port_ops = {
	.begin = dcs_spi_begin,
	.execute = dcs_spi_execute,
	.pixels = dcs_spi_pixels,
};

static void dcs_spi_transfer(struct sim_chip *chip, const u8 *tx, u8 *rx, size_t len)
{
	sim_port_receive(&to_spi(chip->priv)->port, chip, tx, len);
}

static void dcs_spi_pins(struct sim_chip *chip)
{
	struct dcs_spi *spi = to_spi(chip->priv);

	sim_dcs_pins(chip);
	if (spi->dcs.was_reset)
		sim_port_reset(&spi->port);
}

static void dcs_spi_lost_power(struct sim_dcs *dcs)
{
	sim_module_scramble(&to_spi(dcs)->module);
	sim_port_reset(&to_spi(dcs)->port);
}

static void dcs_spi_lighting(struct sim_dcs *dcs)
{
	const struct sim_module *module = &to_spi(dcs)->module;

	for (u32 y = module->row; y < module->height; y++) {
		for (u32 x = module->column; x < module->width; x++) {
			if (!sim_module_written(module, x, y)) {
				sim_violation(dcs->sim,
					      "display-on with RAM that was never written");
				return;
			}
		}
	}
}

static void dcs_spi_draw(struct sim_chip *chip, u16 *drive)
{
	struct dcs_spi *spi = to_spi(chip->priv);
	const struct sim_module *module = &spi->module;
	struct sim *sim = chip->sim;

	if (sim->channels != 3)
		return;

	for (u32 y = 0; y < sim->height; y++) {
		for (u32 x = 0; x < sim->width; x++) {
			const u8 *rgb = sim_module_pixel(module, module->column + x,
							 module->row + y);

			for (int c = 0; c < 3; c++)
				*drive++ = sim_dcs_drive(&spi->dcs, rgb[module->bgr ? 2 - c : c]);
		}
	}
}

static int dcs_spi_create(struct sim_chip *chip)
{
	struct sim *sim = chip->sim;
	struct dcs_spi *spi = devm_kzalloc(sim->dev, sizeof(*spi), GFP_KERNEL);
	struct sim_module *module;
	int ret;

	if (!spi)
		return -ENOMEM;

	module = &spi->module;
	sim_module_wire(module, chip);
	module->column = min(module->column, ADDRESSES);
	module->row = min(module->row, ADDRESSES);
	ret = sim_module_alloc(module, module->column + sim->width, module->row + sim->height);
	if (ret)
		return ret;

	sim_module_scramble(module);
	sim_gpu_create(sim);
	sim_port_init(&spi->port, chip, &dcs_spi_port_ops);
	spi->port.takes_dummy = true;
	sim_dcs_init(&spi->dcs, chip);
	spi->dcs.lost_power = dcs_spi_lost_power;
	spi->dcs.lighting = dcs_spi_lighting;

	return 0;
}

const struct sim_chip_type sim_dcs_spi = {
	.compatible = "evenwear,oled-dcs-spi",
	.width = 240,
	.height = 536,
	.channels = 3,
	.create = dcs_spi_create,
	.spi = dcs_spi_transfer,
	.pins = dcs_spi_pins,
	.frames = sim_glass_frames,
	.draw = dcs_spi_draw,
};
