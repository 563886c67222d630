# SPDX-License-Identifier: GPL-2.0-only
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/panel/evenwear,oled-dcs-dsi.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: MIPI DCS AMOLED panels on DSI

maintainers:
  - The evenwear developers <evenwear@example.org>

description:
  Panels in video mode that take the standard commands. They have no gain
  memory, and rotation is only a hint to the program that draws.

allOf:
  - $ref: evenwear,panel-common.yaml#
  - $ref: evenwear,oled-dcs-common.yaml#

properties:
  compatible:
    const: evenwear,oled-dcs-dsi

  reg:
    maxItems: 1
    description: The virtual channel.

  dsi-lanes:
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 1
    maximum: 4
    default: 2
    description: How many data lanes are wired.

  evenwear,video-mode:
    $ref: /schemas/types.yaml#/definitions/string
    enum:
      - burst
      - sync-event
      - sync-pulse
    default: burst
    description: How the host paces the pixels.

  evenwear,non-continuous-clock:
    type: boolean
    description: The clock lane may stop between transmissions.

  evenwear,low-power-after-ms: false

required:
  - compatible
  - reg
  - panel-timing
  - port

unevaluatedProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    dsi {
        #address-cells = <1>;
        #size-cells = <0>;

        panel@0 {
            compatible = "evenwear,oled-dcs-dsi";
            reg = <0>;
            reset-gpios = <&gpio 25 GPIO_ACTIVE_LOW>;
            dsi-lanes = <1>;

            panel-timing {
                clock-frequency = <34675200>;
                hactive = <400>;
                vactive = <400>;
                hfront-porch = <928>;
                hsync-len = <16>;
                hback-porch = <32>;
                vfront-porch = <8>;
                vsync-len = <4>;
                vback-porch = <8>;
            };

            port {
                endpoint {
                    remote-endpoint = <&dsi_out>;
                };
            };
        };
    };
