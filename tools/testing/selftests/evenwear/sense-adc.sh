#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# evenwear-voled on GPIOs and the kernel's own ADS8688 driver.
#
# vm: stock --quick --share --board sim-adc
# vm: debug --board sim-adc --env KTAP_ONLY=iio_readdev|errno|unbind

. "$(dirname "$0")/lib/ktap.sh"
. "$(dirname "$0")/lib/sense.sh"
. "$(dirname "$0")/lib/daemon.sh"

# expect_true CHANNEL CODE
expect_true() {
	local uv

	uv=$(awk -v patch="$(<"$iio/in_voltage$1_patch")" '$1 == patch { print $2 }' "$truth/patches")
	expect_range "$(<"$iio/in_voltage$1_label") in uV" $(($2 * 250)) $((uv - 1500)) $((uv + 1500))
}

describes_itself() {
	expect_eq "the labels" "$(cat "$iio"/in_voltage?_label | xargs)" \
		"red-0 red-255 green-0 green-255 blue-0 blue-160 blue-208 blue-255"
	expect_eq "the scale" "$(iio_attr -c "$sensor" voltage0 scale)" 0.250000
}

direct_reads_are_true() {
	local i

	put 5000 "$sim/advance_hours"
	put 16 "$iio/oversampling_ratio"
	for i in {0..7}; do
		expect_true "$i" "$(<"$iio/in_voltage${i}_raw")"
	done
	expect_range "the brightest blue's shift in codes" \
		$(($(<"$iio/in_voltage7_raw") - $(<"$iio/in_voltage4_raw"))) 400 1600
}

readdev_with_a_trigger() {
	local red blue count=0

	put 16 "$iio/oversampling_ratio"
	expect iio_readdev -T 60000 -t "$trigger" -b 1 -s 3 "$sensor" voltage1 voltage7 \
		>"$work/scans" 2>/dev/null
	while read -r red blue; do
		expect_true 1 "$red"
		expect_true 7 "$blue"
		((++count))
	done < <(words "$work/scans" 2)
	expect_eq "the count of scans" "$count" 3
}

has_recorded_a_sweep() {
	evenwear sync >/dev/null && grep -qs ",voled," "$WORK/trace/events.csv"
}

daemon_gets_the_patches() {
	local size=$((width * rows * channels * 2)) patch_width recorder sweeps count code

	patch_width=$(<"$panel/glass/patch_width")
	put 7 "$iio/sweep_count"
	put "$trigger" "$iio/trigger/current_trigger"
	expect enable_buffer 1 voltage0

	daemon_start "[sensing]" "oversampling = 16"
	evenwear record "$WORK/trace" >/dev/null 2>&1 &
	recorder=$!
	wait_for 60 has_recorded_a_sweep || fail "no sweep was recorded"
	kill "$recorder"
	wait "$recorder"
	daemon_stop TERM

	sweeps=("$WORK"/trace/*voled*.pam)
	tail -c "$size" "${sweeps[0]}" >"$WORK/codes"
	count=$(od -An -tu2 -w$((channels * 2)) -v -j$((size * height / rows)) "$WORK/codes" | grep -c "[1-9]")
	expect_eq "the count of sensed pixels" "$count" $((8 * patch_width * (rows - height)))
	code=$(od -An -tu1 -N2 -j$((((height * width + 14 * patch_width) * channels + 2) * 2)) "$WORK/codes" |
		awk '{ print $1 * 256 + $2 }')
	expect_true 7 "$code"
	expect_eq "the settings" "$(cat "$iio"/{sweep_count,oversampling_ratio,trigger/current_trigger} | xargs)" \
		"7 1 $trigger"
}

errors_are_the_usual_ones() {
	expect_error "Invalid argument" put "1 0" "$iio/region"
	put 1 "$sim/fail_transfer"
	expect_error "Input/output error" get "$iio/in_voltage0_raw"
	expect cat "$iio/in_voltage0_raw" >/dev/null

	expect enable_buffer 4096 voltage0
	expect_error "busy" get "$iio/in_voltage0_raw"
	power off
	expect_match "the end" "$(drain /dev/null)" "Network is down"
	put 0 "$iio/buffer/enable"
	expect_error "Network is down" get "$iio/in_voltage0_raw"
}

daemon_require
sense_start evenwear-voled
[[ -e $iio/in_voltage0_patch ]] || skip_all "no ordinary ADC"
sense_case "it names its patches" describes_itself
sense_case "each patch reads within 1.5 mV" direct_reads_are_true
sense_case "iio_readdev works with the hrtimer trigger" with_hrtimer 100 readdev_with_a_trigger
sense_case "the daemon gets the patches past a dead reader, and puts its settings back" \
	with_hrtimer 10 daemon_sandbox daemon_gets_the_patches
sense_case "bad input gets the usual errno" errors_are_the_usual_ones
sense_case "an unbind ends a sweep" unbind_ends_the_sweep
ktap_done
