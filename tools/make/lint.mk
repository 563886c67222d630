# SPDX-License-Identifier: GPL-2.0-only

.PHONY: lint format
lint: ## run every linter, on all files or on FILES="files or folders"
	@$(DEPS) build vm lint
	@tools/lint/lint $(FILES)

format: ## reformat the C and Python, all of it or FILES="files or folders"
	@$(DEPS) lint
	@tools/lint/lint --format $(FILES)
