#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# A TCON that takes its video by DSI.
#
# vm: stock --quick --share --board sim-tcon --overlay overlays/tcon-dsi.dts

. "$(dirname "$0")/lib/ktap.sh"
. "$(dirname "$0")/lib/sim.sh"
need_sim_tcon
[[ -e $panel_device/of_node/port/endpoint/data-lanes ]] || skip_all "needs overlays/tcon-dsi.dts"

attached() {
	expect_match "the connector" "$(<"$panel/connector")" "DSI-[0-9]+$"
	expect_eq "the DSI devices" "$(cat /sys/bus/mipi-dsi/devices/*/uevent | grep -c tcon)" 1
	light
	expect_lit
}

attached_again() {
	unbind_panel
	expect_dark
	expect_eq "the DSI devices" "$(ls /sys/bus/mipi-dsi/devices)" ""
	bind_panel
	attached
}

ktap_case "it attaches to the DSI host and lights" attached
ktap_case "it lets go at unbind, and attaches again" attached_again
ktap_done
