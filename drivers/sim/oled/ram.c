// SPDX-License-Identifier: GPL-2.0-only
/*
 * A controller's RAM, and how the glass is bonded to it.
 */
#include <linux/bitmap.h>

#include "model.h"

#define NOISE_STREAM 0x6f6c6564

void sim_module_wire(struct sim_module *module, struct sim_chip *chip)
{
	module->sim = chip->sim;
	module->bgr = of_property_read_bool(chip->node, "evenwear,bgr");
	module->span = module->span ?: 1;
	if (!of_property_read_u32(chip->node, "evenwear,column-offset", &module->column))
		module->column *= module->span;
	of_property_read_u32(chip->node, "evenwear,row-offset", &module->row);
}

static size_t ram_bytes(const struct sim_module *module)
{
	return module->width * module->height * module->sim->channels;
}

int sim_module_alloc(struct sim_module *module, u32 width, u32 height)
{
	module->width = width;
	module->height = height;
	module->written = devm_bitmap_zalloc(module->sim->dev, width * height, GFP_KERNEL);
	module->ram = sim_alloc_large(module->sim, ram_bytes(module), 1);

	return module->written && module->ram ? 0 : -ENOMEM;
}

void sim_module_scramble(struct sim_module *module)
{
	bitmap_zero(module->written, module->width * module->height);
	for (size_t i = 0; i < ram_bytes(module); i++)
		module->ram[i] = sim_hash(module->sim->seed, NOISE_STREAM, i);
}

void sim_module_write(struct sim_module *module, u32 x, u32 y, const u8 *levels)
{
	u32 channels = module->sim->channels;
	u32 index = y * module->width + x;

	/* A node that claims other glass than the chip drives gets no picture. */
	if (channels <= 3)
		memcpy(module->ram + index * channels, levels, channels);
	__set_bit(index, module->written);
}

bool sim_range_step(struct sim_range *fast, struct sim_range *slow)
{
	if (fast->at++ < fast->last)
		return false;

	fast->at = fast->first;
	if (slow->at++ < slow->last)
		return false;

	slow->at = slow->first;

	return true;
}
