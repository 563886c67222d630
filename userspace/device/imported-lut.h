/* SPDX-License-Identifier: GPL-2.0-only */
/* Where `evenwear lut --import` leaves a panel's LUT for the daemon. */
#ifndef EVENWEAR_IMPORTED_LUT_H
#define EVENWEAR_IMPORTED_LUT_H

#include "roots.h"
#include "store.h"
#include "sysfs.h"

/* It is plain CSV, and shares only the form of its name with the store's files. */
static inline int imported_lut_path(const char *panel_id, char path[PATH_MAX])
{
	static const struct store_kind kind = { .suffix = "lut.csv" };
	struct store store;

	return store_init(&store, &kind, root_state(), panel_id) ?:
		       path_join(path, store.dir, store.name);
}

#endif /* EVENWEAR_IMPORTED_LUT_H */
