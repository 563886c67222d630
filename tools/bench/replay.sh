#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# scale_10x: the time to replay a trace of 1920x1080, over that for 576x360.
set -eu

traces=$(mktemp -d)
trap 'rm -rf "$traces"' EXIT
"${BENCH_BUILD:?run this through make bench}/bench/bench-replay" "$BENCH_BUILD/evenwear" "$traces"
