# SPDX-License-Identifier: GPL-2.0-only
%YAML 1.2
---
$id: http://devicetree.org/schemas/iio/light/evenwear,photo.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Photo sensors in the glass of an evenwear panel

maintainers:
  - The evenwear developers <evenwear@example.org>

description:
  A child of a TCON's node. The sensors form a grid, share their rows' gate
  lines with the pixels, and are read by the ROIC. A row is sensed some lines
  before it is written, so that the pixels beside a sensor are modulated in the
  same frame. The panel's probe fails if its mode has no room for that gap.

properties:
  $nodename:
    const: photo

  compatible:
    const: evenwear,photo

  evenwear,gate-scheme:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: |
      How the gates pulse for the sensors.
        1 - two pulses, on sensor rows only
        2 - two pulses, on every row
        3 - one long pulse, on sensor rows only
        4 - one long pulse, on every row
    enum: [1, 2, 3, 4]
    default: 1

  evenwear,sensor-column-pitch:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      Pixels from one sensor to the next. Sensor k is at k * pitch + pitch / 2.
    minimum: 1
    maximum: 7680
    default: 32

  evenwear,sensor-row-pitch:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: The same for rows. It must be more than the gap.
    minimum: 2
    maximum: 4320
    default: 32

  evenwear,column-read-ns:
    description: What each sensor of a row adds to the read-out time.
    minimum: 1
    maximum: 100000
    default: 1000

  evenwear,process-ns:
    description: From the end of the read-out until the modulated data is ready.
    maximum: 10000000
    default: 20000

  evenwear,lux-per-volt:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: The illuminance at which SH1 lies one volt above SH0.
    minimum: 1
    maximum: 1000000
    default: 4000

required:
  - compatible

additionalProperties: false

examples:
  - |
    photo {
        compatible = "evenwear,photo";
        evenwear,gate-scheme = <3>;
        evenwear,sensor-column-pitch = <4>;
        evenwear,sensor-row-pitch = <4>;
        evenwear,column-read-ns = <2000>;
        evenwear,process-ns = <50000>;
    };
