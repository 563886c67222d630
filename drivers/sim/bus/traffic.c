// SPDX-License-Identifier: GPL-2.0-only
/*
 * What all buses share: the limit on a transfer, its time, and its faults.
 */
#include <linux/delay.h>
#include <linux/math64.h>

#include "bus.h"

#define DEFAULT_MAX_TRANSFER  4096
#define SPEED_CHECKS_A_SECOND 20

u32 sim_bus_max_bytes(const struct device_node *node)
{
	u32 bytes = DEFAULT_MAX_TRANSFER;

	of_property_read_u32(node, "evenwear,max-transfer-bytes", &bytes);
	return clamp(bytes, 8, U16_MAX);
}

/*
 * Without the lock: the bus is busy, but the rest of the board goes on. A new
 * speed holds for what is left, so a test can stall a transfer and let it go.
 */
void sim_bus_pass_clocks(struct sim *sim, u32 clocks)
{
	u32 hz;

	while (clocks && (hz = READ_ONCE(sim->traffic->hz))) {
		u32 now = min(clocks, hz / SPEED_CHECKS_A_SECOND + 1);
		unsigned long us = DIV_ROUND_UP_ULL((u64)now * USEC_PER_SEC, hz);

		usleep_range(us, us + 1);
		clocks -= now;
	}
}

int sim_bus_fault(struct sim *sim)
{
	struct sim_traffic *traffic = sim->traffic;
	int ret = sim->bus_silent ? -ENXIO : 0;

	traffic->transfers++;
	if (traffic->countdown && !--traffic->countdown)
		ret = -EIO;
	if (ret)
		sim->bus_failures++;
	return ret;
}

int sim_traffic_create(struct sim *sim)
{
	sim->traffic = devm_kzalloc(sim->dev, sizeof(*sim->traffic), GFP_KERNEL);
	if (!sim->traffic)
		return -ENOMEM;

	debugfs_create_u32("bus_hz", 0644, sim->debugfs, &sim->traffic->hz);
	debugfs_create_u32("fail_transfer", 0644, sim->debugfs, &sim->traffic->countdown);
	debugfs_create_bool("silent", 0644, sim->debugfs, &sim->bus_silent);
	sim_debugfs_counter(sim, "bus_transfers", &sim->traffic->transfers);
	sim_debugfs_counter(sim, "bus_bytes", &sim->traffic->bytes);
	return 0;
}
