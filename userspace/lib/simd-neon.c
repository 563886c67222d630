// SPDX-License-Identifier: LGPL-2.1-or-later
/* For arm64 only: 32-bit NEON has no doubles, and does not round floats as C does. */
#include "lib/simd.h"

#ifdef __aarch64__

#include <arm_neon.h>
#include <sys/auxv.h>

/* Four subpixels from @i on, whose greys are at these places in @greys. */
static inline void count_four(const struct ew_count_row *row, size_t i, const uint8_t *greys, int a,
			      int b, int c, int d)
{
	const float *terms = row->boost.terms, *weights = row->weights;
	float32x4_t wear = { weights[greys[a]], weights[greys[b]], weights[greys[c]],
			     weights[greys[d]] };
	double *count = row->count + i;

	if (row->gain) {
		float32x4_t gain = vcvtq_f32_u32(vmovl_u16(vld1_u16(row->gain + i)));

		wear *= terms[0] + gain * (terms[1] + gain * (terms[2] + gain * terms[3]));
		wear = vminq_f32(wear, vdupq_n_f32(row->limit));
	} else {
		wear *= terms[0];
	}
	vst1q_f64(count, vld1q_f64(count) + vcvt_f64_f32(vget_low_f32(wear)));
	vst1q_f64(count + 2, vld1q_f64(count + 2) + vcvt_high_f64_f32(wear));
}

static void count_neon(const struct ew_count_row *job, const uint8_t *greys, size_t first,
		       size_t end)
{
	const struct ew_count_row row = *job; /* a copy, which the stores cannot alias */
	size_t i;

	for (i = first; i + 4 <= end; i += 4)
		count_four(&row, i, greys + i, 0, 1, 2, 3);
	ew_simd_c.count(job, greys, i, end);
}

static void count_xrgb_neon(const struct ew_count_row *job, uint8_t *xrgb, const uint8_t *next,
			    size_t first, size_t end)
{
	const struct ew_count_row row = *job;
	size_t x;

	for (x = first; x + 4 <= end; x += 4) {
		uint8_t *old = xrgb + 4 * x;

		count_four(&row, 3 * x, old, 2, 1, 0, 6);
		count_four(&row, 3 * x + 4, old, 5, 4, 10, 9);
		count_four(&row, 3 * x + 8, old, 8, 14, 13, 12);
		vst1q_u8(old, vld1q_u8(next + 4 * x));
	}
	ew_simd_c.count_xrgb(job, xrgb, next, x, end);
}

/* Two pixels. */
static inline uint8x8_t multiply(uint8x8_t greys, uint8x8_t levels, uint16x8_t base,
				 uint16x8_t step, uint16x8_t dither)
{
	uint16x8_t factor = vmlaq_u16(base, vmovl_u8(levels), step);
	uint16x8_t wide = vmovl_u8(greys);
	uint16x4_t low = vshrn_n_u32(vmull_u16(vget_low_u16(wide), vget_low_u16(factor)), 8);
	uint16x8_t product = vshrn_high_n_u32(low, vmull_high_u16(wide, factor), 8);

	return vqshrn_n_u16(vaddq_u16(product, dither), EW_DITHER_BITS);
}

static void apply_neon(const struct ew_apply_row *row, const uint8_t *from, uint8_t *to,
		       size_t first, size_t end)
{
	const uint16x8_t base = vcombine_u16(vld1_u16(row->base), vld1_u16(row->base));
	const uint16x8_t step = vcombine_u16(vld1_u16(row->step), vld1_u16(row->step));
	const uint8_t *levels = row->levels;
	uint16x8_t dither[EW_DITHER_SIDE / 2];
	size_t x;

	for (size_t pair = 0; pair < EW_DITHER_SIDE / 2; pair++)
		dither[pair] = vcombine_u16(vdup_n_u16(row->dither[2 * pair]),
					    vdup_n_u16(row->dither[2 * pair + 1]));

	for (x = first; x + EW_DITHER_SIDE <= end; x += EW_DITHER_SIDE) {
#pragma GCC unroll 4
		for (size_t pair = 0; pair < EW_DITHER_SIDE / 2; pair++) {
			size_t i = (x + 2 * pair) * EW_LANES;

			vst1_u8(to + i, multiply(vld1_u8(from + i), vld1_u8(levels + i), base, step,
						 dither[pair]));
		}
	}
	ew_simd_c.apply(row, from, to, x, end);
}

const struct ew_simd *ew_simd_neon(void)
{
	static const struct ew_simd neon = {
		.name = "neon",
		.count = count_neon,
		.count_xrgb = count_xrgb_neon,
		.apply = apply_neon,
	};

	return getauxval(AT_HWCAP) & HWCAP_ASIMD ? &neon : NULL;
}

#else

const struct ew_simd *ew_simd_neon(void)
{
	return NULL;
}

#endif
