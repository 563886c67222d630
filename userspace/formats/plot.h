/* SPDX-License-Identifier: GPL-2.0-only */
/* Pictures for people. Each is written at @path, as by ew_picture_write(). */
#ifndef EW_FORMATS_PLOT_H
#define EW_FORMATS_PLOT_H

#include <evenwear.h>

#include "formats/picture.h"

/* Each channel of a 16-bit gain map, in false colour, with a scale. */
int ew_plot_gain(const struct ew_picture *gain, const char *path, struct ew_error *error);

/* Gain against count and, with sensing, gain against shift and shift against count. */
int ew_plot_lut(const struct evenwear_lut *lut, const char *path, struct ew_error *error);

#endif
