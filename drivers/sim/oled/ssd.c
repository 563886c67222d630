// SPDX-License-Identifier: GPL-2.0-only
/*
 * The power rules, shared commands and scan of the SSD1351 (data sheet rev. 1.5)
 * and the SSD1322 (rev. 1.2). Section numbers are the same in both.
 */
#include <linux/bitfield.h>
#include <linux/math64.h>

#include "ssd.h"

/* Section 8.9. */
#define VDD_SETTLE_US	 1000
#define FIRST_COMMAND_US 300000

#define LONGEST_PULSE 180
#define LEAST_MUX     16
#define MASTER_STEPS  16
#define ADDRESS_MASK  0x7f
#define LOW_NIBBLE    GENMASK(3, 0)
#define HIGH_NIBBLE   GENMASK(7, 4)

enum {
	COLUMN_ADDRESS = 0x15,
	WRITE_RAM = 0x5c,
	ROW_ADDRESS = 0x75,
	START_LINE = 0xa1,
	DISPLAY_OFFSET = 0xa2,
	ALL_OFF = 0xa4,
	ALL_ON = 0xa5,
	NORMAL = 0xa6,
	INVERSE = 0xa7,
	FUNCTION = 0xab,
	SLEEP = 0xae,
	WAKE = 0xaf,
	PHASES = 0xb1,
	CLOCK = 0xb3,
	BUILT_IN_PULSES = 0xb9,
	CONTRAST = 0xc1,
	MASTER_CONTRAST = 0xc7,
	MUX_RATIO = 0xca,
	COMMAND_LOCK = 0xfd,
};

static void use_built_in_pulses(struct sim_ssd *ssd)
{
	for (u8 level = 1; level <= ssd->variant->top; level++)
		ssd->regs.pulses[level] = (level - 1) * ssd->variant->default_step;
}

static void reset_registers(struct sim_ssd *ssd)
{
	ssd->regs = (struct sim_ssd_registers){
		.columns.last = ssd->variant->columns - 1,
		.rows.last = SIM_SSD_ROWS - 1,
		.partial.last = SIM_SSD_ROWS - 1,
		.mux = SIM_SSD_ROWS,
		.mode = NORMAL,
		.master = MASTER_STEPS,
	};
	use_built_in_pulses(ssd);
	ssd->variant->reset(ssd);
	sim_port_reset(&ssd->port);
}

static void update_glass(struct sim_ssd *ssd)
{
	sim_glass_set_lit(ssd->sim, ssd->regs.on && sim_rail_is_up(ssd->vcc));
	sim_glass_redraw(ssd->sim);
}

/* Reset counts from when the internal VDD is stable. */
static bool reset_has_lasted(const struct sim_ssd *ssd)
{
	u32 us = ssd->variant->reset_us;

	return !sim_within_us(ssd->reset_since, us) &&
	       !sim_pin_within_us(ssd->vci, VDD_SETTLE_US + us);
}

static void check_vcc(struct sim_ssd *ssd, bool vci, bool vcc)
{
	if (!ssd->vcc)
		return;

	if (vcc && !vci && (ssd->was.vci || !ssd->was.vcc))
		sim_violation(ssd->sim, "VCC is up without VCI");
	else if (vcc && !ssd->was.vcc && ssd->needs_reset &&
		 !(ssd->was.reset && reset_has_lasted(ssd)))
		sim_violation(ssd->sim, "VCC rose before the chip was reset");

	if (!vcc && ssd->was.vcc && ssd->regs.on)
		sim_violation(ssd->sim, "VCC fell with the display on");
}

void sim_ssd_pins(struct sim_chip *chip)
{
	struct sim_ssd *ssd = chip->priv;
	bool vci = sim_rail_is_up(ssd->vci);
	bool vcc = sim_rail_is_up(ssd->vcc);
	bool reset = sim_line_is_active(ssd->reset);

	if (vci == ssd->was.vci && vcc == ssd->was.vcc && reset == ssd->was.reset)
		return;

	if (vci && !ssd->was.vci) {
		sim_module_scramble(&ssd->module);
		ssd->needs_reset = ssd->reset;
	}
	check_vcc(ssd, vci, vcc);

	if (reset && !ssd->was.reset)
		ssd->reset_since = ktime_get();
	if (vci && !reset && ssd->was.reset) {
		if (!reset_has_lasted(ssd))
			sim_violation(ssd->sim, "the reset pulse was too early or too short");
		ssd->needs_reset = false;
	}

	if (!vci || reset)
		reset_registers(ssd);

	ssd->was.vci = vci;
	ssd->was.vcc = vcc;
	ssd->was.reset = reset;
	update_glass(ssd);
}

/* Sections 10.1.6 to 10.1.8. Returns the row of the RAM, or -1 for none. */
static int row_on_glass(const struct sim_ssd *ssd, u32 y)
{
	const struct sim_ssd_registers *regs = &ssd->regs;
	u32 lines = ssd->variant->com_lines(ssd);
	u32 from_top = ssd->module.row + y;
	u32 line;

	if (from_top >= lines)
		return -1;

	/* Modules have the chip at the top, and COM0 at the bottom. */
	line = (lines - 1 - from_top + regs->offset) % SIM_SSD_ROWS;
	if (line >= regs->mux)
		return -1;
	if (regs->remap[0] & SIM_SSD_COM_REMAP)
		line = regs->mux - 1 - line;
	if (line < regs->partial.first || line > regs->partial.last)
		return -1;

	return (line + regs->start_line) % SIM_SSD_ROWS;
}

static bool shows_noise(const struct sim_ssd *ssd)
{
	const struct sim_module *module = &ssd->module;

	for (u32 y = 0; y < ssd->sim->height; y++) {
		int row = row_on_glass(ssd, y);

		for (u32 nth = 0; row >= 0 && nth < ssd->sim->width * module->span; nth++) {
			int segment = sim_module_column(module, nth);

			if (segment >= 0 && !sim_module_written(module, segment, row))
				return true;
		}
	}

	return false;
}

static void wake(struct sim_ssd *ssd)
{
	if (!sim_rail_is_up(ssd->vcc))
		sim_violation(ssd->sim, "display-on without VCC");
	if (ssd->regs.regulator_off)
		sim_violation(ssd->sim, "display-on with the VDD regulator off");
	if (!ssd->variant->com_lines(ssd))
		sim_violation(ssd->sim,
			      "display-on with a COM layout that the glass does not have");
	if (shows_noise(ssd))
		sim_violation(ssd->sim, "display-on with RAM that was never written");

	ssd->regs.on = true;
}

static void set_range(struct sim_ssd *ssd, struct sim_range *range, const u8 *parameters, u32 size)
{
	u32 first = parameters[0] & ADDRESS_MASK, last = parameters[1] & ADDRESS_MASK;

	if (first > last || last >= size || (parameters[0] | parameters[1]) > ADDRESS_MASK)
		sim_violation(ssd->sim, "a window from %u to %u in a RAM of %u", parameters[0],
			      parameters[1], size);
	else
		*range = (struct sim_range){ first, last, first };
}

static void set_contrast(struct sim_ssd *ssd, const u8 *parameters)
{
	for (u32 c = 0; c < 3 && ssd->variant->rated_contrast[c]; c++) {
		if (parameters[c] > ssd->variant->rated_contrast[c])
			sim_violation(ssd->sim, "contrast %#x is more than the glass is made for",
				      parameters[c]);
		ssd->regs.contrast[c] = min(parameters[c], ssd->variant->rated_contrast[c]);
	}
}

/* Section 8.8. */
void sim_ssd_load_pulses(struct sim_ssd *ssd, const u8 *parameters, u8 *pulses, u8 least_step)
{
	for (u8 i = 0; i < ssd->variant->top; i++) {
		if (parameters[i] > LONGEST_PULSE ||
		    (i && parameters[i] < parameters[i - 1] + least_step)) {
			sim_violation(ssd->sim, "grey %u has a pulse of %u clocks", i + 1,
				      parameters[i]);
			return;
		}
	}

	memcpy(pulses + 1, parameters, ssd->variant->top);
}

static bool value_is_valid(u8 command, u8 value)
{
	switch (command) {
	case PHASES:
		return FIELD_GET(LOW_NIBBLE, value) >= 2 && FIELD_GET(HIGH_NIBBLE, value) >= 3;
	case CLOCK:
		return FIELD_GET(LOW_NIBBLE, value) <= 10;
	case MUX_RATIO:
		return value + 1 >= LEAST_MUX;
	default:
		return true;
	}
}

static void execute_shared(struct sim_ssd *ssd, u8 command, const u8 *parameters)
{
	struct sim_ssd_registers *regs = &ssd->regs;

	switch (command) {
	case COLUMN_ADDRESS:
		set_range(ssd, &regs->columns, parameters, ssd->variant->columns);
		break;
	case ROW_ADDRESS:
		set_range(ssd, &regs->rows, parameters, SIM_SSD_ROWS);
		break;
	case START_LINE:
		regs->start_line = parameters[0];
		break;
	case DISPLAY_OFFSET:
		regs->offset = parameters[0];
		break;
	case ALL_OFF ... INVERSE:
		regs->mode = command;
		break;
	case FUNCTION:
		regs->regulator_off = !(parameters[0] & BIT(0));
		break;
	case SLEEP:
		regs->on = false;
		break;
	case WAKE:
		wake(ssd);
		break;
	case BUILT_IN_PULSES:
		use_built_in_pulses(ssd);
		break;
	case CONTRAST:
		set_contrast(ssd, parameters);
		break;
	case MASTER_CONTRAST:
		regs->master = parameters[0] + 1;
		break;
	case MUX_RATIO:
		regs->mux = parameters[0] + 1;
		break;
	}
}

static const struct sim_ssd_command *find_command(const struct sim_ssd *ssd, u8 code)
{
	for (size_t i = 0; i < ssd->variant->n_commands; i++)
		if (ssd->variant->commands[i].code == code)
			return &ssd->variant->commands[i];

	return NULL;
}

static int ssd_begin(struct sim_chip *chip, u8 code)
{
	struct sim_ssd *ssd = chip->priv;
	const struct sim_ssd_command *command = find_command(ssd, code);

	if (ssd->regs.locked && code != COMMAND_LOCK)
		sim_violation(ssd->sim, "command %#04x while the chip is locked", code);
	else if (code == WRITE_RAM && ssd->regs.regulator_off)
		sim_violation(ssd->sim, "a write to the RAM with the VDD regulator off");
	else if (code == WRITE_RAM)
		return SIM_PORT_PIXELS;
	else if (!command)
		sim_violation(ssd->sim, "no command %#04x on the serial port", code);
	else if (command->guarded && !ssd->regs.guard_open)
		sim_violation(ssd->sim, "command %#04x has not been made accessible", code);
	else
		return command->count;

	return SIM_PORT_IGNORED;
}

static void ssd_execute(struct sim_chip *chip, u8 code, const u8 *parameters)
{
	struct sim_ssd *ssd = chip->priv;
	const struct sim_ssd_command *command = find_command(ssd, code);

	for (size_t i = 0; i < min_t(size_t, command->count, ARRAY_SIZE(command->fixed)); i++) {
		if ((parameters[i] & command->fixed[i]) != command->value[i] ||
		    !value_is_valid(code, parameters[i])) {
			sim_violation(ssd->sim, "%#04x is no valid parameter of command %#04x",
				      parameters[i], code);
			return;
		}
	}

	if (!ssd->variant->execute(ssd, code, parameters))
		execute_shared(ssd, code, parameters);
	update_glass(ssd);
}

static void ssd_pixels(struct sim_chip *chip, u8 byte, size_t index)
{
	struct sim_ssd *ssd = chip->priv;

	ssd->variant->pixels(ssd, byte, index);
}

void sim_ssd_next_column(struct sim_ssd *ssd)
{
	if (ssd->regs.remap[0] & SIM_SSD_VERTICAL)
		sim_range_step(&ssd->regs.rows, &ssd->regs.columns);
	else
		sim_range_step(&ssd->regs.columns, &ssd->regs.rows);
}

static const struct sim_port_ops ssd_port_ops = {
	.begin = ssd_begin,
	.execute = ssd_execute,
	.pixels = ssd_pixels,
};

void sim_ssd_spi(struct sim_chip *chip, const u8 *tx, u8 *rx, size_t len)
{
	struct sim_ssd *ssd = chip->priv;

	if (!ssd->was.vci || ssd->was.reset)
		sim_violation(ssd->sim, "a transfer with VCI down or reset asserted");
	else if (ssd->needs_reset)
		sim_violation(ssd->sim, "a transfer before the first reset");
	else if (sim_pin_within_us(ssd->vci, FIRST_COMMAND_US))
		sim_violation(ssd->sim, "a transfer within 300 ms of VCI");
	else
		sim_port_receive(&ssd->port, chip, tx, len);
}

static u8 shown_level(const struct sim_ssd *ssd, u8 level)
{
	u8 top = ssd->variant->top;

	switch (ssd->regs.mode) {
	case ALL_OFF:
		return 0;
	case ALL_ON:
		return top;
	case INVERSE:
		return top - (level & top);
	default:
		return level & top;
	}
}

/* A row lasts as long as the longest pulse, so that one is full drive. */
static void tabulate(const struct sim_ssd *ssd, u32 output, u16 *drives)
{
	const struct sim_ssd_registers *regs = &ssd->regs;
	u8 top = ssd->variant->top;
	u32 full = regs->pulses[top] * ssd->variant->rated_contrast[output] * MASTER_STEPS;

	for (u32 level = 0; level <= top; level++) {
		u32 charge = regs->pulses[level] * regs->contrast[output] * regs->master;

		drives[level] = full ? DIV_ROUND_CLOSEST_ULL((u64)charge * SIM_ONE, full) : 0;
	}
}

static u16 pixel_drive(const struct sim_ssd *ssd, const u16 *drives, u32 x, u32 row, u32 output)
{
	const struct sim_module *module = &ssd->module;
	u32 sum = 0;

	for (u32 i = 0; i < module->span; i++) {
		int segment = sim_module_column(module, x * module->span + i);

		if (segment >= 0)
			sum += drives[shown_level(ssd,
						  sim_module_pixel(module, segment, row)[output])];
	}

	return sum / module->span;
}

static void draw_channel(const struct sim_ssd *ssd, u32 channel, u16 *drive)
{
	const struct sim_module *module = &ssd->module;
	const struct sim *sim = ssd->sim;
	u32 output = module->bgr && sim->channels == 3 ? 2 - channel : channel;
	u16 drives[ARRAY_SIZE(ssd->regs.pulses)];

	tabulate(ssd, output, drives);

	for (u32 y = 0; y < sim->height; y++) {
		int row = row_on_glass(ssd, y);

		for (u32 x = 0; row >= 0 && x < sim->width; x++)
			drive[(y * sim->width + x) * sim->channels + channel] =
				pixel_drive(ssd, drives, x, row, output);
	}
}

void sim_ssd_draw(struct sim_chip *chip, u16 *drive)
{
	for (u32 channel = 0; channel < min(chip->sim->channels, 3U); channel++)
		draw_channel(chip->priv, channel, drive);
}

int sim_ssd_create(struct sim_chip *chip, const struct sim_ssd_variant *variant,
		   const struct sim_module *wiring)
{
	struct sim_ssd *ssd = devm_kzalloc(chip->sim->dev, sizeof(*ssd), GFP_KERNEL);
	int ret;

	if (!ssd)
		return -ENOMEM;

	chip->priv = ssd;
	ssd->sim = chip->sim;
	ssd->variant = variant;
	ssd->module = *wiring;
	sim_module_wire(&ssd->module, chip);
	ret = sim_module_alloc(&ssd->module, variant->segments, SIM_SSD_ROWS);
	if (ret)
		return ret;

	ssd->vci = sim_rail(chip, "vci");
	ssd->vcc = sim_rail(chip, "vcc");
	ssd->reset = sim_line(chip, "reset", 0);
	ssd->was.vci = sim_rail_is_up(ssd->vci);
	ssd->was.vcc = sim_rail_is_up(ssd->vcc);
	ssd->was.reset = sim_line_is_active(ssd->reset);
	ssd->needs_reset = ssd->reset;

	sim_gpu_create(chip->sim);
	sim_port_init(&ssd->port, chip, &ssd_port_ops);
	sim_module_scramble(&ssd->module);
	reset_registers(ssd);

	return 0;
}
