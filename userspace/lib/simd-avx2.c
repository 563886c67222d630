// SPDX-License-Identifier: LGPL-2.1-or-later
#include "lib/simd.h"

#ifdef __x86_64__

#include <immintrin.h>
#include <string.h>

#define AVX2 __attribute__((target("avx2")))

#define AHEAD 256 /* pixels: far enough to hide the wait for memory */

static inline AVX2 void add_four(double *count, __m128 wear)
{
	_mm256_storeu_pd(count, _mm256_loadu_pd(count) + _mm256_cvtps_pd(wear));
}

static inline AVX2 void count_eight(const struct ew_count_row *row, size_t i, __m256 wear)
{
	const float *terms = row->boost.terms;

	if (row->gain) {
		__m128i narrow = _mm_loadu_si128((const void *)(row->gain + i));
		__m256 gain = _mm256_cvtepi32_ps(_mm256_cvtepu16_epi32(narrow));

		wear *= terms[0] + gain * (terms[1] + gain * (terms[2] + gain * terms[3]));
		wear = _mm256_min_ps(wear, _mm256_set1_ps(row->limit));
	} else {
		wear *= terms[0];
	}
	__builtin_prefetch(row->count + i + 3 * AHEAD);
	add_four(row->count + i, _mm256_castps256_ps128(wear));
	add_four(row->count + i + 4, _mm256_extractf128_ps(wear, 1));
}

/* Eight loads, since the gather instruction is the slower on many processors. */
#define WEIGHTS(table, greys, a, b, c, d, e, f, g, h)                                 \
	_mm256_setr_ps((table)[(greys)[a]], (table)[(greys)[b]], (table)[(greys)[c]], \
		       (table)[(greys)[d]], (table)[(greys)[e]], (table)[(greys)[f]], \
		       (table)[(greys)[g]], (table)[(greys)[h]])

static AVX2 void count_avx2(const struct ew_count_row *job, const uint8_t *greys, size_t first,
			    size_t end)
{
	const struct ew_count_row row = *job; /* a copy, which the stores cannot alias */
	size_t i;

	for (i = first; i + 8 <= end; i += 8)
		count_eight(&row, i, WEIGHTS(row.weights, greys + i, 0, 1, 2, 3, 4, 5, 6, 7));
	ew_simd_c.count(job, greys, i, end);
}

static AVX2 void count_xrgb_avx2(const struct ew_count_row *job, uint8_t *xrgb, const uint8_t *next,
				 size_t first, size_t end)
{
	const struct ew_count_row row = *job;
	size_t x;

	for (x = first; x + 8 <= end; x += 8) {
		uint8_t *old = xrgb + 4 * x;

		__builtin_prefetch(old + 4 * AHEAD);
		__builtin_prefetch(next + 4 * (x + AHEAD));
		if (row.gain)
			__builtin_prefetch(row.gain + 3 * (x + AHEAD));
		count_eight(&row, 3 * x, WEIGHTS(row.weights, old, 2, 1, 0, 6, 5, 4, 10, 9));
		count_eight(&row, 3 * x + 8,
			    WEIGHTS(row.weights, old, 8, 14, 13, 12, 18, 17, 16, 22));
		count_eight(&row, 3 * x + 16,
			    WEIGHTS(row.weights, old, 21, 20, 26, 25, 24, 30, 29, 28));
		_mm256_storeu_si256((void *)old, _mm256_loadu_si256((const void *)(next + 4 * x)));
	}
	ew_simd_c.count_xrgb(job, xrgb, next, x, end);
}

static inline AVX2 __m256i each_pixel(const uint16_t *lanes)
{
	return _mm256_broadcastq_epi64(_mm_loadl_epi64((const void *)lanes));
}

/* Unpacking takes pixels 0, 1, 4 and 5 into the low words and the rest into the high. */
static inline AVX2 __m256i dither_of(const uint16_t *dither)
{
	const long long each_lane = 0x0001000100010001;

	return _mm256_setr_epi64x(dither[0] * each_lane, dither[1] * each_lane,
				  dither[4] * each_lane, dither[5] * each_lane);
}

static inline AVX2 __m256i multiply(__m256i greys_times_256, __m256i levels, __m256i base,
				    __m256i step, __m256i dither)
{
	__m256i factor = _mm256_add_epi16(base, _mm256_mullo_epi16(levels, step));
	__m256i product = _mm256_mulhi_epu16(greys_times_256, factor);

	return _mm256_srli_epi16(_mm256_add_epi16(product, dither), EW_DITHER_BITS);
}

static AVX2 void apply_avx2(const struct ew_apply_row *row, const uint8_t *from, uint8_t *to,
			    size_t first, size_t end)
{
	const __m256i base = each_pixel(row->base), step = each_pixel(row->step);
	const __m256i dither_low = dither_of(row->dither), dither_high = dither_of(row->dither + 2);
	const __m256i zero = _mm256_setzero_si256();
	const uint8_t *all_levels = row->levels;
	size_t x;

	for (x = first; x + 8 <= end; x += 8) {
		__m256i greys = _mm256_loadu_si256((const void *)(from + 4 * x));
		__m256i levels = _mm256_loadu_si256((const void *)(all_levels + 4 * x));
		__m256i low = multiply(_mm256_unpacklo_epi8(zero, greys),
				       _mm256_unpacklo_epi8(levels, zero), base, step, dither_low);
		__m256i high = multiply(_mm256_unpackhi_epi8(zero, greys),
					_mm256_unpackhi_epi8(levels, zero), base, step,
					dither_high);

		_mm256_storeu_si256((void *)(to + 4 * x), _mm256_packus_epi16(low, high));
	}
	ew_simd_c.apply(row, from, to, x, end);
}

const struct ew_simd *ew_simd_avx2(void)
{
	static const struct ew_simd avx2 = {
		.name = "avx2",
		.count = count_avx2,
		.count_xrgb = count_xrgb_avx2,
		.apply = apply_avx2,
	};

	return __builtin_cpu_supports("avx2") ? &avx2 : NULL;
}

#else

const struct ew_simd *ew_simd_avx2(void)
{
	return NULL;
}

#endif
