#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# evenwear-photo and "evenwear scan", against the simulator's truth.
#
# vm: stock --quick --board sim-tcon
# vm: debug,newest --board sim-tcon --env KTAP_ONLY=threshold|power-off|iio_readdev|unbind

. "$(dirname "$0")/lib/ktap.sh"
. "$(dirname "$0")/lib/sense.sh"

DIFFERENCE="voltage1-voltage0"

# room_light LUX
room_light() {
	put "$1" "$truth/ambient_lux"
	advance 1
}

describes_itself() {
	expect_match "iio_info" "$(iio_info 2>&1)" "evenwear-photo \(buffer capable\)"
	expect_eq "the labels" "$(cat "$iio"/in_{voltage0,voltage1,"$DIFFERENCE",intensity14}_label | xargs)" \
		"sh0 sh1 difference blue-255"
	expect_eq "the scale" "$(iio_attr -c "$sensor" "$DIFFERENCE" scale)" 1
	expect_eq "the grid" "$(iio_attr -d "$sensor" grid)" "$((width / 4)) $((height / 4))"

	room_light 2000
	expect_range "SH0" "$(iio_attr -c "$sensor" voltage0 raw)" 1880 2120
	expect_range "SH1" "$(iio_attr -c "$sensor" voltage1 raw)" 2380 2620
	expect_range "the difference" "$(iio_attr -c "$sensor" "$DIFFERENCE" raw)" 485 515
}

# Prints the scans that do not add up, then the mean and the variance of SH1 and of the
# difference, each times ten.
sample_statistics() {
	sweep "$work/scans" "0 0 $(<"$iio/grid")" voltage0 voltage1 "$DIFFERENCE"
	words "$work/scans" 3 | awk '
		$2 - $1 != $3 { wrong++ }
		{ a += $2; aa += $2 * $2; d += $3; dd += $3 * $3 }
		END {
			a /= NR; d /= NR
			printf "%d %d %d %d %d\n", wrong, 10 * a, 10 * (aa / NR - a * a), 10 * d, 10 * (dd / NR - d * d)
		}'
}

difference_cancels_the_offset() {
	local wrong sh1 sh1_spread difference spread moved_sh1 moved

	room_light 400
	read -r wrong sh1 sh1_spread difference spread < <(sample_statistics)
	put 150000 "$truth/amplifier_offset_uv"
	read -r _ moved_sh1 _ moved _ < <(sample_statistics)
	put 0 "$truth/amplifier_offset_uv"

	ktap_note "150 mV of offset moves SH1 by $((moved_sh1 - sh1))/10 mV and the difference by" \
		"$((moved - difference))/10; their variances are $sh1_spread/10 and $spread/10 mV^2"
	expect_eq "the count of scans whose difference is not SH1 - SH0" "$wrong" 0
	expect_range "the difference" "$difference" 995 1005
	expect_range "the move of SH1" $((moved_sh1 - sh1)) 1480 1520
	expect_range "the move of the difference" $((moved - difference)) -3 3
	expect_range "the variance of the difference" "$spread" 1 $((sh1_spread / 100))
}

reads_ambient_light() {
	local lux

	for lux in 0 37 5000; do
		room_light "$lux"
		expect_range "the light" "$(awk '{ v[NR] = $1 } END { printf "%d", v[1] * v[2] }' \
			"$iio"/in_illuminance_{raw,scale})" $((lux - 1)) $((lux + 1))
	done
}

events_are() {
	[[ $(xargs <"$work/events") == "$1" ]]
}

# after_light LUX EVENTS
after_light() {
	room_light "$1"
	wait_for 20 events_are "$2" || fail "at $1 lux the events are '$(xargs <"$work/events")', not '$2'"
}

thresholds_give_events() {
	local thresh=$iio/events/in_illuminance_thresh

	light-events "$chardev" >"$work/events" &
	# shellcheck disable=SC2064
	trap "kill $!; put 0 ${thresh}_rising_en; put 0 ${thresh}_falling_en" EXIT
	after_light 500 "ready"
	expect_error "Invalid argument" put 16384 "${thresh}_rising_value"
	put 1000 "${thresh}_rising_value"
	put 100 "${thresh}_falling_value"
	put 1 "${thresh}_rising_en"
	put 1 "${thresh}_falling_en"

	after_light 2000 "ready rising"
	sleep 0.3
	after_light 50 "ready rising falling"
	power off
	power on
	after_light 3000 "ready rising falling rising"

	put 0 "${thresh}_falling_en"
	room_light 0
	sleep 0.3
	expect events_are "ready rising falling rising"
}

patch_efficiency() {
	awk -v patch="$1" '$1 == patch { print $3 }' "$truth/patches"
}

patch_light_follows_wear() {
	local patch codes=() efficiencies=() wanted

	put 16 "$iio/oversampling_ratio"
	for patch in 4 10 12 14; do
		codes[patch]=$(<"$iio/in_intensity${patch}_raw")
		efficiencies[patch]=$(patch_efficiency "$patch")
	done
	put 5000 "$sim/advance_hours"
	expect_range "the blue patch's efficiency" "$(patch_efficiency 14)" 1 $((efficiencies[14] * 95 / 100))

	# Neither may reach the patches' sensors.
	brightness 40
	room_light 3000
	for patch in "${!codes[@]}"; do
		wanted=$((codes[patch] * $(patch_efficiency "$patch") / efficiencies[patch]))
		expect_range "patch $patch" "$(<"$iio/in_intensity${patch}_raw")" $((wanted - 3)) $((wanted + 3))
	done
}

readdev_with_a_trigger() {
	room_light 1000
	put "5 6 2 2" "$iio/region"
	expect iio_readdev -T 60000 -t "$trigger" -b 4 -s 8 "$sensor" >"$work/scans" 2>/dev/null
	expect_eq "the sensors near 250 mV" \
		"$(words "$work/scans" 6 | awk '$3 > 240 && $3 < 260 { print $4 "," $5 }' | xargs)" \
		"5,6 6,6 5,7 6,7 5,6 6,6 5,7 6,7"
}

# The document has four greys, in a pattern with no symmetry.
REFLECTANCE='function reflectance(x, y) { return 15 + 80 * ((int(x / 12) + 3 * int(y / 20) + (x > 2 * y)) % 4) }'

lay_document() {
	awk -v w="$width" -v h="$height" "$REFLECTANCE"'BEGIN {
		for (y = 0; y < h; y++)
			for (x = 0; x < w; x++)
				printf "%c", reflectance(x, y)
	}' >"$work/document"
	expect cat "$work/document" >"$truth/document"
}

scan_gives_back_the_document() {
	local columns=$((width / 4)) count=$((width * height / 16)) worst

	room_light 0
	show_red 0
	brightness 20
	lay_document
	expect evenwear scan --raw "$work/scan.pam"
	worst=$(tail -c $((count * 2)) "$work/scan.pam" | od -An -v -tu1 -w2 |
		awk -v columns="$columns" "$REFLECTANCE"'{
			error = ($1 * 256 + $2) * 255 / 1800 - reflectance((NR - 1) % columns * 4 + 2, int((NR - 1) / columns) * 4 + 2)
			if (error < 0) error = -error
			if (error > worst) worst = error
		} END { printf "%d", worst + 0.5 }')
	ktap_note "$count sensors: the worst is $worst of 255 off"
	expect_range "the worst error in reflectance" "$worst" 0 8

	expect evenwear scan "$work/scan.png"
	expect_eq "the PNG's mark and size" "$(od -An -tu1 -N24 "$work/scan.png" | xargs | cut -d' ' -f2-4,20,24)" \
		"80 78 71 $columns $((height / 4))"
	[[ ! -d /out ]] || cp "$work/scan.png" /out
	expect state_is on
	expect_eq "the light of the black picture" "$(emitted_at 9 9)" 0
	show_red 377
	wait_for 10 pixel_is_lit 9 9 || fail "the picture did not come back"
	expect_range "full red at a brightness of 20" "$(emitted_at 9 9)" 1000 8000
	expect_eq "the settings" "$(cat "$iio"/{sweep_mode,sweep_count,oversampling_ratio} | xargs)" "display 0 1"
}

scan_returns_to_low_power() {
	power low-power
	expect evenwear scan "$work/scan.png"
	expect state_is low-power
}

has_scanned_since() {
	(($(<"$truth/scan_frames") > $1))
}

scan_mode_stays_over() {
	local frames

	frames=$(<"$truth/scan_frames")
	sleep 0.5
	! has_scanned_since "$frames" && state_is on
}

# killed_scan_ends COMMAND [ARG]...
killed_scan_ends() {
	local frames

	put auto "$sim/clock"
	frames=$(<"$truth/scan_frames")
	"$@" >/dev/null 2>&1 &
	until has_scanned_since "$frames"; do
		kill -0 $! || has_scanned_since "$frames" || fail "it ended with no scan"
	done
	{ kill -KILL $! && wait $!; } 2>/dev/null
	wait_for 20 scan_mode_stays_over || fail "scan mode goes on"
	expect evenwear scan "$work/scan.png"
}

killed_endless_scan_ends() {
	put scan "$iio/sweep_mode"
	put 16 "$iio/oversampling_ratio"
	killed_scan_ends iio_readdev -T 0 "$sensor"
}

power_off_ends_a_scan() {
	put auto "$sim/clock"
	put scan "$iio/sweep_mode"
	put 16 "$iio/oversampling_ratio"
	expect enable_buffer 4096 "$DIFFERENCE"
	drain /dev/null >"$work/end" &
	wait_for 20 state_is scan || fail "no scan began"
	power off
	wait
	expect_match "the end" "$(<"$work/end")" "Network is down"
	power on
	expect scan_mode_stays_over
}

errors_are_the_usual_ones() {
	expect_error "Invalid argument" put "$((width / 4)) 0" "$iio/region"
	expect_error "Invalid argument" put photocopy "$iio/sweep_mode"

	expect enable_buffer 16 voltage0
	expect_error "busy" get "$iio/in_voltage0_raw"
	expect_error "busy" get "$iio/in_intensity0_raw"
	expect_error "busy" put scan "$iio/sweep_mode"
	expect cat "$iio/in_illuminance_raw" >/dev/null
	put 0 "$iio/buffer/enable"

	put 1 "$truth/damage_code"
	expect_error "Input/output error" get "$iio/in_intensity0_raw"
	put 1 "$sim/fail_transfer"
	expect_error "Input/output error" get "$iio/in_illuminance_raw"

	power off
	expect_error "Network is down" get "$iio/in_voltage0_raw"
	expect_error "Network is down" get "$iio/in_intensity0_raw"
	expect_error "Network is down" get "$iio/in_illuminance_raw"
}

scan_says_what_is_wrong() {
	local file=$work/kept.png

	put kept "$file"
	expect_error "name one file" evenwear scan
	expect_error "takes 1, 2, 4, 8 or 16" evenwear scan --average 3 "$file"
	expect_error "no evenwear panel is called left" evenwear scan --panel left "$file"
	expect_error "nowhere/scan.png" evenwear scan "$work/nowhere/scan.png"
	expect_error "another program" evenwear scan "$file" 3<"$chardev"
	put 1 "$truth/damage_code"
	expect_error "the scan failed" evenwear scan "$file"
	expect state_is on
	power off
	expect_error "panel0 is off" evenwear scan "$file"
	expect_eq "the old file" "$(<"$file")" kept
}

sense_start evenwear-photo
sense_case "iio_info and iio_attr describe and read it" describes_itself
sense_case "the difference cancels the offset and the reset noise" difference_cancels_the_offset
sense_case "it reads ambient light in lux" reads_ambient_light
sense_case "each crossing of a threshold gives one event" thresholds_give_events
sense_case "iio_readdev works with the hrtimer trigger" with_hrtimer 100 readdev_with_a_trigger
sense_case "the gates pulse as the table says" gates_follow_the_table
sense_case "neighbours follow in the same frame, and late with one line less" modulation_needs_the_whole_gap
sense_case "a scan gives back the document" scan_gives_back_the_document
sense_case "low-power mode comes back after a scan" scan_returns_to_low_power
sense_case "scan mode ends when evenwear scan is killed" killed_scan_ends evenwear scan -a 16 "$work/scan.png"
sense_case "scan mode ends when iio_readdev is killed" killed_endless_scan_ends
sense_case "a power-off ends a scan" power_off_ends_a_scan
sense_case "bad input gets the usual errno" errors_are_the_usual_ones
sense_case "evenwear scan says what is wrong" scan_says_what_is_wrong
sense_case "the patches' light follows their wear" patch_light_follows_wear
sense_case "an unbind ends a sweep" unbind_ends_the_sweep
ktap_done
