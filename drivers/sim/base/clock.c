// SPDX-License-Identifier: GPL-2.0-only
/*
 * Simulated time, in frames. In auto, whoever takes the lock first lets the
 * frames pass that are due, so a slow machine loses none.
 */
#include <linux/math64.h>
#include <linux/uaccess.h>

#include "video.h"

/* About 114 years, which keeps a step within 63 bits of nanoseconds. */
#define MAX_STEP_HOURS 1000000
#define NSEC_PER_HOUR  (3600ULL * NSEC_PER_SEC)

struct sim_clock {
	struct sim *sim;
	bool manual;
	bool running; /* the work may be queued */
	ktime_t last_frame;
	struct delayed_work work;
};

bool sim_clock_is_manual(struct sim *sim)
{
	return sim->clock->manual;
}

void sim_clock_pass(struct sim *sim, u64 frames)
{
	struct sim_chip *controller = sim->controller;

	if (!frames || !controller)
		return;

	sim_video_latch(sim);
	controller->type->frames(controller, frames);
}

void sim_lock(struct sim *sim)
{
	struct sim_clock *clock;
	u64 due;

	mutex_lock(&sim->lock);
	clock = sim->clock;
	if (!clock || clock->manual)
		return;

	due = div_u64(ktime_sub(ktime_get(), clock->last_frame), sim->frame_ns);
	clock->last_frame = ktime_add_ns(clock->last_frame, due * sim->frame_ns);
	sim_clock_pass(sim, due);
}

/* A powered panel has to see pictures and raise interrupts with nobody asking. */
void sim_clock_wake(struct sim *sim)
{
	struct sim_clock *clock = sim->clock;

	if (clock && clock->running && !clock->manual && sim->rails_up)
		schedule_delayed_work(&clock->work, nsecs_to_jiffies(sim->frame_ns) ?: 1);
}

static void clock_work(struct work_struct *work)
{
	struct sim *sim = container_of(work, struct sim_clock, work.work)->sim;

	guard(sim)(sim);
	sim_clock_wake(sim);
}

static int clock_show(struct seq_file *file, void *unused)
{
	struct sim *sim = file->private;

	guard(sim)(sim);
	seq_puts(file, sim->clock->manual ? "manual\n" : "auto\n");
	return 0;
}

static ssize_t clock_write(struct file *file, const char __user *text, size_t count, loff_t *offset)
{
	static const char *const modes[] = { "auto", "manual" };
	struct sim *sim = file_inode(file)->i_private;
	char word[16] = "";
	int mode;

	if (count >= sizeof(word))
		return -EINVAL;
	if (copy_from_user(word, text, count))
		return -EFAULT;
	mode = sysfs_match_string(modes, word);
	if (mode < 0)
		return mode;

	guard(sim)(sim);
	if (sim->clock->manual)
		sim->clock->last_frame = ktime_get();
	sim->clock->manual = mode;
	sim_clock_wake(sim);
	return count;
}
DEFINE_SHOW_STORE_ATTRIBUTE(clock);

static int advance_frames(void *data, u64 frames)
{
	struct sim *sim = data;

	if (frames > DIV_ROUND_UP_ULL(MAX_STEP_HOURS * NSEC_PER_HOUR, sim->frame_ns))
		return -EINVAL;

	guard(sim)(sim);
	sim_clock_pass(sim, frames);
	return 0;
}
DEFINE_DEBUGFS_ATTRIBUTE(advance_frames_fops, NULL, advance_frames, "%llu\n");

static int advance_hours(void *data, u64 hours)
{
	struct sim *sim = data;

	if (hours > MAX_STEP_HOURS)
		return -EINVAL;
	return advance_frames(sim, DIV_ROUND_CLOSEST_ULL(hours * NSEC_PER_HOUR, sim->frame_ns));
}
DEFINE_DEBUGFS_ATTRIBUTE(advance_hours_fops, NULL, advance_hours, "%llu\n");

int sim_clock_create(struct sim *sim)
{
	struct sim_clock *clock = devm_kzalloc(sim->dev, sizeof(*clock), GFP_KERNEL);

	if (!clock)
		return -ENOMEM;

	clock->sim = sim;
	clock->last_frame = ktime_get();
	INIT_DELAYED_WORK(&clock->work, clock_work);
	sim->clock = clock;

	debugfs_create_file("clock", 0644, sim->debugfs, sim, &clock_fops);
	debugfs_create_file_unsafe("advance_frames", 0200, sim->debugfs, sim, &advance_frames_fops);
	debugfs_create_file_unsafe("advance_hours", 0200, sim->debugfs, sim, &advance_hours_fops);
	return 0;
}

static void clock_stop(void *data)
{
	struct sim *sim = data;

	scoped_guard(mutex, &sim->lock)
		sim->clock->running = false;
	cancel_delayed_work_sync(&sim->clock->work);
}

/* Once the chips exist, so that it also stops before they go. */
int sim_clock_start(struct sim *sim)
{
	scoped_guard(sim, sim) {
		sim->clock->running = true;
		sim_clock_wake(sim);
	}
	return devm_add_action_or_reset(sim->dev, clock_stop, sim);
}
