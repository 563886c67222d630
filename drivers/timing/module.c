// SPDX-License-Identifier: GPL-2.0-only
/* The other files here also build into `evenwear timing`, so that the two cannot disagree. */

#include <linux/module.h>

MODULE_AUTHOR("The evenwear developers");
MODULE_DESCRIPTION("Drive timing of a panel's gate and emission drivers");
MODULE_LICENSE("GPL");
