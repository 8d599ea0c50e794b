// SPDX-License-Identifier: LGPL-2.1-or-later

// Two flip-flops that bring signals into a clock domain. Each bit crosses by itself, so a vector
// must be Gray-coded or a set of unrelated flags.

module afe_synchronizer #(
    parameter WIDTH = 1
) (
    input  wire             clk,
    input  wire [WIDTH-1:0] in,
    output wire [WIDTH-1:0] out
);
  (* ASYNC_REG = "TRUE" *) reg [WIDTH-1:0] metastable, settled;

  always @(posedge clk) begin
    metastable <= in;
    settled    <= metastable;
  end

  assign out = settled;
endmodule
