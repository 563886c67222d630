# SPDX-License-Identifier: GPL-2.0-only

evenwear-sim-y += oled/chips.o oled/module.o oled/port.o oled/ssd.o oled/ssd1322.o \
		  oled/ssd1351.o oled/dcs.o oled/dcs-spi.o oled/dcs-dsi.o oled/gpu.o
