#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# evenwear-voled on GPIOs and the kernel's own ADS8688 driver.
#
# vm: stock,debug --board sim-adc

. "$(dirname "$0")/lib/ktap.sh"
. "$(dirname "$0")/lib/sense.sh"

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

sense_start evenwear-voled
[[ -e $iio/in_voltage0_patch ]] || ktap_skip_all "no ordinary ADC"
sense_case "it names its patches" describes_itself
sense_case "each patch reads within 1.5 mV" direct_reads_are_true
sense_case "iio_readdev works with the hrtimer trigger" with_hrtimer 100 readdev_with_a_trigger
sense_case "bad input gets the usual errno" errors_are_the_usual_ones
sense_case "an unbind ends a sweep" unbind_ends_the_sweep
ktap_done
