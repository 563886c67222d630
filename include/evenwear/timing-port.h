/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the timing module needs from its surroundings. The same sources build
 * into evenwear-timing.ko and into the command-line tool.
 */
#ifndef EVENWEAR_TIMING_PORT_H
#define EVENWEAR_TIMING_PORT_H

#ifdef __KERNEL__

#include <evenwear/compat.h>
#include <linux/compiler.h>
#include <linux/errno.h>
#include <linux/math64.h>
#include <linux/sprintf.h>
#include <linux/stddef.h>
#include <linux/string.h>
#include <linux/types.h>

#else

#include <errno.h>
#include <linux/types.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

typedef __u32 u32;
typedef __s32 s32;
typedef __u64 u64;

static inline u64 div64_u64(u64 dividend, u64 divisor)
{
	return dividend / divisor;
}

#endif

#endif
