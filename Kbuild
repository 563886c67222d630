# SPDX-License-Identifier: GPL-2.0-only
subdir-ccflags-y += -I$(src)/include -DDEFAULT_SYMBOL_NAMESPACE='"EVENWEAR"'

obj-m += drivers/core/ drivers/iio/ drivers/panel/ drivers/sim/ drivers/timing/
