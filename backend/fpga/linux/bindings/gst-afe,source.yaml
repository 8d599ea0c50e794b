# SPDX-License-Identifier: LGPL-2.1-or-later
%YAML 1.2
---
$id: http://devicetree.org/schemas/media/gst-afe,source.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Pixel bus of an analog video front end

maintainers:
  - The gst-afe project <gst-afe@example.org>

description:
  The parallel output of a video digitizer whose registers are set from user
  space. The node gives a receiver's input something to be linked to. It is not
  a child of the I2C bus, and the digitizer must have no node there.

properties:
  compatible:
    const: gst-afe,source

  port:
    $ref: /schemas/graph.yaml#/$defs/port-base
    additionalProperties: false

    properties:
      endpoint:
        $ref: /schemas/media/video-interfaces.yaml#
        unevaluatedProperties: false

        properties:
          bus-width:
            description: A bus of less than 24 bits carries only YUV 4:2:2.
            enum: [8, 16, 24]
            default: 24

          hsync-active: true
          vsync-active: true
          pclk-sample: true

required:
  - compatible
  - port

additionalProperties: false

examples:
  - |
    afe-source {
        compatible = "gst-afe,source";

        port {
            endpoint {
                remote-endpoint = <&receiver_in>;
                bus-width = <24>;
                hsync-active = <1>;
                vsync-active = <1>;
                pclk-sample = <1>;
            };
        };
    };
