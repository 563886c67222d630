/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Where the system keeps things. Each is a function, in a file of its own, so
 * that the native tests can link a private tree in.
 */
#ifndef EW_UTIL_ROOTS_H
#define EW_UTIL_ROOTS_H

const char *root_classes(void); /* /sys/class */
const char *root_cards(void); /* /dev/dri */
const char *root_processes(void); /* /proc */
const char *root_run(void); /* what must not outlive a boot */
const char *root_state(void); /* what must */
const char *root_config(void); /* the config file */

#endif
