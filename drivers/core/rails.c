// SPDX-License-Identifier: GPL-2.0-only
/*
 * The supplies and the reset line, in order and with their delays.
 */
#include <linux/gpio/consumer.h>
#include <linux/regulator/consumer.h>

#include "internal.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

/* Sleeps for what is left of @us since the last step. */
static void rails_wait(struct evenwear_rails *rails, u32 us)
{
	s64 left = us - ktime_us_delta(ktime_get(), rails->changed);

	if (left > 0)
		evenwear_sleep_us(left);
}

static void rails_changed(struct evenwear_core *core, const char *pin, bool on)
{
	core->rails.changed = ktime_get();
	trace_evenwear_pin(core->ew.dev, pin, on);
}

static void rails_set_reset(struct evenwear_core *core, bool asserted)
{
	if (!core->rails.reset)
		return;
	gpiod_direction_output(core->rails.reset, asserted);
	rails_changed(core, "reset", asserted);
}

int evenwear_rails_get(struct evenwear_core *core)
{
	struct evenwear_rails *rails = &core->rails;
	struct device *dev = core->ew.dev;

	for (; rails->count < EVENWEAR_MAX_RAILS; rails->count++) {
		const char *name = core->kind->rails[rails->count];
		struct regulator *supply;

		if (!name)
			break;
		supply = devm_regulator_get(dev, name);
		if (IS_ERR(supply))
			return dev_err_probe(dev, PTR_ERR(supply), "cannot get %s-supply\n", name);
		rails->supplies[rails->count] = supply;
	}

	/* As it is: the boot loader may have left the picture up. */
	rails->reset = devm_gpiod_get_optional(dev, "reset", GPIOD_ASIS);
	if (IS_ERR(rails->reset))
		return dev_err_probe(dev, PTR_ERR(rails->reset), "cannot get reset-gpios\n");

	/* An earlier binding may have dropped the rails just now. */
	rails->changed = ktime_get();
	return 0;
}

/* If the controller is already powered and out of reset, keeps it so. */
bool evenwear_rails_adopt(struct evenwear_core *core)
{
	struct evenwear_rails *rails = &core->rails;

	if (rails->reset && gpiod_get_value_cansleep(rails->reset))
		return false;
	for (unsigned int i = 0; i < rails->count; i++)
		if (regulator_is_enabled(rails->supplies[i]) <= 0)
			return false;

	for (; rails->up < rails->count; rails->up++)
		if (regulator_enable(rails->supplies[rails->up]))
			return false;
	return true;
}

/* On failure some rails may be up: evenwear_rails_down() drops those. */
int evenwear_rails_up(struct evenwear_core *core)
{
	struct evenwear_rails *rails = &core->rails;

	for (; rails->up < rails->count; rails->up++) {
		int ret;

		rails_wait(rails, rails->up ? rails->delays.rail_us : rails->delays.off_us);
		ret = regulator_enable(rails->supplies[rails->up]);
		if (ret)
			return ret;
		rails_changed(core, core->kind->rails[rails->up], true);
	}

	rails_wait(rails, rails->delays.reset_us);
	rails_set_reset(core, false);
	rails_wait(rails, rails->delays.ready_us);
	return 0;
}

void evenwear_rails_down(struct evenwear_core *core)
{
	struct evenwear_rails *rails = &core->rails;

	rails_set_reset(core, true);
	rails->changed = ktime_get();

	while (rails->up) {
		const char *name = core->kind->rails[--rails->up];
		int ret;

		rails_wait(rails, rails->delays.rail_us);
		ret = regulator_disable(rails->supplies[rails->up]);
		if (ret)
			dev_err(core->ew.dev, "cannot turn %s off: %pe\n", name, ERR_PTR(ret));
		rails_changed(core, name, false);
	}
}
