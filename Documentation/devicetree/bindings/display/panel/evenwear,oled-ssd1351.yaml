# SPDX-License-Identifier: GPL-2.0-only
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/panel/evenwear,oled-ssd1351.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: OLED panels with a Solomon Systech SSD1351 or SSD1322

maintainers:
  - The evenwear developers <evenwear@example.org>

description:
  The SSD1351 drives up to 128x128 colour pixels, which is also the default. The
  SSD1322 drives up to 480x128 grey ones, 256x64 by default; its width and its
  column offset are multiples of 4 segments. On both, evenwear,gamma-milli
  defaults to 1000.

properties:
  compatible:
    enum:
      - evenwear,oled-ssd1322
      - evenwear,oled-ssd1351

  vci-supply:
    description: The logic supply, VCI and VDDIO. It rises first and falls last.

  vcc-supply:
    description: The supply of the pixels.

  evenwear,segments-per-pixel:
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [1, 2]
    default: 1
    description:
      How many neighbouring outputs of an SSD1322 feed each pixel. With 2, the
      glass is at most 240 pixels wide. The size and the offsets stay in pixels.

  evenwear,mirrored:
    type: boolean
    description:
      The segments of an SSD1322 are bonded to the glass in the reverse order.

allOf:
  - $ref: evenwear,oled-spi-common.yaml#
  - if:
      properties:
        compatible:
          contains:
            const: evenwear,oled-ssd1322
    then:
      properties:
        evenwear,bgr: false
    else:
      properties:
        evenwear,segments-per-pixel: false
        evenwear,mirrored: false

unevaluatedProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    spi {
        #address-cells = <1>;
        #size-cells = <0>;

        panel@0 {
            compatible = "evenwear,oled-ssd1351";
            reg = <0>;
            spi-max-frequency = <4500000>;
            dc-gpios = <&gpio 24 GPIO_ACTIVE_HIGH>;
            reset-gpios = <&gpio 25 GPIO_ACTIVE_LOW>;
            rotation = <90>;

            panel-timing {
                clock-frequency = <0>;
                hactive = <128>;
                vactive = <96>;
                hfront-porch = <0>;
                hsync-len = <0>;
                hback-porch = <0>;
                vfront-porch = <0>;
                vsync-len = <0>;
                vback-porch = <0>;
            };
        };
    };
