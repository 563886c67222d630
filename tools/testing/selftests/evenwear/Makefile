# SPDX-License-Identifier: GPL-2.0-only
#
# The frame is the kernel's own. Outside a kernel tree, KERNEL_SOURCE names one;
# "make selftests" at the top of the checkout sees to that.
KERNEL_SOURCE ?= ../../../..
FRAME := $(KERNEL_SOURCE)/tools/testing/selftests
PKG_CONFIG ?= pkg-config

TEST_PROGS := $(sort $(wildcard *.sh))
TEST_FILES := lib settings $(wildcard data)
HELPERS = $(patsubst %.c,$(OUTPUT)/%,$(wildcard helpers/*.c))
EXTRA_CLEAN = $(HELPERS)

CFLAGS += -O2 -Wall -Wextra -I../../../../include $(shell $(PKG_CONFIG) --cflags libdrm)
LDLIBS += -Wl,--as-needed $(shell $(PKG_CONFIG) --libs libdrm libiio zlib) -lm -pthread

include $(FRAME)/lib.mk

all: $(HELPERS)

$(HELPERS): $(OUTPUT)/%: %.c $(wildcard helpers/*.h ../../../../include/*/*.h)
	mkdir -p $(@D)
	$(LINK.c) $< $(LDLIBS) -o $@

# What "make install" in the kernel's selftests folder does, for this suite alone.
.PHONY: install-suite
install-suite: all
	mkdir -p $(KSFT_INSTALL_PATH)/evenwear/helpers
	$(MAKE) INSTALL_PATH=$(KSFT_INSTALL_PATH)/evenwear install
	$(if $(HELPERS),cp $(HELPERS) $(KSFT_INSTALL_PATH)/evenwear/helpers)
	cp -r $(FRAME)/kselftest $(FRAME)/run_kselftest.sh $(KSFT_INSTALL_PATH)
	$(MAKE) -s --no-print-directory COLLECTION=evenwear emit_tests \
		>$(KSFT_INSTALL_PATH)/kselftest-list.txt
