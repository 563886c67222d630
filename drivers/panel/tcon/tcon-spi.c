// SPDX-License-Identifier: GPL-2.0-only
/*
 * The timing controller on SPI.
 */
#include <linux/module.h>
#include <linux/spi/spi.h>

#include "tcon.h"

/* regmap sets the top bit of the address in an SPI read, which is TCON_SPI_READ. */
static int tcon_spi_probe(struct spi_device *spi)
{
	struct regmap *map = devm_regmap_init_spi(spi, &evenwear_tcon_regmap_config);

	return evenwear_tcon_probe(&spi->dev, map);
}

static void tcon_spi_shutdown(struct spi_device *spi)
{
	evenwear_shutdown(&spi->dev);
}

static const struct of_device_id tcon_spi_of_match[] = { { .compatible = "evenwear,tcon" }, {} };
MODULE_DEVICE_TABLE(of, tcon_spi_of_match);

static const struct spi_device_id tcon_spi_ids[] = { { .name = "tcon" }, {} };
MODULE_DEVICE_TABLE(spi, tcon_spi_ids);

static struct spi_driver tcon_spi_driver = {
	.driver = {
		.name = "evenwear-tcon",
		.of_match_table = tcon_spi_of_match,
		.pm = pm_ptr(&evenwear_pm_ops),
	},
	.id_table = tcon_spi_ids,
	.probe = tcon_spi_probe,
	.shutdown = tcon_spi_shutdown,
};
module_spi_driver(tcon_spi_driver);

MODULE_AUTHOR("The evenwear developers");
MODULE_DESCRIPTION("evenwear timing controller on SPI");
MODULE_LICENSE("GPL");
MODULE_IMPORT_NS("EVENWEAR");
