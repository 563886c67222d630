/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Small weighted least-squares problems, by the normal equations. */
#ifndef EW_LIB_LSQ_H
#define EW_LIB_LSQ_H

#include <stdbool.h>
#include <stddef.h>

struct ew_lsq {
	size_t n;
	double *matrix; /* the lower triangle of n by n */
	double *right;
	size_t *first; /* each row's first column that is not zero */
};

struct ew_term {
	size_t unknown;
	double factor;
};

int ew_lsq_init(struct ew_lsq *lsq, size_t n);
void ew_lsq_release(struct ew_lsq *lsq);
void ew_lsq_clear(struct ew_lsq *lsq);

/* Asks that the @terms add up to @value, with @weight as one over the variance. */
void ew_lsq_add(struct ew_lsq *lsq, const struct ew_term *terms, size_t n_terms, double value,
		double weight);

/* Factors the matrix in place. False if the problem has no single answer. */
bool ew_lsq_factor(struct ew_lsq *lsq);

/* Multiplies @vector by the inverse of the factored matrix. Pass right for the answer. */
void ew_lsq_solve(const struct ew_lsq *lsq, double *vector);

#endif
