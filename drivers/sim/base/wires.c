// SPDX-License-Identifier: GPL-2.0-only
/*
 * The wires of the board, and how each chip's node connects it to them.
 */
#include <dt-bindings/gpio/gpio.h>

#include "wires.h"

/* Each wire, as it looks to a chip that takes it straight and to one that inverts it. */
struct sim_wires {
	struct sim_pin views[SIM_WIRES][2];
};

bool sim_wire_level(struct sim *sim, unsigned int wire)
{
	return sim->wires->views[wire][0].on;
}

static const struct sim_pin *wire_pin(struct sim *sim, unsigned int wire, bool inverted)
{
	return &sim->wires->views[wire][inverted];
}

static void wire_store(struct sim *sim, unsigned int wire, bool level, ktime_t when)
{
	if (wire >= SIM_WIRE_RAIL)
		sim->rails_up += level - sim_wire_level(sim, wire);
	sim->wires->views[wire][0] = (struct sim_pin){ level, when };
	sim->wires->views[wire][1] = (struct sim_pin){ !level, when };
}

void sim_wire_set(struct sim *sim, unsigned int wire, bool level)
{
	struct sim_chip *chip;

	if (level == sim_wire_level(sim, wire))
		return;

	wire_store(sim, wire, level, ktime_get());
	list_for_each_entry(chip, &sim->chips, entry)
		if (chip->type->pins)
			chip->type->pins(chip);
	sim_clock_wake(sim);
}

/* Has a pin stand so since long before Linux started. No chip is told. */
void sim_pin_preset(struct sim *sim, const struct sim_pin *pin, bool on)
{
	size_t view;

	if (!pin)
		return;
	view = ((const char *)pin - (const char *)sim->wires->views) / sizeof(*pin);
	wire_store(sim, view / 2, on ^ (view % 2), 0);
}

const struct sim_pin *sim_rail(struct sim_chip *chip, const char *name)
{
	struct device_node *regulators __free(device_node) =
		of_get_child_by_name(chip->sim->dev->of_node, "regulators");
	struct device_node *supply;
	unsigned int rail = 0;
	char property[32];

	snprintf(property, sizeof(property), "%s-supply", name);
	supply = of_parse_phandle(chip->node, property, 0);
	of_node_put(supply);

	for_each_available_child_of_node_scoped(regulators, node) {
		if (node == supply && rail < SIM_MAX_RAILS)
			return wire_pin(chip->sim, SIM_WIRE_RAIL + rail, false);
		rail++;
	}
	return NULL;
}

const struct sim_pin *sim_line(struct sim_chip *chip, const char *name, int index)
{
	struct of_phandle_args line;
	char property[48];
	unsigned int wire;
	bool ours;

	snprintf(property, sizeof(property), "%s-gpios", name);
	if (of_parse_phandle_with_args(chip->node, property, "#gpio-cells", index, &line))
		return NULL;

	ours = line.np->parent == chip->sim->dev->of_node && line.args_count == 2 &&
	       line.args[0] < SIM_GPIO_LINES;
	wire = of_node_name_eq(line.np, "gpio") ? SIM_WIRE_GPIO + line.args[0] : SIM_WIRE_FAST_GPIO;
	of_node_put(line.np);
	return ours ? wire_pin(chip->sim, wire, line.args[1] & GPIO_ACTIVE_LOW) : NULL;
}

int sim_wires_create(struct sim *sim)
{
	sim->wires = devm_kzalloc(sim->dev, sizeof(*sim->wires), GFP_KERNEL);
	if (!sim->wires)
		return -ENOMEM;

	for (unsigned int wire = 0; wire < SIM_WIRES; wire++)
		wire_store(sim, wire,
			   wire == SIM_WIRE_GPIO + SIM_LINE_MAINS || wire == SIM_WIRE_SUPPLY_GOOD,
			   0);
	sim_debugfs_counter(sim, "rails", &sim->rails_up);
	return 0;
}
