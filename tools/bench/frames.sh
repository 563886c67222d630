#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# count_vs_memcpy, still_vs_memcmp and apply_vs_libyuv, at 1920x1080.
exec "${BENCH_BUILD:?run this through make bench}/bench/bench-frames"
