// SPDX-License-Identifier: GPL-2.0-only
/*
 * What every device asks of the board.
 */
#include <linux/ratelimit.h>
#include <linux/slab.h>

#include "memory.h"

void sim_violation(struct sim *sim, const char *format, ...)
{
	struct va_format message = { .fmt = format };
	va_list arguments;

	sim->memory->violations++;
	if (!__ratelimit(&sim->log_limit))
		return;

	va_start(arguments, format);
	message.va = &arguments;
	dev_err(sim->dev, "violation: %pV\n", &message);
	va_end(arguments);
}

u32 sim_panel_u32(struct sim *sim, const char *property, u32 fallback)
{
	of_property_read_u32(sim->panel_node, property, &fallback);
	return fallback;
}

static void free_large(void *memory)
{
	kvfree(memory);
}

void *sim_alloc_large(struct sim *sim, size_t count, size_t size)
{
	void *memory = kvcalloc(count, size, GFP_KERNEL | __GFP_NOWARN);

	return devm_add_action_or_reset(sim->dev, free_large, memory) ? NULL : memory;
}

struct sim_chip *sim_chip_at(struct sim *sim, const struct device_node *node)
{
	struct sim_chip *chip;

	list_for_each_entry(chip, &sim->chips, entry)
		if (chip->node == node)
			return chip;
	return NULL;
}
