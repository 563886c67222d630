// SPDX-License-Identifier: GPL-2.0-only
/*
 * The decisions of the power sequencer and of the pull-down balance, as pure
 * functions.
 */
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/time64.h>

#include "balance.h"

enum evenwear_move evenwear_next_move(enum evenwear_stage stage, enum evenwear_stage target)
{
	if (stage == target)
		return EVENWEAR_STAY;

	switch (stage) {
	case EVENWEAR_DOWN:
		return EVENWEAR_POWER_UP;
	case EVENWEAR_POWERED:
		return target == EVENWEAR_LIT ? EVENWEAR_START : EVENWEAR_STOP;
	case EVENWEAR_LIT:
		return EVENWEAR_STOP;
	default:
		/* The rails wait for the host to stop driving the data lines. */
		return target == EVENWEAR_POWERED ? EVENWEAR_STAY : EVENWEAR_POWER_DOWN;
	}
}

/* The frame in which the supply fails has to end too, so it takes one. */
u32 evenwear_hold_up_frames(u32 hold_up_ms, u32 frame_ns)
{
	u32 frames = div_u64((u64)hold_up_ms * NSEC_PER_MSEC, frame_ns);

	return frames ? frames - 1 : 0;
}

/*
 * The most black frames that the controller may spend on finishing the cycle.
 * A position that waits for the cycle's end needs it finished under "resume"
 * too: one position cannot stand for two unfinished cycles.
 */
u32 evenwear_black_allowance(const struct evenwear_balance *balance,
			     const struct evenwear_pulldowns *pulldowns, bool supply_failing)
{
	u32 frames;

	if (!pulldowns->count || pulldowns->no_black_frames ||
	    balance->policy == EVENWEAR_NO_BALANCE)
		return 0;
	if (balance->policy == EVENWEAR_RESUME && !balance->jumping)
		return 0;

	frames = min(evenwear_cycle(pulldowns) - 1, balance->limit_frames);
	return supply_failing ? min(frames, pulldowns->hold_up_frames) : frames;
}

/* Where the next start begins, once the controller has stopped. */
u32 evenwear_position_after(const struct evenwear_balance *balance,
			    const struct evenwear_progress *stopped)
{
	if (stopped->jump_pending)
		return balance->jump_to;
	return balance->policy == EVENWEAR_NO_BALANCE ? 0 : stopped->position;
}

/* Where the next start would begin if the host asked for a power-off now. */
u32 evenwear_position_if_stopped(const struct evenwear_balance *balance,
				 const struct evenwear_pulldowns *pulldowns,
				 const struct evenwear_progress *now)
{
	u32 left = evenwear_cycle(pulldowns) - now->position;

	if (!now->jump_pending && left <= evenwear_black_allowance(balance, pulldowns, false))
		return 0;
	return evenwear_position_after(balance, now);
}

/* The position at the start of a turn, each turn as likely as the next. */
u32 evenwear_random_turn(const struct evenwear_pulldowns *pulldowns, u32 random)
{
	return (u32)(mul_u32_u32(random, pulldowns->count) >> 32) * pulldowns->frames_per_turn;
}
