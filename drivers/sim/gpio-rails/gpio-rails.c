// SPDX-License-Identifier: GPL-2.0-only
/*
 * Glass with no TCON logic, whose pull-down rails are selected by GPIO.
 *
 * The driver takes its turns by the real clock, so the pull-downs are counted
 * in real time, even while the board's clock is in manual.
 */
#include <linux/math64.h>

#include "../base/memory.h"
#include "../base/video.h"
#include "../glass/glass.h"
#include "../glass/power-order.h"
#include "gpio-rails.h"

struct rails {
	struct sim_power_order power;
	const struct sim_pin *enable;
	const struct sim_pin *blank;
	const struct sim_pin *pulldowns[SIM_MAX_PULLDOWNS];
	u32 count;
	bool scanning;
	unsigned long driven; /* a bit for each pull-down */
	ktime_t counted;
	u32 spare_ns[SIM_MAX_PULLDOWNS]; /* served, but short of a frame */
	u16 linear[256];
};

static void rails_count(struct sim_chip *chip)
{
	struct rails *rails = chip->priv;
	struct sim *sim = chip->sim;
	ktime_t now = ktime_get();
	unsigned int i;

	for_each_set_bit(i, &rails->driven, rails->count) {
		u64 ns = rails->spare_ns[i] +
			 (rails->scanning ? ktime_sub(now, rails->counted) : 0);

		sim->memory->pulldown_frames[0][i] += div_u64_rem(ns, sim->frame_ns,
								  &rails->spare_ns[i]);
	}
	rails->counted = now;
}

static void rails_pins(struct sim_chip *chip)
{
	struct rails *rails = chip->priv;
	bool enabled = sim_line_is_active(rails->enable);
	struct sim *sim = chip->sim;

	rails_count(chip);
	sim_power_order_check(&rails->power);

	for (u32 i = 0; i < rails->count; i++)
		__assign_bit(i, &rails->driven, sim_line_is_active(rails->pulldowns[i]));

	if ((enabled || rails->driven) && !sim_power_order_alive(&rails->power))
		sim_violation(sim, "the gate lines are driven without all rails up");
	if (enabled && !rails->driven)
		sim_violation(sim, "no pull-down is driven, so the rows float");
	if (hweight_long(rails->driven) > 2)
		sim_violation(sim, "more than two pull-downs are driven");
	if (rails->scanning && enabled && !sim_glass_is_lit(sim) && rails->blank &&
	    !rails->blank->on)
		sim_violation(sim, "video after black");

	rails->scanning = enabled;
	sim_glass_set_lit(sim, enabled && !sim_line_is_active(rails->blank));
}

static void rails_frames(struct sim_chip *chip, u64 count)
{
	rails_count(chip);
	sim_glass_expose(chip->sim, count);
}

static void rails_draw(struct sim_chip *chip, u16 *drive)
{
	struct rails *rails = chip->priv;

	sim_video_draw(chip->sim, rails->linear, drive);
}

static int rails_create(struct sim_chip *chip)
{
	struct rails *rails = devm_kzalloc(chip->sim->dev, sizeof(*rails), GFP_KERNEL);

	if (!rails)
		return -ENOMEM;

	sim_power_order_init(&rails->power, chip, false);
	rails->enable = sim_line(chip, "enable", 0);
	rails->blank = sim_line(chip, "blank", 0);
	rails->count = sim_gates_pulldowns(chip->sim);
	for (u32 i = 0; i < rails->count; i++)
		rails->pulldowns[i] = sim_line(chip, "pull-down", i);
	sim_video_gamma(chip->sim, rails->linear);
	chip->priv = rails;
	return 0;
}

const struct sim_chip_type sim_gpio_rails_chip = {
	.compatible = "evenwear,gpio-rails",
	.channels = 3,
	.create = rails_create,
	.pins = rails_pins,
	.frames = rails_frames,
	.draw = rails_draw,
};
