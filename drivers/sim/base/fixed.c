// SPDX-License-Identifier: GPL-2.0-only
/*
 * Powers, logarithms and seeded noise, in fixed point.
 */
#include <linux/bitops.h>
#include <linux/jhash.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/wordpart.h>

#include "fixed.h"

#define LN2_Q32		 2977044472ULL
#define TWO_OVER_LN2_Q30 3098164009ULL

/* With m in [1, 2) and z = (m - 1) / (m + 1): ln m = 2 (z + z^3 / 3 + z^5 / 5 + ...). */
s64 sim_log2_q32(u64 value_q32)
{
	int top = fls64(value_q32 | 1) - 1;
	u64 mantissa = (value_q32 ?: 1) << (63 - top) >> 32; /* Q31 */
	u64 z = div64_u64((mantissa - BIT_ULL(31)) << 32, mantissa + BIT_ULL(31));
	u64 square = z * z >> 32, sum = 0;

	for (u32 n = 1; z; n += 2) {
		sum += (u32)z / n;
		z = z * square >> 32;
	}
	return (s64)(top - 32) * (s64)SIM_Q32 + (s64)(sum * TWO_OVER_LN2_Q30 >> 30);
}

/* Saturates above 2^30. */
u64 sim_exp2_q32(s64 power_q32)
{
	s64 whole = power_q32 >> 32;
	u64 x = lower_32_bits(power_q32) * LN2_Q32 >> 32;
	u64 sum = SIM_Q32, term = x;

	if (whole < -33)
		return 0;

	for (u32 n = 2; term; n++) {
		sum += term;
		term = (u32)(term * x >> 32) / n;
	}
	return whole < 0 ? sum >> -whole : sum << min(whole, 30);
}

u16 sim_power(u32 value, u32 max, u32 exponent_milli)
{
	s64 log;

	if (!value)
		return 0;
	if (value >= max)
		return SIM_ONE;

	log = sim_log2_q32(div_u64((u64)value << 32, max));
	return (sim_exp2_q32(div_s64(log * exponent_milli, 1000)) * SIM_ONE + SIM_Q32 / 2) >> 32;
}

u32 sim_hash(u32 seed, u32 stream, u32 index)
{
	return jhash_2words(stream, index, seed);
}

/* The sum of four bytes has a mean of 510 and a standard deviation of 147.8. */
s32 sim_normal(u32 hash, s32 deviation)
{
	int sum = (hash & 0xff) + (hash >> 8 & 0xff) + (hash >> 16 & 0xff) + (hash >> 24);

	return div_s64((s64)(sum - 510) * deviation * 10, 1478);
}
