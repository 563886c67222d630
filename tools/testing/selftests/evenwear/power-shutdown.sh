#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Power-off of the machine, and a panic. The host checks what the simulator says last.
#
# vm: stock --quick --overlay overlays/power-long-turns.dts --dark --env WAY_OUT=poweroff
# vm: stock --overlay overlays/power-long-turns.dts --dark --env WAY_OUT=panic

# A panic resets the machine, and by then the host has seen what it needs.
((${EVENWEAR_BOOT:-1} == 1)) || exit 0

. "$(dirname "$0")/lib/ktap.sh"
. "$(dirname "$0")/lib/sim.sh"
[[ -n ${WAY_OUT:-} ]] || skip_all "it ends the machine, so it runs only in the virtual one"
need_sim_tcon

lit_in_mid_cycle() {
	echo manual >"$sim/clock"
	echo 0 >"$sim/host_shuts_down"
	light && advance 33
	expect_lit
	expect_eq "the spread" "$(spread)" 7
}

ktap_case "lit in mid-cycle before the $WAY_OUT" lit_in_mid_cycle
(ktap_done) || exit

if [[ $WAY_OUT == panic ]]; then
	vm-expect panic "at panic: dark, 3 rails up, spread 0, 0 violations"
	echo c >/proc/sysrq-trigger
else
	vm-expect poweroff "at shutdown: dark, 0 rails up, spread 0, 0 violations"
	poweroff -f
fi
exit 1
