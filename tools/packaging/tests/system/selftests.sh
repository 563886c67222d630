# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# "On a real board" in Documentation/testing.md.

passes() {
	local log=/out/selftests.log

	wait_for 120 test -e /sys/class/graphics/fb0/blank || fail "udev loaded no driver"
	# So that they meet the gain map that the daemon leaves in force.
	echo 0 >/sys/class/graphics/fb0/blank
	wait_for 120 evenwear doctor >/dev/null || fail "$(evenwear doctor)"
	logged evenwear sync
	# The runner opens /dev/stdout anew, and in a file would write over its own lines.
	as_owner 'sudo systemctl stop evenweard && sudo selftests/run_kselftest.sh 2>&1 | cat' >$log
	ktap_note "$(grep -v SKIP $log | grep -c '^# ok') cases passed"
	expect_eq "what failed" "$(grep -E '^(# )?not ok' $log)" ""
	expect_range "the tests that ran" "$(grep -v SKIP $log | grep -c '^ok')" 10 100
}

ktap_case "the selftests pass against the installed drivers" passes
ktap_done
