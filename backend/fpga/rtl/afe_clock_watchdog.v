// SPDX-License-Identifier: LGPL-2.1-or-later

// Tells whether another clock runs, by sending a bit there and back.

module afe_clock_watchdog #(
    parameter TIMEOUT_BITS = 7
) (
    input  wire clk,
    input  wire rst,
    input  wire watched_clk,
    output reg  running
);
  reg ping;
  wire there, back;
  reg [TIMEOUT_BITS:0] waited;

  afe_synchronizer outward (.clk(watched_clk), .in(ping), .out(there));
  afe_synchronizer homeward (.clk(clk), .in(there), .out(back));

  always @(posedge clk) begin
    waited <= waited + 1'b1;
    if (waited[TIMEOUT_BITS]) running <= 1'b0;
    if (back == ping) begin
      ping    <= !ping;
      waited  <= 0;
      running <= 1'b1;
    end
    if (rst) {ping, waited, running} <= 0;
  end
endmodule
