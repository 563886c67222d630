// SPDX-License-Identifier: GPL-2.0-only
/* Puts the whole system below $FAKE_ROOT, where fake_machine.py lays out plain files. */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include "device/roots.h"

static const char *below_root(char path[PATH_MAX], const char *name)
{
	const char *root = getenv("FAKE_ROOT");

	if (!root)
		abort();
	snprintf(path, PATH_MAX, "%s/%s", root, name);
	return path;
}

#define FAKE_ROOT(function, name)              \
	const char *function(void)             \
	{                                      \
		static char path[PATH_MAX];    \
		return below_root(path, name); \
	}

FAKE_ROOT(root_classes, "class")
FAKE_ROOT(root_cards, "dri")
FAKE_ROOT(root_run, "run")
FAKE_ROOT(root_state, "state")
FAKE_ROOT(root_config, "evenwear.conf")
