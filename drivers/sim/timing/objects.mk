# SPDX-License-Identifier: GPL-2.0-only
evenwear-sim-y += timing/block.o
