/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The model of a DCS AMOLED, apart from where its pixels come from.
 */
#ifndef EVENWEAR_SIM_OLED_DCS_H
#define EVENWEAR_SIM_OLED_DCS_H

#include "../base/video.h"
#include "model.h"

#define SIM_DCS_RAILS	      3
#define SIM_DCS_VENDOR_WRITES 64

/* Raydium's own commands. */
#define SIM_DCS_SPI_MODE 0xc4
#define SIM_DCS_PAGE	 0xfe

/* Bits of the address mode. */
#define SIM_DCS_FLIP_ROWS    BIT(7)
#define SIM_DCS_FLIP_COLUMNS BIT(6)
#define SIM_DCS_EXCHANGE     BIT(5)
#define SIM_DCS_BGR	     BIT(3)

/**
 * struct sim_dcs_registers - all that a reset clears
 * @page: 0 for the standard commands, or one of the vendor's
 * @awake: out of sleep
 * @on: the display is on
 * @idle: only the top bit of each colour shows
 * @inverted: the picture is
 * @forced: the last of all-off, all-on and normal mode, or 0
 * @address_mode: the parameter of 36h
 * @format: of 3Ah
 * @control: of 53h
 * @spi_mode: of C4h
 * @brightness: of 51h
 * @columns: the window
 * @rows: likewise
 * @vendor_writes: the page, register and value of the first writes to other pages
 * @n_vendor_writes: how many it holds
 */
struct sim_dcs_registers {
	u8 page;
	bool awake;
	bool on;
	bool idle;
	bool inverted;
	u8 forced;
	u8 address_mode;
	u8 format;
	u8 control;
	u8 spi_mode;
	u16 brightness;
	struct sim_range columns;
	struct sim_range rows;
	u8 vendor_writes[SIM_DCS_VENDOR_WRITES][3];
	u32 n_vendor_writes;
};

/**
 * struct sim_dcs - one chip
 * @sim: the board
 * @rails: VDDI, VDD and VBAT
 * @reset: RESX
 * @was_up: the rails, as last seen
 * @was_reset: RESX, likewise
 * @needs_reset: it has had no reset since power-on
 * @reset_us: how long the last reset takes to complete
 * @reset_since: when RESX was asserted
 * @released: when it was released, or a software reset came
 * @woken: when it last left sleep
 * @darkened: when the display last went off
 * @slept: when it last went to sleep
 * @bus_failures: the board's count at the last reset
 * @brightness_bits: the width of the brightness register
 * @light: the drive for each 8-bit value
 * @regs: its registers
 * @lost_power: called when the RAM's contents go; may be NULL
 * @lighting: called at display-on, to check the pixels; may be NULL
 */
struct sim_dcs {
	struct sim *sim;
	const struct sim_pin *rails[SIM_DCS_RAILS];
	const struct sim_pin *reset;
	bool was_up[SIM_DCS_RAILS];
	bool was_reset;
	bool needs_reset;
	u32 reset_us;
	ktime_t reset_since;
	ktime_t released;
	ktime_t woken;
	ktime_t darkened;
	ktime_t slept;
	u64 bus_failures;
	u32 brightness_bits;
	u16 light[256];
	struct sim_dcs_registers regs;
	void (*lost_power)(struct sim_dcs *dcs);
	void (*lighting)(struct sim_dcs *dcs);
};

/* The chip's private data start with its &struct sim_dcs. */
void sim_dcs_init(struct sim_dcs *dcs, struct sim_chip *chip);
void sim_dcs_pins(struct sim_chip *chip);

/* Returns the command's number of parameters, or SIM_PORT_IGNORED after a violation. */
int sim_dcs_begin(struct sim_dcs *dcs, u8 command);
void sim_dcs_execute(struct sim_dcs *dcs, u8 command, const u8 *parameters);
u16 sim_dcs_drive(const struct sim_dcs *dcs, u8 value);

#endif /* EVENWEAR_SIM_OLED_DCS_H */
