/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the parts of the board share among themselves. Models need only sim.h.
 */
#ifndef EVENWEAR_SIM_BOARD_H
#define EVENWEAR_SIM_BOARD_H

#include <linux/debugfs.h>
#include <linux/device.h>
#include <linux/of.h>
#include <linux/seq_file.h>

#include "sim.h"

struct platform_driver;

#define SIM_MAX_PULLDOWNS 8
#define SIM_MAX_RAILS	  8
#define SIM_EEPROM_BYTES  4096
#define SIM_EEPROM_PAGE	  32

#define SIM_GPIO_LINES	   32
#define SIM_LINE_MAINS	   0
#define SIM_LINE_INTERRUPT 31

/* Every level on the board has a number. */
enum sim_wire {
	SIM_WIRE_GPIO, /* SIM_GPIO_LINES of them */
	SIM_WIRE_FAST_GPIO = SIM_GPIO_LINES,
	SIM_WIRE_SUPPLY_GOOD, /* the output of the reset IC */
	SIM_WIRE_RAIL, /* SIM_MAX_RAILS of them */
	SIM_WIRES = SIM_WIRE_RAIL + SIM_MAX_RAILS,
};

enum sim_store_state {
	SIM_STORE_BLANK,
	SIM_STORE_VALID,
	SIM_STORE_DAMAGED
};

/**
 * struct sim_memory - what outlives a reboot, given a memory-region
 * @magic: tells a warm boot from a cold one
 * @violations: broken rules so far
 * @pulldown_frames: for the odd rows' gate driver and the even rows'
 * @store_state: of the TCON's own memory
 * @store_position: its content
 * @store_writes: how often it was written
 * @eeprom: the EEPROM's content
 * @eeprom_writes: how often each page was written
 */
struct sim_memory {
	u64 magic;
	u64 violations;
	u64 pulldown_frames[2][SIM_MAX_PULLDOWNS];
	u32 store_state;
	u32 store_position;
	u64 store_writes;
	u8 eeprom[SIM_EEPROM_BYTES];
	u32 eeprom_writes[SIM_EEPROM_BYTES / SIM_EEPROM_PAGE];
};

extern const struct sim_chip_type sim_eeprom_chip;
extern const struct sim_chip_type sim_gpio_rails_chip;
extern const struct sim_chip_type sim_tcon_chip;
extern struct platform_driver sim_display_driver;

/* These run at probe, without the lock. */
int sim_memory_create(struct sim *sim);
int sim_faults_create(struct sim *sim);
int sim_glass_create(struct sim *sim);
int sim_screen_create(struct sim *sim);
int sim_clock_create(struct sim *sim);
int sim_clock_start(struct sim *sim);
int sim_pins_create(struct sim *sim);
int sim_gates_create(struct sim *sim);
int sim_gpio_create(struct sim *sim);
int sim_regulators_create(struct sim *sim);
int sim_buses_create(struct sim *sim);
int sim_display_create(struct sim *sim);

/* board.c */
u32 sim_panel_u32(struct sim *sim, const char *property, u32 fallback);
void *sim_alloc_large(struct sim *sim, size_t count, size_t size);

/* clock.c */
void sim_clock_wake(struct sim *sim);

/* faults.c */
bool sim_is_silent(struct sim *sim);

/* gates.c */
u32 sim_gates_pulldowns(struct sim *sim);
u32 sim_gates_drivers(struct sim *sim);
void sim_gates_drive(struct sim *sim, u32 position, u32 frames_per_turn, u64 frames);

/* gpio.c */
void sim_gpio_drive(struct sim *sim, unsigned int line, bool level);
void sim_gpio_carry_fast_line(struct sim *sim);

/* pins.c */
bool sim_wire_level(struct sim *sim, unsigned int wire);
void sim_wire_set(struct sim *sim, unsigned int wire, bool level);
const struct sim_pin *sim_wire_pin(struct sim *sim, unsigned int wire, bool inverted);
void sim_pin_preset(struct sim *sim, const struct sim_pin *pin, bool on);
unsigned int sim_rails_up(struct sim *sim);

/* screen.c */
void sim_screen_scan_out(struct sim *sim, const void *pixels, u32 pitch, u32 format);
void sim_screen_send(struct sim *sim, bool sending);
void sim_screen_latch(struct sim *sim);
void sim_screen_gamma(struct sim *sim, u16 linear[256]);
void sim_screen_draw(struct sim *sim, const u16 linear[256], u16 *drive);

/* A debugfs file for a number that belongs to the board, read with the clock up to date. */
void sim_debugfs_counter(struct sim *sim, const char *name, const u64 *value);

#endif /* EVENWEAR_SIM_BOARD_H */
