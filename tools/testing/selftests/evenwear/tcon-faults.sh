#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# A failing bus, controller or rail never hangs the driver or leaves the panel lit.
#
# vm: stock,debug --quick --share --board sim-tcon --overlay overlays/power-long-turns.dts
# vm: stock,debug --share --board sim-tcon-spi --overlay overlays/power-store-nvmem.dts

. "$(dirname "$0")/lib/ktap.sh"
. "$(dirname "$0")/lib/sim.sh"
need_sim_tcon
forget_the_gain_map

# transfers_of COMMAND
transfers_of() {
	local before

	before=$(<"$sim/bus_transfers")
	"$@"
	echo $(($(<"$sim/bus_transfers") - before))
}

# at24 tries again by itself, so an error in the EEPROM's transfers may log nothing.
expect_one_line() {
	local least=1

	[[ $(<"$panel/pulldown/store") != nvmem ]] || least=0
	expect_range "the lines in '$(driver_log)'" "$(driver_log | wc -l)" "$least" 1
}

works_again() {
	blank && light
	expect_lit
	advance 3
	blank
	expect_dark
}

error_at_power_on() {
	local transfers n

	begin finish-cycle
	transfers=$(transfers_of light)
	ktap_note "a power-on has $transfers transfers"
	for ((n = 1; n <= transfers; n++)); do
		begin finish-cycle
		echo "$n" >"$sim/fail_transfer"
		light
		echo 0 >"$sim/fail_transfer"
		expect_one_line
		[[ -z $(driver_log) ]] || expect_dark
		works_again
		expect_eq "the spread after an error in transfer $n" "$(spread)" 0
	done
}

error_at_power_off() {
	local transfers n

	begin finish-cycle
	light && advance 1
	transfers=$(transfers_of blank)
	ktap_note "a power-off has $transfers transfers"
	for ((n = 1; n <= transfers; n++)); do
		begin finish-cycle
		light && advance 1
		echo "$n" >"$sim/fail_transfer"
		blank
		echo 0 >"$sim/fail_transfer"
		expect_one_line
		expect_dark_and_level
		works_again
	done
}

# dead FAULT WHEN MESSAGE
dead() {
	begin finish-cycle
	[[ $2 == on ]] || { light && advance 1; }
	echo 1 >"$sim/$1"
	if [[ $2 == on ]]; then light; else blank; fi
	expect_dark
	expect_eq "the state" "$(<"$panel/state")" off
	expect_match "the log" "$(driver_log)" "$3"
	expect_one_line
	echo 0 >"$sim/$1"
	echo 0 >"$panel/blank"
	expect_match "the fault" "$(<"$panel/fault")" "^$3"
	works_again
	expect_eq "the fault" "$(<"$panel/fault")" ""
}

loses_its_registers() {
	begin finish-cycle
	light && advance 1
	echo 1 >"$sim/upset"
	look
	wait_for_state on
	expect_lit
	expect_match "the log" "$(driver_log)" "lost its state"
}

position_writes() {
	cat "$sim"/*_writes | awk '{ sum += $NF } END { print sum }'
}

# As the daemon does each second.
look() {
	cat "$panel/lit_time_ms" >/dev/null
}

has_given_up() {
	look
	[[ -n $(<"$panel/fault") ]]
}

# The time in ms from each loss to the next.
gaps_between_losses() {
	driver_log | awk -F '[][]' '/has lost its state/ {
		if (last) printf "%d ", 1000 * ($2 - last)
		last = $2
	}'
}

keeps_losing_its_registers() {
	local power_ups writes gap least=450

	begin finish-cycle
	power_ups=$(<"$sim/power_ups")
	writes=$(position_writes)
	echo 1 >"$sim/forgetful"
	light
	wait_for 60 has_given_up || fail "$(($(<"$sim/power_ups") - power_ups)) power-ups, and no end"
	expect_match "the fault" "$(<"$panel/fault")" "lost its state 5 times"
	expect_match "the log" "$(driver_log)" "lost its state 5 times"
	for gap in $(gaps_between_losses); do
		expect_range "the time in ms to the next loss" "$gap" "$least" 60000
		((least *= 2))
	done
	expect_eq "the least time that a fifth pause would have" "$least" 7200

	echo 0 >"$sim/forgetful"
	look && sleep 1
	expect_dark
	expect_eq "the power-ups" $(($(<"$sim/power_ups") - power_ups)) 5
	expect_range "the writes of the position" $(($(position_writes) - writes)) 0 5
	echo on >"$panel/state"
	expect_lit
	expect_eq "the fault" "$(<"$panel/fault")" ""
}

# Each time after a minute or more of good running.
rare_losses_are_forgiven() {
	begin finish-cycle
	light
	for _ in {1..6}; do
		advance 3700 && look
		echo 1 >"$sim/upset"
		look
		wait_for_state on
	done
	expect_lit
}

rail_refuses() {
	local rail

	for rail in 1 2 3; do
		begin finish-cycle
		echo "$rail" >"$sim/stuck_rail"
		light
		expect_dark
		expect_match "the log" "$(driver_log)" "raising the rails failed"
		echo 0 >"$sim/stuck_rail"
		works_again
	done
}

refuses() {
	local file=$panel/$1 before value

	before=$(<"$file")
	for value in "${@:2}"; do
		expect_error "Invalid argument" put "$value" "$file"
		expect_eq "$1 after '$value'" "$(<"$file")" "$before"
	done
}

wrong_writes() {
	local count cycle

	count=$(<"$panel/pulldown/count")
	cycle=$((count * $(<"$panel/pulldown/frames_per_turn")))
	begin resume
	light && advance 1
	for _ in lit off; do
		refuses pulldown/policy "" finish Resume "resume none"
		refuses pulldown/next "" 0 -1 1x $((count + 1)) 4294967297
		refuses pulldown/position "" -1 0.5 "$cycle" 99999999999999999999
		refuses low_power/rate_hz 0 20 fast
		refuses low_power/after_ms -1 86400001
		refuses blank "" 2 -1 on
		refuses state scan starting bright
		blank
	done
}

ktap_case "an error in each transfer of power-on" error_at_power_on
ktap_case "an error in each transfer of power-off" error_at_power_off
ktap_case "a silent controller at power-on" dead silent on "configuring failed"
ktap_case "a silent controller at power-off" dead silent off "stopping failed"
ktap_case "a hung controller at power-on" dead hung on "starting failed: (-110|-ETIMEDOUT)"
ktap_case "a hung controller at power-off" dead hung off "stopping failed: (-110|-ETIMEDOUT)"
ktap_case "a controller that loses its registers is started afresh" loses_its_registers
# The driver's pauses are real time.
quick || ktap_case "one that always does is tried ever more slowly, then left off" \
	keeps_losing_its_registers
ktap_case "one that does so rarely is forgiven" rare_losses_are_forgiven
ktap_case "a rail that does not rise" rail_refuses
ktap_case "a wrong sysfs write gets EINVAL and changes nothing" wrong_writes
ktap_done
