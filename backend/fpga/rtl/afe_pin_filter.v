// SPDX-License-Identifier: LGPL-2.1-or-later

// Synchronizes a pin, and takes a new level only when three samples in a row agree.

module afe_pin_filter (
    input  wire clk,
    input  wire sample,
    input  wire pin,
    output reg  level
);
  wire       now;
  reg  [1:0] earlier;

  afe_synchronizer synchronizer (.clk(clk), .in(pin), .out(now));

  always @(posedge clk)
    if (sample) begin
      earlier <= {earlier[0], now};
      if (earlier == {2{now}}) level <= now;
    end
endmodule
