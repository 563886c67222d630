// SPDX-License-Identifier: GPL-2.0-only
#include "util/roots.h"

const char *root_classes(void)
{
	return "/sys/class";
}

const char *root_cards(void)
{
	return "/dev/dri";
}

const char *root_processes(void)
{
	return "/proc";
}

const char *root_run(void)
{
	return "/run/evenwear";
}

const char *root_state(void)
{
	return "/var/lib/evenwear";
}

const char *root_config(void)
{
	return "/etc/evenwear.conf";
}
