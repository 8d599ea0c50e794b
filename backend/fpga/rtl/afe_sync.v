// SPDX-License-Identifier: LGPL-2.1-or-later

// Everything that is learned from the HSYNC and VSYNC pins, on the bus clock.

`include "afe_grabber_regs.vh"

module afe_sync #(
    parameter CLOCK_HZ         = 100000000,
    parameter SEPARATOR        = 0,
    parameter COAST            = 0,
    parameter PRE_COAST_LINES  = 4,
    parameter POST_COAST_LINES = 4
) (
    input wire clk,
    input wire rst,

    input  wire hsync,
    input  wire vsync,
    output wire coast,

    output wire        h_present,
    output wire        v_present,
    output wire        stable,
    output reg  [31:0] sync_lines,  // These three as the registers of the same names
    output wire [31:0] sync_frame,
    output wire [31:0] sync_hsync,

    output wire        middle,        // Pulses in the middle of each line
    output wire        pulse_missed,
    output reg         in_vsync,      // From half a line before VSYNC
    output wire        vsync_starts,
    output wire        field_starts,  // These three run half a line ahead: see afe_raster
    output wire        field2,
    output wire [13:0] line
);
  // A line may last 0.25 ms, and a frame 0.1 s.
  localparam LINE_BITS = $clog2(CLOCK_HZ / 4000);
  localparam FRAME_BITS = $clog2(CLOCK_HZ / 10);

  wire [LINE_BITS-1:0] period;
  wire [1:0] h_looser;
  wire h_positive, h_active, regular, irregular, unlocked, second_half, half_is_young;
  wire unused = &period[1:0];
  reg was_stable;

  always @(posedge clk) was_stable <= stable;

  afe_line_tracker #(.LINE_BITS(LINE_BITS)) lines (
      .clk(clk), .rst(rst), .hsync(hsync), .changed(was_stable && !stable),
      .present(h_present), .positive(h_positive), .active(h_active), .period(period),
      .looser(h_looser), .regular(regular), .irregular(irregular), .unlocked(unlocked),
      .middle(middle), .second_half(second_half), .half_is_young(half_is_young)
  );

  wire [7:0] v_width;
  wire v_positive, v_active, v_first, vsync_field2, overlong, retimed;
  wire disturbed, far_in, v_lost;

  afe_field_tracker #(
      .LINE_BITS(LINE_BITS), .SEPARATOR(SEPARATOR), .ONE_PULSE(SEPARATOR + COAST)
  ) fields (
      .clk(clk), .rst(rst), .vsync(vsync),
      .h_active(h_active), .h_unlocked(unlocked), .quarter_line(period[LINE_BITS-1:2]),
      .middle(middle), .second_half(second_half), .half_is_young(half_is_young),
      .interval_over(!disturbed || far_in), .lost(v_lost), .stable(stable),
      .positive(v_positive), .active(v_active), .first(v_first),
      .starts(vsync_starts), .field2(vsync_field2), .width(v_width), .overlong(overlong),
      .retimed(retimed)
  );

  wire interlaced, awaited, near_end, misplaced, coast_wanted, silent;

  afe_raster #(.PRE_LINES(PRE_COAST_LINES)) raster (
      .clk(clk), .rst(rst),
      .middle(middle), .second_half(second_half), .vsync_starts(vsync_starts),
      .vsync_field2(vsync_field2), .stable(stable), .interlaced(interlaced),
      .line(line), .field2(field2), .field_starts(field_starts), .awaited(awaited),
      .near_end(near_end), .far_in(far_in), .misplaced(misplaced)
  );

  afe_vertical_interval #(.POST_LINES(POST_COAST_LINES)) interval (
      .clk(clk), .rst(rst),
      .regular(regular), .irregular(irregular), .middle(middle), .h_active(h_active),
      .v_active(v_active), .v_first(v_first), .vsync_starts(vsync_starts), .near_end(near_end),
      .stable(stable),
      .disturbed(disturbed), .coast(coast_wanted), .pulse_missed(pulse_missed), .silent(silent)
  );

  // VSYNC's place and width are known only while the sync is stable.
  reg upset;

  always @(posedge clk) begin
    upset    <= unlocked || silent || retimed || (stable && (misplaced || overlong));
    in_vsync <= stable && (awaited || v_active);
  end

  wire [FRAME_BITS-1:0] frame_clocks;
  wire [LINE_BITS+1:0] hsync_clocks;
  wire [13:0] frame_lines;
  wire [7:0] vsync_lines;
  wire hsync_positive, vsync_positive;

  afe_sync_meter #(.LINE_BITS(LINE_BITS), .FRAME_BITS(FRAME_BITS)) meter (
      .clk(clk), .rst(rst),
      .h_present(h_present), .h_positive(h_positive), .h_active(h_active), .h_looser(h_looser),
      .regular(regular), .irregular(irregular), .middle(middle),
      .v_positive(v_positive), .v_active(v_active), .v_width(v_width),
      .vsync_starts(vsync_starts), .vsync_field2(vsync_field2), .upset(upset),
      .v_present(v_present), .v_lost(v_lost), .stable(stable),
      .frame_clocks(frame_clocks), .frame_lines(frame_lines), .hsync_clocks(hsync_clocks),
      .vsync_lines(vsync_lines), .hsync_positive(hsync_positive),
      .vsync_positive(vsync_positive), .interlaced(interlaced)
  );

  assign coast = COAST != 0 && coast_wanted;
  assign sync_frame = {{32 - FRAME_BITS{1'b0}}, frame_clocks};
  assign sync_hsync = {{30 - LINE_BITS{1'b0}}, hsync_clocks};

  always @* begin
    sync_lines = 0;
    sync_lines[`AFE_SYNC_LINES_TOTAL_LSB+:`AFE_SYNC_LINES_TOTAL_BITS] = frame_lines;
    sync_lines[`AFE_SYNC_LINES_VSYNC_LSB+:`AFE_SYNC_LINES_VSYNC_BITS] = vsync_lines;
    sync_lines[`AFE_SYNC_LINES_HSYNC_POSITIVE_BIT] = hsync_positive;
    sync_lines[`AFE_SYNC_LINES_VSYNC_POSITIVE_BIT] = vsync_positive;
    sync_lines[`AFE_SYNC_LINES_INTERLACED_BIT] = interlaced;
  end
endmodule
