# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/panel/evenwear,tcon.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: evenwear timing controller

maintainers:
  - The evenwear developers <evenwear@example.org>

description:
  An FPGA or MCU timing controller with the register interface of
  Documentation/tcon.md. It is controlled over I2C or SPI, and takes its video
  by DPI or DSI.

allOf:
  - $ref: evenwear,pull-downs.yaml#
  - $ref: evenwear,drive-timing.yaml#
  - $ref: /schemas/spi/spi-peripheral-props.yaml#

properties:
  compatible:
    const: evenwear,tcon

  reg:
    maxItems: 1

  interrupts:
    maxItems: 1
    description:
      Rises when the controller stops or changes its drive by itself. Without
      it the controller is polled twice a second.

  evenwear,black-data-lines:
    $ref: /schemas/types.yaml#/definitions/string
    enum: [driven, floating]
    default: driven
    description: What the data lines do in a black frame.

  evenwear,gate-drivers:
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [1, 2]
    default: 1
    description: 2 for a pair that serves the odd and the even rows.

  port:
    $ref: /schemas/graph.yaml#/$defs/port-base
    unevaluatedProperties: false

    properties:
      endpoint:
        $ref: /schemas/media/video-interfaces.yaml#
        unevaluatedProperties: false

        properties:
          bus-width:
            enum: [18, 24]
            default: 24

          data-lanes:
            minItems: 1
            maxItems: 4
            description: Its presence makes the video input DSI.

  voled:
    type: object
    description: The threshold-voltage sensing of the read-out IC.

  photo:
    type: object
    description: The photo sensors of the read-out IC.

required:
  - compatible
  - reg
  - panel-timing

unevaluatedProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    i2c {
        #address-cells = <1>;
        #size-cells = <0>;

        panel@3c {
            compatible = "evenwear,tcon";
            reg = <0x3c>;
            vdd-supply = <&vdd>;
            vgate-supply = <&vgate>;
            elvdd-supply = <&elvdd>;
            reset-gpios = <&gpio 1 GPIO_ACTIVE_LOW>;
            power-fail-gpios = <&gpio 0 GPIO_ACTIVE_LOW>;

            evenwear,pull-down-count = <4>;
            evenwear,pull-down-policy = "finish-cycle";
            evenwear,hold-up-time-ms = <100>;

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
    };
