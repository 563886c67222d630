/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Arithmetic for the loops over subpixels, where a call into libm would cost the most. */
#ifndef EW_LIB_MATHS_H
#define EW_LIB_MATHS_H

#include <math.h>
#include <stdint.h>
#include <string.h>

#define ew_min(a, b) ((a) < (b) ? (a) : (b))
#define ew_max(a, b) ((a) > (b) ? (a) : (b))

/* Each of these gives @low for NAN. */
static inline float ew_clampf(float x, float low, float high)
{
	x = x > low ? x : low;
	return x < high ? x : high;
}

static inline double ew_clamp(double x, double low, double high)
{
	x = x > low ? x : low;
	return x < high ? x : high;
}

static inline double ew_square(double x)
{
	return x * x;
}

/* The natural logarithm of @x, within 1e-4. Zero or less gives -88. */
static inline float ew_log(float x)
{
	const uint32_t half_root_two = 0x3f3504f3;
	uint32_t bits;
	int32_t octave;
	float s;

	memcpy(&bits, &x, sizeof(bits));
	if (bits >> 31)
		bits = 0;
	octave = (int32_t)(bits - half_root_two) >> 23;
	bits -= (uint32_t)octave << 23;
	memcpy(&x, &bits, sizeof(x));
	s = (x - 1) / (x + 1);
	return (float)octave * (float)M_LN2 + s * (2 + 0.6768f * s * s);
}

/* e to the power @x, within 1e-4 of itself, for @x from -80 to 80. */
static inline float ew_exp(float x)
{
	int32_t octave = (int32_t)(ew_clampf(x, -80, 80) * (float)M_LOG2E + 127.5f);
	float r = ew_clampf(x, -80, 80) - (float)(octave - 127) * (float)M_LN2;
	uint32_t bits = (uint32_t)octave << 23;
	float scale;

	memcpy(&scale, &bits, sizeof(scale));
	return scale * (1 + r * (1 + r * (0.5f + r * (1.0f / 6 + r * (1.0f / 24)))));
}

#endif
