/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The I2C, SPI and DSI hosts, which carry the drivers' transfers to the chips.
 */
#ifndef EVENWEAR_SIM_BUS_H
#define EVENWEAR_SIM_BUS_H

#include "../base/sim.h"

struct sim_traffic {
	u64 transfers;
	u64 bytes; /* addresses included */
	u32 hz; /* of I2C and SPI; 0 if transfers take no time */
	u32 countdown; /* transfers until the one that fails; 0 for none */
};

int sim_traffic_create(struct sim *sim);
int sim_i2c_create(struct sim *sim, struct device_node *node);
int sim_spi_create(struct sim *sim, struct device_node *node);
int sim_dsi_create(struct sim *sim, struct device_node *node);

u32 sim_bus_max_bytes(const struct device_node *node);
void sim_bus_pass_clocks(struct sim *sim, u32 clocks);
/* A bus calls this before each transfer, and fails it if the answer is not 0. */
int sim_bus_fault(struct sim *sim);

#endif /* EVENWEAR_SIM_BUS_H */
