#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# A TCON with nothing wired but its bus and its video.
#
# vm: stock --quick --board none --overlay overlays/tcon-bare.dts

. "$(dirname "$0")/lib/ktap.sh"
. "$(dirname "$0")/lib/sim.sh"
need_sim_tcon
[[ ! -e $panel_device/of_node/reset-gpios ]] || skip_all "needs overlays/tcon-bare.dts"

lights_again() {
	local result

	begin finish-cycle
	result=$(power-cycle 5) || fail "power-cycle failed"
	expect_eq "the worst spread" "$(figure worst "$result")" 0
	expect_dark
}

# Linux is not told, so the driver has to find out by asking.
supply_dips() {
	begin finish-cycle
	light && advance 1
	echo 1 >"$sim/power_fail"
	expect_dark_and_level
	echo 0 >"$sim/power_fail"
	wait_for 20 grep -qx 1 "$sim/lit" || fail "the panel stayed dark"
	expect_lit
}

half_life_is_a_guess() {
	expect_eq "half_life_guessed" "$(<"$panel/glass/half_life_guessed")" 1
}

ktap_case "a half-life that the device tree does not give is a guess" half_life_is_a_guess
ktap_case "it lights again after each power-off" lights_again
ktap_case "and after the controller has stopped by itself" supply_dips
ktap_done
