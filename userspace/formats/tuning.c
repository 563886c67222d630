// SPDX-License-Identifier: GPL-2.0-only
#include <math.h>
#include <string.h>
#include <strings.h>

#include "formats/lut-csv.h"
#include "formats/tuning.h"
#include "util/path.h"
#include "util/value.h"

#define MAX_TABLE_VALUE 1e6

enum key {
	EXPONENT,
	ACTIVATION_EV,
	GAIN_RULE,
	MAX_DIM_PERCENT,
	WEIGHTS,
	OFFSETS,
	LUT
};

static const struct ew_ini_key model_keys[] = {
	[EXPONENT] = { "model", "exponent" },
	[ACTIVATION_EV] = { "model", "activation_ev" },
	[GAIN_RULE] = { "model", "gain_rule" },
	[MAX_DIM_PERCENT] = { "model", "max_dim_percent" },
	[WEIGHTS] = { "model", "weights" },
	[OFFSETS] = { "model", "offsets" },
	[LUT] = { "model", "lut" },
};

/* Pairs such as "10:1 20:1.5". A lone number holds for any x. */
static int parse_table(const char *value, bool weights, struct ew_tuning_table *table,
		       struct ew_error *error)
{
	const char *x_name = weights ? "grey" : "celsius";
	double numbers[2 * EW_TUNING_POINTS] = { 0 };
	char *text = strdup(value);
	int n, pairs = 0;

	if (!text)
		return ew_no_memory(error);
	for (char *colon = strchr(text, ':'); colon; colon = strchr(colon, ':'), pairs++)
		*colon = ' ';
	n = ew_parse_numbers(text, -MAX_TABLE_VALUE, MAX_TABLE_VALUE, numbers + !pairs,
			     ARRAY_SIZE(numbers) - !pairs, error);
	free(text);
	if (n < 0)
		return ew_failed(error);
	if (pairs ? n != 2 * pairs : n > 1)
		return ew_fail(error, "give one number, or pairs of %s:value such as '10:1 20:1.5'",
			       x_name);

	table->n = (n + 1) / 2;
	for (size_t i = 0; i < table->n; i++) {
		double x = numbers[2 * i], y = numbers[2 * i + 1];

		if (y < 0 || (weights && (x < 0 || x > 255)))
			return ew_fail(
				error,
				"%g:%g is out of range; no value is negative, and greys are 0 to 255",
				x, y);
		if (i && x <= table->x[i - 1])
			return ew_fail(error, "%g comes after %g; sort the pairs by %s", x,
				       table->x[i - 1], x_name);
		if (i && weights && y < table->y[i - 1])
			return ew_fail(error, "the weight falls at grey %g; it must rise with grey",
				       x);
		table->x[i] = x;
		table->y[i] = y;
	}
	return 0;
}

/* A relative LUT lies beside the file at @path. */
static int set_lut(struct ew_tuning *tuning, const char *value, const char *path,
		   struct ew_error *error)
{
	const char *slash = strrchr(path, '/');
	char folder[PATH_MAX];

	snprintf(folder, sizeof(folder), "%.*s", slash ? (int)(slash - path) + 1 : 0, path);
	return ew_join_path(tuning->lut, *value ? folder : "", value, error);
}

static int set_key(struct ew_tuning *tuning, size_t key, const char *value, const char *path,
		   struct ew_error *error)
{
	static const char *const rules[] = { "exact", "linear", NULL };
	int result;

	switch (key) {
	case EXPONENT:
		tuning->exponent = 0;
		if (!strcasecmp(value, "learn"))
			return 0;
		return ew_parse_number(value, 1, 4, &tuning->exponent, error);
	case ACTIVATION_EV:
		tuning->has_activation = true;
		return ew_parse_number(value, 0, 2, &tuning->activation_ev, error);
	case GAIN_RULE:
		result = ew_parse_word(value, rules, error);
		tuning->linear_gain = result == 1;
		return result < 0 ? result : 0;
	case MAX_DIM_PERCENT:
		if (ew_parse_number(value, 0, 75, &tuning->max_dim, error))
			return ew_failed(error);
		tuning->max_dim /= 100;
		tuning->has_max_dim = true;
		return 0;
	case WEIGHTS:
		return parse_table(value, true, &tuning->weights, error);
	case OFFSETS:
		return parse_table(value, false, &tuning->offsets, error);
	default:
		return set_lut(tuning, value, path, error);
	}
}

struct tuned_file {
	const char *path;
	size_t n_keys;
	ew_ini_handler *handler;
	void *context;
	struct ew_tuning *tuning;
};

static int take_key(void *context, size_t key, const char *value, struct ew_error *error)
{
	const struct tuned_file *file = context;

	if (key < file->n_keys)
		return file->handler(file->context, key, value, error);
	return set_key(file->tuning, key - file->n_keys, value, file->path, error);
}

int ew_ini_read_tuned(const char *path, const struct ew_ini_key *keys, size_t n_keys,
		      ew_ini_handler *handler, void *context, struct ew_tuning *tuning,
		      struct ew_error *error)
{
	struct tuned_file file = { path, n_keys, handler, context, tuning };
	struct ew_ini_key *all = calloc(n_keys + ARRAY_SIZE(model_keys), sizeof(*all));
	int ret;

	if (!all)
		return ew_fail_with(error, -ENOMEM, "%s: out of memory", path);
	memcpy(mempcpy(all, keys, n_keys * sizeof(*keys)), model_keys, sizeof(model_keys));
	ret = ew_ini_read(path, all, n_keys + ARRAY_SIZE(model_keys), take_key, &file, error);
	free(all);
	if (!ret && tuning->offsets.n && !tuning->weights.n)
		return ew_fail(error, "%s: offsets count only beside weights; set both or neither",
			       path);
	return ret;
}

static int set_options(const struct ew_tuning *tuning, struct evenwear_model *model)
{
	const struct ew_tuning_table *weights = &tuning->weights, *offsets = &tuning->offsets;
	const struct {
		enum evenwear_option option;
		double value;
	} options[] = {
		{ EVENWEAR_EXPONENT, tuning->exponent },
		{ EVENWEAR_ACTIVATION_EV, tuning->has_activation ? tuning->activation_ev : NAN },
		{ EVENWEAR_LINEAR_GAIN, tuning->linear_gain },
		{ EVENWEAR_MAX_DIM, tuning->has_max_dim ? tuning->max_dim : NAN },
	};
	int ret = 0;

	for (size_t i = 0; i < ARRAY_SIZE(options) && !ret; i++)
		ret = evenwear_model_set(model, options[i].option, options[i].value);
	if (ret)
		return ret;
	ret = evenwear_model_set_table(model, EVENWEAR_WEIGHT_BY_GREY, weights->x, weights->y,
				       weights->n);
	if (ret)
		return ret;
	return evenwear_model_set_table(model, EVENWEAR_OFFSET_BY_CELSIUS, offsets->x, offsets->y,
					offsets->n);
}

int ew_tuning_apply(const struct ew_tuning *tuning, struct evenwear_model *model,
		    struct ew_error *error)
{
	struct evenwear_lut *lut = NULL;
	int ret;

	if (*tuning->lut &&
	    ew_lut_read(tuning->lut, evenwear_model_panel(model)->channels, &lut, error))
		return ew_failed(error);
	ret = evenwear_model_set_lut(model, lut);
	evenwear_lut_free(lut);
	if (!ret)
		ret = set_options(tuning, model);
	return ret ? ew_fail_errno(error, ret, "cannot apply [model]") : 0;
}
