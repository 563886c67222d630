# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# KTAP for the selftests. A test sources this, runs its cases and ends:
#
#	. "$(dirname "$0")/lib/ktap.sh"
#
#	starts_on_one() {
#		expect_eq "the next pull-down" "$(<"$panel/pulldown/next")" 1
#	}
#
#	[[ -e $panel ]] || ktap_skip_all "no panel"
#	ktap_case "a panel starts on pull-down 1" starts_on_one
#	ktap_done
#
# A case runs in a subshell. It ends at the first expectation that fails, and
# it also fails if its function returns non-zero.

KSFT_SKIP=4
SELFTEST_DIR=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
PATH=$SELFTEST_DIR/helpers:$PATH

ktap_count=0
ktap_failures=0
echo "KTAP version 1"

# ktap_note TEXT: a remark, such as a measured figure.
ktap_note() {
	local text=$*

	echo "# ${text//$'\n'/$'\n'# }"
}

ktap_pass() {
	echo "ok $((++ktap_count)) $1"
}

ktap_fail() {
	echo "not ok $((++ktap_count)) $1"
	((++ktap_failures))
}

# ktap_skip NAME REASON
ktap_skip() {
	echo "ok $((++ktap_count)) $1 # SKIP $2"
}

# ktap_skip_all REASON: end a test that cannot run on this machine.
ktap_skip_all() {
	echo "1..0 # SKIP $1"
	exit "$KSFT_SKIP"
}

# ktap_case NAME COMMAND [ARG]...
# Where KTAP_ONLY is set, cases whose names do not match it are left out.
ktap_case() {
	local ktap_name=$1 ktap_status=0

	shift
	[[ $ktap_name =~ ${KTAP_ONLY:-.} ]] || return 0
	("$@")
	ktap_status=$?
	# Not KSFT_SKIP, which a command that fails may happen to return.
	case $ktap_status in
	0) ktap_pass "$ktap_name" ;;
	77) ktap_skip "$ktap_name" "see above" ;;
	*) ktap_fail "$ktap_name" ;;
	esac
}

# ktap_done: print the plan and exit with the test's status.
ktap_done() {
	echo "1..$ktap_count"
	exit $((ktap_failures > 0))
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
