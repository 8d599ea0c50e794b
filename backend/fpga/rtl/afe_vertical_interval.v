// SPDX-License-Identifier: LGPL-2.1-or-later

// Finds the lines around VSYNC in which composite sync is irregular, and coasts the PLL over them.
// COAST has to cover every half-line pulse, so it rises ahead of VSYNC. Outside VSYNC, a line
// without a pulse is a fault.

module afe_vertical_interval #(
    parameter POST_LINES = 4  // After VSYNC and the last irregular pulse; 1 to 15
) (
    input wire clk,
    input wire rst,

    input wire regular,
    input wire irregular,
    input wire middle,
    input wire h_active,
    input wire v_active,
    input wire v_first,
    input wire vsync_starts,
    input wire near_end,
    input wire stable,

    output reg disturbed,
    output reg coast,
    output reg pulse_missed,  // Pulses after a line that had neither HSYNC nor VSYNC
    output reg silent         // After three such lines in a row
);
  reg [3:0] lines_left;
  reg expected, was_irregular, composite;

  always @(posedge clk) begin
    disturbed <= |lines_left || v_active;
    if (middle && |lines_left) lines_left <= lines_left - 1'b1;
    if (irregular || v_active || rst) lines_left <= POST_LINES[3:0];

    if (near_end) expected <= 1'b1;
    if ((v_active && disturbed) || !stable) expected <= 1'b0;
    if (irregular || (middle && h_active)) was_irregular <= 1'b1;
    if (vsync_starts || rst) begin
      composite     <= was_irregular;
      was_irregular <= 1'b0;
    end

    coast <= stable && composite && (expected || disturbed);
  end

  reg [2:0] empty_middles;

  always @(posedge clk) begin
    pulse_missed <= middle && empty_middles[0];
    if (middle) {silent, empty_middles} <= {empty_middles, 1'b1};
    if (regular || irregular || v_first || rst) {silent, empty_middles} <= 0;
  end
endmodule
