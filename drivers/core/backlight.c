// SPDX-License-Identifier: GPL-2.0-only
/*
 * Brightness, through the backlight class.
 */
#include <linux/backlight.h>

#include "internal.h"

static int backlight_update(struct backlight_device *backlight)
{
	struct evenwear_core *core = bl_get_data(backlight);
	u32 level = backlight->props.brightness;
	int ret = 0;

	/*
	 * Not backlight_get_brightness(): that also goes dark when any
	 * framebuffer is blanked, and blanking is the sequencer's job.
	 */
	if (backlight->props.power != BACKLIGHT_POWER_ON)
		level = 0;

	guard(mutex)(&core->lock);
	if (level == core->brightness)
		return 0;
	/* The end of scan mode applies a level that was set during it. */
	if (evenwear_is_up(core) && core->state != EVENWEAR_SCAN)
		ret = core->ops->set_brightness(&core->ew, level);
	if (!ret)
		WRITE_ONCE(core->brightness, level);
	return ret;
}

static const struct backlight_ops backlight_ops = {
	.update_status = backlight_update,
};

int evenwear_backlight_init(struct evenwear_core *core)
{
	const struct backlight_properties properties = {
		.type = BACKLIGHT_RAW,
		.brightness = core->brightness,
		.max_brightness = EVENWEAR_MAX_BRIGHTNESS,
	};
	struct device *dev = core->ew.dev;

	if (!core->ops->set_brightness)
		return 0;

	return PTR_ERR_OR_ZERO(devm_backlight_device_register(dev, dev_name(dev), dev, core,
							      &backlight_ops, &properties));
}
