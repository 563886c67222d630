#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# OLED panels are dark by the time of a reboot, also under a host that, like the
# Pi 5's, never disables them.
#
# vm: stock --board none --overlay overlays/oled-each.dts

if [[ $EVENWEAR_BOOT == 1 ]]; then
	exec {results}>&1 >/dev/null
fi

# shellcheck source=lib/oled.sh
. "$(dirname "$0")/lib/oled.sh"

[[ $EVENWEAR_MACHINE == virt ]] || ktap_skip_all "this test reboots the machine"

prepare() {
	light
	draw flat 255
	echo 0 >"$sim/host_shuts_down"
}

# The run fails unless each board reports this on the console as it goes down.
if [[ $EVENWEAR_BOOT == 1 ]]; then
	exec >&"$results"
	on_each prepare || exit
	reports=()
	for board in "${boards[@]}"; do
		use_board "$board"
		reports+=("$name: at shutdown: dark, 0 rails up, spread \d+, 0 violations")
	done
	vm-expect reboot "${reports[@]}"
	reboot -f
fi

ktap_case "dark at a reboot, and working after it" on_each prepare
ktap_done
