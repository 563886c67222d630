/* SPDX-License-Identifier: GPL-2.0-only */
/* Takes the place of the system calls that a save makes, to break one of them. */
#ifndef EW_TESTS_SUPPORT_FAULTS_H
#define EW_TESTS_SUPPORT_FAULTS_H

#include <stddef.h>

/*
 * From now on, step number @step (from 1) fails with @error, or with 0 kills
 * the process. A write gets @bytes through first. $FAKE_KILL_AT="STEP BYTES"
 * does the same from a program's start. Step 0 breaks nothing.
 */
void faults_arm(unsigned int step, size_t bytes, int error);

/* A letter for each step since then: write, truncate, sync or rename. */
const char *faults_steps(void);

#endif
