/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef EW_UTIL_MACROS_H
#define EW_UTIL_MACROS_H

#include <stddef.h>

#ifndef ARRAY_SIZE
#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#endif

#define container_of(pointer, type, member) ((type *)((char *)(pointer)-offsetof(type, member)))

#define EW_PRINTF(string, first) __attribute__((format(printf, string, first)))

#endif
