#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# spi_bus_overhead: the bytes that a full frame puts on the bus over the bytes of
# its pixels, as the simulator counts them; the worst of four SPI panels.
set -euo pipefail

top=$(realpath "$(dirname "$0")/../..")

"$top/tools/vm/run" --board sim-ssd1351 --overlay overlays/oled-depths.dts \
	--env KTAP_ONLY='full frame' "$top/tools/testing/selftests/evenwear/oled-picture.sh" |
	awk '/bytes of pixels take/ && $NF / $3 > worst { worst = $NF / $3 }
	     END { if (!worst) exit 1; printf "spi_bus_overhead %.4f\n", worst }'
