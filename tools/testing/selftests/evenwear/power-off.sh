#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Whatever turns the panel off in mid-cycle, it ends dark and level.
#
# vm: stock,debug,newest --quick --share --board sim-tcon --overlay overlays/power-long-turns.dts

. "$(dirname "$0")/lib/ktap.sh"
. "$(dirname "$0")/lib/sim.sh"
need_sim_tcon
forget_the_gain_map

cycle=$(($(<"$panel/pulldown/count") * $(<"$panel/pulldown/frames_per_turn")))

# lit_with_frames_left COUNT
lit_with_frames_left() {
	begin finish-cycle
	light
	advance $((2 * cycle - $1))
	expect_lit
}

connector_id() {
	modetest -M evenwear-sim -c | awk '$3 == "connected" { print $1 }'
}

by_blank() {
	lit_with_frames_left 1
	blank
	expect_dark_and_level
	expect_eq "the runtime status" "$(<"$panel_device/power/runtime_status")" suspended
	light
	expect_eq "the runtime status" "$(<"$panel_device/power/runtime_status")" active
}

by_state_file() {
	lit_with_frames_left 1
	echo off >"$panel/state"
	expect_dark_and_level
	blank && light
	expect_dark
	echo on >"$panel/state"
	expect_lit
}

by_blank_file() {
	lit_with_frames_left 1
	echo 1 >"$panel/blank"
	expect_dark_and_level
	blank && light
	expect_dark
	expect put 0 "$panel/pulldown/position"
	expect_eq "blank" "$(<"$panel/blank")" 1
	echo 0 >"$panel/blank"
	expect_lit

	echo 1 >"$panel/blank"
	echo off >"$panel/state"
	echo 0 >"$panel/blank"
	expect_dark

	echo 1 >"$panel/blank"
	echo on >"$panel/state"
	expect_lit
	expect_eq "blank" "$(<"$panel/blank")" 0
}

starts_pass() {
	(($(<"$sim/starts") > $1))
}

by_dpms() {
	lit_with_frames_left 1
	# The fbdev client lights the panel again as soon as modetest is gone.
	modetest -M evenwear-sim -w "$(connector_id):DPMS:3" >/dev/null
	expect_eq "the spread" "$(spread)" 0
	expect_no_violation
}

by_mode_set() {
	local starts

	lit_with_frames_left 1
	starts=$(<"$sim/starts")
	coproc change-mode
	read -r -t 60 -u "${COPROC[0]}" _ || fail "no mode set"
	expect_eq "the starts" "$(<"$sim/starts")" $((starts + 1))
	expect_eq "the spread" "$(spread)" 0
	expect_lit
	advance 1
	echo >&"${COPROC[1]}"
	wait
	blank
	expect_dark_and_level
}

by_suspend() {
	[[ ${EVENWEAR_MACHINE:-} == virt ]] || skip "only the virtual machine is sure to wake"
	lit_with_frames_left 1
	echo "$1" >"$sim/host_shuts_down"
	echo devices >/sys/power/pm_test
	echo freeze >/sys/power/state
	echo none >/sys/power/pm_test
	expect_match "the log" "$(dmesg)" "at suspend: dark, 0 rails up"
	expect_eq "the spread" "$(spread)" 0
	expect_lit
}

by_unbind() {
	lit_with_frames_left 1
	# An open framebuffer must neither keep it lit nor crash.
	exec 3<>/dev/fb0
	unbind_panel
	expect_dark_and_level
	exec 3>&-
	bind_panel
	light
	expect_lit
}

by_module_removal() {
	local module

	module=$(realpath "$panel_driver/module")
	lit_with_frames_left 1
	expect rmmod "${module##*/}"
	expect_dark_and_level
	modprobe "${module##*/}"
	wait_for_fb
	light
	expect_lit
}

by_supply() {
	lit_with_frames_left 1
	echo 1 >"$sim/$1"
	wait_for_state off
	expect_dark_and_level
	blank && light
	expect_dark
	echo 0 >"$sim/$1"
	wait_for_state on
	expect_lit
}

# supply_budget FRAMES_LEFT BLACK_FRAMES
supply_budget() {
	local black

	((cycle == 40)) || skip "needs overlays/power-long-turns.dts"
	lit_with_frames_left "$1"
	black=$(<"$sim/black_frames")
	echo 1 >"$sim/power_fail"
	wait_for_state off
	expect_eq "the black frames" $(($(<"$sim/black_frames") - black)) "$2"
	expect_eq "the position" "$(<"$panel/pulldown/position")" $(((cycle - $1 + $2) % cycle))

	# The position has to come from the store, not from the driver's memory.
	unbind_panel
	echo 0 >"$sim/power_fail"
	bind_panel
	light && advance 3 && blank
	expect_dark_and_level
}

supply_comes_back() {
	local starts

	lit_with_frames_left 1
	for _ in {1..10}; do
		starts=$(<"$sim/starts")
		echo auto >"$sim/clock"
		echo 1 >"$sim/power_fail"
		echo 0 >"$sim/power_fail"
		wait_for 20 starts_pass "$starts" || fail "the panel did not start again"
		wait_for_state on
		echo manual >"$sim/clock"
		# So that the next failure again has black frames to run.
		blank && light && advance $((cycle > 8 ? cycle - 8 : 1))
	done
	blank
	expect_dark_and_level
}

steps_are_traced() {
	local tracing=/sys/kernel/tracing steps

	[[ -e $tracing/events/evenwear ]] || skip "no tracefs"
	begin finish-cycle
	echo >"$tracing/trace"
	echo 1 >"$tracing/events/evenwear/enable"
	light && advance $((cycle - 1)) && blank
	echo 0 >"$tracing/events/evenwear/enable"

	steps=$(sed -n "s/.* ${panel_device##*/} //p" "$tracing/trace" | tr '\n' ';')
	expect_eq "the trace" "$steps" "vdd on=1;vgate on=1;elvdd on=1;reset on=0;$(
		printf '%s ret=0;' "raising the rails" configuring "restoring the settings" arming \
			starting stopping
	)black_frames=1 position=0;reset on=1;elvdd on=0;vgate on=0;vdd on=0;"
}

ktap_case "fbdev blank, with runtime suspend" by_blank
ktap_case "off written to the state" by_state_file
ktap_case "the blank file, which does not undo an off" by_blank_file
ktap_case "DPMS" by_dpms
ktap_case "a mode set" by_mode_set
ktap_case "system suspend" by_suspend 1
ktap_case "system suspend with a host that never disables" by_suspend 0
ktap_case "unbind" by_unbind
ktap_case "module removal" by_module_removal
ktap_case "the mains-detect line" by_supply power_fail
ktap_case "a regulator's under-voltage event" by_supply under_voltage
ktap_case "a cycle that fits the hold-up time is finished" supply_budget 11 11
ktap_case "one frame more, and the position is stored" supply_budget 12 0
ktap_case "a supply that comes back half way down" supply_comes_back
ktap_case "each step has a tracepoint" steps_are_traced
ktap_done
