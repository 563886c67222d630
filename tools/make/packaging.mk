# SPDX-License-Identifier: GPL-2.0-only

PREFIX ?= /usr/local

.PHONY: deb install uninstall test-overlays test-install test-packages test-debian13 test-system
deb: ## build the Debian packages for this machine in build/deb
	@$(DEPS) deb
	@tools/packaging/build-deb

install: ## install below DESTDIR and PREFIX (/usr/local)
	@$(NEEDS)
	@tools/packaging/install install "$(DESTDIR)" "$(PREFIX)"

uninstall: ## remove what make install put there
	@tools/packaging/install uninstall "$(DESTDIR)" "$(PREFIX)"

test-overlays: ## apply each Pi overlay and each of its parameters to the Pi 3 and Pi 4 trees
	@$(DEPS) test
	@tools/testing/overlays/test_overlays.py

test-install: ## check make install, make uninstall and make deb, with lintian
	@$(DEPS) deb ci
	@tools/packaging/tests/install.sh

test-packages: ## build and install the packages in clean roots of Debian 12 and 13 (root; slow)
	@$(DEPS) ci
	@tools/packaging/tests/clean-root.sh bookworm
	@tools/packaging/tests/clean-root.sh trixie

test-debian13: ## run make demo and make test as a user of a clean Debian 13 (root; slow)
	@$(DEPS) ci
	@tools/packaging/tests/newcomer.sh trixie

test-system: ## follow the Pi manual in an emulated Debian 13 for arm64, with systemd (slow)
	@$(DEPS) deb test ci
	@tools/packaging/tests/system/run
