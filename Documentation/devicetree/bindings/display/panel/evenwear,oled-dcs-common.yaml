# SPDX-License-Identifier: GPL-2.0-only
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/panel/evenwear,oled-dcs-common.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Common properties of MIPI DCS AMOLED panels

maintainers:
  - The evenwear developers <evenwear@example.org>

properties:
  vddi-supply:
    description: The interface's supply. It rises first and falls last.

  vdd-supply:
    description: The analogue supply.

  vbat-supply:
    description: The supply of the converter that feeds the pixels.

  firmware-name:
    maxItems: 1
    description:
      The start-up sequence, from evenwear-firmware or in the firmware format of
      panel-mipi-dbi. It is at most 64 KiB, and its delays come to at most 5 s.

  format:
    description:
      The pixels on the bus. The default is r5g6b5 on SPI and r8g8b8 on DSI.
    enum:
      - r5g6b5
      - b6x2g6x2r6x2
      - r8g8b8

  evenwear,brightness-bits:
    minimum: 8
    maximum: 16
    default: 8
    description:
      The width of the brightness register, 51h. Over 8, it is sent as two
      bytes, the upper one first.

additionalProperties: true
