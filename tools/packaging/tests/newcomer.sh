#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The README's first commands, by an ordinary user with sudo, in a new Debian root with no cache.
#
# usage: newcomer.sh bookworm|trixie

# shellcheck source=root.sh
. "$(dirname "$0")/root.sh"

root=$work/root

as_user() {
	logged inside "$root" runuser --login pi --command "$1"
}

clones() {
	make_root "$root" git,make,passwd,sudo
	logged inside "$root" useradd --create-home --shell /bin/bash pi
	echo 'pi ALL=(ALL) NOPASSWD: ALL' >"$root/etc/sudoers.d/pi"
	logged git -C "$top" bundle create "$root/tmp/evenwear.bundle" HEAD
	as_user 'git clone /tmp/evenwear.bundle evenwear'
}

demo_leaves_its_picture() {
	as_user 'make -C evenwear demo'
	expect test -s "$root/home/pi/evenwear/build/demo/demo.png"
}

tests_pass() {
	as_user 'cd evenwear && make test'
	ktap_note "$(tail -n 1 "$log")"
}

ktap_case "$suite: a clean root, a user and a clone" clones
ktap_case "$suite: make demo" demo_leaves_its_picture
ktap_case "$suite: make test" tests_pass
ktap_done
