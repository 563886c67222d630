# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/panel/evenwear,gpio-rails.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Panel with pull-down rails selected by GPIO

maintainers:
  - The evenwear developers <evenwear@example.org>

description:
  Glass with no TCON logic. A GPIO selects each pull-down's rail, and the
  operating system takes the turns.

allOf:
  - $ref: evenwear,pull-downs.yaml#

properties:
  compatible:
    const: evenwear,gpio-rails

  pull-down-gpios:
    minItems: 2
    maxItems: 8
    description: One for each of evenwear,pull-down-count, in the order of their turns.

  enable-gpios:
    maxItems: 1
    description: Lets the gates scan.

  blank-gpios:
    maxItems: 1
    description:
      Forces the data lines black. Without it there are no black frames, and
      every power-off stores the position.

  evenwear,overlap-us:
    minimum: 1
    maximum: 10000
    default: 100
    description: How long both pull-downs are driven at a change of turn.

  voled:
    type: object
    description: Threshold-voltage sensing through an ordinary ADC.

required:
  - compatible
  - pull-down-gpios
  - enable-gpios
  - panel-timing

unevaluatedProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    panel {
        compatible = "evenwear,gpio-rails";
        enable-gpios = <&gpio 2 GPIO_ACTIVE_HIGH>;
        pull-down-gpios = <&gpio 4 GPIO_ACTIVE_HIGH>, <&gpio 5 GPIO_ACTIVE_HIGH>;

        evenwear,pull-down-policy = "resume";
        evenwear,frames-per-turn = <3600>;

        panel-timing {
            clock-frequency = <3840000>;
            hactive = <256>;
            hfront-porch = <24>;
            hsync-len = <16>;
            hback-porch = <24>;
            vactive = <144>;
            vfront-porch = <40>;
            vsync-len = <4>;
            vback-porch = <12>;
        };

        port {
            endpoint {
                remote-endpoint = <&dpi_out>;
            };
        };
    };
