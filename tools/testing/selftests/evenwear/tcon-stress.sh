#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Blanking, sysfs writes, sensing, supply failures and unbinding, all at once. It is
# for the debug kernel, where a report from KASAN, lockdep or kmemleak fails the run.
#
# vm: debug --board sim-tcon --property 'evenwear,pull-down-count=<3>' --overlay overlays/tcon-small-glass.dts --cpus 2

. "$(dirname "$0")/lib/ktap.sh"
. "$(dirname "$0")/lib/sim.sh"
need_sim_tcon

seconds=30
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

blanking() {
	light && advance $((RANDOM % 7)) && blank && light && sleep "$((RANDOM % 3 / 2 * 2)).1"
}

writing() {
	local states=(on low-power) policies=(finish-cycle resume) file

	((RANDOM % 20)) || echo off >"$panel/state"
	echo on >"$panel/state"
	echo "${states[RANDOM % 2]}" >"$panel/state"
	echo "${policies[RANDOM % 2]}" >"$panel/pulldown/policy"
	echo $((RANDOM % 256)) >"$panel_device/backlight/${panel_device##*/}/brightness"
	for file in "$panel"/{state,lit_time_ms,pulldown/*,emission/*}; do
		read -r _ <"$file"
	done
}

uploading() {
	cat "$work/map" >"$panel/gain_map"
}

reading() {
	local file value

	for file in /sys/bus/iio/devices/iio:device*/in_voltage0_raw; do
		read -r value <"$file"
	done
	[[ -n $value ]]
}

sweeping() {
	(($(iio_readdev -T 2000 -b 64 -s 256 evenwear-voled | wc -c) > 0))
}

# On a busy machine a sweep may take longer to start than the pause, so that grows in overtime.
unbinding() {
	sleep $((3 + (SECONDS > deadline ? (SECONDS - deadline) / 2 : 0)))
	echo 1 >"$sim/power_fail"
	echo 0 >"$sim/power_fail"
	sleep 1
	unbind_panel && bind_panel
}

# Any one step may fail while the panel is off or gone. Those that work are counted,
# and on a busy machine all go on until each has worked.
repeat() {
	local worked=0 counts=()

	while ((SECONDS < deadline || (${#counts[@]} < ${#jobs[@]} && SECONDS < deadline + 240))); do
		if ("$1") 2>/dev/null; then echo $((++worked)) >"$work/$1.count"; else sleep 0.05; fi
		counts=("$work"/*.count)
	done
}

all_at_once() {
	local jobs=(blanking writing uploading reading sweeping unbinding) job

	begin finish-cycle
	echo auto >"$sim/clock"
	cat "$panel/gain_map" >"$work/map"
	deadline=$((SECONDS + seconds))
	for job in "${jobs[@]}"; do
		repeat "$job" &
	done
	wait

	for job in "${jobs[@]}"; do
		ktap_note "$job worked $(<"$work/$job.count") times"
		expect_range "the times that $job worked" "$(<"$work/$job.count")" 1 1000000
	done
	echo finish-cycle >"$panel/pulldown/policy"
	echo on >"$panel/state"
	light
	wait_for_state on
	blank
	expect_dark_and_level
}

ktap_case "everything at once for $seconds s ends dark and level" all_at_once
ktap_done
