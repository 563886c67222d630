// SPDX-License-Identifier: GPL-2.0-only
/*
 * The gain map. sysfs hands it over a page at a time, so it is gathered in a
 * second buffer and goes to the controller only when it is whole and sound.
 *
 * On a slow bus that takes seconds. So the panel's lock is held for a piece at a
 * time, and the map that a power-on needs is sent by the sequencer's worker.
 */
#include <linux/crc32.h>
#include <linux/delay.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>
#include <uapi/evenwear.h>

#include "internal.h"

#define STOP_POLL_MS 10
/* Whoever turns the panel on waits for a map that takes no longer than this. */
#define QUICK_MS 1000
/* That is judged by the quickest of a few pieces, since any one may be held up. */
#define TRIAL_PIECES 4
/* And on a machine that is too busy to keep up that pace, the wait ends here. */
#define MAX_WAIT_MS 5000

struct evenwear_map {
	struct evenwear_gain_header header;
	__le16 gains[];
};

/**
 * struct evenwear_upload - a map on its way to the controller
 * @map: which
 * @sent: how many of its gains have gone
 * @resets: the controller's count of them when the first went
 */
struct evenwear_upload {
	const struct evenwear_map *map;
	u32 sent;
	unsigned int resets;
};

/**
 * struct evenwear_gain - the two maps
 * @count: gains in a map
 * @size: of a map, with its header
 * @write_lock: covers the next three; taken before the panel's lock
 * @staged: the map being written
 * @staged_bytes: how much of it has come
 * @writer: the open file that it comes through; only compared
 * @read_lock: covers @active; taken after the panel's lock
 * @active: the map in force; changing it takes all three locks
 * @given: @active came from the user, so the controller needs it. The panel's
 *	lock covers this and the rest.
 * @restored: how much of @active has gone since a reset
 * @pieces: and in how many pieces
 * @quickest: the least time that one of them took
 * @slow: it will take more than QUICK_MS
 */
struct evenwear_gain {
	u32 count;
	size_t size;
	struct mutex write_lock; /* see above */
	struct evenwear_map *staged;
	size_t staged_bytes;
	const struct file *writer;
	struct mutex read_lock; /* see above */
	struct evenwear_map *active;
	bool given;
	struct evenwear_upload restored;
	u32 pieces;
	ktime_t quickest;
	bool slow;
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

	guard(mutex)(&gain->read_lock);
	if (gain->active)
		return 0;

	if (!gain->staged)
		gain->staged = kvmalloc(gain->size, GFP_KERNEL | __GFP_NOWARN);
	if (!gain->staged)
		return -ENOMEM;
	map = kvmalloc(gain->size, GFP_KERNEL | __GFP_NOWARN);
	if (!map)
		return -ENOMEM;

	for (u32 i = 0; i < gain->count; i++)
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

static bool is_starting(struct evenwear_core *core)
{
	return READ_ONCE(core->state) == EVENWEAR_STARTING;
}

/* With the panel's lock held. Returns 0 once the map is in force, 1 before, or an errno. */
static int send_piece(struct evenwear_core *core, struct evenwear_upload *upload)
{
	const struct evenwear_map *map = upload->map;
	int ret;

	if (upload->resets != core->resets)
		*upload = (struct evenwear_upload){ .map = map, .resets = core->resets };
	if (!core->ops->load_gain || upload->sent == core->gain->count)
		return core->ops->set_gain(&core->ew, map->gains, le32_to_cpu(map->header.crc32));

	ret = core->ops->load_gain(&core->ew, map->gains, upload->sent);
	if (ret < 0)
		return ret;
	upload->sent += ret;
	return 1;
}

/*
 * Between pieces, without the lock. The mutex lets in whoever has waited for a whole
 * piece, and a power-off does not have to wait even for that.
 */
void evenwear_gain_give_way(struct evenwear_core *core)
{
	if (evenwear_stopping(&core->ew))
		msleep(STOP_POLL_MS);
	cond_resched();
}

static void judge_pace(struct evenwear_core *core, ktime_t piece)
{
	struct evenwear_gain *gain = core->gain;

	gain->quickest = gain->pieces ? min(gain->quickest, piece) : piece;
	if (++gain->pieces != TRIAL_PIECES ||
	    ktime_to_us(gain->quickest) * TRIAL_PIECES * gain->count <=
		    (s64)QUICK_MS * USEC_PER_MSEC * gain->restored.sent)
		return;

	WRITE_ONCE(gain->slow, true);
	wake_up_all(&core->state_changed);
}

/* With the lock held. Returns whether there is more to send. */
bool evenwear_gain_restore_piece(struct evenwear_core *core)
{
	struct evenwear_gain *gain = core->gain;
	ktime_t began = ktime_get();
	int ret = send_piece(core, &gain->restored);

	if (ret > 0) {
		judge_pace(core, ktime_sub(ktime_get(), began));
		return true;
	}
	if (!evenwear_step(core, "restoring the gain map", ret))
		evenwear_set_state(core, EVENWEAR_READY);
	return false;
}

/* The last step of a power-up, with the lock held. Returns whether there are pieces to send. */
bool evenwear_gain_restore(struct evenwear_core *core)
{
	struct evenwear_gain *gain = core->gain;

	if (!gain || !gain->given) {
		evenwear_set_state(core, EVENWEAR_READY);
		return false;
	}

	gain->restored = (struct evenwear_upload){ .map = gain->active };
	gain->pieces = 0;
	WRITE_ONCE(gain->slow, false);
	return core->ops->load_gain || evenwear_gain_restore_piece(core);
}

/* Without the lock: waits for a power-on to end, unless its map is slow in coming. */
void evenwear_gain_wait(struct evenwear_core *core)
{
	struct evenwear_gain *gain = core->gain;

	if (!gain)
		return;

	wait_event_timeout(core->state_changed, !is_starting(core) || READ_ONCE(gain->slow),
			   msecs_to_jiffies(MAX_WAIT_MS));

	/* The worker keeps the lock from the map's arrival until the panel is lit. */
	mutex_lock(&core->lock);
	mutex_unlock(&core->lock);
}

/* Returns as send_piece(). A panel that is off, or goes off, gets the map at its next start. */
static int commit_piece(struct evenwear_core *core, struct evenwear_upload *upload)
{
	struct evenwear_gain *gain = core->gain;
	int ret;

	guard(mutex)(&core->lock);
	if (is_starting(core))
		return 1;
	ret = evenwear_is_up(core) ? send_piece(core, upload) : 0;
	if (ret)
		return ret;

	guard(mutex)(&gain->read_lock);
	swap(gain->active, gain->staged);
	gain->given = true;
	return 0;
}

static int gain_commit(struct evenwear_core *core)
{
	struct evenwear_gain *gain = core->gain;
	struct evenwear_upload upload = { .map = gain->staged };
	int ret;

	if (gain->staged->header.crc32 != map_crc(gain, gain->staged))
		return -EINVAL;

	while ((ret = commit_piece(core, &upload)) > 0) {
		evenwear_gain_give_way(core);
		if (wait_event_interruptible(core->state_changed, !is_starting(core)) ||
		    signal_pending(current))
			return -ERESTARTNOHAND;
	}
	return ret;
}

static int gain_write(struct evenwear_core *core, const struct file *file, const char *buf,
		      loff_t offset, size_t count)
{
	struct evenwear_gain *gain = core->gain;
	size_t end = offset + count;
	int ret;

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
		return 0;

	ret = gain_commit(core);
	/* A write that a signal has ended can be made again. */
	if (ret == -ERESTARTNOHAND)
		gain->staged_bytes = offset;
	else
		gain->writer = NULL;
	return ret;

refuse:
	gain->writer = NULL;
	return -EINVAL;
}

/* ERESTARTNOHAND is EINTR to a program that handles the signal; a mere stop restarts. */
static ssize_t gain_map_write(struct file *file, struct kobject *kobj,
			      evenwear_bin_const struct bin_attribute *attr, char *buf,
			      loff_t offset, size_t count)
{
	struct evenwear_core *core = dev_get_drvdata(kobj_to_dev(kobj));
	struct evenwear_gain *gain = core->gain;
	int ret = gain_allocate(core);

	if (ret)
		return ret;

	if (mutex_lock_interruptible(&gain->write_lock))
		return -ERESTARTNOHAND;
	ret = gain_write(core, file, buf, offset, count);
	mutex_unlock(&gain->write_lock);
	if (ret)
		return ret;
	return count;
}

static ssize_t gain_map_read(struct file *file, struct kobject *kobj,
			     evenwear_bin_const struct bin_attribute *attr, char *buf,
			     loff_t offset, size_t count)
{
	struct evenwear_core *core = dev_get_drvdata(kobj_to_dev(kobj));
	struct evenwear_gain *gain = core->gain;
	int ret = gain_allocate(core);

	if (ret)
		return ret;

	guard(mutex)(&gain->read_lock);
	return memory_read_from_buffer(buf, count, &offset, gain->active, gain->size);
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
	mutex_destroy(&gain->read_lock);
	mutex_destroy(&gain->write_lock);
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

	mutex_init(&gain->write_lock);
	mutex_init(&gain->read_lock);
	gain->count = glass->width * glass->height * glass->channels;
	gain->size = struct_size(gain->active, gains, gain->count);
	core->gain = gain;
	return devm_add_action_or_reset(core->ew.dev, gain_free, gain);
}
