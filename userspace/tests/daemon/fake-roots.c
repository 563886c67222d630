// SPDX-License-Identifier: GPL-2.0-only
/* Puts the whole system below $FAKE_ROOT, where fake_machine.py lays out plain files. */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include "util/roots.h"

static const char *below_root(char path[PATH_MAX], const char *name)
{
	const char *root = getenv("FAKE_ROOT");

	if (!root)
		abort();
	snprintf(path, PATH_MAX, "%s/%s", root, name);
	return path;
}

const char *root_classes(void)
{
	static char path[PATH_MAX];

	return below_root(path, "class");
}

const char *root_cards(void)
{
	static char path[PATH_MAX];

	return below_root(path, "dri");
}

const char *root_processes(void)
{
	static char path[PATH_MAX];

	return below_root(path, "proc");
}

const char *root_run(void)
{
	static char path[PATH_MAX];

	return below_root(path, "run");
}

const char *root_state(void)
{
	static char path[PATH_MAX];

	return below_root(path, "state");
}

const char *root_config(void)
{
	static char path[PATH_MAX];

	return below_root(path, "evenwear.conf");
}
