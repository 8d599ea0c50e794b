// SPDX-License-Identifier: LGPL-2.1-or-later

// Drives the handshakes of AXI4's three write channels. A burst's data comes straight from the
// FIFO's output register, and follows the burst before it without a gap.

module afe_axi_bursts (
    input wire clk,
    input wire rst,

    input  wire       burst_valid,  // Pulses, only after burst_ready
    input  wire [3:0] burst_last,
    output wire       burst_ready,
    output wire       idle,         // Every burst has been answered
    output reg        error,        // Pulses
    output wire       fifo_read,

    output reg  awvalid,
    input  wire awready,
    output reg  wvalid,
    output reg  wlast,
    input  wire wready,
    input  wire bvalid,
    input  wire bfailed
);
  reg queued, reading, reading_last, answered, none_open;
  reg [3:0] reads_left;  // Less 1
  reg [4:0] open_bursts;

  wire moves = !wvalid || wready;
  wire loads = !reading || (reading_last && moves);

  assign fifo_read = reading && moves;
  assign burst_ready = !burst_valid && !awvalid && !queued && !open_bursts[4];
  assign idle = !burst_valid && none_open;

  always @(posedge clk) begin
    awvalid <= burst_valid || (awvalid && !awready);
    queued  <= burst_valid || (queued && !loads);

    if (loads) begin
      reading      <= queued;
      reads_left   <= burst_last;
      reading_last <= burst_last == 0;
    end else if (moves) begin
      reads_left   <= reads_left - 1'b1;
      reading_last <= reads_left == 1;
    end
    if (moves) begin
      wvalid <= reading;
      wlast  <= reading_last;
    end

    answered  <= bvalid;
    error     <= bvalid && bfailed;
    none_open <= open_bursts == 0 && !burst_valid;
    if (burst_valid != answered) open_bursts <= open_bursts + {{4{answered}}, 1'b1};

    if (rst) {awvalid, queued, reading, wvalid, answered, error, open_bursts} <= 0;
  end
endmodule
