#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# On a bus that takes time, nothing waits for a gain upload, a sweep or a crowd of
# readers. Each case asks while the simulator shows that work to be under way, and then
# checks that it still is. The bus is far slower than a real one, so that even a slow
# machine has asked before the work can end.
#
# vm: stock,debug --quick --share --board sim-tcon
# vm: stock --quick --share --board sim-tcon-spi --overlay overlays/power-store-nvmem.dts

. "$(dirname "$0")/lib/ktap.sh"
. "$SELFTEST_DIR/lib/daemon.sh"
. "$SELFTEST_DIR/lib/sense.sh"
sense_start evenwear-voled
forget_the_gain_map
iio=$(wait_for 20 sensor_dir evenwear-voled)
chardev=/dev/${iio##*/}

# A map or a sweep then takes some 50 s.
SLOW_HZ=40000
gain-map "$width" "$height" 3 16384 >"$work/one"
gain-map "$width" "$height" 3 32768 >"$work/two"

# passes COUNTER NUMBER
passes() {
	(($(<"$sim/$1") > $2))
}

# slowly COMMAND...: returns once the upload that it causes is under way.
slowly() {
	local taken

	taken=$(<"$sim/gains_taken")
	swaps=$(<"$sim/gain_swaps")
	put "$SLOW_HZ" "$sim/bus_hz"
	"$@"
	wait_for 120 passes gains_taken "$taken" || fail "no upload began"
}

expect_no_new_map() {
	expect_eq "the count of maps put in force $1" $(($(<"$sim/gain_swaps") - swaps)) 0
}

hurry() {
	put 0 "$sim/bus_hz"
}

start_upload() {
	write-until-signal <"$work/two" >"$panel/gain_map" 2>"$work/said" &
	writer=$!
}

# Lit, with a grey picture under the map of ones, whose light is then $plain.
bus_run() {
	trap 'hurry; wait' EXIT
	begin finish-cycle
	sense_tidy
	cat "$work/one" >"$panel/gain_map"
	light
	wait_for_state on
	show_red 200
	wait_for 20 pixel_is_lit 0 0 || fail "the picture did not arrive"
	plain=$(emitted_at 0 0)
	"$@"
	expect_no_violation
}

bus_case() {
	ktap_case "$1" bus_run "${@:2}"
}

# expect_gain FACTOR: in the first row and the last.
expect_gain() {
	local y

	wait_for_state on
	for y in 0 $((height - 1)); do
		expect_range "the light in row $y" "$(emitted_at 0 "$y")" \
			$(($1 * plain * 97 / 100)) $(($1 * plain * 103 / 100))
	done
}

ask_everything() {
	expect cat "$panel"/{state,blank,fault,lit_time_ms,connector,emission/*,pulldown/*} >/dev/null
	expect cmp "$work/one" "$panel/gain_map"
	expect brightness 100
	expect brightness 255
}

uptime_ms() {
	awk '{ print int($1 * 1000) }' /proc/uptime
}

# 10,000 gains are 160,000 bits.
takes_time() {
	local taken began

	taken=$(<"$sim/gains_taken")
	began=$(uptime_ms)
	put 400000 "$sim/bus_hz"
	start_upload
	expect wait_for 120 passes gains_taken $((taken + 10000))
	expect_range "the time in ms" $(($(uptime_ms) - began)) 390 120000
}

during_an_upload() {
	local lit

	lit=$(<"$panel/lit_time_ms")
	slowly start_upload
	advance 60
	expect_eq "the new lit time" $((($(<"$panel/lit_time_ms") - lit + 5) / 10)) 100
	ask_everything
	expect_gain 1
	expect_no_new_map "before the answers"
	hurry
	expect wait "$writer"
	expect_gain 2
}

off() {
	put off "$panel/state"
}

on() {
	put on "$panel/state"
}

cuts_an_upload() {
	slowly start_upload
	blank
	expect_dark
	expect_no_new_map "before the power-off"
	expect wait "$writer"
	hurry
	light
	expect_gain 2
}

# during_a_power_on OFF ON
during_a_power_on() {
	cat "$work/two" >"$panel/gain_map"
	"$1"
	slowly "$2"
	expect_eq "the state" "$(<"$panel/state")" starting
	expect cat "$panel"/{lit_time_ms,connector,emission/*,pulldown/*,gain_map} >/dev/null
	expect brightness 254
	expect_eq "lit" "$(<"$sim/lit")" 0
	"$1"
	expect_dark
	expect_no_new_map "before the power-off"

	slowly "$2"
	hurry
	brightness 255
	expect_gain 2
}

follows_the_map_of_a_power_on() {
	blank
	slowly light
	start_upload
	hurry
	expect wait "$writer"
	expect_gain 2
}

reset_in_mid_upload() {
	slowly start_upload
	echo 1 >"$sim/upset"
	hurry
	! wait "$writer" || fail "the write succeeded"
	expect_no_new_map "by the broken upload"
	cat "$panel/lit_time_ms" >/dev/null
	expect_gain 1
}

signal_ends_the_write() {
	slowly start_upload
	kill -USR1 "$writer"
	wait "$writer"
	expect_match "the writer's error" "$(<"$work/said")" "Interrupted system call"
	expect_no_new_map "before the signal"
	expect cmp "$work/one" "$panel/gain_map"
	hurry
	expect_gain 1
}

stopped_writer_goes_on() {
	slowly start_upload
	kill -STOP "$writer"
	expect wait_for 20 grep -q "^State:.T" "/proc/$writer/status"
	expect_no_new_map "before the stop"
	hurry
	kill -CONT "$writer"
	expect wait "$writer"
	expect_gain 2
}

unbind_cuts_an_upload() {
	slowly start_upload
	unbind_panel
	expect_dark
	expect_no_new_map "before the unbind"
	hurry
	bind_panel
}

during_a_sweep() {
	local bytes

	bytes=$(<"$sim/bus_bytes")
	put 1 "$iio/sweep_count"
	put "$SLOW_HZ" "$sim/bus_hz"
	expect enable_buffer 65536 voltage0 voltage1 voltage2
	expect wait_for 120 passes bus_bytes $((bytes + 1000))
	ask_everything
	blank
	expect_dark
	expect_match "the sweep's end" "$(drain "$work/scans")" "Network is down"
}

has_lines() {
	(($(wc -l <"$1") >= $2))
}

# The readers that wait for FILE each say "asked", and then who they are.
ask() {
	echo asked
	read -r _ <"$1" && echo "$2"
}

# crowd FILE: 24 readers of an ordinary user's, on a bus that all but stands still.
crowd() {
	put 2 "$sim/bus_hz"
	: >"$work/order"
	drop-rights user bash -c "$(declare -f ask)
		for _ in {1..24}; do ask $1 user & done; wait" >>"$work/order" &
	expect wait_for 120 has_lines "$work/order" 24
}

expect_all_served() {
	hurry
	wait
	expect_eq "the readers served in the end" "$(grep -c user "$work/order")" 24
}

# root_goes_first SENSOR FILE
root_goes_first() {
	local file

	file=$(sensor_dir "$1")/$2
	crowd "$file"
	ask "$file" root >>"$work/order" &
	expect wait_for 120 has_lines "$work/order" 25
	put 1000 "$sim/bus_hz"
	expect wait_for 120 grep -q root "$work/order"
	expect_all_served
	expect_range "the readers served before root" "$(sed /root/q "$work/order" | grep -c user)" 0 20
}

readers_share_a_transfer() {
	local transfers

	transfers=$(<"$sim/bus_transfers")
	crowd "$panel/lit_time_ms"
	expect_all_served
	expect_range "the transfers for 24 readers" $(($(<"$sim/bus_transfers") - transfers)) 1 20
}

hours_are() {
	[[ $(status_of lit_hours) == "$1" ]]
}

daemon_goes_on() {
	show_red 377
	daemon_start '[count]' 'catch_up = no' '[sensing]' 'sweep_hours = 0'
	slowly put 1000 "$sim/advance_hours"
	put 7 "$sim/advance_hours"
	expect wait_for 40 hours_are 1007
	expect_match "a user's status" "$(drop-rights user evenwear status)" panel0
	expect_no_new_map "before the count and the status"
	hurry
}

daemon_ends_in_an_upload() {
	show_red 377
	daemon_start '[count]' 'catch_up = no' '[sensing]' 'sweep_hours = 0'
	slowly put 1000 "$sim/advance_hours"
	daemon_stop TERM
	expect_no_new_map "by the daemon's end"
}

daemon_works_in_a_crowd() {
	local photo readers

	photo=$(sensor_dir evenwear-photo)
	show_red 377
	daemon_start '[count]' 'catch_up = no' '[sensing]' 'baseline_sweeps = 1' 'oversampling = 1'
	put 10000000 "$sim/bus_hz"
	# shellcheck disable=SC2016
	drop-rights user bash -c 'while :; do for file; do read -r _ <"$file"; done; done' - \
		"$panel/lit_time_ms" "$iio"/in_{voltage0,temp}_raw "$photo/in_intensity0_raw" 2>/dev/null &
	readers=$!
	put 1000 "$sim/advance_hours"
	evenwear sync >"$work/said" 2>&1
	kill "$readers"
	expect_match "the sync" "$(<"$work/said")" "swept, gain map in force"
}

with_the_daemon() {
	! pidof evenweard >/dev/null || skip "an evenweard is running; stop it first"
	daemon_sandbox "$@"
}

bus_case "a bus at 400 kHz takes its time" takes_time
bus_case "the files answer during an upload" during_an_upload

# The kind of bus makes no difference to the rest.
if [[ $panel_driver == */i2c/* ]]; then
	bus_case "a blank cuts an upload short; the map comes later" cuts_an_upload
	bus_case "the host does not wait for the map of a power-on" during_a_power_on blank light
	bus_case "a signal ends the write with EINTR" signal_ends_the_write
	bus_case "root goes before a crowd that reads a pixel" \
		root_goes_first evenwear-voled in_voltage0_raw

	# These take no other locks, and are long even on the stock kernel.
	if [[ ${EVENWEAR_KERNEL:-} != debug ]] && ! quick; then
		bus_case "or the temperature" root_goes_first evenwear-voled in_temp_raw
		bus_case "or a patch's light" root_goes_first evenwear-photo in_intensity0_raw
		bus_case "a crowd that reads the lit time shares its transfers" readers_share_a_transfer
		bus_case "on to the state does not wait for the map" during_a_power_on off on
		bus_case "a map written during a power-on follows the old one" follows_the_map_of_a_power_on
		bus_case "a reset in mid-upload puts no half map in force" reset_in_mid_upload
		bus_case "a writer that is stopped and continued finishes" stopped_writer_goes_on
		bus_case "the files answer during a sweep, and a blank cuts it short" during_a_sweep
		bus_case "the daemon counts, and status answers, during its upload" \
			with_the_daemon daemon_goes_on
		bus_case "it ends without waiting for its upload" \
			with_the_daemon daemon_ends_in_an_upload
		bus_case "it sweeps and uploads while a user reads in a loop" \
			with_the_daemon daemon_works_in_a_crowd
	fi
	bus_case "an unbind cuts an upload short" unbind_cuts_an_upload
fi
hurry
forget_the_gain_map
iio=$(wait_for 20 sensor_dir evenwear-voled)
echo 1 >"$sim/new_glass"
ktap_done
