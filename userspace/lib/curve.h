/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A rising function of age, tabulated for the loops over subpixels.
 *
 * Age is the natural logarithm of the count. Ageing laws are close to powers of
 * the count, and a subpixel that wears faster than its count says is off by a
 * factor, which in age is a sum.
 */
#ifndef EW_LIB_CURVE_H
#define EW_LIB_CURVE_H

#include "lib/maths.h"

#define EW_AGE_MIN	 (-12.0f) /* 22 ms at full drive */
#define EW_KNOTS_PER_AGE 24
#define EW_KNOTS	 (36 * EW_KNOTS_PER_AGE + 1)

struct ew_curve {
	float value[EW_KNOTS];
};

static inline double ew_knot_age(unsigned int knot)
{
	return EW_AGE_MIN + (double)knot / EW_KNOTS_PER_AGE;
}

/* The value at @age, and in @slope how fast it rises with age. */
static inline float ew_curve_slope(const struct ew_curve *curve, float age, float *slope)
{
	float place = ew_clampf((age - EW_AGE_MIN) * EW_KNOTS_PER_AGE, 0, EW_KNOTS - 1.001f);
	int knot = (int)place;
	float rise = curve->value[knot + 1] - curve->value[knot];

	*slope = place > 0 ? rise * EW_KNOTS_PER_AGE : 0;
	return curve->value[knot] + rise * (place - (float)knot);
}

static inline float ew_curve_at(const struct ew_curve *curve, float age)
{
	float slope;

	return ew_curve_slope(curve, age, &slope);
}

/* The age at which the curve reaches @value, or INFINITY if it never does. */
static inline float ew_curve_age(const struct ew_curve *curve, float value)
{
	unsigned int low = 0, high = EW_KNOTS - 1;

	if (value <= curve->value[low])
		return EW_AGE_MIN;
	if (value > curve->value[high])
		return INFINITY;
	while (high - low > 1) {
		unsigned int middle = (low + high) / 2;

		if (curve->value[middle] < value)
			low = middle;
		else
			high = middle;
	}
	return (float)ew_knot_age(low) + (value - curve->value[low]) /
						 (curve->value[high] - curve->value[low]) /
						 EW_KNOTS_PER_AGE;
}

#endif
