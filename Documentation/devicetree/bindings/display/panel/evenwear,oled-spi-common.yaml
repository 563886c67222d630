# SPDX-License-Identifier: GPL-2.0-only
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/panel/evenwear,oled-spi-common.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Common properties of OLED panels on four-wire SPI

maintainers:
  - The evenwear developers <evenwear@example.org>

description:
  The driver sends the pixels, so it also carries out the rotation. Of
  panel-timing, hactive and vactive give the size of the glass before rotation;
  the porches and sync lengths are 0.

allOf:
  - $ref: evenwear,panel-common.yaml#
  - $ref: /schemas/spi/spi-peripheral-props.yaml#

properties:
  reg:
    maxItems: 1

  dc-gpios:
    maxItems: 1
    description: The D/C pin, active for data and inactive for a command.

  evenwear,column-offset:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The column of the controller's RAM, in pixels, at the left edge of the
      glass. The default is 0, but an SSD1322 has its glass in the middle.

  evenwear,row-offset:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The row of the controller's RAM at the top of the glass. The default is 0,
      but an SSD1351 has its glass on the last rows.

  evenwear,bgr:
    type: boolean
    description: The glass has red and blue the other way round.

  evenwear,fbdev-depth:
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [16, 32]
    default: 32
    description:
      The bits in a pixel of the fbdev. 32 is XRGB8888, and 16 is RGB565, as
      programs that were written for fbtft expect.

required:
  - compatible
  - reg
  - dc-gpios

additionalProperties: true
