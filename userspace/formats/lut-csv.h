/* SPDX-License-Identifier: GPL-2.0-only */
/* A LUT as CSV: channel,shift_mv,accumulated,gain. */
#ifndef EW_FORMATS_LUT_CSV_H
#define EW_FORMATS_LUT_CSV_H

#include <evenwear.h>

#include "util/error.h"

/* The file must cover each of the panel's @channels. */
int ew_lut_read(const char *path, unsigned int channels, struct evenwear_lut **lut,
		struct ew_error *error);
int ew_lut_write(const char *path, const struct evenwear_lut *lut, struct ew_error *error);

#endif
