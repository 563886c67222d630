// SPDX-License-Identifier: LGPL-2.1-or-later
#include "lib/evenwear.h"

const char *evenwear_version(void)
{
	return EVENWEAR_VERSION;
}
