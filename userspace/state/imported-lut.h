/* SPDX-License-Identifier: GPL-2.0-only */
/* Where `evenwear lut --import` leaves a panel's LUT for the daemon. */
#ifndef EW_STATE_IMPORTED_LUT_H
#define EW_STATE_IMPORTED_LUT_H

#include "state/savefile.h"
#include "util/roots.h"
#include "util/sysfs.h"

/* It is plain CSV, and shares only the form of its name with a savefile. */
static inline int imported_lut_path(const char *panel_id, char path[PATH_MAX])
{
	static const struct savefile_kind kind = { .suffix = "lut.csv" };
	struct savefile savefile;
	int ret = savefile_init(&savefile, &kind, roots()->state, panel_id);

	return ret ? ret : path_join(path, savefile.dir, savefile.name);
}

#endif
