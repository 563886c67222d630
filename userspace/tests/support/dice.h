/* SPDX-License-Identifier: GPL-2.0-only */
/* Seeded random numbers that are the same on every machine. */
#ifndef EW_TESTS_SUPPORT_DICE_H
#define EW_TESTS_SUPPORT_DICE_H

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

struct dice {
	unsigned short state[3];
};

static inline struct dice dice_new(unsigned int seed)
{
	return (struct dice){ { 0x330e, (unsigned short)seed, (unsigned short)(seed * 40503) } };
}

static inline double dice_between(struct dice *dice, double low, double high)
{
	return low + (high - low) * erand48(dice->state);
}

static inline double dice_log_between(struct dice *dice, double low, double high)
{
	return exp(dice_between(dice, log(low), log(high)));
}

static inline unsigned int dice_below(struct dice *dice, unsigned int end)
{
	return (unsigned int)(erand48(dice->state) * end);
}

/* Box and Muller's method. */
static inline double dice_normal(struct dice *dice)
{
	double radius = sqrt(-2 * log1p(-erand48(dice->state)));

	return radius * cos(2 * M_PI * erand48(dice->state));
}

static inline void dice_fill(struct dice *dice, void *bytes, size_t size)
{
	for (size_t i = 0; i < size; i++)
		((uint8_t *)bytes)[i] = dice_below(dice, 256);
}

#endif
