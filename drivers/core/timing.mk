# SPDX-License-Identifier: GPL-2.0-only
evenwear-y += timing.o timing-config.o timing-emission.o timing-sensing.o

ifdef CONFIG_KUNIT
obj-m += tests/timing_test.o
endif
