/* SPDX-License-Identifier: GPL-2.0-only */
/* A panel's gain_map file. Calls give 0 or a negative errno. */
#ifndef EW_GAIN_DESTINATION_H
#define EW_GAIN_DESTINATION_H

#include <evenwear.h>

/* Blocks until the controller has the map. A NULL @gain is 1.0 throughout. */
int gain_map_write(const char *panel_dir, const struct evenwear_panel *glass, const uint16_t *gain);

/* Tells @model which map the panel applies now. */
int gain_map_adopt(const char *panel_dir, struct evenwear_model *model);

#endif
