/* SPDX-License-Identifier: GPL-2.0-only */
/* The [model] section, which a trace's panel.conf and the daemon's config share. */
#ifndef EW_FORMATS_TUNING_H
#define EW_FORMATS_TUNING_H

#include <evenwear.h>
#include <limits.h>

#include "formats/ini.h"

#define EW_TUNING_POINTS 256

struct ew_tuning_table {
	size_t n;
	double x[EW_TUNING_POINTS], y[EW_TUNING_POINTS];
};

/* Owns nothing, so it can be copied. All zeros is the defaults. */
struct ew_tuning {
	double exponent; /* 0: learn it */
	double activation_ev, max_dim;
	bool has_activation, has_max_dim;
	bool linear_gain;
	struct ew_tuning_table weights, offsets;
	char lut[PATH_MAX];
};

/* As ew_ini_read(), for a file that may have a [model] section besides @keys. */
int ew_ini_read_tuned(const char *path, const struct ew_ini_key *keys, size_t n_keys,
		      ew_ini_handler *handler, void *context, struct ew_tuning *tuning,
		      struct ew_error *error);

/* Reads the LUT, if any, and sets all that [model] covers, defaults too. */
int ew_tuning_apply(const struct ew_tuning *tuning, struct evenwear_model *model,
		    struct ew_error *error);

#endif
