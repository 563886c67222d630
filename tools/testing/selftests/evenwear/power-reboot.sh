#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The position through reboots of the machine, and the ways out that end it.
#
# vm: stock --quick --overlay overlays/power-kept-memory.dts --overlay overlays/power-long-turns.dts --overlay overlays/power-resume.dts --dark
# vm: stock --overlay overlays/power-kept-memory.dts --overlay overlays/power-long-turns.dts --overlay overlays/power-resume.dts --overlay overlays/power-store-nvmem.dts --dark
# vm: stock --overlay overlays/power-kept-memory.dts --overlay overlays/power-long-turns.dts --overlay overlays/power-resume.dts --overlay overlays/power-store-host.dts --dark

[[ -n ${EVENWEAR_BOOT:-} ]] || {
	echo "1..0 # SKIP it reboots, so it runs only in the virtual machine"
	exit 4
}

panel=/sys/class/evenwear/panel0
sim=/sys/kernel/debug/evenwear-sim/panel0
store=$(<"$panel/pulldown/store")

# show FRAMES: lights the panel for that long, and leaves it lit.
show() {
	echo manual >"$sim/clock"
	[[ $store != host ]] || evenwear restore --state-dir /out/state
	echo 0 >/sys/class/graphics/fb0/blank
	echo "$1" >"$sim/advance_frames"
}

go_down() {
	[[ $store != host ]] || evenwear save --state-dir /out/state
	echo "$1" >"$sim/host_shuts_down"
	vm-expect reboot "at shutdown: dark, 0 rails up, spread 10, 0 violations"
	reboot -f
}

case $EVENWEAR_BOOT in
1)
	[[ $store != host ]] || { mkdir -p /out/state && echo 0 >"$panel/pulldown/position"; }
	show 13
	go_down 1
	;;
2)
	show 14
	go_down 0
	;;
esac

. "$(dirname "$0")/lib/ktap.sh"
. "$(dirname "$0")/lib/sim.sh"

resumed() {
	expect_eq "the frames so far" "$(served)" "10 10 7 0"
	show 13
	blank
	expect_eq "the frames in all" "$(served)" "10 10 10 10"
	expect_dark
}

ktap_case "the position survives two reboots in the $store store" resumed
ktap_done
