/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The rails and lines between the devices. A change reaches every chip's @pins.
 */
#ifndef EVENWEAR_SIM_WIRES_H
#define EVENWEAR_SIM_WIRES_H

#include "sim.h"

#define SIM_MAX_RAILS	   8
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

/**
 * struct sim_pin - a rail or a GPIO line, as one chip sees it
 * @on: the rail is up, or the line is active by the polarity in the chip's node
 * @changed: when @on last changed
 */
struct sim_pin {
	bool on;
	ktime_t changed;
};

/* For @create. They give NULL where the chip's node has no such property. */
const struct sim_pin *sim_rail(struct sim_chip *chip, const char *name);
const struct sim_pin *sim_line(struct sim_chip *chip, const char *name, int index);

/* A rail that is not in the device tree is always up, and a line inactive. */
static inline bool sim_rail_is_up(const struct sim_pin *rail)
{
	return !rail || rail->on;
}

static inline bool sim_line_is_active(const struct sim_pin *line)
{
	return line && line->on;
}

bool sim_wire_level(struct sim *sim, unsigned int wire);
void sim_wire_set(struct sim *sim, unsigned int wire, bool level);
void sim_pin_preset(struct sim *sim, const struct sim_pin *pin, bool on);
int sim_wires_create(struct sim *sim);

#endif /* EVENWEAR_SIM_WIRES_H */
