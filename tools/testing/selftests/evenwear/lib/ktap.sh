# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Cases and expectations, on top of the kernel's ktap_helpers.sh. A test sources
# this, runs its cases and ends:
#
#	. "$(dirname "$0")/lib/ktap.sh"
#
#	starts_on_one() {
#		expect_eq "the next pull-down" "$(<"$panel/pulldown/next")" 1
#	}
#
#	[[ -e $panel ]] || skip_all "no panel"
#	ktap_case "a panel starts on pull-down 1" starts_on_one
#	ktap_done
#
# A case runs in a subshell. It ends at the first expectation that fails, and
# it also fails if its function returns non-zero.

SELFTEST_DIR=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
PATH=$SELFTEST_DIR/helpers:$PATH

# An installed suite has the kernel's helpers beside it. A checkout has them in its cache.
ktap_frame=$SELFTEST_DIR/..
[[ -d $ktap_frame/kselftest ]] ||
	ktap_frame=$("$SELFTEST_DIR/../../../vm/prepare" source)/tools/testing/selftests
# shellcheck source=/dev/null
. "$ktap_frame/kselftest/ktap_helpers.sh" || exit
ktap_print_header

# ktap_note TEXT: a remark, such as a measured figure. Unlike ktap_print_msg, it keeps lines apart.
ktap_note() {
	local text=$*

	echo "# ${text//$'\n'/$'\n'# }"
}

# skip_all REASON: end a test that cannot run on this machine.
skip_all() {
	ktap_skip_all "$1"
	exit "$KSFT_SKIP"
}

# quick: true under "make test", where a test repeats less and leaves out its slow cases.
quick() {
	[[ -n ${EVENWEAR_QUICK:-} ]]
}

# ktap_case NAME COMMAND [ARG]...
# Where KTAP_ONLY is set, cases whose names do not match it are left out.
ktap_case() {
	[[ $1 =~ ${KTAP_ONLY:-.} ]] || return 0
	("${@:2}")
	ktap_report $? "$1"
}

# ktap_report STATUS NAME
ktap_report() {
	# The kernel's helpers set these three, and expand the name as a pattern.
	# shellcheck disable=SC2034
	local result description directive -

	set -f
	# Not KSFT_SKIP, which a command that fails may happen to return.
	case $1 in
	0) ktap_test_pass "$2" ;;
	77) ktap_test_skip "$2" ;;
	*) ktap_test_fail "$2" ;;
	esac
}

# ktap_done: print the plan and the totals, and exit with the test's status.
ktap_done() {
	ktap_set_plan $((KTAP_TESTNO - 1))
	ktap_finished
}

# The rest is for use inside a case.

fail() {
	ktap_note "$*" >&2
	exit 1
}

skip() {
	ktap_note "$*"
	exit 77
}

# expect COMMAND [ARG]...
expect() {
	"$@" || fail "failed: $*"
}

# expect_eq WHAT GOT WANTED
expect_eq() {
	[[ $2 == "$3" ]] || fail "$1 is '$2', not '$3'"
}

# expect_range WHAT GOT LOWEST HIGHEST, all whole numbers
expect_range() {
	if [[ ! $2 =~ ^-?[0-9]+$ ]] || (($2 < $3 || $2 > $4)); then
		fail "$1 is '$2', not in $3..$4"
	fi
}

# expect_match WHAT GOT REGEX
expect_match() {
	[[ $2 =~ $3 ]] || fail "$1 is '$2', which does not match '$3'"
}

# expect_error REGEX COMMAND [ARG]...: the command fails, and says this.
expect_error() {
	local ktap_said

	ktap_said=$("${@:2}" 2>&1) && fail "did not fail: ${*:2}"
	expect_match "the message of '${*:2}'" "$ktap_said" "$1"
}

# wait_for SECONDS COMMAND [ARG]...: poll until it succeeds; return 1 if it never does.
wait_for() {
	local ktap_deadline=$((SECONDS + $1))

	until "${@:2}"; do
		((SECONDS <= ktap_deadline)) || return 1
		sleep 0.05
	done
}
