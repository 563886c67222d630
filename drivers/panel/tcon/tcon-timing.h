/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef EVENWEAR_TCON_TIMING_H
#define EVENWEAR_TCON_TIMING_H

#include <evenwear/timing.h>
#include <linux/types.h>

struct device;
struct drm_display_mode;
struct regmap;

int tcon_timing_read(struct device *dev, const struct drm_display_mode *mode, u32 dummy_rows,
		     struct evenwear_timing *t);
int tcon_timing_program(struct regmap *map, const struct evenwear_timing *t);
int tcon_timing_set_brightness(struct regmap *map, const struct evenwear_timing *t, u32 level);
u32 tcon_timing_duty_ppm(const struct evenwear_timing *t, u32 level);

#endif /* EVENWEAR_TCON_TIMING_H */
