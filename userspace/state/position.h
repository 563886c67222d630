/* SPDX-License-Identifier: GPL-2.0-only */
/* The host store: keeps a panel's pull-down position from one boot to the next. */
#ifndef EW_STATE_POSITION_H
#define EW_STATE_POSITION_H

#include "panel/panel.h"
#include "util/error.h"

enum position_outcome {
	POSITION_RESTORED,
	POSITION_NEW, /* nothing was ever saved for this panel */
	POSITION_LOST, /* it starts at a random turn */
	POSITION_CURRENT, /* the kernel has had the position all along */
};

/* Whether the device tree leaves this panel's position to the host. */
bool position_is_hosted(const struct panel *panel);

/* Holds the panel dark, so that the position stands still, and saves it in @dir. */
int position_save(const struct panel *panel, const char *dir, uint64_t *position,
		  struct ew_error *error);

/* Gives an enum position_outcome. @warn is told of damaged files. */
int position_restore(const struct panel *panel, const char *dir, uint64_t *position,
		     void (*warn)(const char *text), struct ew_error *error);

#endif
