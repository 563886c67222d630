/* SPDX-License-Identifier: GPL-2.0-only */
/* What the simulator's board takes from the kernel's header, so that packages build without it. */

#define IRQ_TYPE_EDGE_RISING 1
