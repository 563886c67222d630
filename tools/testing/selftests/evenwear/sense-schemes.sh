#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The ROIC with other device trees: each gate scheme, RGBW, SPI and other phase times.
#
# vm: stock --quick --board sim-tcon-spi --overlay overlays/sense-scheme2.dts
# vm: stock --board sim-tcon --overlay overlays/sense-scheme3.dts
# vm: stock --board sim-tcon --overlay overlays/sense-scheme4.dts

. "$(dirname "$0")/lib/ktap.sh"
. "$(dirname "$0")/lib/sense.sh"

# From 8 V, three time constants leave 3 V / e^3, or 149 mV.
short_discharge_reads_high() {
	local region="0 0 $width 4"

	sweep "$work/scans" "$region"
	check_voled "$work/scans" "$region"
	ktap_note "a discharge of $discharge_ns ns reads $mean_uv uV high"
	expect_range "the mean error in uV" "$mean_uv" 140000 160000
}

long_phases_need_the_dark() {
	expect_match "the log" "$(dmesg | grep evenwear-voled)" "only a dark screen can be sensed"
	expect_error "busy" get "$iio/in_voltage0_raw"
	brightness 0
	whole_panel_is_true
}

silent_bus_gives_no_sample() {
	put 1 "$sim/silent"
	trap 'put 0 "$sim/silent"' EXIT
	expect_error "Input/output error" get "$iio/in_voltage0_raw"
	expect_error "Input/output error" get "$iio/in_temp_raw"
}

sense_start evenwear-voled
[[ -e $panel/device/of_node/photo ]] || skip_all "no photo sensors"
discharge_ns=$(cell "$panel/device/of_node/voled/evenwear,discharge-ns")

sense_case "the gates pulse as the table says" gates_follow_the_table
sense_case "neighbours follow in the same frame, and late with one line less" modulation_needs_the_whole_gap
if ((discharge_ns == 18000)); then
	sense_case "too short a discharge reads high" short_discharge_reads_high
elif ((discharge_ns > 4000000)); then
	sense_case "phases that outlast the blanking need a dark screen" long_phases_need_the_dark
else
	sense_case "a sweep is within 2 codes" whole_panel_is_true
	sense_case "a silent bus gives no sample" silent_bus_gives_no_sample
fi
ktap_done
