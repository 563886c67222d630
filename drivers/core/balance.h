/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The decisions of the power sequencer and of the pull-down balance.
 */
#ifndef EVENWEAR_BALANCE_H
#define EVENWEAR_BALANCE_H

#include <evenwear/core.h>

enum evenwear_policy {
	EVENWEAR_FINISH_CYCLE,
	EVENWEAR_RESUME,
	EVENWEAR_NO_BALANCE,
	EVENWEAR_POLICIES,
};

/* Where the panel stands. The first three are also what can be asked of it. */
enum evenwear_stage {
	EVENWEAR_DOWN,
	EVENWEAR_POWERED,
	EVENWEAR_LIT,
	EVENWEAR_STOPPED, /* the rails are up, but no video may follow */
};

enum evenwear_move {
	EVENWEAR_STAY,
	EVENWEAR_POWER_UP,
	EVENWEAR_START,
	EVENWEAR_STOP,
	EVENWEAR_POWER_DOWN,
};

/**
 * struct evenwear_balance - the state that decides a power-off
 * @policy: the policy in force
 * @position: where the next start begins; while lit, where this one began
 * @jump_to: a position that was written while lit
 * @jumping: @jump_to still waits for the end of the cycle
 * @limit_frames: the most black frames that a power-off may take
 */
struct evenwear_balance {
	enum evenwear_policy policy;
	u32 position;
	u32 jump_to;
	bool jumping;
	u32 limit_frames;
};

static inline u32 evenwear_cycle(const struct evenwear_pulldowns *pulldowns)
{
	return pulldowns->count * pulldowns->frames_per_turn;
}

enum evenwear_move evenwear_next_move(enum evenwear_stage stage, enum evenwear_stage target);
u32 evenwear_hold_up_frames(u32 hold_up_ms, u32 frame_ns);
u32 evenwear_black_allowance(const struct evenwear_balance *balance,
			     const struct evenwear_pulldowns *pulldowns, bool supply_failing);
u32 evenwear_position_after(const struct evenwear_balance *balance,
			    const struct evenwear_progress *stopped);
u32 evenwear_position_if_stopped(const struct evenwear_balance *balance,
				 const struct evenwear_pulldowns *pulldowns,
				 const struct evenwear_progress *now);
u32 evenwear_random_turn(const struct evenwear_pulldowns *pulldowns, u32 random);

#endif /* EVENWEAR_BALANCE_H */
