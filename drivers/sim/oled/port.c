// SPDX-License-Identifier: GPL-2.0-only
/*
 * The four-wire serial port: a byte is a command while D/C is low, and else a
 * parameter or a part of a pixel. Chip select may come and go between bytes.
 */
#include "model.h"

void sim_port_init(struct sim_port *port, struct sim_chip *chip, const struct sim_port_ops *ops)
{
	port->ops = ops;
	port->dc = sim_line(chip, "dc", 0);
}

void sim_port_reset(struct sim_port *port)
{
	port->expected = 0;
	port->count = 0;
}

static void take_command(struct sim_port *port, struct sim_chip *chip, u8 command)
{
	struct sim *sim = chip->sim;

	/* The driver is not to blame for a transfer that the bus lost. */
	if (port->expected > 0 && port->count < port->expected &&
	    port->bus_failures == sim->bus_failures)
		sim_violation(sim, "command %#04x got %zu of its %d parameters", port->command,
			      port->count, port->expected);

	port->command = command;
	port->count = 0;
	port->bus_failures = sim->bus_failures;
	port->expected = port->ops->begin(chip, command);
	if (!port->expected)
		port->ops->execute(chip, command, port->parameters);
}

static void take_data(struct sim_port *port, struct sim_chip *chip, u8 byte)
{
	if (port->expected == SIM_PORT_IGNORED)
		return;

	if (port->expected == SIM_PORT_PIXELS) {
		port->ops->pixels(chip, byte, port->count++);
		return;
	}

	if (port->takes_dummy && !port->expected && !port->count) {
		port->count++;
		return;
	}

	if (port->count >= port->expected) {
		sim_violation(chip->sim, "more than %d parameters after command %#04x",
			      port->expected, port->command);
		port->expected = SIM_PORT_IGNORED;
		return;
	}

	port->parameters[port->count++] = byte;
	if (port->count == port->expected)
		port->ops->execute(chip, port->command, port->parameters);
}

void sim_port_receive(struct sim_port *port, struct sim_chip *chip, const u8 *bytes, size_t count)
{
	bool data = sim_line_is_active(port->dc);

	for (size_t i = 0; i < count; i++) {
		if (data)
			take_data(port, chip, bytes[i]);
		else
			take_command(port, chip, bytes[i]);
	}

	sim_glass_redraw(chip->sim);
}
