#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The demo's part in the virtual machine. Every figure here is the simulator's own truth.
set -euo pipefail

panel=/sys/class/evenwear/panel0
sim=/sys/kernel/debug/evenwear-sim/panel0
cycles=100
steps=10
hours_a_step=500
max_ghost_ppm=5000

percent() {
	printf '%d.%02d%%' $((($1 + 50) / 10000)) $((($1 + 50) / 100 % 100))
}

show_drivers() {
	local device

	for device in "$panel/device" "$panel"/device/*:{voled,photo}; do
		[[ -e $device/driver ]] || continue
		printf '   %-16s is bound to %s\n' "$(tr '\0' '\n' <"$device/of_node/compatible")" \
			"$(basename "$(readlink "$device/driver")")"
	done
}

print_row() {
	printf '   %-14s %-26s %-17s %s\n' "$@"
}

balance() {
	local policy early lines

	echo "2. Turning it on and off $cycles times at random moments, under each policy"
	print_row policy "frames on each pull-down" "spread after 10" "after $cycles"
	for policy in none finish-cycle resume; do
		echo "$policy" >"$panel/pulldown/policy"
		# The same seed gives the same moments, so the short run is the start of the long one.
		mapfile -t early < <(power-cycle 10)
		mapfile -t lines < <(power-cycle "$cycles")
		print_row "$policy" "${lines[0]#frames }" "${early[1]#spread }" "${lines[1]#spread }"
	done
	echo finish-cycle >"$panel/pulldown/policy"
	echo 0 >/sys/class/graphics/fb0/blank
}

# show NAME: a picture that dashboard.py made
show() {
	cat "/out/$1.raw" >/dev/fb0
}

age() {
	local step

	echo "3. Showing a dashboard for $((steps * hours_a_step)) hours, while evenweard runs"
	evenweard 2>/tmp/evenweard.log &
	evenwear sync >/dev/null
	echo "   it has sensed the fresh panel"
	for ((step = 1; step <= steps; step++)); do
		show "dashboard-$((step % 3))"
		echo "$hours_a_step" >"$sim/advance_hours"
		evenwear sync | sed 's/^/   /; s/, saved.*//'
	done
	cat "$sim/emitted" >/out/dashboard.pam
	evenwear lut --out /out/lut.csv
	echo
	evenwear status | sed 's/^/   /'
	echo
}

measure() {
	local before after loss

	echo "4. Measuring flat grey in the light that leaves the glass"
	show grey
	cat "$sim/emitted" >/out/after.pam
	kill $!
	wait $!
	printf '[gain]\ncompensate = no\n[sensing]\nsweep_hours = 0\n' >/tmp/off.conf
	evenweard --config /tmp/off.conf 2>>/tmp/evenweard.log &
	evenwear sync >/dev/null
	cat "$sim/emitted" >/out/before.pam
	kill $!

	loss=$(pam-measure loss /out/before.pam)
	before=$(pam-measure ghost /out/before.pam)
	after=$(pam-measure ghost /out/after.pam)
	echo "   worst subpixel has lost      $(percent "$loss")"
	echo "   ghost without compensation   $(percent "$before")"
	echo "   ghost with compensation      $(percent "$after")"
	echo "$((steps * hours_a_step)) $before $after" >/out/figures

	if ((after > max_ghost_ppm || $(<"$sim/violations"))); then
		echo "The ghost is over $(percent $max_ghost_ppm), or the simulator saw a violation." >&2
		exit 1
	fi
}

trap '(($? == 0)) || cat /tmp/evenweard.log >&2' EXIT
: >/tmp/evenweard.log
show_drivers
balance
age
measure
