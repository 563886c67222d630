// SPDX-License-Identifier: GPL-2.0-only
/*
 * The debugfs files that hold one number.
 */
#include "sim.h"

static int number_get(void *data, u64 *value)
{
	const struct sim_number *number = data;

	guard(sim)(number->sim);
	*value = *number->value;
	return 0;
}

static int number_set(void *data, u64 value)
{
	const struct sim_number *number = data;

	if (!number->max)
		return -EACCES;
	if ((s64)value < number->min || (s64)value > number->max)
		return -EINVAL;

	guard(sim)(number->sim);
	if (number->before)
		number->before(number->sim);
	*number->value = value;
	return 0;
}
DEFINE_DEBUGFS_ATTRIBUTE_SIGNED(number_fops, number_get, number_set, "%lld\n");

void sim_debugfs_numbers(struct sim *sim, struct dentry *folder, const struct sim_number *table,
			 size_t count)
{
	struct sim_number *copy = devm_kmemdup(sim->dev, table, count * sizeof(*table), GFP_KERNEL);

	for (size_t i = 0; copy && i < count; i++) {
		copy[i].sim = sim;
		debugfs_create_file_unsafe(copy[i].name, copy[i].max ? 0644 : 0444, folder,
					   &copy[i], &number_fops);
	}
}

void sim_debugfs_counter(struct sim *sim, const char *name, u64 *value)
{
	const struct sim_number counter = { name, (s64 *)value };

	sim_debugfs_numbers(sim, sim->debugfs, &counter, 1);
}
