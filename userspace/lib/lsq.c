// SPDX-License-Identifier: LGPL-2.1-or-later
#include <errno.h>
#include <stdlib.h>

#include "lib/lsq.h"
#include "lib/maths.h"

int ew_lsq_init(struct ew_lsq *lsq, size_t n)
{
	*lsq = (struct ew_lsq){
		.n = n,
		.matrix = calloc(n * n, sizeof(*lsq->matrix)),
		.right = calloc(n, sizeof(*lsq->right)),
		.first = calloc(n, sizeof(*lsq->first)),
	};
	if (lsq->matrix && lsq->right && lsq->first)
		return 0;
	ew_lsq_release(lsq);
	return -ENOMEM;
}

void ew_lsq_release(struct ew_lsq *lsq)
{
	free(lsq->matrix);
	free(lsq->right);
	free(lsq->first);
}

void ew_lsq_clear(struct ew_lsq *lsq)
{
	memset(lsq->matrix, 0, lsq->n * lsq->n * sizeof(*lsq->matrix));
	memset(lsq->right, 0, lsq->n * sizeof(*lsq->right));
	for (size_t i = 0; i < lsq->n; i++)
		lsq->first[i] = i;
}

void ew_lsq_add(struct ew_lsq *lsq, const struct ew_term *terms, size_t n_terms, double value,
		double weight)
{
	for (size_t i = 0; i < n_terms; i++) {
		size_t row = terms[i].unknown;
		double weighted = weight * terms[i].factor;

		lsq->right[row] += weighted * value;
		for (size_t j = 0; j < n_terms; j++) {
			size_t column = terms[j].unknown;

			if (column > row)
				continue;
			lsq->matrix[row * lsq->n + column] += weighted * terms[j].factor;
			lsq->first[row] = ew_min(lsq->first[row], column);
		}
	}
}

/* Cholesky's method. It never fills in left of a row's first entry, so that part is skipped. */
bool ew_lsq_factor(struct ew_lsq *lsq)
{
	for (size_t i = 0; i < lsq->n; i++) {
		double *row = lsq->matrix + i * lsq->n;

		for (size_t j = lsq->first[i]; j <= i; j++) {
			const double *other = lsq->matrix + j * lsq->n;
			double sum = row[j];

			for (size_t k = ew_max(lsq->first[i], lsq->first[j]); k < j; k++)
				sum -= row[k] * other[k];
			if (j == i && !(sum > 0 && isfinite(sum)))
				return false;
			row[j] = j < i ? sum / other[j] : sqrt(sum);
		}
	}
	return true;
}

void ew_lsq_solve(const struct ew_lsq *lsq, double *vector)
{
	for (size_t i = 0; i < lsq->n; i++) {
		const double *row = lsq->matrix + i * lsq->n;

		for (size_t k = lsq->first[i]; k < i; k++)
			vector[i] -= row[k] * vector[k];
		vector[i] /= row[i];
	}
	for (size_t i = lsq->n; i--;) {
		const double *row = lsq->matrix + i * lsq->n;

		vector[i] /= row[i];
		for (size_t k = lsq->first[i]; k < i; k++)
			vector[k] -= row[k] * vector[i];
	}
}
