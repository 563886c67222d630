// SPDX-License-Identifier: GPL-2.0-only
/*
 * The hardware's non-volatile state. In a reserved region it outlives a warm
 * reboot, as the real thing would.
 */
#include <linux/io.h>
#include <linux/of_reserved_mem.h>

#include "memory.h"

#define MEMORY_MAGIC (0x65772d73696d0000ULL | sizeof(struct sim_memory))

static struct sim_memory *memory_map(struct sim *sim, struct device_node *node)
{
	struct reserved_mem *region = of_reserved_mem_lookup(node);

	if (!region || region->size < sizeof(struct sim_memory))
		return dev_err_ptr_probe(sim->dev, -EINVAL,
					 "memory-region must reserve %zu bytes\n",
					 sizeof(struct sim_memory));
	return devm_memremap(sim->dev, region->base, region->size, MEMREMAP_WB);
}

int sim_memory_create(struct sim *sim)
{
	struct device_node *node __free(device_node) = of_parse_phandle(sim->dev->of_node,
									"memory-region", 0);
	struct sim_memory *memory;

	memory = node ? memory_map(sim, node) : devm_kzalloc(sim->dev, sizeof(*memory), GFP_KERNEL);
	if (!memory)
		return -ENOMEM;
	if (IS_ERR(memory))
		return PTR_ERR(memory);

	if (memory->magic != MEMORY_MAGIC) {
		memset(memory, 0, sizeof(*memory));
		memset(memory->eeprom, 0xff, sizeof(memory->eeprom));
		memory->magic = MEMORY_MAGIC;
	}
	sim->memory = memory;
	sim_debugfs_counter(sim, "violations", &memory->violations);
	return 0;
}
