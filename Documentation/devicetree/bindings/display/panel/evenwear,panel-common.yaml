# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/panel/evenwear,panel-common.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Common properties of evenwear panels

maintainers:
  - The evenwear developers <evenwear@example.org>

description:
  What the glass is made of, how fast it may be powered, and how its supply is
  watched. These hold for every kind of controller.

# Not all of panel-common.yaml, whose port takes no bus-width or data-lanes.
properties:
  width-mm: true
  height-mm: true
  port: true

  rotation:
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [0, 90, 180, 270]

  panel-timing:
    $ref: panel-timing.yaml#

  reset-gpios:
    maxItems: 1

  evenwear,panel-id:
    $ref: /schemas/types.yaml#/definitions/string
    pattern: '^[A-Za-z0-9][A-Za-z0-9._-]{0,62}$'
    description:
      Names this piece of glass; its wear history is filed under the name. The
      default is the controller's serial number, or else its kind, its size and
      its place on the bus. Give a new name to a panel that replaces another.

  evenwear,channels:
    $ref: /schemas/types.yaml#/definitions/string
    enum: [w, rgb, rgbw]
    description: The subpixels of a pixel. The default depends on the controller.

  evenwear,gamma-milli:
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 1000
    maximum: 3000
    default: 2200
    description: Light goes as the data to this power, in thousandths.

  evenwear,half-life-hours:
    $ref: /schemas/types.yaml#/definitions/uint32-array
    minItems: 1
    maxItems: 4
    items:
      minimum: 1
      maximum: 10000000
    description:
      The data sheet's time to half luminance at full drive, one for each channel.

  evenwear,half-life-lit-percent:
    minimum: 1
    maximum: 100
    default: 100
    description:
      The share of the time for which the data sheet's pixels were lit. 100000
      hours at 50 are 50000 hours of full drive.

  evenwear,half-life-celsius:
    description: The temperature at which the half-life holds, 0 to 125. The default is 25.

  evenwear,dummy-rows:
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 64
    default: 0
    description:
      Hidden rows after the active ones. They are scanned in the vertical
      blanking of panel-timing.

  evenwear,patch-greys:
    $ref: /schemas/types.yaml#/definitions/uint32-array
    minItems: 1
    maxItems: 8
    items:
      maximum: 255
    description:
      The grey of each test patch in the dummy rows. Each channel gets one patch
      of each, all equally wide, from left to right. Include 0, the unlit
      reference.

  evenwear,rail-delay-us:
    maximum: 2000000
    description: The least time from one rail's change to the next step, up or down.

  evenwear,reset-delay-us:
    maximum: 2000000
    description: The least time from the last rail's rise to the release of reset.

  evenwear,ready-delay-us:
    maximum: 2000000
    description: The least time from the release of reset to the first transfer.

  evenwear,off-delay-us:
    maximum: 2000000
    description: The least time from the last rail's fall to the next power-on.

  evenwear,low-power-hz:
    minimum: 1
    maximum: 19
    default: 1
    description: Frames a second that write, in low-power drive.

  evenwear,low-power-after-ms:
    maximum: 86400000
    default: 0
    description: A picture that is still for this long enters low-power drive; 0 for never.

  power-fail-gpios:
    maxItems: 1
    description: Active while the mains is missing. It must be able to interrupt.

  stop-gpios:
    maxItems: 1
    description:
      Makes the controller act as on a supply failure. It is asserted on a
      kernel panic, so it must be a GPIO that can be set without sleeping.

  post-init-providers:
    description:
      The display host. Naming it here makes the host depend on the panel, so
      that it is unbound with the panel and probed again after it.

dependencies:
  evenwear,half-life-lit-percent: ['evenwear,half-life-hours']
  evenwear,patch-greys: ['evenwear,dummy-rows']

additionalProperties: true
