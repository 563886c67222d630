# SPDX-License-Identifier: GPL-2.0-only
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/panel/evenwear,oled-dcs-spi.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: MIPI DCS AMOLED panels on four-wire SPI

maintainers:
  - The evenwear developers <evenwear@example.org>

description:
  Panels of up to 1024x1024 with a controller such as the Raydium RM67162. The
  default size is 240x536. The size and the offsets are even.

allOf:
  - $ref: evenwear,oled-spi-common.yaml#
  - $ref: evenwear,oled-dcs-common.yaml#

properties:
  compatible:
    const: evenwear,oled-dcs-spi

required:
  - firmware-name

unevaluatedProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    spi {
        #address-cells = <1>;
        #size-cells = <0>;

        panel@0 {
            compatible = "evenwear,oled-dcs-spi";
            reg = <0>;
            spi-max-frequency = <40000000>;
            dc-gpios = <&gpio 24 GPIO_ACTIVE_HIGH>;
            reset-gpios = <&gpio 25 GPIO_ACTIVE_LOW>;
            firmware-name = "evenwear/rm67162.bin";
        };
    };
