/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef EVENWEAR_TCON_ROIC_H
#define EVENWEAR_TCON_ROIC_H

struct evenwear_timing;
struct regmap;

int tcon_roic_configure(struct regmap *regmap, const struct evenwear_timing *timing);

#endif /* EVENWEAR_TCON_ROIC_H */
