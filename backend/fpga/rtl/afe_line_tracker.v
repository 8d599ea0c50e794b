// SPDX-License-Identifier: LGPL-2.1-or-later

// Follows HSYNC or composite sync: finds its polarity and period, and marks the middle of every
// line, also where pulses are missing, displaced or doubled.
//
// A leading edge is regular if it comes one period after the edge before it. Only regular edges set
// the line's phase; between them a counter runs on. The period is the interval that most edges
// agree on, found by a running majority vote.

module afe_line_tracker #(
    parameter LINE_BITS = 16  // HSYNC is missing after 2**LINE_BITS clocks
) (
    input wire clk,
    input wire rst,
    input wire hsync,

    output reg                 present,
    output reg                 positive,
    output reg                 active,        // The pulse, active high
    output reg [LINE_BITS-1:0] period,
    output reg                 long_line,     // Long lines are allowed more jitter
    output reg                 regular,       // Pulses at a leading edge that keeps the period
    output reg                 irregular,     // Pulses at any other
    output reg                 restarted,     // Pulses when period or polarity is given up
    output reg                 middle,        // Pulses as second_half rises
    output reg                 second_half,
    output reg                 half_is_young  // Within 16 clocks of the start of either half
);
  wire level;

  afe_pin_filter filter (.clk(clk), .sample(1'b1), .pin(hsync), .level(level));

  reg leading;

  always @(posedge clk) begin
    active  <= level == positive;
    leading <= level == positive && !active;
  end

  // The vote is deep enough to outlast the equalizing, broad and Macrovision pulses of a field.
  reg [LINE_BITS:0] interval, error;
  reg [7:0] votes;
  reg on_time, no_votes, all_votes;
  wire timed_out = interval[LINE_BITS];
  wire adopt = leading && (on_time || no_votes);
  wire unused = &error[3:0];

  always @(posedge clk) begin
    error     <= interval - {1'b0, period};
    long_line <= |period[LINE_BITS-1:11];
    on_time   <= (&error[LINE_BITS:6] || ~|error[LINE_BITS:6]) &&
                 (long_line || &error[6:4] || ~|error[6:4]);
    no_votes  <= ~|votes;
    all_votes <= &votes;
    regular   <= leading && on_time;
    irregular <= leading && !on_time;

    if (leading) interval <= 1;
    else if (!timed_out) interval <= interval + 1'b1;
    if (adopt) period <= interval[LINE_BITS-1:0];
    if (leading && !(on_time ? all_votes : no_votes)) votes <= votes + {{7{!on_time}}, 1'b1};
    if (leading) present <= 1'b1;

    if (timed_out || rst) begin
      present <= 1'b0;
      votes   <= 0;
    end
    if (rst) begin
      interval <= 0;
      period   <= 0;
    end
  end

  // The comparison takes a clock, so a half starts at 2; an odd period adds one to the second.
  reg [LINE_BITS-2:0] phase;
  reg half_ends;

  always @(posedge clk) begin
    half_ends <= phase == period[LINE_BITS-1:1] && !adopt;
    middle    <= half_ends && !second_half && !adopt;
    phase     <= phase + 1'b1;
    if (phase[4]) half_is_young <= 1'b0;

    if (adopt || half_ends || rst) begin
      phase         <= half_ends && !second_half && period[0] && !adopt ? 1 : 2;
      second_half   <= !second_half && !adopt && !rst;
      half_is_young <= 1'b1;
    end
  end

  // A pulse that is active in the middle of most lines has been taken the wrong way up.
  reg [6:0] doubts;

  always @(posedge clk) begin
    if (middle && (active || |doubts)) doubts <= doubts + {{6{!active}}, 1'b1};
    if (doubts[6] || rst) begin
      doubts   <= 0;
      positive <= !positive && !rst;
    end
    restarted <= doubts[6] || (leading && !on_time && no_votes);
  end
endmodule
