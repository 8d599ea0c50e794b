// SPDX-License-Identifier: LGPL-2.1-or-later

// Follows VSYNC: finds its polarity and width, tells the fields apart, and numbers the lines.
//
// A level counts once it has lasted a quarter of a line. That one filter keeps VSYNC's edge away
// from HSYNC's, rejects glitches, and picks the broad pulses out of composite sync.

module afe_field_tracker #(
    parameter LINE_BITS = 16,
    parameter SEPARATOR = 0,  // Use composite sync while the VSYNC pin is idle
    parameter ONE_PULSE = 0   // Ignore a second VSYNC in the same vertical interval
) (
    input wire clk,
    input wire rst,
    input wire vsync,

    input wire                 h_active,
    input wire [LINE_BITS-3:0] quarter_line,
    input wire                 middle,
    input wire                 second_half,
    input wire                 half_is_young,
    input wire                 disturbed,      // The vertical interval is not over
    input wire                 lost,           // Pulses when no VSYNC has come for too long

    output wire        separated,
    output wire        positive,
    output reg         active,
    output reg  [ 7:0] width,         // Of the frame's first VSYNC
    output reg         field_starts,  // Pulses once "line" and "field2" are those of the new field
    output wire        field_ends,    // Pulses a clock before
    output reg         field2,
    output reg  [13:0] line           // Changes in mid-line, to the number of the next line
);
  wire level;
  reg last_level, pin_pulses, pin_positive;

  afe_pin_filter filter (.clk(clk), .sample(1'b1), .pin(vsync), .level(level));

  always @(posedge clk) begin
    last_level <= level;
    if (level != last_level) pin_pulses <= 1'b1;
    if (lost || rst) pin_pulses <= 1'b0;
  end

  assign separated = SEPARATOR != 0 && !pin_pulses;
  assign positive  = pin_positive || separated;

  // An edge that falls where the line's halves meet would jitter between them, and the counts with
  // it. So the delay has two lengths, 32 clocks apart, and such an edge chooses the other one.
  localparam [LINE_BITS-3:0] LONGER_START = -32;
  reg [LINE_BITS-3:0] lasted;
  reg differs, changes, longer;
  wire rises = changes && !active;
  wire falls = changes && active;

  always @(posedge clk) begin
    differs <= (separated ? h_active : level == pin_positive) != active && !changes;
    lasted  <= differs ? lasted + 1'b1 : longer ? LONGER_START : 0;
    changes <= differs && lasted == quarter_line && !changes;
    if (changes) begin
      active <= !active;
      longer <= longer ^ half_is_young;
    end
    if (rst) {differs, changes, active, longer} <= 0;
  end

  // Lines while active, less those since. If any are left at the next pulse, or it grows too long
  // for a VSYNC, the polarity is wrong.
  reg [8:0] balance;
  reg in_credit, armed, measuring, started_late;
  wire inverted = balance[8] || (rises && in_credit);

  assign field_ends = rises && armed;

  always @(posedge clk) begin
    in_credit <= |balance;
    if (middle && (active || in_credit)) balance <= balance + {{8{!active}}, 1'b1};
    if (rises || balance[8] || rst) balance <= 0;
    if (inverted && !separated) pin_positive <= !pin_positive;

    if (field_starts) measuring <= !field2;
    if (falls) measuring <= 1'b0;
    if (falls && measuring) width <= balance[7:0];

    field_starts <= field_ends;
    if (middle) line <= line + 1'b1;
    if (!disturbed || line[5] || ONE_PULSE == 0) armed <= 1'b1;
    if (field_starts && ONE_PULSE != 0) armed <= 1'b0;
    if (field_ends) begin
      line         <= {13'd0, second_half};
      started_late <= second_half;
      field2       <= second_half && !started_late;
    end

    if (rst) {pin_positive, measuring, width, line, started_late, field2, armed} <= 1;
  end
endmodule
