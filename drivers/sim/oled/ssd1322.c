// SPDX-License-Identifier: GPL-2.0-only
/*
 * The SSD1322, from its data sheet, rev. 1.2. Its glass is bonded to the middle
 * segments, and to both sets of COM lines if it has no more than 64 rows. A
 * pixel that two segments feed takes half of its current from each.
 */
#include "ssd.h"

#define SEGMENTS	    480
#define SEGMENTS_PER_COLUMN 4
#define DUAL_COM_ROWS	    64
#define NIBBLE_REMAP	    BIT(2)
#define DUAL_COM	    BIT(4)
#define LOCKED		    BIT(2)

enum {
	ENABLE_PULSES = 0x00,
	REMAP = 0xa0,
	ENTER_PARTIAL = 0xa8,
	EXIT_PARTIAL = 0xa9,
	PULSES = 0xb8,
	COMMAND_LOCK = 0xfd,
};

/* Table 9-1. Reading is not possible on the serial port. */
static const struct sim_ssd_command ssd1322_commands[] = {
	{ 0x00 },
	{ 0x15, 2 },
	{ 0x75, 2 },
	{ 0xa0, 2, { 0xc8, 0x2f }, { 0x00, 0x01 } },
	{ 0xa1, 1, { 0x80 } },
	{ 0xa2, 1, { 0x80 } },
	{ 0xa4 },
	{ 0xa5 },
	{ 0xa6 },
	{ 0xa7 },
	{ 0xa8, 2, { 0x80, 0x80 } },
	{ 0xa9 },
	{ 0xab, 1, { 0xfe } },
	{ 0xae },
	{ 0xaf },
	{ 0xb1, 1 },
	{ 0xb3, 1 },
	{ 0xb4, 2, { 0xfd, 0x07 }, { 0xa0, 0x05 } },
	{ 0xb5, 1, { 0xf0 } },
	{ 0xb6, 1, { 0xf0 } },
	{ 0xb8, 15 },
	{ 0xb9 },
	{ 0xbb, 1, { 0xe0 } },
	{ 0xbe, 1, { 0xf8 } },
	{ 0xc1, 1 },
	{ 0xc7, 1, { 0xf0 } },
	{ 0xca, 1, { 0x80 } },
	{ 0xd1, 2, { 0xff, 0xff }, { 0xa2, 0x20 } },
	{ 0xfd, 1, { 0xfb }, { 0x12 } },
};

static void ssd1322_reset(struct sim_ssd *ssd)
{
	ssd->regs.contrast[0] = 0x7f;
	memcpy(ssd->regs.new_pulses, ssd->regs.pulses, sizeof(ssd->regs.pulses));
}

static bool ssd1322_execute(struct sim_ssd *ssd, u8 command, const u8 *parameters)
{
	struct sim_ssd_registers *regs = &ssd->regs;

	switch (command) {
	case ENABLE_PULSES:
		memcpy(regs->pulses, regs->new_pulses, sizeof(regs->pulses));
		return true;
	case REMAP:
		memcpy(regs->remap, parameters, sizeof(regs->remap));
		return true;
	case ENTER_PARTIAL:
		if (parameters[0] > parameters[1])
			sim_violation(ssd->sim, "a partial display that ends before it starts");
		regs->partial = (struct sim_range){ parameters[0], parameters[1] };
		return true;
	case EXIT_PARTIAL:
		regs->partial = (struct sim_range){ 0, SIM_SSD_ROWS - 1 };
		return true;
	case PULSES:
		sim_ssd_load_pulses(ssd, parameters, regs->new_pulses, 1);
		return true;
	case COMMAND_LOCK:
		regs->locked = parameters[0] & LOCKED;
		return true;
	default:
		return false;
	}
}

/* Figure 10-5. A column is stored only once both of its bytes have come. */
static void ssd1322_pixels(struct sim_ssd *ssd, u8 byte, size_t index)
{
	u8 remap = ssd->regs.remap[0];
	u16 word = ssd->bytes[0] << 8 | byte;

	if (index % 2 == 0) {
		ssd->bytes[0] = byte;
		return;
	}

	for (u32 i = 0; i < SEGMENTS_PER_COLUMN; i++) {
		u32 nibble = remap & NIBBLE_REMAP ? SEGMENTS_PER_COLUMN - 1 - i : i;
		u32 segment = ssd->regs.columns.at * SEGMENTS_PER_COLUMN + i;
		const u8 levels[3] = { word >> 4 * nibble & 0x0f };

		if (remap & SIM_SSD_COLUMN_REMAP)
			segment = SEGMENTS - 1 - segment;
		sim_module_write(&ssd->module, segment, ssd->regs.rows.at, levels);
	}
	sim_ssd_next_column(ssd);
}

static u32 ssd1322_com_lines(const struct sim_ssd *ssd)
{
	bool wired_dual = ssd->module.row + ssd->sim->height <= DUAL_COM_ROWS;
	bool dual = ssd->regs.remap[1] & DUAL_COM;

	if (dual != wired_dual || ssd->regs.remap[0] & SIM_SSD_COM_SPLIT ||
	    (dual && ssd->regs.mux > DUAL_COM_ROWS))
		return 0;

	return dual ? DUAL_COM_ROWS : SIM_SSD_ROWS;
}

static const struct sim_ssd_variant ssd1322_variant = {
	.commands = ssd1322_commands,
	.n_commands = ARRAY_SIZE(ssd1322_commands),
	.segments = SEGMENTS,
	.columns = SEGMENTS / SEGMENTS_PER_COLUMN,
	.top = 15,
	.default_step = 8,
	.reset_us = 100,
	.rated_contrast = { 0x9f },
	.reset = ssd1322_reset,
	.execute = ssd1322_execute,
	.pixels = ssd1322_pixels,
	.com_lines = ssd1322_com_lines,
};

static int ssd1322_create(struct sim_chip *chip)
{
	struct sim_module wiring = {
		.mirrored = of_property_read_bool(chip->node, "evenwear,mirrored"),
	};
	u32 spare;

	of_property_read_u32(chip->node, "evenwear,segments-per-pixel", &wiring.span);
	wiring.span = clamp(wiring.span, 1U, 2U);
	spare = SEGMENTS - min_t(u32, chip->sim->width * wiring.span, SEGMENTS);
	wiring.column = rounddown(spare / 2, SEGMENTS_PER_COLUMN);

	return sim_ssd_create(chip, &ssd1322_variant, &wiring);
}

const struct sim_chip_type sim_ssd1322 = {
	.compatible = "evenwear,oled-ssd1322",
	.width = 256,
	.height = 64,
	.channels = 1,
	.create = ssd1322_create,
	.spi = sim_ssd_spi,
	.pins = sim_ssd_pins,
	.frames = sim_glass_frames,
	.draw = sim_ssd_draw,
};
