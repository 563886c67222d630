# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The first panel and the simulator behind it. Source this after ktap.sh.

panel=/sys/class/evenwear/panel0
sim=/sys/kernel/debug/evenwear-sim/panel0

# Also finds the panel's bus device, which stays while the driver is unbound.
need_sim() {
	[[ -e $sim/clock && -e $panel && -e /dev/fb0 ]] ||
		skip_all "needs a simulated panel on /dev/fb0, and root"
	[[ $(realpath "$panel/device/of_node") == *"$(<"$sim/node")" ]] ||
		skip_all "the first panel is not the simulated one"
	[[ $(realpath /sys/class/graphics/fb0/device/driver) == */evenwear* ]] ||
		skip_all "/dev/fb0 is another display; unplug that and reboot"
	! grep -qs "frame buffer" /sys/class/vtconsole/*/name ||
		skip_all "the console would draw on the panel; boot with fbcon=map:9"
	panel_device=$(realpath "$panel/device")
	panel_driver=$(realpath "$panel/device/driver")
}

# An earlier test in this boot may have worn the glass.
need_sim_tcon() {
	need_sim
	[[ -e $sim/video_frames ]] || skip_all "needs the simulated TCON"
	echo 1 >"$sim/new_glass"
}

light() {
	echo 0 >/sys/class/graphics/fb0/blank
}

blank() {
	echo 4 >/sys/class/graphics/fb0/blank
}

advance() {
	echo "$1" >"$sim/advance_frames"
}

unbind_panel() {
	echo "${panel_device##*/}" >"$panel_driver/unbind"
}

wait_for_fb() {
	wait_for 20 test -e /sys/class/graphics/fb0/blank -a -e /dev/fb0 ||
		fail "the host did not come back"
}

bind_panel() {
	echo "${panel_device##*/}" >"$panel_driver/bind"
	wait_for_fb
}

# The driver sends a map at each power-on once it has had one.
forget_the_gain_map() {
	unbind_panel && bind_panel && light
}

state_is() {
	[[ $(<"$panel/state") == "$1" ]]
}

wait_for_state() {
	wait_for 20 state_is "$1" || fail "the state is $(<"$panel/state"), not $1"
}

# Takes the present counts as level: `served` and `spread` count from here.
mark() {
	read -ra marked_frames <"$sim/pulldown_frames"
}

served() {
	local frames i

	read -ra frames <"$sim/pulldown_frames"
	for i in "${!frames[@]}"; do
		((frames[i] -= ${marked_frames[i]:-0}))
	done
	echo "${frames[*]}"
}

spread() {
	local frames count least most

	read -ra frames <<<"$(served)"
	least=${frames[0]} most=${frames[0]}
	for count in "${frames[@]}"; do
		((least = count < least ? count : least, most = count > most ? count : most))
	done
	echo $((most - least))
}

# begin POLICY: off, at position 0, with no faults, in manual time, and marked.
begin() {
	local fault

	for fault in power_fail under_voltage fail_transfer silent stuck_rail hung forgetful bus_hz; do
		[[ ! -e $sim/$fault ]] || echo 0 >"$sim/$fault"
	done
	echo 1 >"$sim/host_shuts_down"
	echo manual >"$sim/clock"
	echo on >"$panel/state"
	light
	wait_for_state on
	blank
	echo "$1" >"$panel/pulldown/policy"
	echo 0 >"$panel/pulldown/position"
	mark
	marked_violations=$(<"$sim/violations")
	dmesg -c >/dev/null
}

expect_no_violation() {
	(($(<"$sim/violations") == ${marked_violations:-0})) ||
		fail "the simulator saw violations: $(dmesg | grep violation:)"
}

is_lit() {
	(($(<"$sim/lit")))
}

expect_lit() {
	expect_eq "lit" "$(<"$sim/lit")" 1
	expect_no_violation
}

expect_dark() {
	expect_eq "lit" "$(<"$sim/lit")" 0
	expect_eq "the number of rails up" "$(<"$sim/rails")" 0
	expect_no_violation
}

expect_dark_and_level() {
	expect_dark
	expect_eq "the spread of $(served)" "$(spread)" 0
}

# What the panel's driver has logged since `begin`.
driver_log() {
	dmesg | grep -F " ${panel_device##*/}: "
}

# put TEXT FILE, as a command, for expect_error.
put() {
	echo "$1" >"$2"
}

# figure NAME TEXT: the rest of the line of TEXT that starts with NAME.
figure() {
	sed -n "s/^$1 //p" <<<"$2"
}
