/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef EVENWEAR_TCON_H
#define EVENWEAR_TCON_H

#include <evenwear/core.h>
#include <linux/regmap.h>

extern const struct regmap_config evenwear_tcon_regmap_config;

/* @map may be an error pointer. */
int evenwear_tcon_probe(struct device *dev, struct regmap *map);

/* Registers the panel, and attaches it to its DSI host if it has one. */
int evenwear_tcon_register(struct evenwear *ew);

#endif /* EVENWEAR_TCON_H */
