// SPDX-License-Identifier: LGPL-2.1-or-later

// Cuts the window out of each wanted line. It runs on the sample clock.
//
// A line is stored from its left edge for its whole width, even if the next HSOUT comes first.
// The settings are constant whenever "rst" is low.

module afe_line_capture #(
    parameter SAMPLES      = 1,
    parameter HSOUT_RISING = 0
) (
    input wire clk,
    input wire rst,  // Asynchronous

    input wire                  hsout,
    input wire [24*SAMPLES-1:0] samples,  // The earliest in the low bits

    input wire [13:0] left,
    input wire [13:0] last_sample,  // The width, less 1
    input wire        wanted,
    input wire        freewheel,    // Ignore HSOUT, and repeat the length of the last line

    output reg taken,  // Toggles as each wanted line begins
    output reg bad,    // Stays high once a line was not whole

    output reg                  out_valid,
    output reg                  out_last,
    output reg [24*SAMPLES-1:0] out_samples
);
  localparam SHIFT = SAMPLES - 1;
  localparam BITS = 14 - SHIFT;
  localparam [1:0] EDGE = HSOUT_RISING != 0 ? 2'b01 : 2'b10;

  // "lead" is how much longer this line is than the last, a clock late. A line may differ by one
  // clock, as it does when the phase is moved; the first HSOUT after freewheeling may be anywhere.
  localparam [BITS-1:0] LEAD_AT_END = -2;
  reg [1:0] hsouts;
  reg [BITS-1:0] position, length, lead;
  reg starts, started, usual_length, freewheeled, wrong_length, at_left;

  always @(posedge clk) begin
    hsouts       <= {hsouts[0], hsout};
    starts       <= freewheel ? lead == LEAD_AT_END : hsouts == EDGE;
    started      <= starts;
    position     <= starts ? 0 : position + 1'b1;
    lead         <= position - length;
    usual_length <= &lead[BITS-1:2] && |lead[1:0];
    wrong_length <= starts && !usual_length && !freewheeled;
    at_left      <= position == left[13:SHIFT];
    if (starts && !freewheeled) length <= position;
    if (starts) freewheeled <= freewheel;
  end

  reg [BITS-1:0] count;
  reg armed, storing, overlapped;
  wire opens = armed && at_left;
  wire closes = count == last_sample[13:SHIFT];

  always @(posedge clk) begin
    count    <= opens ? 0 : count + 1'b1;
    out_last <= closes;
  end

  always @(posedge clk or posedge rst)
    if (rst) begin
      {armed, storing, overlapped, taken, bad, out_valid} <= 0;
    end else begin
      armed      <= started ? wanted : armed && !at_left;
      storing    <= opens || (storing && !closes);
      overlapped <= opens && storing;
      out_valid  <= storing;
      if (started && wanted) taken <= !taken;
      if ((started && armed && !at_left) || (overlapped && !out_last) ||
          (wrong_length && (wanted || storing)))
        bad <= 1'b1;
    end

  // Five registers keep the samples in step with HSOUT's way to "storing".
  reg [24*SAMPLES-1:0] at_pins, at_starts, at_position, newer, current;

  always @(posedge clk) begin
    at_pins     <= samples;
    at_starts   <= at_pins;
    at_position <= at_starts;
    newer       <= at_position;
    current     <= newer;
  end

  generate
    if (SAMPLES == 2) begin : pairs
      wire unused = last_sample[0];

      always @(posedge clk) out_samples <= left[0] ? {newer[23:0], current[47:24]} : current;
    end else begin : singles
      always @(posedge clk) out_samples <= current;
    end
  endgenerate
endmodule
