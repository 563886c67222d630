// SPDX-License-Identifier: GPL-2.0-only
/*
 * The timing controller on I2C.
 */
#include <linux/i2c.h>
#include <linux/module.h>

#include "tcon.h"

static int tcon_i2c_probe(struct i2c_client *client)
{
	struct regmap *map = devm_regmap_init_i2c(client, &evenwear_tcon_regmap_config);

	return evenwear_tcon_probe(&client->dev, map);
}

static void tcon_i2c_shutdown(struct i2c_client *client)
{
	evenwear_shutdown(&client->dev);
}

static const struct of_device_id tcon_i2c_of_match[] = { { .compatible = "evenwear,tcon" }, {} };
MODULE_DEVICE_TABLE(of, tcon_i2c_of_match);

static const struct i2c_device_id tcon_i2c_ids[] = { { .name = "tcon" }, {} };
MODULE_DEVICE_TABLE(i2c, tcon_i2c_ids);

static struct i2c_driver tcon_i2c_driver = {
	.driver = {
		.name = "evenwear-tcon",
		.of_match_table = tcon_i2c_of_match,
		.pm = pm_ptr(&evenwear_pm_ops),
	},
	.id_table = tcon_i2c_ids,
	.probe = tcon_i2c_probe,
	.shutdown = tcon_i2c_shutdown,
};
module_i2c_driver(tcon_i2c_driver);

MODULE_AUTHOR("The evenwear developers");
MODULE_DESCRIPTION("evenwear timing controller on I2C");
MODULE_LICENSE("GPL");
MODULE_IMPORT_NS("EVENWEAR");
