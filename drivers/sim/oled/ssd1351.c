// SPDX-License-Identifier: GPL-2.0-only
/*
 * The SSD1351, from its data sheet, rev. 1.5. Its glass has red on the SA
 * outputs, and odd and even rows on opposite sides.
 */
#include "ssd.h"

#define SEGMENTS    128
#define COLOUR_SWAP BIT(2)
#define DEPTH_262K  BIT(7)

enum {
	START_SCROLL = 0x9f,
	REMAP = 0xa0,
	PULSES = 0xb8,
	COMMAND_LOCK = 0xfd,
};

/* Tables 9-1 and 9-2. Reading is not possible on the serial port. */
static const struct sim_ssd_command ssd1351_commands[] = {
	{ 0x15, 2 },
	{ 0x75, 2 },
	{ 0x96, 5 },
	{ 0x9e },
	{ 0x9f },
	{ 0xa0, 1 },
	{ 0xa1, 1, { 0x80 } },
	{ 0xa2, 1, { 0x80 }, .guarded = true },
	{ 0xa4 },
	{ 0xa5 },
	{ 0xa6 },
	{ 0xa7 },
	{ 0xab, 1, { 0x3e } },
	{ 0xad },
	{ 0xae },
	{ 0xaf },
	{ 0xb0 },
	{ 0xb1, 1, .guarded = true },
	{ 0xb2, 3, { 0x5b, 0xff, 0xff } },
	{ 0xb3, 1, .guarded = true },
	{ 0xb4, 3, { 0xff, 0xff, 0xff }, { 0xa0, 0xb5, 0x55 } },
	{ 0xb5, 1, { 0xf0 } },
	{ 0xb6, 1, { 0xf0 } },
	{ 0xb8, 63 },
	{ 0xb9 },
	{ 0xbb, 1, { 0xe0 }, .guarded = true },
	{ 0xbe, 1, { 0xf8 }, .guarded = true },
	{ 0xc1, 3, .guarded = true },
	{ 0xc7, 1, { 0xf0 } },
	{ 0xca, 1, { 0x80 } },
	{ 0xd1 },
	{ 0xe3 },
	{ 0xfd, 1 },
};

static void ssd1351_reset(struct sim_ssd *ssd)
{
	static const u8 contrast[] = { 0x8a, 0x51, 0x8a };

	ssd->regs.remap[0] = SIM_SSD_COM_SPLIT;
	ssd->regs.offset = 0x60;
	memcpy(ssd->regs.contrast, contrast, sizeof(contrast));
}

static void set_lock(struct sim_ssd *ssd, u8 key)
{
	if (key == 0x12 || key == 0x16)
		ssd->regs.locked = key == 0x16;
	else if (key == 0xb0 || key == 0xb1)
		ssd->regs.guard_open = key == 0xb1;
	else
		sim_violation(ssd->sim, "%#04x is no key of the command lock", key);
}

static bool ssd1351_execute(struct sim_ssd *ssd, u8 command, const u8 *parameters)
{
	switch (command) {
	case START_SCROLL:
		sim_violation(ssd->sim, "scrolling is not modelled");
		return true;
	case REMAP:
		ssd->regs.remap[0] = parameters[0];
		return true;
	case PULSES:
		sim_ssd_load_pulses(ssd, parameters, ssd->regs.pulses, 2);
		return true;
	case COMMAND_LOCK:
		set_lock(ssd, parameters[0]);
		return true;
	default:
		return false;
	}
}

static u8 widen(u8 five_bits)
{
	return five_bits << 1 | five_bits >> 4;
}

/* Table 8-8: colour C comes first. */
static void ssd1351_pixels(struct sim_ssd *ssd, u8 byte, size_t index)
{
	u8 remap = ssd->regs.remap[0];
	size_t size = remap & DEPTH_262K ? 3 : 2;
	u32 column = ssd->regs.columns.at;
	const u8 *bytes = ssd->bytes;
	u8 abc[3];

	ssd->bytes[index % size] = byte;
	if (index % size < size - 1)
		return;

	if (size == 3) {
		abc[2] = bytes[0] & 0x3f;
		abc[1] = bytes[1] & 0x3f;
		abc[0] = bytes[2] & 0x3f;
	} else {
		abc[2] = widen(bytes[0] >> 3);
		abc[1] = (bytes[0] & 0x07) << 3 | bytes[1] >> 5;
		abc[0] = widen(bytes[1] & 0x1f);
	}

	if (remap & COLOUR_SWAP)
		swap(abc[0], abc[2]);
	if (remap & SIM_SSD_COLUMN_REMAP)
		column = SEGMENTS - 1 - column;

	sim_module_write(&ssd->module, column, ssd->regs.rows.at, abc);
	sim_ssd_next_column(ssd);
}

static u32 ssd1351_com_lines(const struct sim_ssd *ssd)
{
	return ssd->regs.remap[0] & SIM_SSD_COM_SPLIT ? SIM_SSD_ROWS : 0;
}

static const struct sim_ssd_variant ssd1351_variant = {
	.commands = ssd1351_commands,
	.n_commands = ARRAY_SIZE(ssd1351_commands),
	.segments = SEGMENTS,
	.columns = SEGMENTS,
	.top = 63,
	.default_step = 2,
	.reset_us = 2,
	.rated_contrast = { 0xc8, 0x80, 0xc8 },
	.reset = ssd1351_reset,
	.execute = ssd1351_execute,
	.pixels = ssd1351_pixels,
	.com_lines = ssd1351_com_lines,
};

static int ssd1351_create(struct sim_chip *chip)
{
	/* Glass with fewer rows is bonded from COM0, which is at the bottom. */
	const struct sim_module wiring = {
		.row = SIM_SSD_ROWS - min_t(u32, chip->sim->height, SIM_SSD_ROWS),
	};

	return sim_ssd_create(chip, &ssd1351_variant, &wiring);
}

const struct sim_chip_type sim_ssd1351 = {
	.compatible = "evenwear,oled-ssd1351",
	.width = 128,
	.height = 128,
	.channels = 3,
	.create = ssd1351_create,
	.spi = sim_ssd_spi,
	.pins = sim_ssd_pins,
	.frames = sim_glass_frames,
	.draw = sim_ssd_draw,
};
