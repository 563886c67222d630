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
  column offset are multiples of 4. On both, evenwear,gamma-milli defaults to
  1000.

properties:
  compatible:
    enum:
      - evenwear,oled-ssd1322
      - evenwear,oled-ssd1351

  vci-supply:
    description: The logic supply, VCI and VDDIO. It rises first and falls last.

  vcc-supply:
    description: The supply of the pixels.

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
