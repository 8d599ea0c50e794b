// SPDX-License-Identifier: LGPL-2.1-or-later

// A small FIFO on one clock, for buffer addresses and results. It ignores a push when it is full,
// and a pop unless "valid". Pushes must be at least two clocks apart.

module afe_queue #(
    parameter WIDTH        = 32,
    parameter ADDRESS_BITS = 4
) (
    input wire clk,
    input wire clear,

    input wire             push,
    input wire [WIDTH-1:0] in,

    output reg             valid,
    output reg [WIDTH-1:0] head,
    input  wire            pop
);
  localparam A = ADDRESS_BITS;

  (* no_rw_check *) reg [WIDTH-1:0] memory[0:(1<<A)-1];
  reg [A:0] pushed, popped;
  reg full;

  always @(posedge clk) begin
    if (push && !full) begin
      memory[pushed[A-1:0]] <= in;
      pushed <= pushed + 1'b1;
    end
    if (pop && valid) popped <= popped + 1'b1;
    head  <= memory[popped[A-1:0]];
    valid <= pushed != popped && !(pop && valid);
    full  <= pushed == {!popped[A], popped[A-1:0]};
    if (clear) {pushed, popped, valid, full} <= 0;
  end
endmodule
