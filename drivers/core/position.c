// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading and changing the policy and the position, lit or not.
 */
#include "internal.h"

/* Where the next power-on starts. */
u32 evenwear_get_position(struct evenwear_core *core)
{
	evenwear_refresh_unlocked(core);

	guard(spinlock)(&core->show_lock);
	if (core->stage != EVENWEAR_LIT)
		return core->balance.position;
	return evenwear_position_if_stopped(&core->balance, &core->ew.pulldowns, &core->progress);
}

static int jump(struct evenwear_core *core, u32 position)
{
	int ret = core->ops->jump(&core->ew, position);

	if (ret)
		return ret;
	scoped_guard(spinlock, &core->show_lock) {
		core->balance.jump_to = position;
		core->balance.jumping = true;
	}
	return evenwear_arm(core);
}

/* The controller's memory needs the rails, so they rise for a moment. */
static int save_unpowered(struct evenwear_core *core, u32 position)
{
	int ret;

	if (READ_ONCE(core->blocks) & ~EVENWEAR_BLOCKS_BY_CHOICE)
		return -ENETDOWN;

	ret = evenwear_rails_up(core);
	if (!ret)
		ret = evenwear_store_save(core, position);
	evenwear_rails_down(core);
	return ret;
}

int evenwear_set_position(struct evenwear_core *core, u32 position)
{
	int ret;

	evenwear_refresh(core);
	if (core->stage == EVENWEAR_LIT)
		return jump(core, position);

	if (core->stage == EVENWEAR_DOWN && core->store == EVENWEAR_STORE_CONTROLLER)
		ret = save_unpowered(core, position);
	else
		ret = evenwear_store_save(core, position);
	if (!ret)
		core->balance.position = position;
	return ret;
}

int evenwear_set_policy(struct evenwear_core *core, enum evenwear_policy policy)
{
	enum evenwear_policy before = core->balance.policy;
	int ret = 0;

	core->balance.policy = policy;
	if (core->stage == EVENWEAR_LIT)
		ret = evenwear_arm(core);
	else if (policy == EVENWEAR_NO_BALANCE)
		core->balance.position = 0;

	if (ret)
		core->balance.policy = before;
	return ret;
}
