#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# A wrong value in the device tree fails the probe, and the message says what is right.
#
# vm: stock,debug --quick --board sim-tcon --overlay overlays/tcon-wrong.dts

. "$(dirname "$0")/lib/ktap.sh"
. "$(dirname "$0")/lib/sim.sh"
need_sim_tcon

# The path of a device on the same bus, less the last two digits of its address.
bus=${panel_device%??}
[[ -e ${bus}10 ]] || skip_all "needs overlays/tcon-wrong.dts"

refused() {
	expect_match "the log" "$(dmesg | grep -F " ${bus##*/}$1: ")" "$2"
	[[ ! -e $bus$1/driver ]] || fail "the driver is bound"
}

half_life_at_full_drive() {
	expect_eq "the half-life" "$(<"$panel/glass/half_life_hours")" "50000 5000000 1"
	expect_eq "half_life_guessed" "$(<"$panel/glass/half_life_guessed")" 0
}

while read -r address message; do
	ktap_case "$message" refused "$address" "$message"
done <<'END'
10 evenwear,pull-down-count is 1; it must be 2 to 8
11 evenwear,pull-down-count is 9; it must be 2 to 8
12 evenwear,pull-down-count is [0-9]+; it must be 2 to 8
13 evenwear,pull-down-policy is "often"; it must be one of finish-cycle, resume, none
14 evenwear,frames-per-turn is 0; it must be 1 to 65535
15 evenwear,hold-up-time-ms is 10001; it must be 0 to 10000
16 nvmem-cell-names has 0 cells; the position needs 2 to 32
17 evenwear,channels is "cmyk"; it must be one of w, rgb, rgbw
18 evenwear,half-life-hours has 2 cells; it takes 3, from 1 to 10000000
19 evenwear,patch-greys is 256; it must be 0 to 255
1a evenwear,patch-greys needs evenwear,dummy-rows of 1 to 64
1b evenwear,panel-id must be 1 to 63 letters
1c evenwear,low-power-hz is 20; it must be 1 to 19
1d evenwear,gate-drivers is 3; it must be 1 to 2
1e evenwear,black-data-lines is ""; it must be one of driven, floating
1f rotation is 45; it must be 0, 90, 180 or 270
20 evenwear,rail-delay-us is 2000001; it must be 0 to 2000000
21 cannot identify the panel
22 panel-timing is missing
23 evenwear,half-life-lit-percent needs evenwear,half-life-hours
24 evenwear,half-life-lit-percent is 0; it must be 1 to 100
END
ktap_case "a half-life at a share of lit time is given at full drive" half_life_at_full_drive
ktap_done
