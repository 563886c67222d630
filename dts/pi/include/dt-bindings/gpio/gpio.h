/* SPDX-License-Identifier: GPL-2.0-only */
/* What the simulator's board takes from the kernel's header, so that packages build without it. */

#define GPIO_ACTIVE_HIGH 0
#define GPIO_ACTIVE_LOW	 1
