#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The picture and the gain map, against the light that the simulator emits.
#
# vm: stock,debug,newest --quick --share --board sim-tcon
# vm: stock --board sim-tcon-spi --overlay overlays/bus-spi-32-bytes.dts

. "$(dirname "$0")/lib/ktap.sh"
. "$(dirname "$0")/lib/sim.sh"
need_sim_tcon

width=$(<"$panel/glass/width")
height=$(<"$panel/glass/height")
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
gain-map "$width" "$height" 3 16384 >"$work/one"
gain-map "$width" "$height" 3 32768 >"$work/two"

upload() {
	dd of="$panel/gain_map" bs=4096 if="$1" status=none
}

# The red of the first pixel and of the first in the last row, clear of any photo sensor.
red_light() {
	local row=$((width * 6)) offset high low

	cat "$sim/emitted" >"$work/emitted"
	for offset in $((row * height)) "$row"; do
		read -r high low < <(tail -c "$offset" "$work/emitted" | od -An -tu1 -N2)
		echo $((high * 256 + low))
	done
}

# show GREY_IN_OCTAL
show() {
	begin finish-cycle
	upload "$work/one"
	light
	head -c $((width * height * 4)) /dev/zero | tr '\0' "\\$1" >/dev/fb0
}

expect_light() {
	local value

	for value in $(red_light); do
		expect_range "the light" "$value" $(($1 - $1 / 200)) $(($1 + $1 / 200))
	done
	expect_no_violation
}

# 65535 * (128 / 255)^2.2 is 14386.
gain_multiplies_light() {
	show 200
	expect_light 14386
	expect upload "$work/two"
	expect_light 28772
	expect cmp "$work/two" "$panel/gain_map"
}

ends_stay() {
	show "$1"
	upload "$work/two"
	expect_light "$2"
}

outlives_a_power_cycle() {
	show 200
	blank
	expect upload "$work/two"
	expect_light 0
	light
	expect_light 28772
	blank && light
	expect_light 28772
}

bad_maps_change_nothing() {
	local size

	show 200
	size=$(wc -c <"$work/two")
	head -c $((size - 1)) "$work/two" >"$work/short"
	upload "$work/short"

	{ cat "$work/short" && echo -n x; } >"$work/damaged"
	{ cat "$work/two" && echo -n x; } >"$work/long"
	gain-map "$height" "$width" 3 32768 >"$work/turned"
	echo "not a map" >"$work/text"
	for bad in damaged long turned text; do
		expect_error "Invalid argument" upload "$work/$bad"
	done
	expect_error "Invalid argument" dd if="$work/two" of="$panel/gain_map" bs=4096 skip=1 seek=1 \
		conv=notrunc
	expect_light 14386
	expect cmp "$work/one" "$panel/gain_map"
}

two_writers_do_not_mix() {
	show 200
	exec 3>"$panel/gain_map" 4>"$panel/gain_map"
	head -c 4096 "$work/two" >&3
	head -c 4096 "$work/one" >&4
	expect_error "busy" eval "dd if=$work/two bs=4096 skip=1 >&3"
	expect_light 14386
}

bus_error_keeps_the_old_map() {
	show 200
	echo 20 >"$sim/fail_transfer"
	expect_error "Input/output error" upload "$work/two"
	expect_light 14386
	expect upload "$work/two"
	expect_light 28772
	upload "$work/one"
}

hung_takes_no_map() {
	show 200
	blank
	expect upload "$work/two"
	echo 1 >"$sim/hung"
	light
	expect_dark
	echo 0 >"$sim/hung"
	blank && light
	expect_light 28772
}

ktap_case "a gain multiplies the light, and reads back" gain_multiplies_light
ktap_case "black stays black" ends_stay 0 0
ktap_case "white is clipped, not wrapped" ends_stay 377 65535
ktap_case "a map written while off is in force at each power-on" outlives_a_power_cycle
ktap_case "a short, long, damaged or foreign map changes nothing" bad_maps_change_nothing
ktap_case "two writers do not mix their maps" two_writers_do_not_mix
ktap_case "a bus error in the upload keeps the old map" bus_error_keeps_the_old_map
ktap_case "a controller that hangs and takes no map is left dark" hung_takes_no_map
forget_the_gain_map
ktap_done
