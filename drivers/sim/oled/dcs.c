// SPDX-License-Identifier: GPL-2.0-only
/*
 * The power rules and commands of a DCS AMOLED, from the data sheet of the
 * RM67162, rev. 0.0. One rule is our own: a whole black frame before sleep. A
 * command with no parameters may have a dummy one, as in vendors' sequences.
 */
#include <linux/unaligned.h>
#include <video/mipi_display.h>

#include "dcs.h"

#define RESET_PULSE_US	  10
#define RAIL_US		  10000
#define RESET_ASLEEP_US	  10000
#define RESET_AWAKE_US	  120000
#define SOFT_RESET_FRAMES 10
#define SLEEP_COMMAND_US  5000
#define SLEEP_SETTLE_US	  120000
#define DEFAULT_LAST	  0x18f
#define BRIGHTNESS_ON	  BIT(5)

enum {
	VDDI,
	VDD,
	VBAT
};

enum {
	ALL_PIXELS_OFF = 0x22,
	ALL_PIXELS_ON = 0x23,
	DISPLAY_MODE = 0xc2,
};

static u32 frame_us(const struct sim_dcs *dcs)
{
	return dcs->sim->frame_ns / NSEC_PER_USEC;
}

static u16 full_brightness(const struct sim_dcs *dcs)
{
	return GENMASK(dcs->brightness_bits - 1, 0);
}

static void reset_registers(struct sim_dcs *dcs)
{
	dcs->regs = (struct sim_dcs_registers){
		.format = 0x77,
		.control = 0x28,
		.brightness = full_brightness(dcs),
		.columns.last = DEFAULT_LAST,
		.rows.last = DEFAULT_LAST,
	};
}

static bool has_logic(const bool *up)
{
	return up[VDDI] && up[VDD];
}

static void update_glass(struct sim_dcs *dcs)
{
	sim_glass_set_lit(dcs->sim, dcs->regs.on && dcs->regs.awake && dcs->was_up[VBAT]);
	sim_glass_redraw(dcs->sim);
}

/* Section 8.4. */
static void check_fall(struct sim_dcs *dcs, int rail, bool reset)
{
	if (dcs->regs.awake || sim_within_us(dcs->slept, SLEEP_SETTLE_US))
		sim_violation(dcs->sim, "a rail fell less than 120 ms into sleep");
	else if (dcs->reset && !reset)
		sim_violation(dcs->sim, "a rail fell before reset");

	if (rail == VDDI && dcs->rails[VDD] &&
	    (dcs->rails[VDD]->on || sim_pin_within_us(dcs->rails[VDD], RAIL_US)))
		sim_violation(dcs->sim, "VDDI fell less than 10 ms after VDD");
}

static void assert_reset(struct sim_dcs *dcs)
{
	bool running = dcs->regs.awake || sim_within_us(dcs->slept, SLEEP_SETTLE_US);

	/* A bus that has failed leaves a driver no other way to the dark. */
	if (running && dcs->sim->bus_failures == dcs->bus_failures)
		sim_violation(dcs->sim, "reset less than 120 ms into sleep");

	dcs->reset_us = running ? RESET_AWAKE_US : RESET_ASLEEP_US;
	dcs->reset_since = ktime_get();
	dcs->slept = 0;
}

static void release_reset(struct sim_dcs *dcs)
{
	if (sim_within_us(dcs->reset_since, RESET_PULSE_US))
		sim_violation(dcs->sim, "a reset pulse shorter than 10 us");

	for (int rail = 0; rail < SIM_DCS_RAILS; rail++)
		if (!dcs->was_up[rail] || sim_pin_within_us(dcs->rails[rail], RAIL_US))
			sim_violation(dcs->sim, "reset ended less than 10 ms after a rail rose");

	dcs->needs_reset = false;
	dcs->released = ktime_get();
	dcs->bus_failures = dcs->sim->bus_failures;
}

void sim_dcs_pins(struct sim_chip *chip)
{
	struct sim_dcs *dcs = chip->priv;
	bool reset = sim_line_is_active(dcs->reset);
	bool had_logic = has_logic(dcs->was_up);

	if (reset && !dcs->was_reset)
		assert_reset(dcs);
	if (reset)
		reset_registers(dcs);

	for (int rail = 0; rail < SIM_DCS_RAILS; rail++) {
		bool up = sim_rail_is_up(dcs->rails[rail]);

		if (!up && dcs->was_up[rail])
			check_fall(dcs, rail, reset);
		dcs->was_up[rail] = up;
	}

	if (had_logic && !has_logic(dcs->was_up)) {
		reset_registers(dcs);
		dcs->needs_reset = dcs->reset;
		dcs->reset_us = RESET_ASLEEP_US;
		if (dcs->lost_power)
			dcs->lost_power(dcs);
	}

	if (!reset && dcs->was_reset && has_logic(dcs->was_up))
		release_reset(dcs);
	dcs->was_reset = reset;

	update_glass(dcs);
}

static int count_parameters(const struct sim_dcs *dcs, u8 command)
{
	if (dcs->regs.page)
		return 1;

	switch (command) {
	case MIPI_DCS_NOP:
	case MIPI_DCS_SOFT_RESET:
	case MIPI_DCS_ENTER_SLEEP_MODE:
	case MIPI_DCS_EXIT_SLEEP_MODE:
	case MIPI_DCS_ENTER_NORMAL_MODE:
	case MIPI_DCS_EXIT_INVERT_MODE:
	case MIPI_DCS_ENTER_INVERT_MODE:
	case ALL_PIXELS_OFF:
	case ALL_PIXELS_ON:
	case MIPI_DCS_SET_DISPLAY_OFF:
	case MIPI_DCS_SET_DISPLAY_ON:
	case MIPI_DCS_SET_TEAR_OFF:
	case MIPI_DCS_EXIT_IDLE_MODE:
	case MIPI_DCS_ENTER_IDLE_MODE:
		return 0;
	case MIPI_DCS_SET_TEAR_ON:
	case MIPI_DCS_SET_ADDRESS_MODE:
	case MIPI_DCS_SET_PIXEL_FORMAT:
	case MIPI_DCS_WRITE_CONTROL_DISPLAY:
	case DISPLAY_MODE:
	case SIM_DCS_SPI_MODE:
	case SIM_DCS_PAGE:
		return 1;
	case MIPI_DCS_SET_TEAR_SCANLINE:
		return 2;
	case MIPI_DCS_SET_COLUMN_ADDRESS:
	case MIPI_DCS_SET_PAGE_ADDRESS:
		return 4;
	case MIPI_DCS_SET_DISPLAY_BRIGHTNESS:
		return dcs->brightness_bits > 8 ? 2 : 1;
	case MIPI_DCS_WRITE_MEMORY_START:
	case MIPI_DCS_WRITE_MEMORY_CONTINUE:
		return SIM_PORT_PIXELS;
	default:
		sim_violation(dcs->sim, "command %#04x is unknown, or not modelled", command);
		return SIM_PORT_IGNORED;
	}
}

int sim_dcs_begin(struct sim_dcs *dcs, u8 command)
{
	const char *fault = NULL;

	if (!has_logic(dcs->was_up) || dcs->was_reset || dcs->needs_reset)
		fault = "without power, or before the end of a reset";
	else if (sim_within_us(dcs->released, dcs->reset_us))
		fault = "too soon after a reset";
	else if (sim_within_us(dcs->woken, SLEEP_COMMAND_US) ||
		 sim_within_us(dcs->slept, SLEEP_COMMAND_US))
		fault = "within 5 ms of leaving or entering sleep";

	if (!fault)
		return count_parameters(dcs, command);

	sim_violation(dcs->sim, "command %#04x %s", command, fault);

	return SIM_PORT_IGNORED;
}

static void enter_sleep(struct sim_dcs *dcs)
{
	if (!dcs->regs.awake)
		return;

	if (sim_within_us(dcs->woken, SLEEP_SETTLE_US))
		sim_violation(dcs->sim, "sleep within 120 ms of waking");
	if (dcs->regs.on || sim_within_us(dcs->darkened, 2 * frame_us(dcs)))
		sim_violation(dcs->sim, "sleep before a whole black frame");

	dcs->regs.awake = false;
	dcs->slept = ktime_get();
}

static void display_on(struct sim_dcs *dcs)
{
	if (!dcs->regs.awake || sim_within_us(dcs->woken, SLEEP_SETTLE_US))
		sim_violation(dcs->sim, "display-on less than 120 ms out of sleep");
	if (sim_within_us(dcs->released, SOFT_RESET_FRAMES * frame_us(dcs)))
		sim_violation(dcs->sim, "display-on within 10 frames of a reset");
	if (dcs->lighting)
		dcs->lighting(dcs);

	dcs->regs.on = true;
}

static void soft_reset(struct sim_dcs *dcs)
{
	if (dcs->regs.awake && sim_within_us(dcs->woken, SLEEP_SETTLE_US))
		sim_violation(dcs->sim, "a software reset while it leaves sleep");

	reset_registers(dcs);
	dcs->released = ktime_get();
	dcs->reset_us = SOFT_RESET_FRAMES * frame_us(dcs);
}

static void set_range(struct sim_dcs *dcs, struct sim_range *range, const u8 *parameters)
{
	u32 first = get_unaligned_be16(parameters), last = get_unaligned_be16(parameters + 2);

	if (first > last || first % 2 || last % 2 == 0)
		sim_violation(dcs->sim, "a window from %u to %u; its start and size must be even",
			      first, last);
	else
		*range = (struct sim_range){ first, last, first };
}

static void set_brightness(struct sim_dcs *dcs, const u8 *parameters)
{
	u16 value = dcs->brightness_bits > 8 ? get_unaligned_be16(parameters) : parameters[0];

	if (value > full_brightness(dcs))
		sim_violation(dcs->sim, "brightness %#x has more than %u bits", value,
			      dcs->brightness_bits);
	else
		dcs->regs.brightness = value;
}

static void set_register(struct sim_dcs *dcs, u8 command, const u8 *parameters)
{
	struct sim_dcs_registers *regs = &dcs->regs;

	switch (command) {
	case MIPI_DCS_ENTER_NORMAL_MODE:
	case ALL_PIXELS_OFF:
	case ALL_PIXELS_ON:
		regs->forced = command;
		break;
	case MIPI_DCS_EXIT_INVERT_MODE:
	case MIPI_DCS_ENTER_INVERT_MODE:
		regs->inverted = command == MIPI_DCS_ENTER_INVERT_MODE;
		break;
	case MIPI_DCS_EXIT_IDLE_MODE:
	case MIPI_DCS_ENTER_IDLE_MODE:
		regs->idle = command == MIPI_DCS_ENTER_IDLE_MODE;
		break;
	case MIPI_DCS_SET_COLUMN_ADDRESS:
		set_range(dcs, &regs->columns, parameters);
		break;
	case MIPI_DCS_SET_PAGE_ADDRESS:
		set_range(dcs, &regs->rows, parameters);
		break;
	case MIPI_DCS_SET_ADDRESS_MODE:
		regs->address_mode = parameters[0];
		break;
	case MIPI_DCS_SET_PIXEL_FORMAT:
		regs->format = parameters[0];
		break;
	case MIPI_DCS_SET_DISPLAY_BRIGHTNESS:
		set_brightness(dcs, parameters);
		break;
	case MIPI_DCS_WRITE_CONTROL_DISPLAY:
		regs->control = parameters[0];
		break;
	case SIM_DCS_SPI_MODE:
		regs->spi_mode = parameters[0];
		break;
	}
}

/* What these registers do is not published, so the model only lists the writes. */
static void set_vendor_register(struct sim_dcs_registers *regs, u8 command, u8 value)
{
	const u8 write[] = { regs->page, command, value };

	if (regs->n_vendor_writes < SIM_DCS_VENDOR_WRITES)
		memcpy(regs->vendor_writes[regs->n_vendor_writes++], write, sizeof(write));
}

static int vendor_writes_show(struct seq_file *file, void *unused)
{
	struct sim_dcs *dcs = file->private;

	guard(sim)(dcs->sim);
	for (u32 i = 0; i < dcs->regs.n_vendor_writes; i++)
		seq_printf(file, "%3ph\n", dcs->regs.vendor_writes[i]);

	return 0;
}
DEFINE_SHOW_ATTRIBUTE(vendor_writes);

void sim_dcs_execute(struct sim_dcs *dcs, u8 command, const u8 *parameters)
{
	if (dcs->regs.page && command != SIM_DCS_PAGE) {
		set_vendor_register(&dcs->regs, command, parameters[0]);
		return;
	}

	switch (command) {
	case SIM_DCS_PAGE:
		dcs->regs.page = parameters[0];
		break;
	case MIPI_DCS_SOFT_RESET:
		soft_reset(dcs);
		break;
	case MIPI_DCS_ENTER_SLEEP_MODE:
		enter_sleep(dcs);
		break;
	case MIPI_DCS_EXIT_SLEEP_MODE:
		if (!dcs->regs.awake)
			dcs->woken = ktime_get();
		dcs->regs.awake = true;
		break;
	case MIPI_DCS_SET_DISPLAY_OFF:
		if (dcs->regs.on)
			dcs->darkened = ktime_get();
		dcs->regs.on = false;
		break;
	case MIPI_DCS_SET_DISPLAY_ON:
		display_on(dcs);
		break;
	default:
		set_register(dcs, command, parameters);
	}

	update_glass(dcs);
}

u16 sim_dcs_drive(const struct sim_dcs *dcs, u8 value)
{
	const struct sim_dcs_registers *regs = &dcs->regs;

	if (regs->inverted)
		value = ~value;
	if (regs->idle)
		value = value & BIT(7) ? U8_MAX : 0;
	if (regs->forced == ALL_PIXELS_OFF || regs->forced == ALL_PIXELS_ON)
		value = regs->forced == ALL_PIXELS_ON ? U8_MAX : 0;
	if (!(regs->control & BRIGHTNESS_ON))
		return dcs->light[value];

	return (u32)dcs->light[value] * regs->brightness / full_brightness(dcs);
}

void sim_dcs_init(struct sim_dcs *dcs, struct sim_chip *chip)
{
	static const char *const rail_names[] = { "vddi", "vdd", "vbat" };

	chip->priv = dcs;
	dcs->sim = chip->sim;
	for (int rail = 0; rail < SIM_DCS_RAILS; rail++) {
		dcs->rails[rail] = sim_rail(chip, rail_names[rail]);
		dcs->was_up[rail] = sim_rail_is_up(dcs->rails[rail]);
	}
	dcs->reset = sim_line(chip, "reset", 0);
	dcs->was_reset = sim_line_is_active(dcs->reset);
	dcs->needs_reset = dcs->reset;
	dcs->reset_us = RESET_ASLEEP_US;

	of_property_read_u32(chip->node, "evenwear,brightness-bits", &dcs->brightness_bits);
	dcs->brightness_bits = clamp(dcs->brightness_bits, 8U, 16U);
	sim_video_gamma(chip->sim, dcs->light);

	reset_registers(dcs);
	debugfs_create_file("vendor_writes", 0444, dcs->sim->debugfs, dcs, &vendor_writes_fops);
}
