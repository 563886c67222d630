#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# evenweard on the simulated TCON panel, judged by the light that leaves the glass.
#
# vm: stock,newest --quick --board sim-tcon

# shellcheck source=lib/ktap.sh
. "$(dirname "$0")/lib/ktap.sh"
# shellcheck source=lib/daemon.sh
. "$SELFTEST_DIR/lib/daemon.sh"
# shellcheck source=lib/sim.sh
. "$SELFTEST_DIR/lib/sim.sh"

count_only=('[sensing]' 'sweep_hours = 0')

is_dark() {
	! is_lit
}

# ghost_at OCTAL
ghost_at() {
	fill_screen "$1"
	pam-measure ghost "$sim/emitted"
}

# This case needs new glass, so it comes first.
heals() {
	local grey white before

	expect_range "the ghost on new glass, in ppm" "$(ghost_at 377)" 0 1000
	drop-rights unit evenweard 2>>"$WORK/log" &
	daemon_pid=$!
	daemon_sync
	fill_screen 100
	fill_screen 377 40
	daemon_age 2500
	echo 45000 >"$sim/millicelsius"
	fill_screen 300 20
	daemon_age 1500
	echo 30000 >"$sim/millicelsius"

	grey=$(ghost_at 240)
	white=$(ghost_at 377)
	expect_range "the ghost in grey, in ppm" "$grey" 0 5000
	expect_range "the ghost in white, in ppm" "$white" 0 5000
	fill_screen 0
	expect_error "is dark" pam-measure ghost "$sim/emitted"
	daemon_stop KILL
	expect_range "the ghost once the daemon is dead" "$(ghost_at 240)" 0 5000

	daemon_start '[gain]' 'compensate = no' "${count_only[@]}"
	before=$(ghost_at 240)
	expect_range "the ghost with no gain map" "$before" 150000 300000
	expect_range "the ghost that status gives" "$(status_of ghost_percent)" \
		$((before / 10000 - 1)) $((before / 10000 + 1))
	expect_eq "the hours" "$(status_of lit_hours)" 4000
	ktap_note "ghost: $before ppm before; $grey in grey and $white in white after"
}

# Each format wears a box of its own. A channel or a place read wrongly would add to the ghost.
reads_each_format() {
	local format x=0 without with

	daemon_start '[count]' 'catch_up = no' '[gain]' 'compensate = no' "${count_only[@]}"
	fill_screen 377
	cat "$sim/emitted" >"$WORK/earlier.pam"
	for format in XR24 XB24 RG16 XR30; do
		show_start /dev/dri/card0 256x144 "$format,$((x += 40)),100,00e0ff"
		daemon_age 2000
		show_stop
		expect wait_for 60 is_lit
		fill_screen 0
		expect_eq "the worn box after $format" "$(worn_box)" "40 100 $((x - 24)) 16"
	done

	fill_screen 377
	without=$(pam-measure ghost "$sim/emitted" over "$WORK/earlier.pam")
	with=$(pam-measure ghost "$sim/emitted" over "$WORK/earlier.pam" times "$WORK/gain.pam")
	ktap_note "by the count alone: $without ppm before, $with after"
	expect_range "the ghost left by the count alone" "$with" 0 $((without / 3))
}

follows_a_rebind() {
	daemon_start '[count]' 'catch_up = no' '[sensing]' 'baseline_sweeps = 1'
	fill_screen 0
	fill_screen 377 10
	daemon_age 100

	unbind_panel
	expect wait_for 60 grep -q "panel0: gone" "$WORK/log"
	expect_error "there is no panel" evenwear sync
	bind_panel
	light
	daemon_sync
	fill_screen 0
	fill_screen 377 20
	expect_match "the sync" "$(echo 50 >"$sim/advance_hours" && evenwear sync)" \
		"counted to 150.* swept, gain map in force"
}

survives_a_full_disk() {
	daemon_start '[count]' 'catch_up = no' "${count_only[@]}"
	daemon_age 10
	# With no older copy, a save has no room to fall back on.
	expect rm "$STATE"/*.prev
	expect mount -o remount,size=2m "$STATE"
	cat /dev/zero >"$STATE/filler" 2>/dev/null

	echo 10 >"$sim/advance_hours"
	expect_error "cannot save .*No space left" evenwear sync
	expect_eq "the hours in memory" "$(status_of lit_hours)" 20
	daemon_stop KILL

	rm "$STATE/filler"
	daemon_start '[count]' 'catch_up = no' "${count_only[@]}"
	expect_eq "the hours of the last good save" "$(status_of lit_hours)" 10

	# With two copies on the disk, saves go on in the room of the older one.
	cat /dev/zero >"$STATE/filler" 2>/dev/null
	daemon_age 5
	daemon_age 5
	daemon_stop KILL
	daemon_start '[count]' 'catch_up = no' "${count_only[@]}"
	expect_eq "the hours saved on a full disk" "$(status_of lit_hours)" 20
}

dims_and_blanks() {
	local bright dimmed

	fill_screen 377
	daemon_start '[count]' 'catch_up = no' "${count_only[@]}" '[prevention]' \
		'dim_after_minutes = 50' 'dim_to_percent = 25' 'blank_after_minutes = 110'
	cat "$sim/emitted" >"$WORK/bright.pam"
	daemon_age 1
	bright=$(pam-measure median "$WORK/bright.pam")
	dimmed=$(pam-measure median "$sim/emitted")
	expect_range "the light when dimmed, in percent" $((100 * dimmed / bright)) 2 30
	daemon_age 1
	expect is_dark
	expect_match "the doctor's word" "$(evenwear doctor)" "dark until its picture changes"

	fill_screen 376 1
	expect wait_for 60 is_lit
	expect_range "the light when awake" "$(pam-measure median "$sim/emitted")" \
		$((bright * 99 / 100)) $((bright * 101 / 100))
}

ghost_is() {
	local ghost

	ghost=$(pam-measure ghost "$sim/emitted")
	((ghost >= $1 && ghost <= $2))
}

finds_a_swapped_module() {
	local said

	daemon_start '[count]' 'catch_up = no' "${count_only[@]}"
	fill_screen 0
	fill_screen 377 20
	daemon_age 3000
	echo 1 >"$sim/new_glass"
	fill_screen 240
	expect ghost_is 100000 300000
	expect_match "the doctor's word" "$(evenwear doctor)" "evenwear compare.*evenwear reset"

	coproc COMPARE { exec evenwear compare --seconds 3600; }
	read -r said <&"${COMPARE[0]}"
	expect_eq "what compare said" "$said" "panel0: gain map off"
	expect ghost_is 0 1000
	kill "$COMPARE_PID"
	expect wait_for 60 ghost_is 100000 300000

	expect evenwear reset --yes >/dev/null
	expect wait_for 20 ghost_is 0 1000
}

sweeps_past_a_users_locks() {
	local file fd

	# The suite may lie in a home that others cannot enter.
	expect cp "$(command -v lock-input)" "$WORK"
	# A lock needs no more than the right to read.
	for file in /sys/bus/iio/devices/iio:*/{,name,uevent,region}; do
		exec {fd}<"$file"
		expect drop-rights user "$WORK/lock-input" <&"$fd"
	done
	daemon_start '[sensing]' 'baseline_sweeps = 1'
	expect_match "the sync" "$(evenwear sync)" swept
	SUDO_UID=65534 SUDO_GID=65534 expect evenwear scan --average 1 "$WORK/scan.png"
	expect_eq "the rights to a scan" "$(stat -c '%u %a' "$WORK/scan.png")" "65534 600"
	for file in /run/evenwear/*lock; do
		expect_error "ermission denied" drop-rights user cat "$file"
	done
}

daemon_require
need_sim_tcon
forget_the_gain_map
begin finish-cycle
light

daemon_case "with no config, it takes a burnt-in picture to a ghost under 0.5%" heals
daemon_case "it reads each format, and lets programs and the console come and go" reads_each_format
daemon_case "it dims and blanks a still picture, and wakes for a new one" dims_and_blanks
daemon_case "compare shows the ghost that a swapped module gets, and reset ends it" \
	finds_a_swapped_module
daemon_case "no lock of a user stops a sweep or a scan, which is private" sweeps_past_a_users_locks
daemon_case "a full disk loses at most the time since the last save" survives_a_full_disk
daemon_case "it follows the panel through an unbind and a bind" follows_a_rebind
ktap_case "the simulator saw no violation" expect_no_violation
echo auto >"$sim/clock"
ktap_done
