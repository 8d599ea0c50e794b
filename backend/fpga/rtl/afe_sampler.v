// SPDX-License-Identifier: LGPL-2.1-or-later

// The way from the pixel bus into the bus clock's domain. Every clock crossing is in here, and all
// ports but the first five are on the bus clock.

module afe_sampler #(
    parameter CLOCK_HZ     = 100000000,
    parameter SAMPLES      = 1,
    parameter HSOUT_RISING = 0,
    parameter WORD_BITS    = 64,
    parameter FIFO_BITS    = 10
) (
    input wire                 sample_clk,
    input wire                 hsout,
    input wire [8*SAMPLES-1:0] red,
    input wire [8*SAMPLES-1:0] green,
    input wire [8*SAMPLES-1:0] blue,

    input wire clk,
    input wire rst,

    // These cross without a synchronizer. They change only during a flush.
    input wire        yuyv,
    input wire [13:0] left,
    input wire [13:0] last_sample,

    input  wire flush,
    input  wire line_wanted,
    input  wire freewheel,
    output wire sample_clock_runs,
    output wire line_taken,
    output wire line_was_bad,
    output wire overflowed,

    input  wire                 reader_idle,
    output wire [  FIFO_BITS:0] arrived,
    input  wire                 read,
    output wire [WORD_BITS-1:0] word
);
  // At least 1.2 us, which is six periods of the slowest sample clock.
  afe_clock_watchdog #(.TIMEOUT_BITS($clog2(CLOCK_HZ / 800000))) watchdog (
      .clk(clk), .rst(rst), .watched_clk(sample_clk), .running(sample_clock_runs)
  );

  // The reset begins without a sample clock, and ends in step with it.
  reg flushing, reader_rst;
  (* ASYNC_REG = "TRUE" *) reg metastable, sample_rst;

  always @(posedge clk) begin
    flushing   <= flush;
    reader_rst <= flush && reader_idle;
  end

  always @(posedge sample_clk or posedge flushing)
    if (flushing) {sample_rst, metastable} <= 2'b11;
    else {sample_rst, metastable} <= {metastable, 1'b0};

  wire wanted, freewheeling, taken, bad, overflow, cut_valid, cut_last, packed_valid;
  wire [24*SAMPLES-1:0] samples, cut_samples;
  wire [WORD_BITS-1:0] packed_word;

  afe_synchronizer #(.WIDTH(2)) requests (
      .clk(sample_clk), .in({line_wanted, freewheel}), .out({wanted, freewheeling})
  );
  afe_synchronizer #(.WIDTH(3)) reports (
      .clk(clk), .in({taken, bad, overflow}), .out({line_taken, line_was_bad, overflowed})
  );

  genvar i;
  generate
    for (i = 0; i < SAMPLES; i = i + 1) begin : sample
      assign samples[24*i+:24] = {red[8*i+:8], green[8*i+:8], blue[8*i+:8]};
    end
  endgenerate

  afe_line_capture #(.SAMPLES(SAMPLES), .HSOUT_RISING(HSOUT_RISING)) capture (
      .clk(sample_clk), .rst(sample_rst), .hsout(hsout), .samples(samples),
      .left(left), .last_sample(last_sample), .wanted(wanted), .freewheel(freewheeling),
      .taken(taken), .bad(bad),
      .out_valid(cut_valid), .out_last(cut_last), .out_samples(cut_samples)
  );

  afe_packer #(.SAMPLES(SAMPLES), .WORD_BITS(WORD_BITS)) packer (
      .clk(sample_clk), .rst(sample_rst), .yuyv(yuyv),
      .in_valid(cut_valid), .in_last(cut_last), .in_samples(cut_samples),
      .out_valid(packed_valid), .out_word(packed_word)
  );

  afe_async_fifo #(.WIDTH(WORD_BITS), .ADDRESS_BITS(FIFO_BITS)) fifo (
      .wr_clk(sample_clk), .wr_rst(sample_rst), .wr_enable(packed_valid), .wr_data(packed_word),
      .wr_overflow(overflow),
      .rd_clk(clk), .rd_rst(reader_rst), .rd_arrived(arrived), .rd_enable(read), .rd_data(word)
  );
endmodule
