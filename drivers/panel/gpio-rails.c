// SPDX-License-Identifier: GPL-2.0-only
/*
 * Panels with no TCON logic, where a GPIO selects each pull-down's rail.
 *
 * The driver takes the turns by the clock. A timer is never early but may be
 * late, so time that a pull-down serves beyond its turn comes off its next one.
 */
#include <drm/drm_connector.h>
#include <evenwear/core.h>
#include <linux/cleanup.h>
#include <linux/delay.h>
#include <linux/devm-helpers.h>
#include <linux/gpio/consumer.h>
#include <linux/math64.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/platform_device.h>

#define DEFAULT_OVERLAP_US 100
#define MAX_OVERLAP_US	   10000

/**
 * struct rails - the controller
 * @ew: its panel
 * @pulldowns: a line for each pull-down
 * @enable: lets the gates scan
 * @blank: forces the data lines black; may be NULL
 * @overlap_us: for how long both pull-downs are driven at a change of turn
 * @turn_ns: the length of a turn
 * @work: ends a turn
 * @lock: covers the rest; taken after the panel's
 * @scanning: the gates scan
 * @turn: the pull-down that is driven, from 0
 * @served_ns: how much of its present or next turn each has served
 * @counted: up to when @served_ns is counted
 * @started: when the picture came
 * @blanked: when it went
 * @stopped: when the gates stopped
 * @jump_to: the position to go on from when the cycle ends
 * @jumping: @jump_to is valid
 */
struct rails {
	struct evenwear *ew;
	struct gpio_descs *pulldowns;
	struct gpio_desc *enable;
	struct gpio_desc *blank;
	u32 overlap_us;
	s64 turn_ns;
	struct delayed_work work;

	struct mutex lock; /* see above */
	bool scanning;
	u32 turn;
	s64 served_ns[EVENWEAR_MAX_PULLDOWNS];
	ktime_t counted;
	ktime_t started;
	ktime_t blanked;
	ktime_t stopped;
	u32 jump_to;
	bool jumping;
};

static void rails_count(struct rails *rails)
{
	ktime_t now = ktime_get();

	if (rails->scanning)
		rails->served_ns[rails->turn] += ktime_sub(now, rails->counted);
	rails->counted = now;
}

static s64 rails_turn_left_ns(const struct rails *rails)
{
	return max(rails->turn_ns - rails->served_ns[rails->turn], 0);
}

static u32 rails_position(const struct rails *rails)
{
	u32 frames = rails->ew->pulldowns.frames_per_turn;
	u64 served = div_u64(rails->served_ns[rails->turn], rails->ew->frame_ns);

	return rails->turn * frames + min_t(u64, served, frames - 1);
}

/* Returns the turn. What is owed to the nanosecond survives where it can. */
static u32 rails_seek(struct rails *rails, u32 position)
{
	u32 frames = rails->ew->pulldowns.frames_per_turn;
	u32 turn = position / frames;

	if (position != rails_position(rails)) {
		memset(rails->served_ns, 0, sizeof(rails->served_ns));
		rails->served_ns[turn] = (s64)(position % frames) * rails->ew->frame_ns;
	}
	return turn;
}

/* Make before break: a row is never left floating. */
static void rails_hand_over(struct rails *rails, u32 next)
{
	u32 last = rails->turn;
	s64 overlap_ns;

	if (next == last)
		return;

	gpiod_set_value_cansleep(rails->pulldowns->desc[next], 1);
	rails_count(rails);
	rails->turn = next;
	fsleep(rails->overlap_us);
	gpiod_set_value_cansleep(rails->pulldowns->desc[last], 0);

	overlap_ns = ktime_sub(ktime_get(), rails->counted);
	rails->served_ns[last] += overlap_ns;
}

static u32 rails_close_turn(struct rails *rails)
{
	u32 next = (rails->turn + 1) % rails->ew->pulldowns.count;

	rails->served_ns[rails->turn] -= rails->turn_ns;
	if (next || !rails->jumping)
		return next;

	rails->jumping = false;
	memset(rails->served_ns, 0, sizeof(rails->served_ns));
	return rails_seek(rails, rails->jump_to);
}

static void rails_plan(struct rails *rails)
{
	rails_count(rails);
	mod_delayed_work(system_highpri_wq, &rails->work,
			 nsecs_to_jiffies(rails_turn_left_ns(rails)) + 1);
}

static void rails_work(struct work_struct *work)
{
	struct rails *rails = container_of(work, struct rails, work.work);

	guard(mutex)(&rails->lock);
	if (!rails->scanning)
		return;

	rails_count(rails);
	if (!rails_turn_left_ns(rails))
		rails_hand_over(rails, rails_close_turn(rails));
	rails_plan(rails);
}

static int rails_start(struct evenwear *ew, u32 position)
{
	struct rails *rails = ew->priv;

	guard(mutex)(&rails->lock);
	rails->turn = rails_seek(rails, position);
	rails->jumping = false;

	gpiod_set_value_cansleep(rails->pulldowns->desc[rails->turn], 1);
	gpiod_set_value_cansleep(rails->blank, 0);
	gpiod_set_value_cansleep(rails->enable, 1);
	rails->started = ktime_get();
	rails->counted = rails->started;
	rails->scanning = true;
	rails_plan(rails);
	return 0;
}

/* The frame in progress is no black frame, so it is left out. */
static u32 rails_frames_left(const struct rails *rails)
{
	const struct evenwear_pulldowns *pulldowns = &rails->ew->pulldowns;

	return pulldowns->count * pulldowns->frames_per_turn - rails_position(rails) - 1;
}

/* Serves what is left of the cycle. Returns false if a failing supply cut that short. */
static bool rails_finish_cycle(struct rails *rails)
{
	struct evenwear *ew = rails->ew;

	for (;; rails_count(rails)) {
		u32 nap_us = DIV_ROUND_UP_ULL(min_t(s64, rails_turn_left_ns(rails), ew->frame_ns),
					      NSEC_PER_USEC);

		if (evenwear_supply_failing(ew) &&
		    rails_frames_left(rails) > ew->pulldowns.hold_up_frames)
			return false;

		if (!nap_us && rails->turn + 1 == ew->pulldowns.count)
			return true;

		if (nap_us)
			usleep_range(nap_us, nap_us + rails->overlap_us);
		else
			rails_hand_over(rails, rails_close_turn(rails));
	}
}

static int rails_stop(struct evenwear *ew, u32 max_black_frames)
{
	struct rails *rails = ew->priv;
	bool finish;

	guard(mutex)(&rails->lock);
	if (!rails->scanning)
		return 0;

	gpiod_set_value_cansleep(rails->blank, 1);
	rails_count(rails);
	rails->blanked = rails->counted;

	finish = max_black_frames && rails_frames_left(rails) <= max_black_frames &&
		 rails_finish_cycle(rails);

	gpiod_set_value_cansleep(rails->enable, 0);
	rails_count(rails);
	rails->stopped = rails->counted;
	rails->scanning = false;
	gpiod_set_value_cansleep(rails->pulldowns->desc[rails->turn], 0);
	gpiod_set_value_cansleep(rails->blank, 0);

	if (finish)
		rails->turn = rails_close_turn(rails);
	return 0;
}

static int rails_progress(struct evenwear *ew, struct evenwear_progress *progress)
{
	struct rails *rails = ew->priv;
	ktime_t shown_until;

	guard(mutex)(&rails->lock);
	rails_count(rails);
	shown_until = rails->scanning ? rails->counted : rails->blanked;

	progress->frames = div_u64(ktime_sub(shown_until, rails->started), ew->frame_ns);
	if (!rails->scanning)
		progress->black_frames = div_u64(ktime_sub(rails->stopped, rails->blanked),
						 ew->frame_ns);
	progress->position = rails_position(rails);
	progress->jump_pending = rails->jumping;
	progress->stopped = !rails->scanning;
	return 0;
}

static int rails_jump(struct evenwear *ew, u32 position)
{
	struct rails *rails = ew->priv;

	guard(mutex)(&rails->lock);
	rails->jump_to = position;
	rails->jumping = true;
	return 0;
}

static const struct evenwear_ops rails_ops = {
	.start = rails_start,
	.stop = rails_stop,
	.progress = rails_progress,
	.jump = rails_jump,
};

static const struct evenwear_controller rails_controller = {
	.name = "gpio-rails",
	.ops = &rails_ops,
	.connector_type = DRM_MODE_CONNECTOR_DPI,
	.rails = { "vdd", "vgate", "elvdd" },
	.delays = { .rail_us = 2000, .reset_us = 2000, .off_us = 50000 },
	.channels = 3,
	.frames_per_turn = 60,
};

static int rails_get_lines(struct rails *rails, struct device *dev)
{
	rails->enable = devm_gpiod_get(dev, "enable", GPIOD_OUT_LOW);
	if (IS_ERR(rails->enable))
		return dev_err_probe(dev, PTR_ERR(rails->enable), "cannot get enable-gpios\n");

	rails->blank = devm_gpiod_get_optional(dev, "blank", GPIOD_OUT_LOW);
	if (IS_ERR(rails->blank))
		return dev_err_probe(dev, PTR_ERR(rails->blank), "cannot get blank-gpios\n");
	rails->ew->pulldowns.no_black_frames = !rails->blank;

	rails->pulldowns = devm_gpiod_get_array(dev, "pull-down", GPIOD_OUT_LOW);
	if (IS_ERR(rails->pulldowns))
		return dev_err_probe(dev, PTR_ERR(rails->pulldowns),
				     "cannot get pull-down-gpios\n");
	if (rails->pulldowns->ndescs != rails->ew->pulldowns.count)
		return dev_err_probe(
			dev, -EINVAL,
			"pull-down-gpios has %u lines; evenwear,pull-down-count asks for %u\n",
			rails->pulldowns->ndescs, rails->ew->pulldowns.count);
	return 0;
}

static int rails_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct rails *rails;
	int ret;

	rails = devm_kzalloc(dev, sizeof(*rails), GFP_KERNEL);
	if (!rails)
		return -ENOMEM;

	rails->ew = devm_evenwear_alloc(dev, &rails_controller, rails);
	if (IS_ERR(rails->ew))
		return PTR_ERR(rails->ew);
	rails->turn_ns = (s64)rails->ew->pulldowns.frames_per_turn * rails->ew->frame_ns;

	rails->overlap_us = DEFAULT_OVERLAP_US;
	ret = evenwear_read_u32(dev, "evenwear,overlap-us", 1, MAX_OVERLAP_US, &rails->overlap_us);
	if (ret)
		return ret;

	ret = rails_get_lines(rails, dev);
	if (ret)
		return ret;
	ret = devm_mutex_init(dev, &rails->lock);
	if (ret)
		return ret;
	ret = devm_delayed_work_autocancel(dev, &rails->work, rails_work);
	if (ret)
		return ret;
	return devm_evenwear_register(rails->ew);
}

static void rails_shutdown(struct platform_device *pdev)
{
	evenwear_shutdown(&pdev->dev);
}

static const struct of_device_id rails_of_match[] = { { .compatible = "evenwear,gpio-rails" }, {} };
MODULE_DEVICE_TABLE(of, rails_of_match);

static struct platform_driver rails_driver = {
	.driver = {
		.name = "evenwear-gpio-rails",
		.of_match_table = rails_of_match,
		.pm = pm_ptr(&evenwear_pm_ops),
	},
	.probe = rails_probe,
	.shutdown = rails_shutdown,
};
module_platform_driver(rails_driver);

MODULE_AUTHOR("The evenwear developers");
MODULE_DESCRIPTION("evenwear panel whose pull-down rails are selected by GPIO");
MODULE_LICENSE("GPL");
MODULE_IMPORT_NS("EVENWEAR");
