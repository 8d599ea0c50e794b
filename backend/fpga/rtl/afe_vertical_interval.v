// SPDX-License-Identifier: LGPL-2.1-or-later

// Finds the lines around VSYNC in which composite sync is irregular, and coasts the PLL over them.
// COAST has to rise before the first equalizing pulse (FMS9874A data sheet, "COAST"), so its start
// is predicted from the length of the field before.

module afe_vertical_interval #(
    parameter PRE_LINES  = 4,  // Before VSYNC
    parameter POST_LINES = 4   // After VSYNC and the last irregular pulse; 1 to 15
) (
    input wire clk,
    input wire rst,

    input wire        regular,
    input wire        irregular,
    input wire        middle,
    input wire        separated,
    input wire        v_active,
    input wire        field_ends,
    input wire [13:0] line,
    input wire        stable,

    output reg disturbed,
    output reg pulse_missed,  // Pulses after a line that had neither HSYNC nor VSYNC
    output reg coast
);
  reg [3:0] lines_left;
  reg [13:0] first_line;
  reg at_first_line, expected, was_irregular, composite, had_pulse;

  always @(posedge clk) begin
    disturbed <= |lines_left;
    if (middle && disturbed) lines_left <= lines_left - 1'b1;
    if (irregular || v_active || rst) lines_left <= POST_LINES[3:0];

    pulse_missed <= middle && !had_pulse;
    had_pulse    <= regular || irregular || v_active || (had_pulse && !middle);

    at_first_line <= line == first_line;
    if (at_first_line) expected <= 1'b1;
    if ((v_active && disturbed) || !stable) expected <= 1'b0;
    if (irregular) was_irregular <= 1'b1;
    if (field_ends) begin
      first_line    <= line - PRE_LINES[13:0];
      composite     <= was_irregular || separated;
      was_irregular <= 1'b0;
    end

    coast <= stable && composite && (expected || disturbed);
  end
endmodule
