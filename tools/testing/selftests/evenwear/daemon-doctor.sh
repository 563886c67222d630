#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# "evenwear doctor" names each mistake, and what it says to type mends it.
#
# vm: stock --quick --board sim-tcon --overlay overlays/daemon-doctor.dts
# vm-modules: overlay

# shellcheck source=lib/ktap.sh
. "$(dirname "$0")/lib/ktap.sh"
# shellcheck source=lib/daemon.sh
. "$SELFTEST_DIR/lib/daemon.sh"
# shellcheck source=lib/sim.sh
. "$SELFTEST_DIR/lib/sim.sh"

tree=/sys/firmware/devicetree/base
line=$'[^\n]*'

sudo() {
	"$@"
}

# expect_finding PROBLEM FIX: sets $fix to what the doctor says to do.
expect_finding() {
	local said

	said=$(evenwear doctor) && fail "the doctor found nothing: $said"
	expect_match "the doctor's word" "$said" \
		"PROBLEM $line$1$line"$'\n'"(note$line"$'\n'")? *fix: +($line$2$line)"
	fix=${BASH_REMATCH[2]}
}

# Hides the overlay's mistakes.
hide_mistakes() {
	local node

	mkdir -p "$WORK/empty"
	for node in "${mistakes[@]}"; do
		mount -o bind "$WORK/empty" "$node"
	done
}

finds_mistakes_in_the_tree() {
	expect_finding "oled-ssd1351 hangs on spi@7e204000, which is off" "dtparam=spi=on"
	expect_finding "oled-ssd1322 cannot have its place on spi: spidev@1" "remove the line"
	expect_finding "another driver, reg-fixed-voltage, is bound" "reboot"
	expect_finding "has no module for evenwear,unknown" "dkms autoinstall"
	expect_finding "has not bound to .-003d" "dmesg"
	expect_match "the doctor's word" "$(evenwear doctor)" "the kernel said: .-003d: "
}

finds_a_module_that_is_not_loaded() {
	expect rmmod evenwear_photo
	expect_finding "the module evenwear_photo is not loaded" "modprobe"
	eval "${fix%%;*}"
	expect test -e /sys/module/evenwear_photo
}

finds_a_missing_overlay() {
	local config=/boot/firmware/config.txt

	mkdir -p "$WORK/empty" /boot/firmware/overlays
	mount -o bind "$WORK/empty" "$tree"
	printf '#dtoverlay=evenwear-sim\r\ndtoverlay=ssd1351-spi\r\n' >"$config"
	expect_finding "names no overlay" "ls /boot/firmware/overlays"
	expect_match "the doctor's word" "$(evenwear doctor)" "remove the line 'dtoverlay=ssd1351-spi'"
	echo " dtoverlay=evenwear-ssd1351,rotate=90" >>"$config"
	expect_finding "there is no /boot/firmware/overlays/evenwear-ssd1351.dtbo" "mend the name"
	: >/boot/firmware/overlays/evenwear-ssd1351.dtbo
	expect_finding "this boot did not apply it" "name evenwear-ssd1351-upstream"
	expect_match "the doctor's word" "$(evenwear doctor)" "remove the line 'dtoverlay=ssd1351-spi'"
	mkdir -p "$tree/__symbols__/spi0"
	echo dtoverlay=evenwear-ssd1351 >"$config"
	expect_finding "this boot did not apply it" "reboot"

	# Debian's own images make config.txt from another file.
	echo "# /etc/default/raspi-firmware, /etc/default/raspi-firmware-custom or" >"$config"
	expect_match "the doctor's word" "$(evenwear doctor)" \
		"NAME . sudo tee -a /etc/default/raspi-firmware-custom; sudo update-initramfs -u"
	rm -r "$config" "$tree/__symbols__"
	umount "$tree"
}

finds_who_else_draws() {
	expect_match "the doctor's word" "$(evenwear doctor)" "on panel0 through /dev/fb0 or /dev/dri/card0"
	[[ $(evenwear doctor) != *@(has taken|the console)* ]] || fail "$(evenwear doctor)"
	show_start /dev/dri/card0 256x144 XR24,0,0,ffffff
	expect_match "the doctor's word" "$(evenwear doctor)" "kms-show has taken card0"
	show_stop

	LEAVE_PICTURE=1 show_start /dev/dri/card0 256x144 XR24,0,0,ffffff
	exec 9</dev/dri/card0
	show_stop
	expect_finding "kms-show left its picture up, and $line keeps card0 open" tee
	eval "$fix" >/dev/null
	[[ $(evenwear doctor) != *"left its picture"* ]] || fail "$(evenwear doctor)"
}

finds_a_history_that_will_not_last() {
	local advice="mount a folder of a writable partition"

	daemon_start '[sensing]' 'sweep_hours = 0'
	expect_match "the doctor's word" "$(evenwear doctor)" "$STATE is in RAM; $advice"
	daemon_stop TERM

	mkdir "$WORK"/{lower,upper,work}
	expect modprobe overlay
	expect mount -t overlay -o "lowerdir=$WORK/lower,upperdir=$WORK/upper,workdir=$WORK/work" \
		overlay "$STATE"
	daemon_start '[sensing]' 'sweep_hours = 0'
	expect_match "the status" "$(evenwear status)" "$STATE is on an overlay$line; $advice"
	daemon_stop TERM
	umount "$STATE"
}

# mends DARKEN PROBLEM
mends() {
	eval "$1"
	expect_finding "$2" tee
	fix=${fix#*or: }
	eval "${fix%%;*}" >/dev/null
	expect_match "the doctor's word" "$(evenwear doctor)" "panel0 is lit"
	expect_lit
}

finds_why_a_panel_is_dark() {
	mends blank "nothing has turned card0-$line on"
	mends "echo off >$panel/state" "it is held off"
	mends "echo 0 >$(echo "$panel"/device/backlight/*/brightness)" "its brightness is 0"
}

finds_missing_rights() {
	expect_match "the doctor's word to a user" "$(drop-rights user evenwear doctor)" \
		"rights to /dev/dri/card0.*usermod -aG video"
	expect_error "run evenweard as root" drop-rights user evenweard
}

passes_a_healthy_panel() {
	hide_mistakes
	expect_finding "evenweard is not running" "systemctl enable --now evenweard"
	daemon_start '[sensing]' 'baseline_sweeps = 1'
	expect evenwear doctor >"$WORK/said"
	expect_match "the doctor's word" "$(<"$WORK/said")" "compensates it.*No problem found"
	expect_match "the status for a user" "$(drop-rights user evenwear status)" "lit for"
	expect_error "run it with sudo" drop-rights user evenwear map --out /tmp/gain.pam
}

daemon_require
# It writes in /boot, so it is for the virtual machine alone.
[[ -n ${EVENWEAR_BOARD:-} && -e $tree/taken ]] || skip_all "needs overlays/daemon-doctor.dts"
mistakes=("$tree"/{spi@7e204000,taken,unknown,evenwear-sim/{spi,i2c/panel@3d}})
echo manual >"$sim/clock"

daemon_case "it finds a bus that is off, a rival, a missing module and a failed probe" \
	finds_mistakes_in_the_tree
daemon_case "it finds a module that is not loaded" finds_a_module_that_is_not_loaded
daemon_case "it finds a missing overlay" finds_a_missing_overlay
daemon_case "what it says to type lights a dark panel" finds_why_a_panel_is_dark
daemon_case "it names the panel's fbdev, and a program that has taken it" finds_who_else_draws
daemon_case "it finds missing rights" finds_missing_rights
daemon_case "it finds a history in RAM, and one on an overlay" finds_a_history_that_will_not_last
daemon_case "it passes a healthy panel, once the daemon runs" passes_a_healthy_panel
ktap_done
