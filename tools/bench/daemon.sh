#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# daemon_core_percent and bytes_per_subpixel, of the daemon's own code run natively.
set -euo pipefail

cd "$(dirname "$0")/../.."
export PYTHONPATH=userspace/tests/daemon
exec python3 -B tools/bench/daemon.py "${BENCH_BUILD:-build/host}/tests/daemon"
