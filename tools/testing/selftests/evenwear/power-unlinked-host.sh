#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# A display host that keeps its pointer to the panel while our driver comes and goes.
#
# vm: stock,debug,newest --quick --share --board sim-tcon --overlay overlays/power-long-turns.dts
# vm: stock --quick --share --board sim-tcon --overlay overlays/tcon-dsi.dts
# vm: stock,debug --quick --share --board sim-gpio
# vm: stock --quick --share --board sim-dsi

. "$(dirname "$0")/lib/ktap.sh"
. "$(dirname "$0")/lib/sim.sh"
need_sim

marked_violations=$(<"$sim/violations")
module=$(realpath "$panel_driver/module")

expect_lit_soon() {
	wait_for 20 is_lit || fail "the panel stayed dark"
	expect_lit
}

# Each call that a host can make.
use_the_panel() {
	local connectors=(/sys/class/graphics/fb0/device/drm/card*/card*-*)

	expect put detect "${connectors[0]}/status"
	expect_match "the modes" "$(<"${connectors[0]}/modes")" "^[0-9]+x[0-9]+"
	blank && light && blank && light
}

# comes_and_goes REMOVE RETURN
comes_and_goes() {
	local connector

	light
	expect_lit_soon
	connector=$(<"$panel/connector")
	expect "$1"
	expect_dark
	use_the_panel
	expect_dark

	expect "$2"
	expect_lit_soon
	expect_eq "the connector" "$(<"$panel/connector")" "$connector"
	blank
	expect_dark
}

# The core goes too, so every module that uses it has to.
unload() {
	mapfile -t modules < <(grep -o '^evenwear[a-z0-9_]*' /proc/modules |
		grep -vx 'evenwear_sim\|evenwear_drm_panel')
	rmmod "${modules[@]}" && [[ ! -e $module && ! -e /sys/module/evenwear ]]
}

load() {
	modprobe -a "${modules[@]}"
}

stays_dark_for_a_dark_host() {
	light
	unbind_panel
	blank
	bind_panel
	expect_dark
	light
	expect_lit_soon
}

host_goes_last() {
	unbind_panel
	expect put 1 "$sim/host_linked"
	bind_panel
	light
	expect_lit_soon
}

# A linked host is unbound with the panel.
host_goes_after_an_mmap() {
	expect oled-picture flip /dev/fb0 mmap 0 2 2 >/dev/null
	unbind_panel
	expect test ! -e /sys/class/graphics/fb0
	bind_panel
	light
	expect_lit_soon
}

echo 0 >"$sim/host_linked"
wait_for_fb
ktap_case "the host outlives an unbind, and gets its picture back" \
	comes_and_goes unbind_panel bind_panel
ktap_case "and the removal of the modules" comes_and_goes unload load
ktap_case "a panel that the host blanked meanwhile stays dark" stays_dark_for_a_dark_host
ktap_case "the host can go after the panel" host_goes_last
echo 1 >"$sim/host_linked"
wait_for_fb
ktap_case "and after its fbdev was mapped" host_goes_after_an_mmap
ktap_done
