# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Debian's own programs, from the disk that "tools/vm/run --programs" offers.

DEBIAN=/mnt

programs_require() {
	local folder

	if [[ -z ${EVENWEAR_BOARD:-} ]] || ! modprobe -qa virtio_blk crc32c_generic ext4; then
		skip_all "needs tools/vm/run --programs"
	fi
	wait_for 60 test -e /dev/vda
	mount -t ext4 /dev/vda "$DEBIAN" || exit
	mkdir -p /dev/shm "$DEBIAN/tests"
	for folder in dev proc run sys tmp; do
		mount -o bind "/$folder" "$DEBIAN/$folder" || exit
	done
	mount -o bind "$SELFTEST_DIR" "$DEBIAN/tests"
}

# in_debian COMMAND [ARG]...: becomes that program, so call it in a subshell.
in_debian() {
	mkdir -p /run/user
	export XDG_RUNTIME_DIR=/run/user LANG=C.UTF-8
	exec chroot "$DEBIAN" "$@"
}
