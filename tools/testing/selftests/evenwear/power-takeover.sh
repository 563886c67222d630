#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# A panel that the boot loader left lit.
#
# vm: stock,debug --quick --property 'evenwear,pull-down-count=<7>' --overlay overlays/power-boot-lit.dts --dark

. "$(dirname "$0")/lib/ktap.sh"
. "$(dirname "$0")/lib/sim.sh"
need_sim_tcon
[[ -e $panel_device/of_node/../../evenwear,boot-lit ]] || skip_all "needs overlays/power-boot-lit.dts"

never_goes_dark() {
	expect_eq "the state" "$(<"$panel/state")" on
	expect_lit
	light
	expect_lit
	expect_eq "the starts" "$(<"$sim/starts")" 1
}

ends_level() {
	echo manual >"$sim/clock"
	advance $((8 - $(<"$sim/video_frames") % 7))
	blank
	expect_eq "the black frames" "$(<"$sim/black_frames")" 6
	expect_dark_and_level
	light
	expect_lit
}

ktap_case "probe and the first mode set leave it lit" never_goes_dark
ktap_case "the boot loader's frames are balanced too" ends_level
ktap_done
