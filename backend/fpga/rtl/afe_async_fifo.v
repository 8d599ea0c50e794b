// SPDX-License-Identifier: LGPL-2.1-or-later

// The FIFO between the sample clock and the bus clock.
//
// The reader has no empty flag. It is told how many words have arrived, so that it can wait for a
// whole burst, and must not read more. To empty the FIFO, raise wr_rst, finish reading the words
// that had arrived by then, and hold both resets for four read clocks.

module afe_async_fifo #(
    parameter WIDTH        = 64,
    parameter ADDRESS_BITS = 10   // At least 3
) (
    input  wire             wr_clk,
    input  wire             wr_rst,       // Asynchronous, since wr_clk may have stopped
    input  wire             wr_enable,
    input  wire [WIDTH-1:0] wr_data,
    output reg              wr_overflow,  // Stays high once a word has been dropped

    input  wire                  rd_clk,
    input  wire                  rd_rst,
    output reg  [ADDRESS_BITS:0] rd_arrived,  // Since the reset; it wraps
    input  wire                  rd_enable,
    output reg  [     WIDTH-1:0] rd_data      // From the clock after rd_enable until the next
);
  localparam A = ADDRESS_BITS;

  (* no_rw_check *) reg [WIDTH-1:0] memory[0:(1<<A)-1];

  // The writer counts free space in blocks of four words, and stops when one block is left. That
  // gives the flag a clock's time, and the word at wr_count is always free to be written over.
  reg [A:0] wr_count, wr_gray;
  reg [A-1:0] rd_count;
  reg [A-1:2] rd_gray, freed;
  wire [A:0] wr_gray_seen, wr_count_seen;
  wire [A-1:2] rd_gray_seen, rd_count_seen;
  wire [A-1:2] blocks_used = wr_count[A-1:2] - freed;
  reg full;

  afe_synchronizer #(.WIDTH(A + 1)) to_reader (.clk(rd_clk), .in(wr_gray), .out(wr_gray_seen));
  afe_synchronizer #(.WIDTH(A - 2)) to_writer (.clk(wr_clk), .in(rd_gray), .out(rd_gray_seen));

  genvar i;
  generate
    for (i = 0; i <= A; i = i + 1) begin : decode_written
      assign wr_count_seen[i] = ^wr_gray_seen[A:i];
    end
    for (i = 2; i < A; i = i + 1) begin : decode_read
      assign rd_count_seen[i] = ^rd_gray_seen[A-1:i];
    end
  endgenerate

  always @(posedge wr_clk) if (wr_enable) memory[wr_count[A-1:0]] <= wr_data;

  always @(posedge wr_clk or posedge wr_rst)
    if (wr_rst) begin
      {wr_count, wr_gray, freed, full, wr_overflow} <= 0;
    end else begin
      if (wr_enable && !full) wr_count <= wr_count + 1'b1;
      if (wr_enable && full) wr_overflow <= 1'b1;
      wr_gray <= wr_count ^ (wr_count >> 1);
      freed   <= rd_count_seen;
      full    <= &blocks_used;
    end

  always @(posedge rd_clk) begin
    if (rd_enable) begin
      rd_data  <= memory[rd_count];
      rd_count <= rd_count + 1'b1;
    end
    rd_gray    <= rd_count[A-1:2] ^ (rd_count[A-1:2] >> 1);
    rd_arrived <= wr_count_seen;
    if (rd_rst) rd_count <= 0;
  end
endmodule
