#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The three policies, over many power cycles at random moments.
#
# vm: stock,debug,newest --quick --share --board sim-tcon
# vm: stock --board sim-tcon --property 'evenwear,pull-down-count=<3>'
# vm: stock --board sim-tcon --property 'evenwear,pull-down-count=<4>' --property 'evenwear,black-data-lines="floating"'
# vm: stock --board sim-tcon --property 'evenwear,pull-down-count=<5>' --property 'evenwear,gate-drivers=<2>'
# vm: stock --board sim-tcon-spi --property 'evenwear,pull-down-count=<6>'
# vm: stock --board sim-tcon --property 'evenwear,pull-down-count=<7>'
# vm: stock --board sim-tcon --property 'evenwear,pull-down-count=<8>'
# vm: stock --quick --share --board sim-tcon --overlay overlays/power-long-turns.dts

. "$(dirname "$0")/lib/ktap.sh"
. "$(dirname "$0")/lib/sim.sh"
need_sim_tcon

count=$(<"$panel/pulldown/count")
turn=$(<"$panel/pulldown/frames_per_turn")
cycles=1000
# The debug kernel is there to find bad memory use, which does not take as many.
[[ ${EVENWEAR_KERNEL:-} != debug ]] || cycles=100
! quick || cycles=100

run() {
	begin "$1"
	result=$(power-cycle "$2" "$count" "${3:-0}") || fail "power-cycle failed"
	ktap_note "N=$count, turn $turn, $1, $2 cycles: ${result//$'\n'/, }"
	expect_eq "power-offs with the wrong black frames" "$(figure wrong_black "$result")" 0
	expect_dark
}

finish_cycle_is_level() {
	local floating black

	floating=$(<"$sim/floating_frames")
	run finish-cycle "$cycles"
	expect_eq "the worst spread" "$(figure worst "$result")" 0

	black=$(figure black "$result")
	expect_range "the black frames" "$black" 1 $((cycles * count * turn))
	[[ -e $panel/device/of_node/evenwear,black-data-lines ]] || black=0
	expect_range "the floating frames" $(($(<"$sim/floating_frames") - floating)) \
		"$black" $((black + count * turn))
}

resume_is_within_a_turn() {
	run resume "$cycles"
	expect_range "the worst spread" "$(figure worst "$result")" 1 "$turn"
	expect_eq "the black frames" "$(figure black "$result")" 0
}

# The first pull-down gains a turn on the last in (N - 1) of N power-offs.
none_drifts() {
	run none "$cycles"
	expect_range "the spread" "$(figure spread "$result")" \
		$((cycles * turn / 4)) $((cycles * turn))
}

pair_moves_together() {
	expect_eq "the even rows' frames" "$(<"$sim/pulldown_frames_even")" \
		"$(<"$sim/pulldown_frames")"
}

# Lit from 0 although the position was 1, which the host restores a little later.
late_restore() {
	local cycle=$((count * turn))

	begin resume
	light && advance 1 && blank
	echo 0 >"$panel/pulldown/position"

	light && advance $((cycle + 1))
	echo 1 >"$panel/pulldown/position"
	expect_eq "the position to store" "$(<"$panel/pulldown/position")" 1
	advance "$1"
	blank

	light && advance $((cycle - $(<"$panel/pulldown/position"))) && blank
	expect_dark_and_level
}

next_is_honoured() {
	local frames

	begin resume
	echo "$count" >"$panel/pulldown/next"
	expect_eq "the position" "$(<"$panel/pulldown/position")" $(((count - 1) * turn))
	light && advance "$turn" && blank
	read -ra frames <<<"$(served)"
	expect_eq "the last pull-down's frames" "${frames[-1]}" "$turn"
	expect_eq "the next pull-down" "$(<"$panel/pulldown/next")" 1
}

no_frame_is_wasted() {
	local video

	begin finish-cycle
	light && advance 1
	video=$(<"$sim/video_frames")
	blank
	expect_eq "the video frames after the request" $(($(<"$sim/video_frames") - video)) 0
	expect_match "what the pull-downs served" "$(served)" "^($turn ?){$count}$"
}

ktap_case "finish-cycle leaves no spread, with N-k black frames" finish_cycle_is_level
ktap_case "resume stays within a turn, with no black frames" resume_is_within_a_turn
ktap_case "none drifts" none_drifts
[[ ! -e $sim/pulldown_frames_even ]] ||
	ktap_case "an odd and even pair moves together" pair_moves_together
ktap_case "a late restore levels the totals" late_restore $((3 * count * turn))
ktap_case "so does one that a power-off overtakes" late_restore 0
ktap_case "a written next is where the panel starts" next_is_honoured
ktap_case "a power-off runs only the frames that the cycle lacks" no_frame_is_wasted
ktap_done
