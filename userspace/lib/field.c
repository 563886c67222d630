// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The pace that neighbours share.
 *
 * It is a smooth surface for all channels, plus a step for each channel, plus a
 * tilt with the count, which takes up what is wrong with the exponent. The
 * surface is a thin plate on a coarse grid: it keeps a warm spot's slope up to
 * the edge of a logo, where a local mean would flatten it.
 */
#include <errno.h>
#include <stdlib.h>

#include "lib/model.h"

#define CELL	   8 /* pixels between nodes */
#define TILT	   EVENWEAR_MAX_CHANNELS /* its place among the terms after the nodes */
#define TERMS	   (TILT + 1)
#define TILT_REACH 3.0f /* in age, below a subpixel at full drive */

/* Standard deviations of what is expected, in pace. */
#define NODE_SIGMA    2.0f
#define SLOPE_SIGMA   0.15f
#define BEND_SIGMA    0.012f
#define STEP_SIGMA    0.1f
#define TILT_SIGMA    0.05f
#define FIRST_SCATTER 0.1
#define LEAST_SCATTER 0.005

#define WILD_SQUARED   16.0f /* in variances */
#define MAX_ITERATIONS 100
#define SOLVED	       1e-5 /* share of the first residual's square */

/* One channel of one cell, as the weighted means of its subpixels. */
struct cell {
	float weight;
	float x, y; /* from 0 to 1 */
	float depth, pace;
};

struct survey {
	const struct evenwear_model *model;
	struct cell *cells;
	double excess[EVENWEAR_MAX_CHANNELS], excess_weight[EVENWEAR_MAX_CHANNELS];
};

static size_t n_nodes(const struct ew_field *field)
{
	return (size_t)field->columns * field->rows;
}

size_t ew_field_size(const struct ew_field *field)
{
	return n_nodes(field) + TERMS;
}

int ew_field_init(struct evenwear_model *model)
{
	struct ew_field *field = &model->field;

	if (field->nodes)
		return 0;
	field->columns = (model->panel.width - 1) / CELL + 2;
	field->rows = (model->panel.height - 1) / CELL + 2;
	for (unsigned int c = 0; c < EVENWEAR_MAX_CHANNELS; c++)
		field->scatter[c] = ew_square(FIRST_SCATTER);
	field->nodes = calloc(ew_field_size(field), sizeof(*field->nodes));
	return field->nodes ? 0 : -ENOMEM;
}

static float depth_of(float age, float full_age)
{
	return ew_clampf(age - full_age, -TILT_REACH, 0);
}

void ew_field_paces(const struct evenwear_model *model, unsigned int y, const float *ages,
		    float *paces)
{
	const struct ew_field *field = &model->field;
	const float *above = field->nodes + (size_t)(y / CELL) * field->columns;
	const float *below = above + field->columns, *terms = field->nodes + n_nodes(field);
	float down = (float)(y % CELL) / CELL, full_age = ew_log((float)ew_full_count(model));
	float pace = 0, rise = 0;

	for (unsigned int x = 0; x < model->panel.width; x++) {
		if (x % CELL == 0) {
			size_t i = x / CELL;

			pace = above[i] + down * (below[i] - above[i]);
			rise = (above[i + 1] + down * (below[i + 1] - above[i + 1]) - pace) / CELL;
		}
		for (unsigned int c = 0; c < model->panel.channels; c++)
			*paces++ = pace + terms[c] + terms[TILT] * depth_of(*ages++, full_age);
		pace += rise;
	}
}

/* A cell's place is that of its upper left node. */
static struct cell *cell_at(const struct survey *survey, size_t node, unsigned int channel)
{
	return &survey->cells[node * survey->model->panel.channels + channel];
}

static void survey_row(struct survey *survey, struct evenwear_model *model, unsigned int y)
{
	const struct ew_sensed *sensed = model->sensed + y * model->row_size;
	float noise = ew_noise_squared(model), full_age = ew_log((float)ew_full_count(model));
	size_t first_node = (size_t)(y / CELL) * model->field.columns;
	unsigned int channels = model->panel.channels;

	ew_counted_ages(model, y, model->ages);
	ew_field_paces(model, y, model->ages, model->paces);
	for (unsigned int c = 0; c < channels; c++) {
		float scatter = (float)model->field.scatter[c];
		float excess = 0, excess_weight = 0;

		for (size_t x = 0, i = c; x < model->panel.width; x++, i += channels) {
			struct cell *cell = cell_at(survey, first_node + x / CELL, c);
			float inverse, pace, weight, miss_squared, depth;

			/* Leave out those whose pace is not known to within a factor of 20. */
			if (!ew_trusted(&sensed[i]) || sensed[i].lever_squares * 9 < noise)
				continue;
			inverse = 1 / sensed[i].lever_squares;
			pace = sensed[i].products * inverse;
			weight = 1 / (noise * inverse + scatter);
			miss_squared = (pace - model->paces[i]) * (pace - model->paces[i]) * weight;

			excess += weight * (ew_min(miss_squared, WILD_SQUARED) - 1);
			excess_weight += weight * weight;
			if (miss_squared > WILD_SQUARED)
				weight *= WILD_SQUARED / miss_squared;

			depth = depth_of(model->ages[i], full_age);
			cell->weight += weight;
			cell->x += weight * (float)(x % CELL);
			cell->y += weight * (float)(y % CELL);
			cell->depth += weight * depth;
			cell->pace += weight * pace;
		}
		survey->excess[c] += excess;
		survey->excess_weight[c] += excess_weight;
	}
}

static void finish_cells(struct survey *survey)
{
	const struct evenwear_model *model = survey->model;

	for (size_t i = 0; i < n_nodes(&model->field) * model->panel.channels; i++) {
		struct cell *cell = &survey->cells[i];

		if (cell->weight <= 0)
			continue;
		cell->x /= cell->weight * CELL;
		cell->y /= cell->weight * CELL;
		cell->depth /= cell->weight;
		cell->pace /= cell->weight;
	}
}

enum operation {
	MULTIPLY, /* by the normal equations' matrix */
	RESIDUAL, /* the same, taken from their right side */
	DIAGONAL,
};

struct pass {
	enum operation operation;
	const float *in;
	float *out;
};

/* One equation: the unknowns at @places, times @factors, should add up to @value. */
static inline void equate(const struct pass *pass, const size_t *places, const float *factors,
			  int n, float value, float weight)
{
	float sum = 0;

	if (pass->operation == DIAGONAL) {
		for (int i = 0; i < n; i++)
			pass->out[places[i]] += weight * factors[i] * factors[i];
		return;
	}
	for (int i = 0; i < n; i++)
		sum += factors[i] * pass->in[places[i]];
	sum = weight * (pass->operation == RESIDUAL ? value - sum : sum);
	for (int i = 0; i < n; i++)
		pass->out[places[i]] += factors[i] * sum;
}

static inline void expect_zero(const struct pass *pass, const size_t *places, const float *factors,
			       int n, float sigma)
{
	equate(pass, places, factors, n, 0, 1 / (sigma * sigma));
}

static void equate_plate(const struct ew_field *field, const struct pass *pass, size_t x, size_t y)
{
	static const float one[] = { 1 }, slope[] = { -1, 1 }, bend[] = { 1, -2, 1 };
	static const float twist[] = { 1, -1, -1, 1 };
	size_t down = field->columns, i = y * down + x;
	const size_t row[] = { i, i + 1, i + 2 }, column[] = { i, i + down, i + 2 * down };
	const size_t square[] = { i, i + 1, i + down, i + down + 1 };

	expect_zero(pass, row, one, 1, NODE_SIGMA);
	if (x + 1 < field->columns)
		expect_zero(pass, row, slope, 2, SLOPE_SIGMA);
	if (y + 1 < field->rows)
		expect_zero(pass, column, slope, 2, SLOPE_SIGMA);
	if (x + 2 < field->columns)
		expect_zero(pass, row, bend, 3, BEND_SIGMA);
	if (y + 2 < field->rows)
		expect_zero(pass, column, bend, 3, BEND_SIGMA);
	if (x + 1 < field->columns && y + 1 < field->rows)
		expect_zero(pass, square, twist, 4, BEND_SIGMA * (float)M_SQRT1_2);
}

static void equate_cell(const struct survey *survey, const struct pass *pass, size_t node,
			unsigned int c)
{
	const struct ew_field *field = &survey->model->field;
	const struct cell *cell = cell_at(survey, node, c);
	size_t below = node + field->columns, terms = n_nodes(field);
	const size_t places[] = { node, node + 1, below, below + 1, terms + c, terms + TILT };
	const float factors[] = { (1 - cell->x) * (1 - cell->y),
				  cell->x * (1 - cell->y),
				  (1 - cell->x) * cell->y,
				  cell->x * cell->y,
				  1,
				  cell->depth };

	if (cell->weight > 0)
		equate(pass, places, factors, 6, cell->pace, cell->weight);
}

static void run(const struct survey *survey, enum operation operation, const float *in, float *out)
{
	const struct ew_field *field = &survey->model->field;
	const struct pass pass = { operation, in, out };
	const float one[] = { 1 };

	memset(out, 0, ew_field_size(field) * sizeof(*out));
	for (size_t y = 0; y < field->rows; y++) {
		for (size_t x = 0; x < field->columns; x++) {
			equate_plate(field, &pass, x, y);
			for (unsigned int c = 0; c < survey->model->panel.channels; c++)
				equate_cell(survey, &pass, y * field->columns + x, c);
		}
	}
	for (size_t term = 0; term < TERMS; term++) {
		size_t place = n_nodes(field) + term;

		expect_zero(&pass, &place, one, 1, term == TILT ? TILT_SIGMA : STEP_SIGMA);
	}
}

static double dot(const float *a, const float *b, size_t n)
{
	double sum = 0;

	for (size_t i = 0; i < n; i++)
		sum += (double)a[i] * b[i];
	return sum;
}

/* Conjugate gradients, scaled by the diagonal, from the last answer. */
static void solve(const struct survey *survey, float *answer, float *work)
{
	size_t n = ew_field_size(&survey->model->field);
	float *residual = work, *diagonal = work + n, *way = work + 2 * n, *image = work + 3 * n;
	double size = 0, first = 0;

	run(survey, RESIDUAL, answer, residual);
	run(survey, DIAGONAL, NULL, diagonal);
	memset(way, 0, n * sizeof(*way));
	for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
		double last = size;
		float keep, length;

		for (size_t i = 0; i < n; i++)
			image[i] = residual[i] / diagonal[i];
		size = dot(residual, image, n);
		if (!iteration)
			first = size;
		if (!(size > SOLVED * first && isfinite(size)))
			break;
		keep = iteration ? (float)(size / last) : 0;
		for (size_t i = 0; i < n; i++)
			way[i] = image[i] + keep * way[i];
		run(survey, MULTIPLY, way, image);
		length = (float)(size / dot(way, image, n));
		if (!isfinite(length))
			break;
		for (size_t i = 0; i < n; i++) {
			answer[i] += length * way[i];
			residual[i] -= length * image[i];
		}
	}
}

/* One step of Fisher scoring, held back by a loose belief in the first value. */
static void learn_scatter(struct ew_field *field, const struct survey *survey, unsigned int c)
{
	double usual = ew_square(FIRST_SCATTER), belief = 2 / ew_square(usual);
	double step = (survey->excess[c] + belief * (usual - field->scatter[c])) /
		      (survey->excess_weight[c] + belief);

	field->scatter[c] = ew_clamp(field->scatter[c] + step,
				     fmax(field->scatter[c] / 8, ew_square(LEAST_SCATTER)), 1);
}

int ew_field_fit(struct evenwear_model *model)
{
	struct ew_field *field = &model->field;
	size_t n_cells = n_nodes(field) * model->panel.channels;
	/* Weights rest on the last fit, so after a long gap go round until they settle. */
	int rounds = model->clock > 1.4 * field->clock ? 3 : 1;
	struct cell *cells;
	float *work;

	if (model->clock == 0)
		return 0;
	cells = calloc(n_cells, sizeof(*cells));
	work = calloc(4 * ew_field_size(field), sizeof(*work));
	while (cells && work && rounds--) {
		struct survey survey = { .model = model, .cells = cells };

		memset(cells, 0, n_cells * sizeof(*cells));
		for (unsigned int y = 0; y < model->panel.height; y++)
			survey_row(&survey, model, y);
		finish_cells(&survey);
		solve(&survey, field->nodes, work);
		for (unsigned int c = 0; c < model->panel.channels; c++)
			learn_scatter(field, &survey, c);
		field->clock = model->clock;
	}
	free(cells);
	free(work);
	return rounds < 0 ? 0 : -ENOMEM;
}
