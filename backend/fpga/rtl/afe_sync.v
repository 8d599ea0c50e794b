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

    output wire        middle,
    output wire        pulse_missed,
    output wire        field_starts,
    output wire        field2,
    output wire [13:0] line
);
  // HSYNC may pause for 0.6 ms, as it does in a VSYNC without serrations. A frame may last 0.1 s.
  localparam LINE_BITS = $clog2(CLOCK_HZ / 1600);
  localparam FRAME_BITS = $clog2(CLOCK_HZ / 10);

  wire h_positive, h_active, long_line, regular, irregular, restarted, second_half, half_is_young;
  wire separated, v_positive, v_active, v_lost, field_ends, disturbed, coast_wanted;
  wire hsync_positive, vsync_positive, interlaced;
  wire [LINE_BITS-1:0] period, hsync_clocks;
  wire [FRAME_BITS-1:0] frame_clocks;
  wire [13:0] frame_lines;
  wire [7:0] v_width, vsync_lines;
  wire unused = &period[1:0];

  afe_line_tracker #(.LINE_BITS(LINE_BITS)) lines (
      .clk(clk), .rst(rst), .hsync(hsync),
      .present(h_present), .positive(h_positive), .active(h_active), .period(period),
      .long_line(long_line), .regular(regular), .irregular(irregular), .restarted(restarted),
      .middle(middle), .second_half(second_half), .half_is_young(half_is_young)
  );

  afe_field_tracker #(
      .LINE_BITS(LINE_BITS), .SEPARATOR(SEPARATOR), .ONE_PULSE(SEPARATOR + COAST)
  ) fields (
      .clk(clk), .rst(rst), .vsync(vsync),
      .h_active(h_active), .quarter_line(period[LINE_BITS-1:2]), .middle(middle),
      .second_half(second_half), .half_is_young(half_is_young), .disturbed(disturbed),
      .lost(v_lost),
      .separated(separated), .positive(v_positive), .active(v_active), .width(v_width),
      .field_starts(field_starts), .field_ends(field_ends), .field2(field2), .line(line)
  );

  afe_vertical_interval #(.PRE_LINES(PRE_COAST_LINES), .POST_LINES(POST_COAST_LINES)) interval (
      .clk(clk), .rst(rst),
      .regular(regular), .irregular(irregular), .middle(middle), .separated(separated),
      .v_active(v_active), .field_ends(field_ends), .line(line), .stable(stable),
      .disturbed(disturbed), .pulse_missed(pulse_missed), .coast(coast_wanted)
  );

  afe_sync_meter #(.LINE_BITS(LINE_BITS), .FRAME_BITS(FRAME_BITS)) meter (
      .clk(clk), .rst(rst),
      .h_present(h_present), .h_positive(h_positive), .h_active(h_active), .long_line(long_line),
      .regular(regular), .restarted(restarted), .middle(middle), .disturbed(disturbed),
      .v_positive(v_positive), .v_width(v_width), .field_starts(field_starts), .field2(field2),
      .v_present(v_present), .v_lost(v_lost), .stable(stable),
      .frame_clocks(frame_clocks), .frame_lines(frame_lines), .hsync_clocks(hsync_clocks),
      .vsync_lines(vsync_lines), .hsync_positive(hsync_positive),
      .vsync_positive(vsync_positive), .interlaced(interlaced)
  );

  assign coast = COAST != 0 && coast_wanted;
  assign sync_frame = {{32 - FRAME_BITS{1'b0}}, frame_clocks};
  assign sync_hsync = {{32 - LINE_BITS{1'b0}}, hsync_clocks};

  always @* begin
    sync_lines = 0;
    sync_lines[`AFE_SYNC_LINES_TOTAL_LSB+:`AFE_SYNC_LINES_TOTAL_BITS] = frame_lines;
    sync_lines[`AFE_SYNC_LINES_VSYNC_LSB+:`AFE_SYNC_LINES_VSYNC_BITS] = vsync_lines;
    sync_lines[`AFE_SYNC_LINES_HSYNC_POSITIVE_BIT] = hsync_positive;
    sync_lines[`AFE_SYNC_LINES_VSYNC_POSITIVE_BIT] = vsync_positive;
    sync_lines[`AFE_SYNC_LINES_INTERLACED_BIT] = interlaced;
  end
endmodule
