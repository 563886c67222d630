# SPDX-License-Identifier: GPL-2.0-only

TEST_TARGETS += test-circuits

CIRCUITS = tools/circuits/run --evenwear $(BUILD)/host/evenwear --out $(BUILD)/circuits \
	$(if $(MODELS),--models '$(MODELS)') $(if $(TREE),--tree '$(TREE)')

.PHONY: circuits test-circuits
circuits: userspace ## simulate and plot the circuits, with your MODELS=... and TREE=... if given
	@$(DEPS) test-circuits plots
	@$(CIRCUITS)

test-circuits: userspace ## run the checks of the circuits in ngspice
	@$(DEPS) test-circuits
	@$(CIRCUITS) --check
