/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the models of the SSD1351 and the SSD1322 share.
 */
#ifndef EVENWEAR_SIM_OLED_SSD_H
#define EVENWEAR_SIM_OLED_SSD_H

#include "model.h"

#define SIM_SSD_ROWS 128

/* Bits of the first parameter of command A0h. */
#define SIM_SSD_VERTICAL     BIT(0)
#define SIM_SSD_COLUMN_REMAP BIT(1)
#define SIM_SSD_COM_REMAP    BIT(4)
#define SIM_SSD_COM_SPLIT    BIT(5)

struct sim_ssd;

/**
 * struct sim_ssd_command - a row of the data sheet's command table
 * @code: the command
 * @count: its parameters
 * @fixed: bits of the first three that have only one legal value
 * @value: that value
 * @guarded: it takes a second unlock
 */
struct sim_ssd_command {
	u8 code;
	u8 count;
	u8 fixed[3];
	u8 value[3];
	bool guarded;
};

/**
 * struct sim_ssd_variant - one of the two chips
 * @commands: its table, but for the RAM commands
 * @n_commands: rows in that
 * @segments: pixels in a row of its RAM
 * @columns: addresses in a row
 * @top: its highest grey level
 * @default_step: clocks between levels in the built-in grey table
 * @reset_us: the shortest reset pulse
 * @rated_contrast: the most that the glass is made for, on each output
 * @reset: sets the registers whose reset values differ between the two
 * @execute: carries out its own commands; returns false for a shared one
 * @pixels: takes a byte for the RAM
 * @com_lines: how many the glass takes up, or 0 if the scan does not suit it
 */
struct sim_ssd_variant {
	const struct sim_ssd_command *commands;
	size_t n_commands;
	u32 segments;
	u32 columns;
	u8 top;
	u8 default_step;
	u32 reset_us;
	u8 rated_contrast[3];
	void (*reset)(struct sim_ssd *ssd);
	bool (*execute)(struct sim_ssd *ssd, u8 command, const u8 *parameters);
	void (*pixels)(struct sim_ssd *ssd, u8 byte, size_t index);
	u32 (*com_lines)(const struct sim_ssd *ssd);
};

/**
 * struct sim_ssd_registers - all that a reset clears
 * @columns: the window
 * @rows: likewise
 * @remap: the parameters of A0h
 * @start_line: the row of the RAM that is scanned first
 * @offset: moves the scan along the COM lines
 * @mux: rows scanned
 * @mode: the last of commands A4h to A7h
 * @partial: the rows that partial mode shows
 * @contrast: of each output
 * @master: sixteenths of that
 * @pulses: clocks of current for each grey level
 * @new_pulses: a table that waits to be enabled
 * @locked: only the lock command is heard
 * @guard_open: the guarded commands are heard
 * @regulator_off: there is no VDD
 * @on: not asleep
 */
struct sim_ssd_registers {
	struct sim_range columns;
	struct sim_range rows;
	u8 remap[2];
	u8 start_line;
	u8 offset;
	u8 mux;
	u8 mode;
	struct sim_range partial;
	u8 contrast[3];
	u8 master;
	u8 pulses[64];
	u8 new_pulses[64];
	bool locked;
	bool guard_open;
	bool regulator_off;
	bool on;
};

/**
 * struct sim_ssd - one chip
 * @sim: the board
 * @variant: which
 * @module: its RAM and glass
 * @port: its serial port
 * @vci: the logic supply
 * @vcc: the panel supply
 * @reset: RES#
 * @was: those three, as last seen
 * @reset_since: when reset was asserted
 * @needs_reset: it has had no reset since power-on
 * @bytes: the part of a column that has come
 * @regs: its registers
 */
struct sim_ssd {
	struct sim *sim;
	const struct sim_ssd_variant *variant;
	struct sim_module module;
	struct sim_port port;
	const struct sim_pin *vci;
	const struct sim_pin *vcc;
	const struct sim_pin *reset;
	struct {
		bool vci, vcc, reset;
	} was;
	ktime_t reset_since;
	bool needs_reset;
	u8 bytes[3];
	struct sim_ssd_registers regs;
};

/* @wiring is how the glass is bonded where the node gives no offsets. */
int sim_ssd_create(struct sim_chip *chip, const struct sim_ssd_variant *variant,
		   const struct sim_module *wiring);
void sim_ssd_spi(struct sim_chip *chip, const u8 *tx, u8 *rx, size_t len);
void sim_ssd_pins(struct sim_chip *chip);
void sim_ssd_draw(struct sim_chip *chip, u16 *drive);

void sim_ssd_next_column(struct sim_ssd *ssd);
void sim_ssd_load_pulses(struct sim_ssd *ssd, const u8 *parameters, u8 *pulses, u8 least_step);

#endif /* EVENWEAR_SIM_OLED_SSD_H */
