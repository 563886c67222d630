# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# "On a real board" in Documentation/testing.md.

passes() {
	local log=/out/selftests.log

	as_owner 'sudo systemctl stop evenweard && sudo selftests/run_kselftest.sh' >$log 2>&1
	ktap_note "$(grep -v SKIP $log | grep -c '^# ok') cases passed"
	expect_eq "what failed" "$(grep -E '^(# )?not ok' $log)" ""
	expect_range "the tests that ran" "$(grep -v SKIP $log | grep -c '^ok')" 10 100
}

ktap_case "the selftests pass against the installed drivers" passes
ktap_done
