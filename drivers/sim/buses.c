// SPDX-License-Identifier: GPL-2.0-only
/*
 * The I2C adapter and the SPI controller. Each has a limit on its transfers, as
 * real ones do, counts the bytes that it moves, and can take their time.
 */
#include <linux/delay.h>
#include <linux/i2c.h>
#include <linux/math64.h>
#include <linux/slab.h>
#include <linux/spi/spi.h>

#include "board.h"

#define DEFAULT_MAX_TRANSFER  4096
#define SPI_CHIP_SELECTS      4
#define SPEED_CHECKS_A_SECOND 20
/* The ninth is the acknowledge. */
#define I2C_CLOCKS_PER_BYTE 9

struct i2c_bus {
	struct sim *sim;
	struct i2c_adapter adapter;
	struct i2c_adapter_quirks quirks;
};

struct spi_bus {
	struct sim *sim;
	u32 max_bytes;
	u8 *tx;
	u8 *rx;
};

static u32 max_transfer(const struct device_node *node)
{
	u32 bytes = DEFAULT_MAX_TRANSFER;

	of_property_read_u32(node, "evenwear,max-transfer-bytes", &bytes);
	return clamp(bytes, 8, U16_MAX);
}

/*
 * Without the lock: the bus is busy, but the rest of the board goes on. A new
 * speed holds for what is left, so a test can stall a transfer and let it go.
 */
static void pass_clocks(struct sim *sim, u32 clocks)
{
	u32 hz;

	while (clocks && (hz = READ_ONCE(sim->bus_hz))) {
		u32 now = min(clocks, hz / SPEED_CHECKS_A_SECOND + 1);
		unsigned long us = DIV_ROUND_UP_ULL((u64)now * USEC_PER_SEC, hz);

		usleep_range(us, us + 1);
		clocks -= now;
	}
}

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
		pass_clocks(bus->sim, (1 + msgs[i].len) * I2C_CLOCKS_PER_BYTE);

	guard(sim)(bus->sim);
	ret = sim_bus_fault(bus->sim);
	for (int i = 0; !ret && i < count; i++) {
		ret = i2c_bus_message(bus, &msgs[i]);
		bus->sim->bus_bytes += 1 + (ret ? 0 : msgs[i].len);
	}
	return ret ?: count;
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
static int i2c_bus_create(struct sim *sim, struct device_node *node)
{
	struct i2c_bus *bus = devm_kzalloc(sim->dev, sizeof(*bus), GFP_KERNEL);

	if (!bus)
		return -ENOMEM;

	bus->sim = sim;
	bus->quirks.max_read_len = max_transfer(node);
	bus->quirks.max_write_len = max_transfer(node);
	bus->adapter.owner = THIS_MODULE;
	bus->adapter.algo = &i2c_bus_algorithm;
	bus->adapter.quirks = &bus->quirks;
	bus->adapter.dev.parent = sim->dev;
	device_set_node(&bus->adapter.dev, of_fwnode_handle(node));
	strscpy(bus->adapter.name, "evenwear-sim");
	return devm_i2c_add_adapter(sim->dev, &bus->adapter);
}

static size_t spi_bus_max_bytes(struct spi_device *spi)
{
	struct spi_bus *bus = spi_controller_get_devdata(spi->controller);

	return bus->max_bytes;
}

static int spi_bus_exchange(struct spi_bus *bus, struct spi_message *message)
{
	struct sim_chip *chip = sim_chip_at(bus->sim, message->spi->dev.of_node);
	struct spi_transfer *transfer;
	size_t length = 0, selected = 0;
	int ret;

	if (message->frame_length > bus->max_bytes) {
		sim_violation(bus->sim, "an SPI message of %u bytes, where the limit is %u",
			      message->frame_length, bus->max_bytes);
		return -EMSGSIZE;
	}
	ret = sim_bus_fault(bus->sim);
	if (ret)
		return ret;

	list_for_each_entry(transfer, &message->transfers, transfer_list) {
		if (transfer->tx_buf)
			memcpy(bus->tx + length, transfer->tx_buf, transfer->len);
		else
			memset(bus->tx + length, 0, transfer->len);
		memset(bus->rx + length, 0, transfer->len);
		length += transfer->len;

		if (!transfer->cs_change &&
		    !list_is_last(&transfer->transfer_list, &message->transfers))
			continue;
		if (chip && chip->type->spi)
			chip->type->spi(chip, bus->tx + selected, bus->rx + selected,
					length - selected);
		selected = length;
	}
	bus->sim->bus_bytes += length;

	list_for_each_entry(transfer, &message->transfers, transfer_list) {
		if (transfer->rx_buf)
			memcpy(transfer->rx_buf, bus->rx + message->actual_length, transfer->len);
		message->actual_length += transfer->len;
	}
	return 0;
}

static int spi_bus_transfer(struct spi_controller *controller, struct spi_message *message)
{
	struct spi_bus *bus = spi_controller_get_devdata(controller);

	pass_clocks(bus->sim, message->frame_length * BITS_PER_BYTE);
	scoped_guard(sim, bus->sim)
		message->status = spi_bus_exchange(bus, message);
	spi_finalize_current_message(controller);
	return 0;
}

static int spi_bus_create(struct sim *sim, struct device_node *node)
{
	struct spi_controller *controller = devm_spi_alloc_host(sim->dev, sizeof(struct spi_bus));
	struct spi_bus *bus;

	if (!controller)
		return -ENOMEM;

	bus = spi_controller_get_devdata(controller);
	bus->sim = sim;
	bus->max_bytes = max_transfer(node);
	bus->tx = sim_alloc_large(sim, bus->max_bytes, 1);
	bus->rx = sim_alloc_large(sim, bus->max_bytes, 1);
	if (!bus->tx || !bus->rx)
		return -ENOMEM;

	device_set_node(&controller->dev, of_fwnode_handle(node));
	controller->bus_num = -1;
	controller->num_chipselect = SPI_CHIP_SELECTS;
	controller->mode_bits = SPI_CPOL | SPI_CPHA;
	controller->bits_per_word_mask = SPI_BPW_MASK(8);
	controller->max_transfer_size = spi_bus_max_bytes;
	controller->max_message_size = spi_bus_max_bytes;
	controller->transfer_one_message = spi_bus_transfer;
	return devm_spi_register_controller(sim->dev, controller);
}

int sim_buses_create(struct sim *sim)
{
	for_each_available_child_of_node_scoped(sim->dev->of_node, node) {
		int ret = 0;

		if (of_node_name_eq(node, "i2c"))
			ret = i2c_bus_create(sim, node);
		else if (of_node_name_eq(node, "spi"))
			ret = spi_bus_create(sim, node);
		else if (of_node_name_eq(node, "dsi"))
			ret = sim_dsi_create(sim, node);
		if (ret)
			return dev_err_probe(sim->dev, ret, "cannot add %pOF\n", node);
	}
	return 0;
}
