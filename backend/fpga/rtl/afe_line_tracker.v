// SPDX-License-Identifier: LGPL-2.1-or-later

// Follows HSYNC or composite sync: finds its polarity and period, and marks the middle of every
// line, also where pulses are missing, displaced or doubled.
//
// A leading edge is regular if it comes one period after the edge before it. Only regular edges set
// the line's phase; between them a counter runs on.

module afe_line_tracker #(
    parameter LINE_BITS = 15  // A line lasts less than 2**LINE_BITS clocks; at least 13
) (
    input wire clk,
    input wire rst,
    input wire hsync,
    input wire changed,  // Pulses when the sync stops being stable

    output reg                 present,
    output reg                 positive,
    output reg                 active,        // The pulse, active high
    output reg [LINE_BITS-1:0] period,
    output reg [          1:0] looser,        // Long lines are allowed more jitter
    output reg                 regular,       // Pulses at a leading edge that keeps the period
    output reg                 irregular,     // Pulses at any other
    output reg                 unlocked,      // The period or the polarity has been given up
    output reg                 middle,        // Pulses as second_half rises
    output reg                 second_half,
    output reg                 half_is_young  // Within 16 clocks of the start of either half
);
  wire level;
  reg leading;

  afe_pin_filter filter (.clk(clk), .sample(1'b1), .pin(hsync), .level(level));

  always @(posedge clk) begin
    active  <= level == positive;
    leading <= level == positive && !active;
  end

  // A VSYNC without serrations is a long pause, so HSYNC is missing only after 8 of the longest
  // lines.
  localparam PAUSE_BITS = LINE_BITS + 3;
  reg [PAUSE_BITS:0] interval;
  wire timed_out = interval[PAUSE_BITS];
  wire on_time, longer;

  afe_near #(.WIDTH(PAUSE_BITS), .BITS(4), .STEP_BITS(1)) timing (
      .clk(clk), .count(interval[PAUSE_BITS-1:0]), .expected({3'd0, period}), .looser(looser),
      .near(on_time), .larger(longer)
  );

  // The period is given up after 32 lines of irregular edges, which outlasts equalizing, broad and
  // Macrovision pulses. Those make intervals shorter, so four longer ones are enough.
  // Until then it moves by one clock a line, so that no single edge can lead it astray.
  reg [5:0] misses;
  reg line_missed, interval_missed, was_longer, was_regular;
  wire searching = misses[5];

  always @(posedge clk) begin
    looser          <= {|period[LINE_BITS-1:12], |period[LINE_BITS-1:10]};
    regular         <= leading && on_time;
    irregular       <= leading && !on_time;
    interval_missed <= leading && !on_time && longer;
    was_longer      <= longer;
    line_missed     <= irregular || (line_missed && !middle && !regular);

    if (leading) interval <= 3;  // For the two clocks that the comparison takes
    else if (!timed_out) interval <= interval + 1'b1;
    if (regular) period <= period + {{LINE_BITS - 1{!was_longer}}, 1'b1};
    if (leading && searching) period <= interval[LINE_BITS-1:0];
    if (!searching) misses <= misses + {2'd0, interval_missed, 2'd0, middle && line_missed};
    if (regular && was_regular) misses <= 0;
    if (regular || irregular) was_regular <= regular;
    if (irregular || regular) present <= 1'b1;

    if (timed_out || rst) begin
      present <= 1'b0;
      misses  <= 32;
    end
    if (rst) {interval, period} <= 0;
  end

  // The comparison takes a clock, so a half starts at 2; an odd period adds one to the second.
  reg [LINE_BITS-2:0] phase;
  reg half_ends, adopted;
  wire adopt = leading && (on_time || searching);

  always @(posedge clk) begin
    adopted   <= adopt;
    half_ends <= phase == period[LINE_BITS-1:1] && !adopted;
    middle    <= half_ends && !second_half && !adopted;
    phase     <= phase + 1'b1;
    if (phase[4]) half_is_young <= 1'b0;

    if (adopted || half_ends || rst) begin
      phase         <= half_ends && !second_half && period[0] && !adopted ? 1 : 2;
      second_half   <= !second_half && !adopted && !rst;
      half_is_young <= 1'b1;
    end
  end

  // The pulse is the level that is absent from the middle of most lines. Each line that agrees
  // earns the polarity a line of credit, to be spent in the broad pulses.
  reg [5:0] credit;
  reg no_credit, full_credit, inverted;

  always @(posedge clk) begin
    no_credit   <= ~|credit;
    full_credit <= &credit;
    inverted    <= middle && active && no_credit && !searching;
    unlocked    <= searching || inverted;
    if (middle && !(active ? no_credit : full_credit)) credit <= credit + {{5{active}}, 1'b1};
    if (searching || changed) credit <= 0;
    if (inverted) positive <= !positive;
    if (rst) positive <= 1'b0;
  end
endmodule
