#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Load each of our KUnit modules, and pass its results on.
#
# vm: debug --board none

# shellcheck source=lib/ktap.sh
. "$(dirname "$0")/lib/ktap.sh"

results=/sys/kernel/debug/kunit

# A suite's own cases are indented by four spaces, and their parameters by eight.
report() {
	local suite=$1 line

	while IFS= read -r line; do
		if [[ $line =~ ^\ {4}ok\ [0-9]+\ (.*) ]]; then
			ktap_test_pass "$suite: ${BASH_REMATCH[1]}"
		elif [[ $line =~ ^\ {4}not\ ok\ [0-9]+\ (.*) ]]; then
			ktap_test_fail "$suite: ${BASH_REMATCH[1]}"
		fi
	done <"$results/$suite/results"

	if ! grep -q '^ok' "$results/$suite/results"; then
		ktap_note "$(grep -v '^ *ok' "$results/$suite/results")"
		ktap_test_fail "$suite"
	fi
}

mapfile -t modules < <(find "/lib/modules/$(uname -r)/updates" -name '*[-_]test.ko*' | sort)
((${#modules[@]})) || skip_all "no KUnit modules are installed"

for path in "${modules[@]}"; do
	module=$(basename "${path%.ko*}")
	modprobe "$module"
	suites=("$results"/*/results)
	if [[ ! -e ${suites[0]} ]]; then
		ktap_test_fail "$module loads and runs a suite"
		continue
	fi
	for suite in "${suites[@]%/results}"; do
		report "${suite##*/}"
	done
	rmmod "$module"
done
ktap_done
