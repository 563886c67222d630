// SPDX-License-Identifier: GPL-2.0-only
/*
 * The I2C adapter.
 */
#include <linux/i2c.h>

#include "bus.h"

/* The ninth is the acknowledge. */
#define I2C_CLOCKS_PER_BYTE 9

struct i2c_bus {
	struct sim *sim;
	struct i2c_adapter adapter;
	struct i2c_adapter_quirks quirks;
};

static int i2c_bus_message(struct i2c_bus *bus, struct i2c_msg *msg)
{
	struct sim_chip *chip;

	list_for_each_entry(chip, &bus->sim->chips, entry) {
		u32 address;

		if (chip->type->i2c && chip->node->parent == bus->adapter.dev.of_node &&
		    !of_property_read_u32(chip->node, "reg", &address) && address == msg->addr)
			return chip->type->i2c(chip, msg);
	}
	return -ENXIO;
}

static int i2c_bus_transfer(struct i2c_adapter *adapter, struct i2c_msg *msgs, int count)
{
	struct i2c_bus *bus = container_of(adapter, struct i2c_bus, adapter);
	int ret;

	for (int i = 0; i < count; i++)
		sim_bus_pass_clocks(bus->sim, (1 + msgs[i].len) * I2C_CLOCKS_PER_BYTE);

	guard(sim)(bus->sim);
	ret = sim_bus_fault(bus->sim);
	for (int i = 0; !ret && i < count; i++) {
		ret = i2c_bus_message(bus, &msgs[i]);
		bus->sim->traffic->bytes += 1 + (ret ? 0 : msgs[i].len);
	}
	if (ret)
		return ret;
	return count;
}

static u32 i2c_bus_functionality(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

static const struct i2c_algorithm i2c_bus_algorithm = {
	.xfer = i2c_bus_transfer,
	.functionality = i2c_bus_functionality,
};

/* The I2C core itself refuses what is over the limit in the quirks. */
int sim_i2c_create(struct sim *sim, struct device_node *node)
{
	struct i2c_bus *bus = devm_kzalloc(sim->dev, sizeof(*bus), GFP_KERNEL);

	if (!bus)
		return -ENOMEM;

	bus->sim = sim;
	bus->quirks.max_read_len = sim_bus_max_bytes(node);
	bus->quirks.max_write_len = sim_bus_max_bytes(node);
	bus->adapter.owner = THIS_MODULE;
	bus->adapter.algo = &i2c_bus_algorithm;
	bus->adapter.quirks = &bus->quirks;
	bus->adapter.dev.parent = sim->dev;
	device_set_node(&bus->adapter.dev, of_fwnode_handle(node));
	strscpy(bus->adapter.name, "evenwear-sim");
	return devm_i2c_add_adapter(sim->dev, &bus->adapter);
}
