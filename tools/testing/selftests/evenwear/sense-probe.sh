#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Device trees that the sensors cannot work with fail the probe, and say why.
#
# vm: stock --quick --board sim-tcon --overlay overlays/sense-no-gap.dts --env REFUSED=gap --dark
# vm: stock --board sim-adc --overlay overlays/sense-wrong-patch.dts --env REFUSED=patch

. "$(dirname "$0")/lib/ktap.sh"

logged() {
	dmesg | grep -q "$1"
}

refused() {
	wait_for 10 logged "$1" || fail "the log lacks '$1'"
	if grep -qs evenwear /sys/bus/iio/devices/*/name; then
		fail "a sensor was registered all the same"
	fi
}

case ${REFUSED-} in
gap)
	ktap_case "a mode with no room for the gap is refused, with the numbers" \
		refused "no sensing gap fits: reading 64 sensor columns takes 370000 ns, or 5 lines of 83333 ns"
	;;
patch)
	ktap_case "a patch that the glass lacks is refused" \
		refused "evenwear,patches names patch 15, but the panel has 15"
	;;
*) skip_all "this needs a wrong device tree" ;;
esac
ktap_done
