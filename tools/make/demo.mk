# SPDX-License-Identifier: GPL-2.0-only

.PHONY: demo
demo: ## age a simulated panel and compensate it; leaves build/demo/demo.png
	@$(DEPS) build vm demo
	@tools/demo/run $(BUILD)/demo
