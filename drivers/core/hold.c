// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holding the panel, for drivers that do I/O outside the sequencer's steps.
 */
#include <linux/export.h>

#include "internal.h"

bool evenwear_stopping(struct evenwear *ew)
{
	struct evenwear_core *core = to_core(ew);

	return atomic_read(&core->stop_requests) || READ_ONCE(core->blocks);
}
EXPORT_SYMBOL_GPL(evenwear_stopping);

bool evenwear_supply_failing(struct evenwear *ew)
{
	return test_bit(EVENWEAR_BLOCK_SUPPLY, &to_core(ew)->blocks);
}
EXPORT_SYMBOL_GPL(evenwear_supply_failing);

int evenwear_hold(struct evenwear *ew)
{
	struct evenwear_core *core = to_core(ew);

	mutex_lock(&core->lock);
	if (evenwear_is_up(core) && core->state != EVENWEAR_STARTING && !evenwear_stopping(ew))
		return 0;
	mutex_unlock(&core->lock);
	return -ENETDOWN;
}
EXPORT_SYMBOL_GPL(evenwear_hold);

void evenwear_release(struct evenwear *ew)
{
	mutex_unlock(&to_core(ew)->lock);
}
EXPORT_SYMBOL_GPL(evenwear_release);

enum evenwear_state evenwear_state(struct evenwear *ew)
{
	return READ_ONCE(to_core(ew)->state);
}
EXPORT_SYMBOL_GPL(evenwear_state);

unsigned int evenwear_resets(struct evenwear *ew)
{
	return to_core(ew)->resets;
}
EXPORT_SYMBOL_GPL(evenwear_resets);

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
