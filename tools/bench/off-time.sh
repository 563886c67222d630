#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# off_frames_over_minimum: by how many frames a power-off with eight pull-downs
# outlasts the least that finishing the cycle can take. The median of 101.
set -euo pipefail

if [[ -z ${EVENWEAR_BOARD-} ]]; then
	exec "$(dirname "$0")/../vm/run" --property 'evenwear,pull-down-count=<8>' "$0"
fi

figures=$(off-time)
echo "# power-off, in frames: ${figures//$'\n'/, }" >&2
sed -n 's/^median_excess/off_frames_over_minimum/p' <<<"$figures"
