// SPDX-License-Identifier: LGPL-2.1-or-later

// Follows VSYNC: finds its polarity and width, and tells the fields apart.
//
// A level counts once it has lasted a quarter of a line. That one filter keeps VSYNC's edge away
// from HSYNC's, rejects glitches, and picks the broad pulses out of composite sync.

module afe_field_tracker #(
    parameter LINE_BITS = 15,
    parameter SEPARATOR = 0,  // Use composite sync while the VSYNC pin is idle
    parameter ONE_PULSE = 0   // Ignore a second VSYNC in the same vertical interval
) (
    input wire clk,
    input wire rst,
    input wire vsync,

    input wire                 h_active,
    input wire                 h_unlocked,
    input wire [LINE_BITS-3:0] quarter_line,
    input wire                 middle,
    input wire                 second_half,
    input wire                 half_is_young,
    input wire                 interval_over,  // The next pulse belongs to another field
    input wire                 lost,           // No VSYNC has come for too long
    input wire                 stable,

    output wire       positive,
    output reg        active,
    output reg        first,     // Active, and not a second VSYNC
    output reg        starts,    // Pulses at a field's VSYNC
    output reg        field2,    // Valid from "starts" on
    output reg  [7:0] width,     // The lines of the frame's first VSYNC
    output reg        overlong,  // This VSYNC is two lines wider than that
    output reg        retimed    // An edge has moved, so this field may be miscounted
);
  wire level;
  reg last_level, pin_pulses, pin_positive;

  afe_pin_filter filter (.clk(clk), .sample(1'b1), .pin(vsync), .level(level));

  always @(posedge clk) begin
    last_level <= level;
    if (level != last_level) pin_pulses <= 1'b1;
    if (lost || rst) pin_pulses <= 1'b0;
  end

  wire separated = SEPARATOR != 0 && !pin_pulses;

  assign positive = pin_positive || separated;

  // An edge within 8 clocks of where the line's halves meet would jitter between them, and the
  // counts with it. Until the sync is stable, such an edge makes the filter try 32 clocks more: first
  // for both edges, which keeps the width, and then for each alone.
  localparam [LINE_BITS-3:0] LONGER_START = -32;
  reg [LINE_BITS-3:0] lasted, delay;
  reg [8:0] changed;
  reg [1:0] longer;  // For the leading and the trailing edge
  reg differs, changes, too_close;
  reg upright;  // The polarity has not just been turned over, which makes a false edge
  wire rises = changes && !active;
  wire falls = changes && active;
  wire was_field2;

  always @(posedge clk) begin
    differs <= (separated ? h_active : level == pin_positive) != active && !changes;
    lasted  <= differs ? lasted + 1'b1 : longer[active] ? LONGER_START : 0;
    changes <= differs && lasted == delay && !changes;
    changed <= {changed[7:0], changes};
    if (!differs || h_unlocked) delay <= quarter_line;
    if (changes) active <= !active;

    too_close <= changed[8] && half_is_young && upright && !stable && !separated;
    retimed   <= too_close || was_field2 || (retimed && !starts && !rst);
    if (too_close) longer <= {!longer[1], longer[1] == longer[0]};
    if (separated || h_unlocked || !upright) longer <= 0;
    if (rst) {differs, changes, active} <= 0;
  end

  // Lines while active, less those since. If any are left at the next field, or the pulse grows too
  // long for a VSYNC, the polarity is wrong.
  reg [8:0] balance;
  reg [7:0] too_wide;
  reg in_credit, armed, started_late;
  wire field_ends = rises && armed;
  wire inverted = balance[8] || (field_ends && in_credit);

  // A late VSYNC that followed another was taken for field 1, wrongly if the next is early.
  assign was_field2 = field_ends && started_late && !field2 && !second_half;

  always @(posedge clk) begin
    in_credit <= |balance;
    if (middle && (active || in_credit)) balance <= balance + {{8{!active}}, 1'b1};
    if (field_ends || balance[8] || rst) balance <= 0;
    if (inverted && !separated) pin_positive <= !pin_positive;
    upright <= (upright || field_ends) && !inverted && !rst;

    starts <= field_ends;
    if (interval_over || ONE_PULSE == 0) armed <= 1'b1;
    if (active && ONE_PULSE != 0) armed <= 1'b0;
    if (field_ends) begin
      started_late <= second_half;
      field2       <= second_half && !started_late;
    end

    too_wide <= width + 8'd2;
    overlong <= first && balance[7:0] == too_wide && |too_wide[7:1];
    if (starts) first <= 1'b1;
    if (falls) first <= 1'b0;
    if (falls && first && !field2) width <= balance[7:0];

    if (rst) begin
      {pin_positive, first, width, started_late, field2} <= 0;
      armed <= 1'b1;
    end
  end
endmodule
