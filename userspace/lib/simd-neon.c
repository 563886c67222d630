// SPDX-License-Identifier: LGPL-2.1-or-later
/* For arm64 only: 32-bit NEON has no doubles, and does not round floats as C does. */
#include "simd.h"

#ifdef __aarch64__

#include <arm_neon.h>
#include <sys/auxv.h>

static void unpack_neon(uint8_t *rgb, const uint8_t *xrgb, size_t first, size_t end)
{
	size_t x;

	for (x = first; x + 16 <= end; x += 16) {
		uint8x16x4_t from = vld4q_u8(xrgb + 4 * x);
		uint8x16x3_t to = { { from.val[2], from.val[1], from.val[0] } };

		vst3q_u8(rgb + 3 * x, to);
	}
	ew_simd_c.unpack(rgb, xrgb, x, end);
}

static inline float32x4_t boost_of(const struct ew_boost *boost, const uint16_t *gain)
{
	float32x4_t t = vcvtq_f32_u32(vmovl_u16(vld1_u16(gain))) - boost->centre;
	const float *terms = boost->terms;

	return terms[0] + t * (terms[1] + t * (terms[2] + t * terms[3]));
}

static void count_neon(const struct ew_count_row *job, const uint8_t *greys, size_t first,
		       size_t end)
{
	const struct ew_count_row row = *job; /* a copy, which the stores cannot alias */
	const float32x4_t full = vdupq_n_f32(row.weights[255]);
	size_t i;

	for (i = first; i + 4 <= end; i += 4) {
		float32x4_t wear = { row.weights[greys[i]], row.weights[greys[i + 1]],
				     row.weights[greys[i + 2]], row.weights[greys[i + 3]] };
		double *count = row.count + i;

		if (row.gain) {
			wear *= boost_of(&row.boost, row.gain + i);
			wear = vminq_f32(vmaxq_f32(wear, vdupq_n_f32(0)), full);
		}
		wear *= row.span;
		vst1q_f64(count, vld1q_f64(count) + vcvt_f64_f32(vget_low_f32(wear)));
		vst1q_f64(count + 2, vld1q_f64(count + 2) + vcvt_high_f64_f32(wear));
	}
	ew_simd_c.count(job, greys, i, end);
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
		.unpack = unpack_neon,
		.count = count_neon,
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
