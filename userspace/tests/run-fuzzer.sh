#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# A short, seeded run of one libFuzzer target: run-fuzzer.sh PROGRAM SAMPLES RUNS
set -eu

# libFuzzer adds what it finds to the first folder, which must not be the source tree's.
found=$(mktemp -d)
trap 'rm -rf "$found"' EXIT
"$1" -seed=1 -runs="${FUZZ_RUNS:-$3}" -max_len=16384 -close_fd_mask=3 "$found" "$2"
