#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# evenweard on an SPI panel, where our driver turns and shifts the picture and nothing senses.
#
# vm: stock,debug --board sim-ssd1351 --overlay overlays/daemon-turned.dts

# shellcheck source=lib/ktap.sh
. "$(dirname "$0")/lib/ktap.sh"
# shellcheck source=lib/daemon.sh
. "$SELFTEST_DIR/lib/daemon.sh"
# shellcheck source=lib/sim.sh
. "$SELFTEST_DIR/lib/sim.sh"

# The driver sends a new picture from a worker, some time after the write.
# measures FIGURE TEST NUMBER
measures() {
	test "$(pam-measure "$1" "$sim/emitted")" "$2" "$3"
}

# The band's edges lie elsewhere if the count misses the turn or the shift, and then they show.
hides_a_shifted_band() {
	local with without

	fill_screen 377
	expect wait_for 60 measures median -gt 0
	(($(pam-measure ghost "$sim/emitted") < 1000)) || skip "the glass is worn already"
	fill_screen 0
	expect wait_for 60 measures median -eq 0
	fill_screen 377 70
	expect wait_for 60 measures median -gt 0

	daemon_start '[prevention]' 'shift_pixels = 2' 'shift_minutes = 6000'
	daemon_age 200
	expect_eq "the shift after two steps" "$(<"$panel/pixel_shift")" "2 0"
	daemon_age 4800
	daemon_stop TERM
	expect_eq "the shift once the daemon has ended" "$(<"$panel/pixel_shift")" "0 0"

	fill_screen 377
	expect wait_for 60 measures ghost -lt 500000
	with=$(pam-measure ghost "$sim/emitted")
	daemon_start '[gain]' 'compensate = no'
	expect wait_for 60 measures ghost -gt 150000
	without=$(pam-measure ghost "$sim/emitted")
	ktap_note "by the count alone: $without ppm before, $with after"
	expect_range "the ghost under the map" "$with" 0 $((without / 3))
	expect_no_violation
}

daemon_require
need_sim
[[ -e $panel/pixel_shift ]] || ktap_skip_all "needs a simulated SPI panel"
echo manual >"$sim/clock"
daemon_case "the count follows the turn and the shift, and the map hides the wear" \
	hides_a_shifted_band
echo auto >"$sim/clock"
ktap_done
