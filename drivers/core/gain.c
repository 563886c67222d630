// SPDX-License-Identifier: GPL-2.0-only
/*
 * The gain map. sysfs hands it over a page at a time, so it is gathered in a
 * second buffer and goes to the controller only when it is whole and sound.
 */
#include <evenwear/compat.h>
#include <linux/cleanup.h>
#include <linux/crc32.h>
#include <linux/delay.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>
#include <uapi/evenwear.h>

#include "internal.h"

#define STOP_POLL_MS 10

struct evenwear_map {
	struct evenwear_gain_header header;
	__le16 gains[];
};

/**
 * struct evenwear_gain - the two maps
 * @lock: covers the rest; taken before the panel's
 * @size: of a map, with its header
 * @active: the map in force; changing it takes the panel's lock too
 * @given: @active came from the user, so the controller needs it
 * @staged: the map being written
 * @staged_bytes: how much of it has come
 * @writer: the open file that it comes through; only compared
 */
struct evenwear_gain {
	struct mutex lock; /* see above */
	size_t size;
	struct evenwear_map *active;
	bool given;
	struct evenwear_map *staged;
	size_t staged_bytes;
	const struct file *writer;
};

static __le32 map_crc(const struct evenwear_gain *gain, const struct evenwear_map *map)
{
	return cpu_to_le32(~crc32_le(~0, (const u8 *)map->gains, gain->size - sizeof(*map)));
}

/* The buffers come at first use: many panels never get a map. */
static int gain_allocate(struct evenwear_core *core)
{
	const struct evenwear_glass *glass = &core->ew.glass;
	struct evenwear_gain *gain = core->gain;
	struct evenwear_map *map;

	if (!gain->staged)
		gain->staged = kvmalloc(gain->size, GFP_KERNEL | __GFP_NOWARN);
	if (!gain->staged)
		return -ENOMEM;
	if (gain->active)
		return 0;

	map = kvmalloc(gain->size, GFP_KERNEL | __GFP_NOWARN);
	if (!map)
		return -ENOMEM;

	for (u32 i = 0; i < glass->width * glass->height * glass->channels; i++)
		map->gains[i] = cpu_to_le16(EVENWEAR_GAIN_ONE);
	memcpy(map->header.magic, EVENWEAR_GAIN_MAGIC, sizeof(map->header.magic));
	map->header.version = cpu_to_le16(EVENWEAR_GAIN_VERSION);
	map->header.channels = cpu_to_le16(glass->channels);
	map->header.width = cpu_to_le32(glass->width);
	map->header.height = cpu_to_le32(glass->height);
	map->header.crc32 = map_crc(gain, map);
	gain->active = map;
	return 0;
}

static int gain_send(struct evenwear_core *core, const struct evenwear_map *map)
{
	return core->ops->set_gain(&core->ew, map->gains, le32_to_cpu(map->header.crc32));
}

/* After a reset, with the panel's lock held. */
int evenwear_gain_restore(struct evenwear_core *core)
{
	return core->gain->given ? gain_send(core, core->gain->active) : 0;
}

static int gain_try_commit(struct evenwear_core *core)
{
	struct evenwear_gain *gain = core->gain;
	int ret;

	guard(mutex)(&core->lock);
	ret = evenwear_is_up(core) ? gain_send(core, gain->staged) : 0;
	if (ret)
		return ret;
	swap(gain->active, gain->staged);
	gain->given = true;
	return 0;
}

static int gain_commit(struct evenwear_core *core)
{
	struct evenwear_gain *gain = core->gain;
	int ret;

	if (gain->staged->header.crc32 != map_crc(gain, gain->staged))
		return -EINVAL;

	/* A power-off cuts the upload short. The map then waits for the next start. */
	while ((ret = gain_try_commit(core)) == -ENETDOWN)
		if (msleep_interruptible(STOP_POLL_MS))
			return -EINTR;
	return ret;
}

static ssize_t gain_map_write(struct file *file, struct kobject *kobj,
			      evenwear_bin_const struct bin_attribute *attr, char *buf,
			      loff_t offset, size_t count)
{
	struct evenwear_core *core = kobj_to_core(kobj);
	struct evenwear_gain *gain = core->gain;
	size_t end = offset + count;
	int ret;

	guard(mutex)(&gain->lock);
	ret = gain_allocate(core);
	if (ret)
		return ret;

	if (!offset)
		gain->writer = file;
	else if (gain->writer && gain->writer != file)
		return -EBUSY;
	else if (!gain->writer || offset != gain->staged_bytes)
		return -EINVAL;

	if (end > gain->size)
		goto refuse;
	memcpy((u8 *)gain->staged + offset, buf, count);
	gain->staged_bytes = end;

	/* All of the header but the CRC is the same in every map of a panel. */
	if (memcmp(gain->staged, gain->active,
		   min(end, offsetof(struct evenwear_gain_header, crc32))))
		goto refuse;
	if (end < gain->size)
		return count;

	gain->writer = NULL;
	ret = gain_commit(core);
	return ret ? (ssize_t)ret : (ssize_t)count;

refuse:
	gain->writer = NULL;
	return -EINVAL;
}

static ssize_t gain_map_read(struct file *file, struct kobject *kobj,
			     evenwear_bin_const struct bin_attribute *attr, char *buf,
			     loff_t offset, size_t count)
{
	struct evenwear_core *core = kobj_to_core(kobj);
	struct evenwear_gain *gain = core->gain;

	guard(mutex)(&gain->lock);
	return gain_allocate(core) ?:
		       memory_read_from_buffer(buf, count, &offset, gain->active, gain->size);
}

/*
 * Root alone may read it, since it shows what was on the screen. It has no size,
 * or sysfs would cut an over-long map to fit and have it take effect.
 */
static evenwear_bin_const BIN_ATTR_ADMIN_RW(gain_map, 0);

static evenwear_bin_const struct bin_attribute *gain_attributes[] = {
	&bin_attr_gain_map,
	NULL,
};

const struct attribute_group evenwear_gain_group = {
	.bin_attrs = gain_attributes,
};

static void gain_free(void *data)
{
	struct evenwear_gain *gain = data;

	kvfree(gain->active);
	kvfree(gain->staged);
	mutex_destroy(&gain->lock);
}

int evenwear_gain_init(struct evenwear_core *core)
{
	const struct evenwear_glass *glass = &core->ew.glass;
	struct evenwear_gain *gain;

	if (!core->ops->set_gain)
		return 0;

	gain = devm_kzalloc(core->ew.dev, sizeof(*gain), GFP_KERNEL);
	if (!gain)
		return -ENOMEM;

	mutex_init(&gain->lock);
	gain->size = struct_size(gain->active, gains,
				 glass->width * glass->height * glass->channels);
	core->gain = gain;
	return devm_add_action_or_reset(core->ew.dev, gain_free, gain);
}
