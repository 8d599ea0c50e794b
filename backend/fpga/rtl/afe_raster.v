// SPDX-License-Identifier: LGPL-2.1-or-later

// Numbers the lines of each field, half a line before they begin.
//
// VSYNC is known only when its first line is under way, which is too late to store that line or to
// coast the PLL before it. So while the sync is stable, each field is expected to be as long as the
// last one of its kind, and VSYNC only confirms that.

module afe_raster #(
    parameter PRE_LINES = 4
) (
    input wire clk,
    input wire rst,

    input wire middle,
    input wire second_half,
    input wire vsync_starts,
    input wire vsync_field2,
    input wire stable,
    input wire interlaced,

    output reg  [13:0] line,          // Changes in mid-line, to the number of the next line
    output reg         field2,
    output reg         field_starts,  // Pulses once those two describe a new field
    output reg         awaited,       // The field has started, and its VSYNC is still to come
    output reg         near_end,      // The next line is PRE_LINES before the next field
    output wire        far_in,        // From 32 lines after VSYNC
    output reg         misplaced      // Pulses when VSYNC is early or overdue
);
  reg [13:0] since_vsync, length, next_length, first_pre_line;
  reg was_second_half, line_starts, complete, at_end;

  assign far_in = since_vsync[5];

  always @(posedge clk) begin
    was_second_half <= second_half;
    line_starts     <= was_second_half && !second_half;
    complete        <= since_vsync == length;
    misplaced       <= complete ? line_starts : vsync_starts;

    if (line_starts) since_vsync <= since_vsync + 1'b1;
    if (vsync_starts) begin
      since_vsync <= 0;
      length      <= interlaced ? next_length : since_vsync;
      next_length <= since_vsync;
    end
    if (rst) {since_vsync, length, next_length} <= 0;
  end

  wire predicted = at_end && !awaited;
  wire unexpected = vsync_starts && !awaited;

  always @(posedge clk) begin
    first_pre_line <= length - PRE_LINES[13:0];
    near_end       <= line == first_pre_line;
    at_end         <= line == length && stable;
    field_starts   <= predicted || unexpected;

    if (middle) line <= line + 1'b1;
    if (predicted) begin
      line    <= 0;
      field2  <= interlaced && !field2;
      awaited <= 1'b1;
    end
    if (unexpected) begin
      line   <= {13'd0, second_half};
      field2 <= vsync_field2;
    end
    if (vsync_starts || !stable) awaited <= 1'b0;
    if (rst) {line, field2} <= 0;
  end
endmodule
