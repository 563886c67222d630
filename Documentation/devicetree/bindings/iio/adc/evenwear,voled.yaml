# SPDX-License-Identifier: GPL-2.0-only
%YAML 1.2
---
$id: http://devicetree.org/schemas/iio/adc/evenwear,voled.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: OLED threshold-voltage sensing on an evenwear panel

maintainers:
  - The evenwear developers <evenwear@example.org>

description:
  A child of the panel's node. A sense line is charged to VREF, drains through
  an OLED until it stands at the threshold voltage, and is then sampled. A ROIC
  behind the TCON does that for any subpixel. A board with no ROIC does it for a
  few patches, with three GPIO lines and an ordinary ADC.

properties:
  $nodename:
    const: voled

  compatible:
    enum:
      - evenwear,voled
      - evenwear,voled-adc

  evenwear,precharge-ns:
    description: How long REF and SEN are on.
    minimum: 1000
    maximum: 10000000
    default: 10000

  evenwear,discharge-ns:
    description: How long SEN alone is on. Too short a time reads high.
    minimum: 1000
    maximum: 50000000
    default: 60000

  evenwear,sample-ns:
    description: How long SAM is on before the conversion.
    minimum: 1000
    maximum: 10000000
    default: 5000

  evenwear,vref-microvolt:
    description: The ROIC's VREF. It must lie above every threshold voltage.
    minimum: 1000000
    maximum: 15000000
    default: 7000000

  ref-gpios:
    description: Connects the sense lines to the board's VREF.
    maxItems: 1

  sen-gpios:
    description: Connects the sense lines to the patches.
    maxItems: 1

  sam-gpios:
    description: Connects the sense lines to the ADC.
    maxItems: 1

  io-channels:
    description: A voltage channel for each patch's sense line.
    minItems: 1
    maxItems: 8

  evenwear,patches:
    $ref: /schemas/types.yaml#/definitions/uint32-array
    description:
      The patch on each of io-channels, as channel * number of greys + grey.
      Include an unlit patch, against which the others are read.
    minItems: 1
    maxItems: 8
    items:
      maximum: 31

required:
  - compatible

if:
  properties:
    compatible:
      contains:
        const: evenwear,voled-adc
then:
  required:
    - ref-gpios
    - sen-gpios
    - sam-gpios
    - io-channels
    - evenwear,patches
  properties:
    evenwear,vref-microvolt: false
else:
  properties:
    ref-gpios: false
    sen-gpios: false
    sam-gpios: false
    io-channels: false
    evenwear,patches: false

additionalProperties: false

examples:
  - |
    voled {
        compatible = "evenwear,voled";
        evenwear,discharge-ns = <80000>;
        evenwear,vref-microvolt = <6500000>;
    };
  - |
    #include <dt-bindings/gpio/gpio.h>

    voled {
        compatible = "evenwear,voled-adc";
        ref-gpios = <&gpio 5 GPIO_ACTIVE_HIGH>;
        sen-gpios = <&gpio 6 GPIO_ACTIVE_HIGH>;
        sam-gpios = <&gpio 13 GPIO_ACTIVE_HIGH>;
        io-channels = <&adc 0>, <&adc 1>;
        evenwear,patches = <10 14>;
        evenwear,discharge-ns = <2000000>;
    };
