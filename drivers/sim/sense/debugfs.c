// SPDX-License-Identifier: GPL-2.0-only
/* The folder sense/ in debugfs: what the sensors are shown, and what they should say. */

#include <linux/module.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/uaccess.h>

#include "sense.h"

#define BAD_CIRCUIT   BIT(31)
#define MAX_LUX	      200000
#define MAX_OFFSET_UV 1000000

/* A le32 for each subpixel, dummy rows last: microvolts, and BAD_CIRCUIT. */
static int voled_show(struct seq_file *file, void *unused)
{
	struct sense *sense = file->private;
	struct sim *sim = sense->sim;
	u32 count = sim->width * (sim->height + sim->dummy_rows) * sim->channels;

	guard(sim)(sim);
	for (u32 i = 0; i < count; i++) {
		__le32 word = cpu_to_le32(sim_glass_voled_uv(sim, i) |
					  (sense_is_bad(sim, i) ? BAD_CIRCUIT : 0));

		if (seq_write(file, &word, sizeof(word)))
			break;
	}
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(voled);

static int patches_show(struct seq_file *file, void *unused)
{
	struct sense *sense = file->private;
	struct sim *sim = sense->sim;

	guard(sim)(sim);
	for (u32 i = 0; i < sense_patch_count(sim); i++)
		seq_printf(file, "%u %u %u\n", i, sense_patch_mean(sim, i, sim_glass_voled_uv),
			   sense_patch_mean(sim, i, sim_glass_efficiency));
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(patches);

/* For each active row, its gate's pulses as "first line+lines". */
static int gate_pulses_show(struct seq_file *file, void *unused)
{
	struct sense *sense = file->private;
	const struct sense_photo *photo = &sense->photo;
	int scheme, gap;

	guard(sim)(sense->sim);
	scheme = sense_setup(sense, ROIC_GATE_SCHEME);
	gap = sense_setup(sense, ROIC_GAP_LINES);
	for (int row = 0; sense->scanning && row < sense->sim->height; row++) {
		bool has_sensors = photo->rows && row / photo->row_pitch < photo->rows &&
				   row % photo->row_pitch == photo->row_pitch / 2;
		bool every_row = scheme == 2 || scheme == 4;

		if (!scheme || !gap || !(has_sensors || every_row))
			seq_printf(file, "%d: %d+1\n", row, row);
		else if (scheme <= 2)
			seq_printf(file, "%d: %d+1 %d+1\n", row, row - gap, row);
		else
			seq_printf(file, "%d: %d+%d\n", row, row - gap, gap + 1);
	}
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(gate_pulses);

/* A write from the start takes the earlier document away. */
static ssize_t document_write(struct file *file, const char __user *from, size_t len, loff_t *pos)
{
	struct sense *sense = file->private_data;
	size_t size = sense->sim->width * sense->sim->height;
	u8 *bytes;

	if (*pos < 0 || *pos > size || len > size - *pos)
		return -EFBIG;

	bytes = vmemdup_user(from, len);
	if (IS_ERR(bytes))
		return PTR_ERR(bytes);

	scoped_guard(sim, sense->sim) {
		if (!*pos)
			memset(sense->photo.document, 0, size);
		memcpy(sense->photo.document + *pos, bytes, len);
	}
	kvfree(bytes);
	*pos += len;
	return len;
}

static const struct file_operations document_fops = {
	.owner = THIS_MODULE,
	.open = simple_open,
	.write = document_write,
};

void sense_debugfs_create(struct sense *sense)
{
	const struct sim_number table[] = {
		{ "ambient_lux", &sense->photo.ambient_lux, 0, MAX_LUX },
		{ "amplifier_offset_uv", &sense->photo.offset_uv, -MAX_OFFSET_UV, MAX_OFFSET_UV },
		{ "damage_code", &sense->damage_code, 0, U32_MAX },
		{ "scan_frames", &sense->scan_frames },
		{ "sensing_frames", &sense->sensing_frames },
		{ "sent_codes", &sense->sent_codes },
	};
	struct dentry *folder = debugfs_create_dir("sense", sense->sim->debugfs);

	sim_debugfs_numbers(sense->sim, folder, table, ARRAY_SIZE(table));
	debugfs_create_file("voled", 0444, folder, sense, &voled_fops);
	debugfs_create_file("patches", 0444, folder, sense, &patches_fops);
	if (sense->units[ROIC_UNIT_PHOTO].fitted) {
		debugfs_create_file("gate_pulses", 0444, folder, sense, &gate_pulses_fops);
		debugfs_create_file("document", 0200, folder, sense, &document_fops);
	}
}
