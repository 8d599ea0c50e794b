# SPDX-License-Identifier: LGPL-2.1-or-later
%YAML 1.2
---
$id: http://devicetree.org/schemas/media/gst-afe,grabber.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: gst-afe FPGA grabber for analog video front ends

maintainers:
  - The gst-afe project <gst-afe@example.org>

description:
  Gateware that measures the sync of a video digitizer, and writes a window of
  its samples to memory. How it was built is read from its registers. The
  digitizer is driven from user space, and must have no node on its I2C bus.

properties:
  compatible:
    const: gst-afe,grabber

  reg:
    maxItems: 1

  interrupts:
    maxItems: 1

  clocks:
    description:
      The clock of both AXI ports, which also times the sync. Without it, the
      rate that the gateware was built for is assumed.
    maxItems: 1

  dma-coherent: true

  iommus:
    maxItems: 1

required:
  - compatible
  - reg
  - interrupts

additionalProperties: false

examples:
  - |
    video@43c00000 {
        compatible = "gst-afe,grabber";
        reg = <0x43c00000 0x1000>;
        interrupts = <0 29 4>;
        clocks = <&clkc 15>;
    };
