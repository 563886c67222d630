// SPDX-License-Identifier: GPL-2.0-only
/*
 * A 24C32 EEPROM, for the kernel's at24 driver. It counts the writes to each
 * page, and can lose its power in the middle of one.
 */
#include <linux/i2c.h>
#include <linux/unaligned.h>

#include "../base/memory.h"
#include "peripherals.h"

#define WRITE_TIME_US 500
#define NO_TEAR	      U32_MAX

struct eeprom {
	u16 address;
	ktime_t busy_until;
	u32 tear; /* bytes of the next write that get through */
};

static void eeprom_program(struct sim_chip *chip, const u8 *bytes, u32 count)
{
	struct sim_memory *memory = chip->sim->memory;
	struct eeprom *eeprom = chip->priv;
	u32 page = eeprom->address / SIM_EEPROM_PAGE;
	u32 start = eeprom->address % SIM_EEPROM_PAGE;

	if (start + count > SIM_EEPROM_PAGE) {
		sim_violation(chip->sim, "an EEPROM write of %u bytes at %#x wraps in its page",
			      count, eeprom->address);
		return;
	}

	memcpy(&memory->eeprom[eeprom->address], bytes, min(count, eeprom->tear));
	/* The byte that was being programmed is neither old nor new. */
	if (eeprom->tear < count)
		memory->eeprom[eeprom->address + eeprom->tear] = bytes[eeprom->tear] ^ 0x5a;

	eeprom->tear = NO_TEAR;
	eeprom->busy_until = ktime_add_us(ktime_get(), WRITE_TIME_US);
	memory->eeprom_writes[page]++;
}

static int eeprom_i2c(struct sim_chip *chip, struct i2c_msg *msg)
{
	struct eeprom *eeprom = chip->priv;

	if (ktime_before(ktime_get(), eeprom->busy_until))
		return -ENXIO;

	if (msg->flags & I2C_M_RD) {
		for (u16 i = 0; i < msg->len; i++)
			msg->buf[i] =
				chip->sim->memory->eeprom[eeprom->address++ % SIM_EEPROM_BYTES];
	} else if (msg->len >= 2) {
		eeprom->address = get_unaligned_be16(msg->buf) % SIM_EEPROM_BYTES;
		if (msg->len > 2)
			eeprom_program(chip, msg->buf + 2, msg->len - 2);
	}
	return 0;
}

static int writes_show(struct seq_file *file, void *unused)
{
	struct sim *sim = file->private;

	guard(sim)(sim);
	for (size_t page = 0; page < ARRAY_SIZE(sim->memory->eeprom_writes); page++)
		if (sim->memory->eeprom_writes[page])
			seq_printf(file, "%zu %u\n", page, sim->memory->eeprom_writes[page]);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(writes);

static int eeprom_create(struct sim_chip *chip)
{
	struct eeprom *eeprom = devm_kzalloc(chip->sim->dev, sizeof(*eeprom), GFP_KERNEL);

	if (!eeprom)
		return -ENOMEM;

	eeprom->tear = NO_TEAR;
	chip->priv = eeprom;
	debugfs_create_u32("eeprom_tear", 0644, chip->sim->debugfs, &eeprom->tear);
	debugfs_create_file("eeprom_writes", 0444, chip->sim->debugfs, chip->sim, &writes_fops);
	return 0;
}

const struct sim_chip_type sim_eeprom_chip = {
	.compatible = "atmel,24c32",
	.create = eeprom_create,
	.i2c = eeprom_i2c,
};
