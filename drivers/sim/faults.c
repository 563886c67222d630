// SPDX-License-Identifier: GPL-2.0-only
/*
 * Faults that a test injects, and the count of rules that the drivers broke.
 */
#include <linux/ratelimit.h>

#include "board.h"

struct sim_faults {
	u64 transfers;
	u32 countdown; /* transfers until the one that fails; 0 for none */
	bool silent;
	struct ratelimit_state log_limit;
};

void sim_violation(struct sim *sim, const char *format, ...)
{
	struct va_format message = { .fmt = format };
	va_list arguments;

	sim->memory->violations++;
	if (!__ratelimit(&sim->faults->log_limit))
		return;

	va_start(arguments, format);
	message.va = &arguments;
	dev_err(sim->dev, "violation: %pV\n", &message);
	va_end(arguments);
}

int sim_bus_fault(struct sim *sim)
{
	struct sim_faults *faults = sim->faults;
	int ret = faults->silent ? -ENXIO : 0;

	faults->transfers++;
	if (faults->countdown && !--faults->countdown)
		ret = -EIO;
	if (ret)
		sim->bus_failures++;
	return ret;
}

bool sim_is_silent(struct sim *sim)
{
	return sim->faults->silent;
}

int sim_faults_create(struct sim *sim)
{
	struct sim_faults *faults = devm_kzalloc(sim->dev, sizeof(*faults), GFP_KERNEL);

	if (!faults)
		return -ENOMEM;

	/* Enough to name each one, short of a driver that is stuck in a loop. */
	ratelimit_state_init(&faults->log_limit, HZ, 100);
	sim->faults = faults;
	sim->host_shuts_down = true;

	debugfs_create_bool("host_shuts_down", 0644, sim->debugfs, &sim->host_shuts_down);
	debugfs_create_u32("bus_hz", 0644, sim->debugfs, &sim->bus_hz);
	debugfs_create_u32("fail_transfer", 0644, sim->debugfs, &faults->countdown);
	debugfs_create_bool("silent", 0644, sim->debugfs, &faults->silent);
	sim_debugfs_counter(sim, "bus_transfers", &faults->transfers);
	sim_debugfs_counter(sim, "bus_bytes", &sim->bus_bytes);
	sim_debugfs_counter(sim, "violations", &sim->memory->violations);
	return 0;
}
