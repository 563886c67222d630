#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The GPIO-rail controller, which takes the turns by the real clock.
#
# vm: stock,debug --quick --share --board sim-gpio
# vm: stock --board sim-gpio --property 'evenwear,frames-per-turn=<150>' --dark

. "$(dirname "$0")/lib/ktap.sh"
. "$(dirname "$0")/lib/sim.sh"
need_sim
[[ $panel_driver == */evenwear-gpio-rails ]] || skip_all "needs the board sim-gpio"

turn=$(<"$panel/pulldown/frames_per_turn")

# The driver remembers what each pull-down is owed, so counts from a mark need a new one.
begin_afresh() {
	begin "$1"
	unbind_panel && bind_panel
	echo "$1" >"$panel/pulldown/policy"
	mark
}

cycle_at_random() {
	RANDOM=7
	for _ in {1..12}; do
		light
		expect_lit
		sleep "0.$((RANDOM % 3))$((RANDOM % 10))"
		blank
		expect_dark
	done
	ktap_note "$(<"$panel/pulldown/policy"): $(served)"
}

# A late timer is made good in the next cycle, so a busy machine may need a few.
settles_within() {
	for _ in {1..40}; do
		(($(spread) > $1)) || return 0
		light && sleep 0.3 && blank
	done
	fail "the spread of $(served) stays over $1"
}

# policy_holds POLICY SPREAD. The simulator counts whole frames, which may add one.
policy_holds() {
	begin_afresh "$1"
	cycle_at_random
	settles_within $(($2 + 1))
}

none_drifts() {
	begin_afresh none
	cycle_at_random
	expect_range "the spread" "$(spread)" $((2 * turn)) $((100 * turn))
}

supply_fails() {
	begin_afresh finish-cycle
	light
	echo 1 >"$sim/power_fail"
	wait_for_state off
	expect_dark
	echo 0 >"$sim/power_fail"
	wait_for_state on
	blank
	settles_within 1
}

by_unbind() {
	begin_afresh finish-cycle
	light
	unbind_panel
	expect_dark
	expect_range "the last pull-down's frames" "$(served | cut -d' ' -f3)" $((turn - 1)) 600
	bind_panel
}

supply_fails_while_black() {
	mark
	light
	blank &
	wait_for_state stopping
	echo 1 >"$sim/power_fail"
	wait
	expect_dark
	expect_eq "the last pull-down's frames" "$(served | cut -d' ' -f3)" 0
	expect_range "the position" "$(<"$panel/pulldown/position")" 0 $((2 * turn))
}

if ((turn > 60)); then
	ktap_case "a failing supply cuts the black frames short" supply_fails_while_black
	ktap_done
fi

ktap_case "finish-cycle is level, with make before break" policy_holds finish-cycle 0
ktap_case "resume stays within a turn" policy_holds resume "$turn"
ktap_case "none drifts" none_drifts
ktap_case "a failing supply" supply_fails
ktap_case "unbind finishes the cycle" by_unbind
ktap_done
