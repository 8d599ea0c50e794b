// SPDX-License-Identifier: LGPL-2.1-or-later

// Counts frames, decides which to store, asks the sample clock's side for the window's lines, and
// recovers from faults.
//
// The FIFO carries no marks: a good frame is a known number of words. Any fault therefore raises
// "flush", which holds the sample clock's side and the FIFO in reset, with or without a sample
// clock, and makes the writer give up. The next frame starts with everything empty.

module afe_frame_control (
    input wire clk,
    input wire rst,

    input wire        enable,
    input wire        interlaced,
    input wire [13:0] top,
    input wire [13:0] top_field2,
    input wire [13:0] last_line,   // The height, less 1

    input wire        stable,
    input wire        middle,
    input wire        pulse_missed,
    input wire        field_starts,
    input wire        field2,
    input wire [13:0] line,

    input  wire sample_clock_runs,
    output reg  line_wanted,        // Changes in mid-line, and speaks of the next line
    input  wire line_taken,         // Toggles as each wanted line begins
    input  wire line_was_bad,
    input  wire fifo_overflowed,

    input  wire        buffer_ready,
    output reg         frame_waits,   // For the writer to take it
    output reg  [23:0] frame_number,
    input  wire        frame_taken,
    input  wire        writer_busy,
    input  wire        too_large,

    output reg [23:0] frame_count,
    output reg        flush,
    output reg        bad_sync,     // These four say why, and last as long as the flush
    output reg        bad_line,
    output reg        overflow,
    output reg        bad_size
);
  // The window is due from the start of its field until it opens. If it has not opened by the next
  // field, the frame is started all the same, so that it comes back damaged rather than never.
  reg due, at_top, opens, missed, was_missed, counts;
  reg weaving;  // Field 2 is still to be stored

  always @(posedge clk) begin
    at_top     <= line == (field2 ? top_field2 : top);
    opens      <= due && at_top && !field_starts;
    missed     <= due && field_starts;
    was_missed <= missed;
    counts     <= field_starts && !field2;
    if (at_top || (flush && field2)) due <= 1'b0;
    if (field_starts) due <= stable && (!field2 || weaving);
    if (counts) frame_count <= frame_count + 1'b1;
    if (!frame_waits) frame_number <= frame_count;

    if (!enable || rst) begin
      {due, opens, missed, counts} <= 0;
      frame_count <= ~24'd0;
    end
  end

  reg last_taken, sync_fault, line_fault;

  always @(posedge clk) begin
    if (middle || flush) last_taken <= line_taken;
    sync_fault <= !stable || was_missed || (pulse_missed && (line_wanted || writer_busy)) ||
                  (opens && line_wanted) || (weaving && counts);
    line_fault <= !sample_clock_runs || line_was_bad ||
                  (middle && (line_taken != last_taken) != line_wanted && !flush);
  end

  reg [13:0] lines_done;
  reg [3:0] flushed;  // Long enough for the synchronizers to show the other side's reset
  reg at_last_line, can_start;
  wire start = (opens || missed) && !weaving && can_start && (!flush || flushed[3]);

  always @(posedge clk) begin
    flushed   <= flush && !writer_busy && !frame_waits ? {flushed[2:0], 1'b1} : 4'd0;
    can_start <= stable && sample_clock_runs && buffer_ready && !frame_waits && !line_wanted;
    if (frame_taken) frame_waits <= 1'b0;

    at_last_line <= lines_done == last_line;
    if (middle) lines_done <= lines_done + 1'b1;
    if (!line_wanted) lines_done <= 0;
    if (middle && at_last_line) line_wanted <= 1'b0;

    if (opens && weaving) {line_wanted, weaving} <= 2'b10;
    if (flush) begin
      {line_wanted, weaving} <= 2'b00;
    end else begin
      flush <= sync_fault || line_fault || fifo_overflowed || too_large;
      {bad_sync, bad_line, overflow, bad_size} <=
          {sync_fault, line_fault, fifo_overflowed, too_large};
    end
    if (start) begin
      frame_waits <= 1'b1;
      line_wanted <= 1'b1;
      weaving     <= interlaced;
      if (flush) {flush, bad_sync, bad_line, overflow, bad_size} <= 0;
    end

    if (!enable || rst) begin
      frame_waits <= 1'b0;
      flush       <= 1'b1;
    end
  end
endmodule
