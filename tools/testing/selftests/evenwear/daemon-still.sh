#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# evenweard and who else has a say in what an OLED panel shows. Its lit time is real time.
#
# vm: stock --quick --board sim-ssd1351
# vm: stock --board sim-dsi --env KTAP_ONLY=lit|still|console

# shellcheck source=lib/ktap.sh
. "$(dirname "$0")/lib/ktap.sh"
# shellcheck source=lib/daemon.sh
. "$SELFTEST_DIR/lib/daemon.sh"
# shellcheck source=lib/sim.sh
. "$SELFTEST_DIR/lib/sim.sh"

count_only=('[count]' 'catch_up = no' 'half_life_hours = 0.1' '[gain]' 'compensate = no')

counts_the_lit_rows() {
	fill_screen 0
	fill_screen 377 20
	daemon_start "${count_only[@]}"
	wait_for 60 worn_box_is "0 0 $(<"$panel/glass/width") 20" || fail "it is at $(worn_box)"
}

# light_is LEAST MOST: in percent of full white.
light_is() {
	local percent=$((100 * $(pam-measure median "$sim/emitted") / white))

	((percent >= $1 && percent <= $2))
}

show_white() {
	fill_screen 377
	# The picture is in the chip before the light comes on.
	echo off >"$panel/state"
	echo on >"$panel/state"
	white=$(pam-measure median "$sim/emitted")
}

dims() {
	show_white
	daemon_start "${count_only[@]}" '[prevention]' 'dim_after_minutes = 0.02' 'dim_to_percent = 25'
	expect wait_for 60 light_is 20 30
	daemon_stop TERM
	expect wait_for 60 light_is 99 101
}

# A wake lasts only until the new picture is old, so this changes it until it sees one.
wakes() {
	fill_screen $((200 + ++changes % 8)) 20
	is_lit
}

blanks() {
	show_white
	daemon_start "${count_only[@]}" '[prevention]' 'blank_after_minutes = 0.03'
	expect wait_for 60 is_unpowered
	expect wait_for 60 wakes
	expect_no_violation
}

leaves_the_users_off() {
	show_white
	daemon_start "${count_only[@]}" '[prevention]' 'blank_after_minutes = 0.03'
	expect wait_for 60 is_unpowered
	echo off >"$panel/state"
	fill_screen 200
	daemon_sync
	expect_eq "the daemon's own state" "$(status_of prevention)" awake
	expect is_unpowered
	daemon_stop TERM
	expect is_unpowered
	echo on >"$panel/state"
}

# hands_back CARD SAMPLE-SECONDS LOOKS: the daemon looks that often while the program runs.
hands_back() {
	local leave look

	show_white
	daemon_start "${count_only[@]}" '[count]' "sample_seconds = $2"
	for leave in LEAVE_PICTURE REMOVE_PICTURE; do
		export "$leave=1"
		show_start "$1" "$(head -n 1 /sys/class/drm/card0-*/modes)" XR24,0,0,ffffff
		unset "$leave"
		expect wait_for 60 light_is 0 0
		for ((look = 0; look < $3; look++)); do
			daemon_sync
		done
		show_stop
		wait_for 60 light_is 99 101 || fail "with $leave, the fbdev did not come back"
		daemon_sync
	done
}

hands_back_from_a_container() {
	local device

	device=$(</sys/class/drm/card0/dev)
	expect mknod "$STATE/card" c "${device%:*}" "${device#*:}"
	hands_back "$STATE/card" 0.2 1
}

leaves_a_blanked_console() {
	show_white
	daemon_start "${count_only[@]}"
	blank
	daemon_sync
	daemon_sync
	expect is_unpowered
	daemon_stop TERM
	expect is_unpowered
	light
	expect_lit
}

is_unpowered() {
	(($(<"$sim/lit") + $(<"$sim/rails") == 0))
}

daemon_require
need_sim
grep -q evenwear,oled "$panel/device/of_node/compatible" || skip_all "needs an OLED board"
daemon_case "it counts the rows that are lit" counts_the_lit_rows
daemon_case "it dims a still picture, and undoes that when it ends" dims
daemon_case "it blanks a still picture, and wakes for a new one" blanks
daemon_case "the user's off holds through a new picture and the daemon's end" leaves_the_users_off
daemon_case "the fbdev is back at once after a program that it never saw" \
	hands_back /dev/dri/card0 60 0
daemon_case "the fbdev is back at once after a program that it counted" \
	hands_back /dev/dri/card0 60 2
daemon_case "the fbdev is back after a program whose end takes several samples" \
	hands_back /dev/dri/card0 0.05 1
daemon_case "the fbdev is back after a program with a device node of its own" \
	hands_back_from_a_container
daemon_case "a blanked console stays dark, also when the daemon ends" leaves_a_blanked_console
ktap_done
