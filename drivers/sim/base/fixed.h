/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Powers, logarithms and seeded noise, in fixed point. These need no lock.
 */
#ifndef EVENWEAR_SIM_FIXED_H
#define EVENWEAR_SIM_FIXED_H

#include <linux/bits.h>
#include <linux/types.h>

/* Full drive, full duty, and the efficiency of a fresh subpixel. */
#define SIM_ONE 65535
#define SIM_Q32 BIT_ULL(32)

s64 sim_log2_q32(u64 value_q32);
u64 sim_exp2_q32(s64 power_q32);
/* (@value / @max) to the power of @exponent_milli / 1000, from 0 to SIM_ONE. */
u16 sim_power(u32 value, u32 max, u32 exponent_milli);
/* The same three numbers always give the same result. */
u32 sim_hash(u32 seed, u32 stream, u32 index);
/* Turns a hash into a near-normal deviate with the given standard deviation. */
s32 sim_normal(u32 hash, s32 deviation);

#endif /* EVENWEAR_SIM_FIXED_H */
