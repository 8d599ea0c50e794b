// SPDX-License-Identifier: LGPL-2.1-or-later

// Lays a frame out in its buffer, as a series of bursts.
//
// A burst stays within one row and one aligned block of 16 words, so it never crosses 4 KiB, and
// suits AXI3 too. It is issued only when all its words are in the FIFO, so a sample clock that
// stops cannot leave it unfinished, and only when it ends within the buffer's size.
//
// Addresses and sizes are in words. The settings are constant while "busy".

module afe_frame_writer #(
    parameter WORD_SHIFT = 3,  // log2 of the bytes in a word
    parameter FIFO_BITS  = 10
) (
    input wire clk,
    input wire rst,

    input wire                   enable,
    input wire                   interlaced,
    input wire [           13:0] last_word,   // The words in a row, less 1
    input wire [           13:0] last_line,   // The lines in a field, less 1
    input wire [17-WORD_SHIFT:0] stride,
    input wire [29-WORD_SHIFT:0] size,

    input  wire                   frame_waits,
    input  wire [31-WORD_SHIFT:0] buffer,
    output wire                   frame_taken,
    input  wire                   flush,
    input  wire [    FIFO_BITS:0] arrived,

    output reg                    burst_valid,    // Pulses
    output reg  [31-WORD_SHIFT:0] burst_address,  // These two then hold until burst_ready
    output reg  [            3:0] burst_last,     // Its words, less 1
    input  wire                   burst_ready,
    input  wire                   bus_idle,
    input  wire                   bus_error,

    output wire busy,
    output reg  too_large,   // These two last until the frame is done
    output reg  bus_failed,
    output reg  done         // Pulses, unless "enable" fell meanwhile
);
  localparam OFFSET_BITS = 31 - WORD_SHIFT;
  localparam STEP_BITS = 19 - WORD_SHIFT;

  localparam IDLE = 0, LOCATE = 1, MEASURE = 2, PREPARE = 3, ADVANCE = 4, CHECK = 5, ISSUE = 6;
  localparam END_ROW = 7, SKIP = 8, FINISH = 9, STATES = 10;
  localparam [STATES-1:0] TO = 1;
  reg [STATES-1:0] state;  // One-hot

  reg [31-WORD_SHIFT:0] base;
  reg [OFFSET_BITS-1:0] offset;
  reg [STEP_BITS-1:0] gap, step;
  reg [13:0] words_left;  // Less 1
  reg [13:0] line;
  reg [FIFO_BITS:0] claimed;
  reg row_ends, at_last_line, field2_follows, fits, has_arrived, abandoned;

  wire [FIFO_BITS:0] spare = arrived - claimed;
  wire [3:0] block_left = ~burst_address[3:0];
  wire [STEP_BITS-1:0] pitch = interlaced ? {stride, 1'b0} : {1'b0, stride};
  wire issue = state[ISSUE] && fits && has_arrived && !flush;

  assign frame_taken = state[IDLE] && frame_waits && enable;
  assign busy = !state[IDLE];

  always @(posedge clk) begin
    gap          <= pitch + ~{{STEP_BITS - 14{1'b0}}, last_word};
    at_last_line <= line == last_line;
    fits         <= offset <= {1'b0, size};
    has_arrived  <= !spare[FIFO_BITS];
    burst_valid  <= issue;
    done         <= state[FINISH] && bus_idle && !abandoned && enable;
    if (!enable) abandoned <= 1'b1;
    if (bus_error) bus_failed <= 1'b1;
    if (state[ADVANCE] || state[SKIP])
      offset <= offset + {12'd0, step} + {{OFFSET_BITS - 1{1'b0}}, state[ADVANCE]};

    if (state[IDLE]) begin
      base           <= buffer;
      offset         <= 0;
      line           <= 0;
      words_left     <= last_word;
      field2_follows <= interlaced;
      {too_large, bus_failed, abandoned} <= 0;
      if (flush) claimed <= 0;
      if (frame_taken) state <= TO << LOCATE;
    end
    if (state[LOCATE] && burst_ready) begin
      burst_address <= base + {1'b0, offset};
      state         <= TO << MEASURE;
    end
    if (state[MEASURE]) begin
      row_ends <= words_left[13:4] == 0 && words_left[3:0] <= block_left;
      state    <= TO << PREPARE;
    end
    if (state[PREPARE]) begin
      burst_last <= row_ends ? words_left[3:0] : block_left;
      step       <= {{STEP_BITS - 4{1'b0}}, row_ends ? words_left[3:0] : block_left};
      state      <= TO << ADVANCE;
    end
    if (state[ADVANCE]) begin
      words_left <= words_left + ~{10'd0, burst_last};
      claimed    <= claimed - ~{{FIFO_BITS - 3{1'b0}}, burst_last};
      state      <= TO << CHECK;
    end
    if (state[CHECK]) state <= TO << ISSUE;
    if (state[ISSUE]) begin
      if (issue) state <= TO << (row_ends ? END_ROW : LOCATE);
      if (!fits) too_large <= 1'b1;
      if (flush) state <= TO << FINISH;
    end
    if (state[END_ROW]) begin
      words_left <= last_word;
      line       <= line + 1'b1;
      step       <= gap;
      state      <= TO << (at_last_line && !field2_follows ? FINISH : SKIP);
      if (at_last_line) begin
        line           <= 0;
        offset         <= 0;
        step           <= {1'b0, stride};
        field2_follows <= 1'b0;
      end
    end
    if (state[SKIP]) state <= TO << LOCATE;
    if (state[FINISH] && bus_idle) state <= TO << IDLE;

    if (rst) begin
      state <= TO << IDLE;
      {burst_valid, done} <= 0;
    end
  end
endmodule
