// SPDX-License-Identifier: GPL-2.0-only
/*
 * Commands and data over four-wire SPI, in transfers that the bus can take.
 */
#include <linux/gpio/consumer.h>
#include <linux/sizes.h>
#include <linux/spi/spi.h>

#include "oled.h"

/* Longer transfers gain nothing, and a power-off has to wait for one to end. */
#define OLED_MAX_TRANSFER SZ_16K

int oled_bus_init(struct oled_bus *bus, struct spi_device *spi, size_t pixel_bytes)
{
	bus->spi = spi;
	bus->size = min_t(size_t, spi_max_transfer_size(spi), OLED_MAX_TRANSFER);

	/* A chip may drop part of a pixel when its chip select goes. */
	if (bus->size > pixel_bytes)
		bus->size = rounddown(bus->size, pixel_bytes);

	bus->buffer = devm_kmalloc(&spi->dev, bus->size, GFP_KERNEL);
	if (!bus->buffer)
		return -ENOMEM;

	bus->dc = devm_gpiod_get(&spi->dev, "dc", GPIOD_OUT_LOW);
	if (IS_ERR(bus->dc))
		return dev_err_probe(
			&spi->dev, PTR_ERR(bus->dc),
			"cannot get dc-gpios: name the free line that is wired to the panel's D/C pin\n");

	return 0;
}

static int bus_send(struct oled_bus *bus, bool data, size_t count)
{
	bus->queued = 0;
	gpiod_set_value_cansleep(bus->dc, data);

	return spi_write(bus->spi, bus->buffer, count);
}

int oled_bus_flush(struct oled_bus *bus)
{
	return bus->queued ? bus_send(bus, true, bus->queued) : 0;
}

int oled_bus_data(struct oled_bus *bus, const u8 *data, size_t count)
{
	while (count) {
		size_t part = min(count, bus->size - bus->queued);

		memcpy(bus->buffer + bus->queued, data, part);
		bus->queued += part;
		data += part;
		count -= part;

		if (bus->queued == bus->size) {
			int ret = oled_bus_flush(bus);

			if (ret)
				return ret;
		}
	}

	return 0;
}

/* Data that still wait belong to a window that was given up, and are dropped. */
int oled_bus_command(struct oled_bus *bus, u8 command, const u8 *parameters, size_t count)
{
	int ret;

	bus->buffer[0] = command;
	ret = bus_send(bus, false, 1);
	if (ret)
		return ret;

	ret = oled_bus_data(bus, parameters, count);
	if (ret)
		return ret;

	return oled_bus_flush(bus);
}
