// SPDX-License-Identifier: LGPL-2.1-or-later

// Measures each frame's sync, and calls it stable when two frames in a row agree. The results then
// hold still, and each later frame is compared with them, so that slow drift is noticed too.

`include "afe_grabber_regs.vh"

module afe_sync_meter #(
    parameter LINE_BITS  = 16,
    parameter FRAME_BITS = 24   // VSYNC is missing after 2**FRAME_BITS clocks
) (
    input wire clk,
    input wire rst,

    input wire       h_present,
    input wire       h_positive,
    input wire       h_active,
    input wire       long_line,
    input wire       regular,
    input wire       restarted,
    input wire       middle,
    input wire       disturbed,
    input wire       v_positive,
    input wire [7:0] v_width,
    input wire       field_starts,
    input wire       field2,

    output reg v_present,
    output reg v_lost,     // Pulses
    output reg stable,

    output reg [FRAME_BITS-1:0] frame_clocks,
    output reg [          13:0] frame_lines,
    output reg [ LINE_BITS-1:0] hsync_clocks,
    output reg [           7:0] vsync_lines,
    output reg                  hsync_positive,
    output reg                  vsync_positive,
    output reg                  interlaced
);
  // About 5 us: more than VSYNC jitters, and less than a frame of 120 Hz differs from 119.88 Hz.
  localparam FRAME_JITTER_BITS = FRAME_BITS - 15;

  reg frame_starts;
  reg [FRAME_BITS:0] clocks;
  reg [14:0] lines;
  reg had_field2;
  wire timed_out = clocks[FRAME_BITS] || lines[14];

  always @(posedge clk) begin
    frame_starts <= field_starts && !field2;
    clocks       <= clocks + 1'b1;
    if (middle) lines <= lines + 1'b1;
    if (field_starts && field2) had_field2 <= 1'b1;
    if (frame_starts || v_lost) begin
      clocks     <= 1;
      lines      <= 0;
      had_field2 <= 1'b0;
    end

    v_lost <= (timed_out && !v_lost) || !h_present || rst;
    if (frame_starts) v_present <= 1'b1;
    if (v_lost) v_present <= 1'b0;
  end

  // HSYNC's width is summed over the first undisturbed lines.
  reg [LINE_BITS-1:0] pulse_clocks;
  reg [3:0] edges;
  reg summing, summed;

  always @(posedge clk) begin
    if (summing && h_active) pulse_clocks <= pulse_clocks + 1'b1;
    if (regular && !summed) begin
      edges   <= edges + 1'b1;
      summing <= edges != `AFE_SYNC_HSYNC_PULSES;
      summed  <= edges == `AFE_SYNC_HSYNC_PULSES;
    end
    if (frame_starts || v_lost || (disturbed && !summed))
      {pulse_clocks, edges, summing, summed} <= 0;
  end

  reg [FRAME_BITS:0] frame_error;
  reg [LINE_BITS-1:0] pulse_error;
  reg same_frame, same_pulse, same_lines, same_shape, same, frame_is_long;
  wire unused = &pulse_error[4:0];

  always @(posedge clk) begin
    frame_error <= clocks - {1'b0, frame_clocks};
    pulse_error <= pulse_clocks - hsync_clocks;

    frame_is_long <= !frame_error[FRAME_BITS];
    same_frame <= &frame_error[FRAME_BITS:FRAME_JITTER_BITS] ||
                  ~|frame_error[FRAME_BITS:FRAME_JITTER_BITS];
    same_pulse <= (&pulse_error[LINE_BITS-1:7] || ~|pulse_error[LINE_BITS-1:7]) &&
                  (long_line || &pulse_error[7:5] || ~|pulse_error[7:5]);
    same_lines <= lines[13:0] == frame_lines;
    same_shape <= {v_width, h_positive, v_positive, had_field2} ==
                  {vsync_lines, hsync_positive, vsync_positive, interlaced};
    same <= same_frame && same_pulse && same_lines && same_shape && summed && v_present;

    if (frame_starts) stable <= same;
    if ((frame_is_long && !same_frame) || restarted || v_lost) stable <= 1'b0;

    if (frame_starts && !(stable && same)) begin
      frame_clocks   <= clocks[FRAME_BITS-1:0];
      frame_lines    <= lines[13:0];
      hsync_clocks   <= pulse_clocks;
      vsync_lines    <= v_width;
      hsync_positive <= h_positive;
      vsync_positive <= v_positive;
      interlaced     <= had_field2;
    end
    if (rst) begin
      {frame_clocks, frame_lines, hsync_clocks, vsync_lines} <= 0;
      {hsync_positive, vsync_positive, interlaced} <= 0;
    end
  end
endmodule
