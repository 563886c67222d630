// SPDX-License-Identifier: GPL-2.0-only
/*
 * The power supply: a switch for each rail, the mains behind them, and the reset
 * IC that watches both.
 */
#include <linux/regulator/driver.h>

#include "../base/wires.h"
#include "peripherals.h"

struct supply {
	struct sim *sim;
	unsigned int count;
	struct regulator_desc descs[SIM_MAX_RAILS];
	struct regulator_dev *rails[SIM_MAX_RAILS];
	bool mains_failed;
	bool under_voltage;
	u32 stuck_rail; /* from 1: it refuses to rise */
};

static int rail_set(struct regulator_dev *rail, bool on)
{
	struct supply *supply = rdev_get_drvdata(rail);

	guard(sim)(supply->sim);
	if (on && supply->stuck_rail == rdev_get_id(rail) + 1)
		return -EIO;
	sim_wire_set(supply->sim, SIM_WIRE_RAIL + rdev_get_id(rail), on);
	return 0;
}

static int rail_enable(struct regulator_dev *rail)
{
	return rail_set(rail, true);
}

static int rail_disable(struct regulator_dev *rail)
{
	return rail_set(rail, false);
}

static int rail_is_enabled(struct regulator_dev *rail)
{
	struct supply *supply = rdev_get_drvdata(rail);

	guard(sim)(supply->sim);
	return sim_wire_level(supply->sim, SIM_WIRE_RAIL + rdev_get_id(rail));
}

static int rail_get_error_flags(struct regulator_dev *rail, unsigned int *flags)
{
	struct supply *supply = rdev_get_drvdata(rail);

	guard(sim)(supply->sim);
	*flags = supply->under_voltage ? REGULATOR_ERROR_UNDER_VOLTAGE : 0;
	return 0;
}

static const struct regulator_ops rail_ops = {
	.enable = rail_enable,
	.disable = rail_disable,
	.is_enabled = rail_is_enabled,
	.get_error_flags = rail_get_error_flags,
};

static int supply_change(struct supply *supply, bool *fault, u64 value)
{
	struct sim *sim = supply->sim;

	if (value > 1)
		return -EINVAL;

	guard(sim)(sim);
	*fault = value;
	sim_wire_set(sim, SIM_WIRE_SUPPLY_GOOD, !supply->mains_failed && !supply->under_voltage);
	sim_wire_set(sim, SIM_WIRE_GPIO + SIM_LINE_MAINS, !supply->mains_failed);
	return 0;
}

static int power_fail_get(void *data, u64 *value)
{
	*value = READ_ONCE(((struct supply *)data)->mains_failed);
	return 0;
}

static int power_fail_set(void *data, u64 value)
{
	struct supply *supply = data;

	return supply_change(supply, &supply->mains_failed, value);
}
DEFINE_DEBUGFS_ATTRIBUTE(power_fail_fops, power_fail_get, power_fail_set, "%llu\n");

/* The first rail's regulator is the one that reports it. */
static int under_voltage_set(void *data, u64 value)
{
	struct supply *supply = data;
	int ret = supply_change(supply, &supply->under_voltage, value);

	if (!ret && value && supply->count)
		regulator_notifier_call_chain(supply->rails[0], REGULATOR_EVENT_UNDER_VOLTAGE,
					      NULL);
	return ret;
}
DEFINE_DEBUGFS_ATTRIBUTE(under_voltage_fops, NULL, under_voltage_set, "%llu\n");

static int supply_add_rail(struct supply *supply, struct device_node *node)
{
	struct regulator_config config = { .dev = supply->sim->dev, .driver_data = supply };
	struct regulator_desc *desc;

	if (supply->count == SIM_MAX_RAILS)
		return dev_err_probe(config.dev, -EINVAL, "regulators has more than %d rails\n",
				     SIM_MAX_RAILS);

	desc = &supply->descs[supply->count];
	*desc = (struct regulator_desc){
		.name = node->name,
		.of_match = node->name,
		.regulators_node = "regulators",
		.id = supply->count,
		.ops = &rail_ops,
		.type = REGULATOR_VOLTAGE,
		.owner = THIS_MODULE,
	};
	supply->rails[supply->count] = devm_regulator_register(config.dev, desc, &config);
	return PTR_ERR_OR_ZERO(supply->rails[supply->count++]);
}

int sim_supply_create(struct sim *sim)
{
	struct device_node *regulators __free(device_node) = of_get_child_by_name(sim->dev->of_node,
										  "regulators");
	struct supply *supply = devm_kzalloc(sim->dev, sizeof(*supply), GFP_KERNEL);

	if (!supply)
		return -ENOMEM;
	supply->sim = sim;

	for_each_available_child_of_node_scoped(regulators, node) {
		int ret = supply_add_rail(supply, node);

		if (ret)
			return ret;
	}

	debugfs_create_file_unsafe("power_fail", 0644, sim->debugfs, supply, &power_fail_fops);
	debugfs_create_file_unsafe("under_voltage", 0200, sim->debugfs, supply,
				   &under_voltage_fops);
	debugfs_create_u32("stuck_rail", 0644, sim->debugfs, &supply->stuck_rail);
	return 0;
}
