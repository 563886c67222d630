# SPDX-License-Identifier: GPL-2.0-only

.PHONY: lint format
lint: ## run every linter, on all files or on FILES="files or folders"
	@$(NEEDS) test ci
	@tools/lint/lint $(FILES)

format: ## reformat the C and Python, all of it or FILES="files or folders"
	@$(NEEDS) ci
	@tools/lint/lint --format $(FILES)
