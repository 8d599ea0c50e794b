// SPDX-License-Identifier: LGPL-2.1-or-later

// Compares two counts, allowing for jitter. The answer takes two clocks.

module afe_near #(
    parameter WIDTH     = 16,
    parameter BITS      = 4,   // The counts may differ by 2**BITS
    parameter STEP_BITS = 1    // Each step of "looser" multiplies that by 2**STEP_BITS
) (
    input  wire             clk,
    input  wire [WIDTH-1:0] count,
    input  wire [WIDTH-1:0] expected,
    input  wire [      1:0] looser,    // 00, 01 or 11
    output reg              near,
    output reg              larger
);
  localparam MIDDLE = BITS + STEP_BITS, TOP = MIDDLE + STEP_BITS;

  reg [WIDTH:0] error;
  wire unused = &error[BITS-1:0];

  // A number is small if its high bits all repeat its sign.
  always @(posedge clk) begin
    error  <= {1'b0, count} - {1'b0, expected};
    larger <= !error[WIDTH];
    near   <= (&error[WIDTH:TOP] || ~|error[WIDTH:TOP]) &&
              (&error[TOP:MIDDLE] || ~|error[TOP:MIDDLE] || looser[1]) &&
              (&error[MIDDLE:BITS] || ~|error[MIDDLE:BITS] || looser[0]);
  end
endmodule
