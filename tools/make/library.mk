# SPDX-License-Identifier: GPL-2.0-only

TEST_TARGETS += test-fuzz test-neon

NEON_SOURCES := userspace/tests/lib/simd-test.c $(wildcard userspace/lib/simd*.c)

.PHONY: test-fuzz test-neon
test-fuzz: ## fuzz each parser briefly, under ASan and UBSan; FUZZ_RUNS=N for longer
	@$(DEPS) build test
	@CC=clang tools/make/build-userspace $(BUILD)/fuzz -Dfuzz=true -Dtests=disabled \
		-Db_sanitize=address,undefined -Db_lundef=false -Doptimization=1
	@UBSAN_OPTIONS=halt_on_error=1 meson test -C $(BUILD)/fuzz --suite fuzz --print-errorlogs \
		$(if $(FUZZ_RUNS),--timeout-multiplier 0)

test-neon: ## compare the NEON code with the plain C, bit for bit, in the VM
	@$(DEPS) vm
	@mkdir -p $(BUILD)/neon
	@aarch64-linux-gnu-gcc -static -O2 -ffp-contract=off -Wall -Werror -Iuserspace \
		$(NEON_SOURCES) -lm -o $(BUILD)/neon/simd-test
	@echo /simd-test >$(BUILD)/neon/run.sh
	@tools/vm/run --board none --file $(BUILD)/neon/simd-test:/simd-test $(BUILD)/neon/run.sh
