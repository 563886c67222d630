// SPDX-License-Identifier: GPL-2.0-only
/*
 * Scan mode: every pixel at full, to light what lies on the photo sensors.
 */
#include "internal.h"

/* The backlight is at full for as long as the pixels are. */
static int switch_scan(struct evenwear_core *core, bool scan)
{
	int ret = core->ops->set_scan(&core->ew, scan);

	if (ret || !core->ops->set_brightness)
		return ret;
	return core->ops->set_brightness(&core->ew,
					 scan ? EVENWEAR_MAX_BRIGHTNESS : core->brightness);
}

int evenwear_set_scan(struct evenwear *ew, bool scan)
{
	struct evenwear_core *core = to_core(ew);
	int ret;

	lockdep_assert_held(&core->lock);
	if (!core->ops->set_scan)
		return -EOPNOTSUPP;
	if (core->stage != EVENWEAR_LIT)
		return -ENETDOWN;

	ret = switch_scan(core, scan);

	/* Full white must not stay up: if it will not end, the panel goes off. */
	if (ret && evenwear_step(core, "leaving scan mode", switch_scan(core, false))) {
		evenwear_settle(core);
		return ret;
	}
	if (ret && scan)
		return ret;

	evenwear_set_state(core, scan ? EVENWEAR_SCAN : EVENWEAR_ON);
	evenwear_refresh(core);
	return 0;
}
EXPORT_SYMBOL_GPL(evenwear_set_scan);
