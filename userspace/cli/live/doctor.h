/* SPDX-License-Identifier: GPL-2.0-only */
/* The checks of `evenwear doctor`. They only read, and open no card. */
#ifndef EVENWEAR_DOCTOR_H
#define EVENWEAR_DOCTOR_H

#include <stdbool.h>

#include "files/util.h"

/* One finding each. A problem sets the exit status; a fix follows it with what to type. */
void doctor_ok(const char *format, ...) EW_PRINTF(1, 2);
void doctor_note(const char *format, ...) EW_PRINTF(1, 2);
void doctor_problem(const char *format, ...) EW_PRINTF(1, 2);
void doctor_fix(const char *format, ...) EW_PRINTF(1, 2);

/* Follows each of our device-tree nodes to its driver. Gives how many nodes there are. */
unsigned int doctor_check_nodes(void);
/* Says why the device tree has no node of ours. */
void doctor_check_overlay(void);
/* The Raspberry Pi's config.txt: where it is, or would be. */
const char *doctor_boot_config(void);

/* Copies the first line of @path that matches a shell pattern. Letter case is ignored. */
bool doctor_grep(const char *path, const char *pattern, char *line, size_t size);

#endif /* EVENWEAR_DOCTOR_H */
