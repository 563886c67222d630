# SPDX-License-Identifier: GPL-2.0-only
#
# Each tools/bench/*.sh prints "NAME RATIO" lines, and anything else on stderr.

BENCHES ?= $(sort $(wildcard tools/bench/*.sh))

.PHONY: bench
bench: ## print the speed and memory figures; all, or BENCHES=tools/bench/NAME.sh
	@$(DEPS) build bench >&2
	@tools/make/build-userspace $(BUILD)/bench -Dbench=true -Dtests=disabled >&2
	@status=0; for script in $(BENCHES); do \
		BENCH_BUILD=$(abspath $(BUILD))/bench $$script || status=1; \
	done; exit $$status
