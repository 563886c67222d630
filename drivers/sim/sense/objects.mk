# SPDX-License-Identifier: GPL-2.0-only
evenwear-sim-y += sense/adc.o sense/photo.o sense/roic.o sense/truth.o sense/voled.o
