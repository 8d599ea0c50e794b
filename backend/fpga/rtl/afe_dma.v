// SPDX-License-Identifier: LGPL-2.1-or-later

// Takes buffers from one queue, fills them from the FIFO, and puts the results in another.

`include "afe_grabber_regs.vh"

module afe_dma #(
    parameter WORD_SHIFT = 3,
    parameter FIFO_BITS  = 10,
    parameter QUEUE_BITS = 4
) (
    input wire clk,
    input wire rst,

    input wire                   enable,
    input wire                   yuyv,
    input wire                   interlaced,
    input wire [           13:0] last_sample,
    input wire [           13:0] last_line,
    input wire [17-WORD_SHIFT:0] stride,
    input wire [29-WORD_SHIFT:0] size,
    input wire [           31:0] now,

    input  wire                   clear_queues,
    input  wire                   push_buffer,
    input  wire [31-WORD_SHIFT:0] new_buffer,
    input  wire                   pop_result,
    output reg  [           31:0] done,          // These two as the registers of the same names
    output wire [           31:0] done_time,

    output wire        buffer_ready,
    input  wire        frame_waits,
    input  wire [23:0] frame_number,
    output wire        frame_taken,
    output wire        busy,
    output wire        too_large,
    input  wire        flush,
    input  wire        bad_sync,
    input  wire        bad_line,
    input  wire        overflow,
    input  wire        bad_size,

    input  wire [FIFO_BITS:0] arrived,
    output wire               fifo_read,

    output wire [31:0] awaddr,
    output wire [ 7:0] awlen,
    output wire        awvalid,
    input  wire        awready,
    output wire        wlast,
    output wire        wvalid,
    input  wire        wready,
    input  wire        bvalid,
    input  wire        bfailed
);
  wire [31-WORD_SHIFT:0] buffer, burst_address;
  wire [3:0] burst_last;
  wire burst_valid, burst_ready, bus_idle, bus_error, bus_failed, frame_done, has_result;
  wire [27:0] result;
  reg [13:0] last_word;
  reg [23:0] number;

  always @(posedge clk) begin
    last_word <= yuyv ? last_sample >> WORD_SHIFT - 1 : last_sample >> WORD_SHIFT - 2;
    if (!busy) number <= frame_number;
  end

  afe_queue #(.WIDTH(32 - WORD_SHIFT), .ADDRESS_BITS(QUEUE_BITS)) buffers (
      .clk(clk), .clear(clear_queues), .push(push_buffer), .in(new_buffer),
      .valid(buffer_ready), .head(buffer), .pop(frame_taken)
  );

  afe_frame_writer #(.WORD_SHIFT(WORD_SHIFT), .FIFO_BITS(FIFO_BITS)) writer (
      .clk(clk), .rst(rst),
      .enable(enable), .interlaced(interlaced), .last_word(last_word), .last_line(last_line),
      .stride(stride), .size(size),
      .frame_waits(frame_waits && buffer_ready), .buffer(buffer), .frame_taken(frame_taken),
      .flush(flush), .arrived(arrived),
      .burst_valid(burst_valid), .burst_address(burst_address), .burst_last(burst_last),
      .burst_ready(burst_ready), .bus_idle(bus_idle), .bus_error(bus_error),
      .busy(busy), .too_large(too_large), .bus_failed(bus_failed), .done(frame_done)
  );

  afe_axi_bursts bursts (
      .clk(clk), .rst(rst),
      .burst_valid(burst_valid), .burst_last(burst_last), .burst_ready(burst_ready),
      .idle(bus_idle), .error(bus_error), .fifo_read(fifo_read),
      .awvalid(awvalid), .awready(awready), .wvalid(wvalid), .wlast(wlast), .wready(wready),
      .bvalid(bvalid), .bfailed(bfailed)
  );

  assign awaddr = {burst_address, {WORD_SHIFT{1'b0}}};
  assign awlen  = {4'd0, burst_last};

  afe_queue #(.WIDTH(60), .ADDRESS_BITS(QUEUE_BITS)) results (
      .clk(clk), .clear(clear_queues), .push(frame_done),
      .in({now, bus_failed || bad_size, overflow, bad_line, bad_sync, number}),
      .valid(has_result), .head({done_time, result}), .pop(pop_result)
  );

  always @* begin
    done = 0;
    done[`AFE_DONE_SEQUENCE_LSB+:`AFE_DONE_SEQUENCE_BITS] = result[23:0];
    done[`AFE_DONE_BAD_SYNC_BIT] = result[24];
    done[`AFE_DONE_BAD_LINE_BIT] = result[25];
    done[`AFE_DONE_OVERFLOW_BIT] = result[26];
    done[`AFE_DONE_BAD_WRITE_BIT] = result[27];
    done[`AFE_DONE_VALID_BIT] = has_result;
  end
endmodule
