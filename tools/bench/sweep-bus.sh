#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# sweep_bus_overhead: the bytes that the simulator counts on the I2C bus during a
# full sweep of the lit panel, addresses included, over two for each subpixel.
set -euo pipefail

if [[ -z ${EVENWEAR_BOARD-} ]]; then
	exec "$(dirname "$0")/../vm/run" --board sim-tcon "$0"
fi

sim=/sys/kernel/debug/evenwear-sim/panel0
read -r width rows < <(iio_attr -d evenwear-voled grid)
iio_attr -d evenwear-voled sweep_count 1 >/dev/null

before=$(<$sim/bus_bytes)
bytes=$(iio_readdev -T 60000 -b "$width" -s $((width * rows)) evenwear-voled voltage{0..2} 2>/dev/null | wc -c)
if ((bytes != width * rows * 3 * 2)); then
	echo "the sweep ended after $bytes bytes" >&2
	exit 1
fi
awk -v bus=$(($(<$sim/bus_bytes) - before)) -v bytes="$bytes" \
	'BEGIN { printf "sweep_bus_overhead %.3f\n", bus / bytes }'
