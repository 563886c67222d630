#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# In the guest: run the named selftests the way that a user does on a board.

options=()
for test in "$@"; do
	options+=(--test "evenwear:$test")
done
exec /kselftest/run_kselftest.sh "${options[@]}"
