# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Sourced by the tests that work in a new Debian root. Their argument names the release.

suite=${1:?name a Debian release: bookworm or trixie}
top=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../../..")
# shellcheck source=../../testing/selftests/evenwear/lib/ktap.sh
. "$top/tools/testing/selftests/evenwear/lib/ktap.sh"

if ((EUID)); then
	echo "This makes and enters chroots. Run it as root." >&2
	exit 1
fi

work=$(mktemp -d)
trap 'rm -rf --one-file-system "$work"' EXIT
chmod 755 "$work"
log=$top/build/test-logs/$(basename "$0" .sh)-$suite.log
mkdir -p "${log%/*}"
: >"$log"

logged() {
	"$@" >>"$log" 2>&1 || fail "failed: $*"$'\n'"$(tail -n 40 "$log")"
}

# inside ROOT COMMAND [ARG]...: its mounts vanish with it.
inside() {
	# shellcheck disable=SC2016
	env -i PATH=/usr/sbin:/usr/bin HOME=/root DEBIAN_FRONTEND=noninteractive unshare --mount sh -ec '
		mount -t proc proc "$1/proc"
		mount -t tmpfs tmpfs "$1/dev/shm"
		mount -t devpts -o newinstance,ptmxmode=666 devpts "$1/dev/pts"
		exec chroot "$@"' sh "$@"
}

# make_root ROOT PACKAGE[,PACKAGE]...: with apt and these, and no more.
make_root() {
	local mirror

	# shellcheck disable=SC2016
	mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | head -n 1)
	apt-config dump | grep -E '^Acquire::(Check-|https?::Proxy )' >"$work/apt.conf"
	logged mmdebstrap --variant=apt --include="$2" --aptopt="$work/apt.conf" "$suite" "$1" \
		"deb $mirror $suite main" "deb ${mirror%/}-security $suite-security main"
	printf '#!/bin/sh\nexit 101\n' | install /dev/stdin "$1/usr/sbin/policy-rc.d"
}
