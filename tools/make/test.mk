# SPDX-License-Identifier: GPL-2.0-only
#
# Any .mk file can add to "make test" with TEST_TARGETS += its-target. To have
# its cases counted, a target prints TAP or ends on "N passed, M failed".

TEST_TARGETS += test-unit test-stock

.PHONY: test test-unit test-stock test-programs test-debug test-newest test-pi test-rig test-builds selftests
test: ## run the userspace tests, and the selftests on the stock kernel
	@$(DEPS) test
	@tools/testing/run-targets $(TEST_TARGETS)

test-unit: userspace ## run the cmocka tests
	@meson test -C $(BUILD)/host --suite unit --print-errorlogs

test-stock: ## run the selftests on the stock kernel; all, or TESTS="name..."
	@tools/vm/selftests --kernel stock $(TESTS)

test-programs: ## of those, run the ones with Debian's luma, sway and weston
	@tools/vm/selftests --kernel stock daemon-programs

test-debug: ## run KUnit and the selftests under KASAN, UBSAN, lockdep and kmemleak
	@tools/vm/selftests --kernel debug $(TESTS)

test-newest: ## run the selftests on the newest kernel
	@tools/vm/selftests --kernel newest $(TESTS)

test-pi: ## run the selftests on QEMU's Pi 3, with the simulator's Pi overlay
	@tools/vm/selftests --machine raspi3b $(TESTS)

test-rig: ## check that the virtual machine reports what goes wrong in it
	@/usr/bin/python3 -B tools/vm/tests/test_rig.py

test-builds: ## compile the modules for each kernel, and fail on a warning
	@$(DEPS) test ci
	@for kernel in stock armhf amd64 newest debug; do \
		tools/vm/prepare --strict modules $$kernel >/dev/null || exit; \
		echo "ok - no warning with W=1 on the $$kernel kernel"; \
	done

selftests: ## install the selftests for this machine in build/selftests/host/install
	@$(DEPS) selftests
	$(MAKE) -C tools/testing/selftests/evenwear KERNEL_SOURCE="$$(tools/vm/prepare source)" \
		OUTPUT=$(abspath $(BUILD))/selftests/host \
		KSFT_INSTALL_PATH=$(abspath $(BUILD))/selftests/host/install install-suite

# Likewise, CI_TARGETS += adds to CI alone.
CI_TARGETS += test-debug test-newest test-rig

.PHONY: ci test-all
ci: ## run all that .ci/run does
	@$(DEPS) deb test ci
	@tools/testing/run-targets test-builds lint $(TEST_TARGETS) $(CI_TARGETS)

test-all: ## run that, and the long ones: QEMU's Pi 3, the packages and a whole system (root)
	@tools/testing/run-targets ci test-pi test-packages test-system
