/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The inner loops. Each set of them gives the same bits as the plain C one. */
#ifndef EW_SIMD_H
#define EW_SIMD_H

#include <stddef.h>
#include <stdint.h>

#define EW_LANES       4 /* bytes in a pixel that a map multiplies */
#define EW_DITHER_SIDE 8
#define EW_DITHER_BITS 6

/* What a gain does to a weight: a cubic in (gain - centre), lowest power first. */
struct ew_boost {
	float centre;
	float terms[4];
};

struct ew_count_row {
	double *count;
	const uint16_t *gain; /* NULL for none */
	struct ew_boost boost;
	const float *weights; /* by grey; no gain takes a weight past the last */
	float span; /* the time to count, on the model's clock */
};

/* A byte is multiplied by (base + step * level) / 16384, with its lane's base and step. */
struct ew_apply_row {
	const uint8_t *levels;
	uint16_t base[EW_LANES];
	uint16_t step[EW_LANES];
	uint16_t dither[EW_DITHER_SIDE]; /* by x */
};

/* Each works on the elements from @first to before @end. */
struct ew_simd {
	const char *name;
	void (*unpack)(uint8_t *rgb, const uint8_t *xrgb, size_t first, size_t end);
	void (*count)(const struct ew_count_row *row, const uint8_t *greys, size_t first,
		      size_t end);
	/* Pixels; @first is a multiple of EW_DITHER_SIDE. */
	void (*apply)(const struct ew_apply_row *row, const uint8_t *from, uint8_t *to,
		      size_t first, size_t end);
};

extern const struct ew_simd ew_simd_c;

/* NULL where this build or this processor has none. */
const struct ew_simd *ew_simd_avx2(void);
const struct ew_simd *ew_simd_neon(void);

const struct ew_simd *ew_simd_best(void);

static inline float ew_boosted(const struct ew_count_row *row, float weight, uint16_t gain)
{
	const float *terms = row->boost.terms;
	float t = (float)gain - row->boost.centre;

	weight *= terms[0] + t * (terms[1] + t * (terms[2] + t * terms[3]));
	weight = weight > 0 ? weight : 0;
	return weight < row->weights[255] ? weight : row->weights[255];
}

/* The product, with EW_DITHER_BITS bits of fraction. */
static inline unsigned int ew_product(const struct ew_apply_row *row, const uint8_t *from, size_t i)
{
	unsigned int factor = row->base[i % EW_LANES] + row->step[i % EW_LANES] * row->levels[i];

	return from[i] * factor >> 8;
}

#endif
