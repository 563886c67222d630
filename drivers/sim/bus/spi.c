// SPDX-License-Identifier: GPL-2.0-only
/*
 * The SPI controller.
 */
#include <linux/spi/spi.h>

#include "bus.h"

#define SPI_CHIP_SELECTS 4

struct spi_bus {
	struct sim *sim;
	u32 max_bytes;
	u8 *tx;
	u8 *rx;
};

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
	bus->sim->traffic->bytes += length;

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

	sim_bus_pass_clocks(bus->sim, message->frame_length * BITS_PER_BYTE);
	scoped_guard(sim, bus->sim)
		message->status = spi_bus_exchange(bus, message);
	spi_finalize_current_message(controller);
	return 0;
}

int sim_spi_create(struct sim *sim, struct device_node *node)
{
	struct spi_controller *controller = devm_spi_alloc_host(sim->dev, sizeof(struct spi_bus));
	struct spi_bus *bus;

	if (!controller)
		return -ENOMEM;

	bus = spi_controller_get_devdata(controller);
	bus->sim = sim;
	bus->max_bytes = sim_bus_max_bytes(node);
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
