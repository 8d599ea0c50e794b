// SPDX-License-Identifier: LGPL-2.1-or-later

// Measures each frame's sync, and calls it stable when two frames in a row agree. The results then
// hold still, and each later frame is compared with them, so that slow drift is noticed too.
//
// A frame is measured from the first regular HSYNC after its VSYNC, since VSYNC jitters more.

`include "afe_grabber_regs.vh"

module afe_sync_meter #(
    parameter LINE_BITS  = 15,
    parameter FRAME_BITS = 24   // VSYNC is missing after 2**FRAME_BITS clocks; at least 21
) (
    input wire clk,
    input wire rst,

    input wire       h_present,
    input wire       h_positive,
    input wire       h_active,
    input wire [1:0] h_looser,
    input wire       regular,
    input wire       irregular,
    input wire       middle,
    input wire       v_positive,
    input wire       v_active,
    input wire [7:0] v_width,
    input wire       vsync_starts,
    input wire       vsync_field2,
    input wire       upset,         // The sync has changed in the course of this frame

    output reg v_present,
    output reg v_lost,
    output reg stable,

    output reg [FRAME_BITS-1:0] frame_clocks,
    output reg [          13:0] frame_lines,
    output reg [ LINE_BITS+1:0] hsync_clocks,
    output reg [           7:0] vsync_lines,
    output reg                  hsync_positive,
    output reg                  vsync_positive,
    output reg                  interlaced
);
  reg [FRAME_BITS:0] clocks;
  reg [14:0] lines;
  reg vsync_over, pending, frame_ends, had_frame, had_field2, spoiled;
  wire frame_vsync = vsync_starts && !vsync_field2;
  wire timed_out = clocks[FRAME_BITS] || lines[14];

  always @(posedge clk) begin
    if (middle) vsync_over <= !v_active;
    if (vsync_starts) vsync_over <= 1'b0;
    pending    <= frame_vsync || (pending && !(vsync_over && regular));
    frame_ends <= pending && ((vsync_over && regular) || frame_vsync);
    v_lost     <= (timed_out && !v_lost) || !h_present || rst;

    clocks <= clocks + 1'b1;
    if (middle) lines <= lines + 1'b1;
    if (vsync_starts && vsync_field2) had_field2 <= 1'b1;
    if (frame_ends || v_lost) begin
      clocks <= 1;
      {lines, had_field2, spoiled} <= 0;
    end
    if (upset) spoiled <= 1'b1;

    // An idle pin looks like one pulse, if the polarity is taken the wrong way up.
    if (frame_ends) {v_present, had_frame} <= {had_frame, 1'b1};
    if (v_lost) {v_present, had_frame, pending} <= 0;
  end

  // A pulse's width counts if it is short, between regular edges and outside VSYNC. Equalizing
  // pulses at the line rate are all that, so frames of 128 lines or more skip their first 32.
  reg [LINE_BITS-2:0] pulse_clocks;
  reg [LINE_BITS+1:0] pulses_clocks;
  reg [3:0] pulses;
  reg ordinary, skipping;
  wire summed = pulses == `AFE_SYNC_HSYNC_PULSES;

  always @(posedge clk) begin
    skipping <= |frame_lines[13:7] && ~|lines[13:5];
    if (regular) ordinary <= 1'b1;
    if (irregular || (middle && h_active) || v_active || skipping || summed) ordinary <= 1'b0;

    if (h_active) pulse_clocks <= pulse_clocks + 1'b1;
    if (regular) pulse_clocks <= 1;
    if (regular && ordinary) begin
      pulses_clocks <= pulses_clocks + {3'd0, pulse_clocks};
      pulses        <= pulses + 1'b1;
    end
    if (frame_ends || v_lost) {pulses_clocks, pulses, ordinary} <= 0;
  end

  // Frames may differ by 16, 128 or 1024 clocks: always less than 60 Hz differs from 59.94 Hz.
  reg [1:0] frame_looser;
  reg same_lines, same_shape, same;
  wire same_frame, same_pulses, unused_longer, unused_wider;

  afe_near #(.WIDTH(FRAME_BITS), .BITS(4), .STEP_BITS(3)) frame_check (
      .clk(clk), .count(clocks[FRAME_BITS-1:0]), .expected(frame_clocks), .looser(frame_looser),
      .near(same_frame), .larger(unused_longer)
  );
  afe_near #(.WIDTH(LINE_BITS + 2), .BITS(5), .STEP_BITS(1)) pulse_check (
      .clk(clk), .count(pulses_clocks), .expected(hsync_clocks), .looser(h_looser),
      .near(same_pulses), .larger(unused_wider)
  );

  always @(posedge clk) begin
    frame_looser <= {|frame_clocks[FRAME_BITS-1:20], |frame_clocks[FRAME_BITS-1:17]};
    same_lines <= lines[13:0] == frame_lines;
    same_shape <= {v_width, h_positive, v_positive, had_field2} ==
                  {vsync_lines, hsync_positive, vsync_positive, interlaced};
    same <= same_frame && same_pulses && same_lines && same_shape && summed && v_present && !spoiled;

    if (frame_ends) stable <= same;
    if (upset || v_lost) stable <= 1'b0;

    if (frame_ends && !(stable && same)) begin
      frame_clocks   <= clocks[FRAME_BITS-1:0];
      frame_lines    <= lines[13:0];
      hsync_clocks   <= pulses_clocks;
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
