/* SPDX-License-Identifier: GPL-2.0-only */
/* The device tree of a panel, from files or from a running kernel, as one flat blob. */
#ifndef EW_CLI_TIMING_TREE_H
#define EW_CLI_TIMING_TREE_H

#include <evenwear/timing.h>

#include "util/error.h"

/* For one file, and for all of them together. A Pi's own tree has under 100 KiB. */
#define TREE_MAX_BYTES (4 << 20)

#define MAX_INCLUDE_FOLDERS 16

struct include_path {
	const char *folder[MAX_INCLUDE_FOLDERS];
	size_t count;
};

/* What a running panel is set to. */
struct panel_settings {
	unsigned int brightness;
	unsigned int low_power_hz; /* 0 in normal drive */
};

/* An empty blob with room for TREE_MAX_BYTES, to free(); NULL if there is no memory. */
void *tree_new(void);

/* Applies an overlay, or takes a whole tree if @tree is still empty. May change @blob. */
int tree_add_blob(void *tree, void *blob, size_t size, struct ew_error *error);

/* The same for a .dtb, .dtbo or .dts, told apart by content. */
int tree_add_file(void *tree, const char *path, const struct include_path *includes,
		  struct ew_error *error);

/* Copies the node of a running panel, given its folder in /sys/class/evenwear. */
int tree_add_panel(void *tree, const char *folder, struct panel_settings *settings,
		   struct ew_error *error);

/* Works out the timing of the tree's TCON, or of the one whose path or label is @name. */
int tree_timing(const void *tree, const char *name, struct evenwear_timing *timing,
		struct ew_error *error);

#endif
