# SPDX-License-Identifier: GPL-2.0-only
subdir-ccflags-y += -I$(src)/include

obj-m += drivers/core/ drivers/iio/ drivers/panel/ drivers/sim/ drivers/timing/
