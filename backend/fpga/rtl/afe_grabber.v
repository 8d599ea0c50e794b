// SPDX-License-Identifier: LGPL-2.1-or-later

// The reference grabber: from a front end's pins to frames in memory. docs/fpga.md says how to
// wire it, and afe_grabber_regs.vh how to drive it.

`include "afe_grabber_regs.vh"

module afe_grabber #(
    parameter CLOCK_HZ         = 100000000,  // Of aclk; at least 20 MHz
    parameter SAMPLES          = 1,          // For each sample clock: 2 on the 48-bit bus
    parameter AXI_BITS         = 64,         // Or 128
    parameter FIFO_WORDS       = 1024,       // A power of two, from 64
    parameter HSOUT_RISING     = 0,          // Sample 0 is at HSOUT's rising edge, not its falling
    parameter SEPARATOR        = 0,          // Take VSYNC from composite sync while "vsync" is idle
    parameter COAST            = 0,          // Drive "coast"
    parameter PRE_COAST_LINES  = 4,
    parameter POST_COAST_LINES = 4,          // 1 to 15
    parameter DDC_PORTS        = 2           // EDID responders, 0 to 2
) (
    input  wire aclk,
    input  wire aresetn,  // Low for at least 16 clocks
    output wire irq,

    input  wire [11:0] s_axi_awaddr,
    input  wire        s_axi_awvalid,
    output wire        s_axi_awready,
    input  wire [31:0] s_axi_wdata,
    input  wire [ 3:0] s_axi_wstrb,
    input  wire        s_axi_wvalid,
    output wire        s_axi_wready,
    output wire [ 1:0] s_axi_bresp,
    output wire        s_axi_bvalid,
    input  wire        s_axi_bready,
    input  wire [11:0] s_axi_araddr,
    input  wire        s_axi_arvalid,
    output wire        s_axi_arready,
    output wire [31:0] s_axi_rdata,
    output wire [ 1:0] s_axi_rresp,
    output wire        s_axi_rvalid,
    input  wire        s_axi_rready,

    output wire [          31:0] m_axi_awaddr,
    output wire [           7:0] m_axi_awlen,
    output wire [           2:0] m_axi_awsize,
    output wire [           1:0] m_axi_awburst,
    output wire [           3:0] m_axi_awcache,
    output wire [           2:0] m_axi_awprot,
    output wire                  m_axi_awvalid,
    input  wire                  m_axi_awready,
    output wire [  AXI_BITS-1:0] m_axi_wdata,
    output wire [AXI_BITS/8-1:0] m_axi_wstrb,
    output wire                  m_axi_wlast,
    output wire                  m_axi_wvalid,
    input  wire                  m_axi_wready,
    input  wire [           1:0] m_axi_bresp,
    input  wire                  m_axi_bvalid,
    output wire                  m_axi_bready,

    // Latched on sample_clk's rising edge. Of two samples, the earlier is in the low byte.
    input wire                 sample_clk,
    input wire                 hsout,
    input wire [8*SAMPLES-1:0] red,
    input wire [8*SAMPLES-1:0] green,
    input wire [8*SAMPLES-1:0] blue,

    input  wire hsync,   // Asynchronous, of either polarity
    input  wire vsync,
    output wire coast,   // Active high
    output reg  invert,  // For alternate sampling: high in frames with an odd sequence number

    input  wire [1:0] ddc_scl,
    input  wire [1:0] ddc_sda,
    output wire [1:0] ddc_sda_low  // Pull SDA low while this is high
);
  localparam WORD_SHIFT = $clog2(AXI_BITS / 8);
  localparam FIFO_BITS = $clog2(FIFO_WORDS);
  localparam QUEUE_BITS = 4;
  localparam CAPS = AXI_BITS / 8 << `AFE_CAPS_WORD_BYTES_LSB | SAMPLES << `AFE_CAPS_SAMPLES_LSB |
                    DDC_PORTS << `AFE_CAPS_DDC_PORTS_LSB |
                    1 << QUEUE_BITS << `AFE_CAPS_QUEUE_DEPTH_LSB;

  // Verilog has no way to refuse a parameter but to name a module that does not exist.
  generate
    if (CLOCK_HZ < 20000000 || SAMPLES < 1 || SAMPLES > 2 || (AXI_BITS != 64 && AXI_BITS != 128) ||
        FIFO_WORDS < 64 || FIFO_WORDS != 1 << FIFO_BITS || DDC_PORTS < 0 || DDC_PORTS > 2 ||
        PRE_COAST_LINES < 0 || POST_COAST_LINES < 1 || POST_COAST_LINES > 15) begin : refuse
      afe_grabber_has_a_parameter_out_of_range see_the_comments_on_the_parameters ();
    end
  endgenerate

  wire rst = !aresetn;
  wire enable, yuyv, interlaced, clear_queues, push_buffer, pop_result;
  wire [13:0] left, last_sample, top, top_field2, last_line, line;
  wire [17-WORD_SHIFT:0] stride;
  wire [29-WORD_SHIFT:0] size;
  wire [31:0] now, sync_lines, sync_frame, sync_hsync, done, done_time;
  wire [23:0] frame_count, frame_number;
  wire [1:0] edid_enable, write_edid;
  wire h_present, v_present, stable, middle, pulse_missed, in_vsync, vsync_starts;
  wire field_starts, field2;
  wire sample_clock_runs, line_wanted, line_taken, line_was_bad, fifo_overflowed, fifo_read;
  wire buffer_ready, frame_waits, frame_taken, busy, too_large;
  wire flush, bad_sync, bad_line, overflow, bad_size;
  wire [FIFO_BITS:0] arrived;

  afe_registers #(.CAPS(CAPS), .CLOCK_HZ(CLOCK_HZ), .WORD_SHIFT(WORD_SHIFT)) registers (
      .clk(aclk), .rst(rst),
      .awaddr(s_axi_awaddr[11:2]), .awvalid(s_axi_awvalid), .awready(s_axi_awready),
      .wdata(s_axi_wdata), .wvalid(s_axi_wvalid), .bvalid(s_axi_bvalid), .bready(s_axi_bready),
      .araddr(s_axi_araddr[11:2]), .arvalid(s_axi_arvalid), .arready(s_axi_arready),
      .rdata(s_axi_rdata), .rvalid(s_axi_rvalid), .rready(s_axi_rready), .irq(irq),
      .h_present(h_present), .v_present(v_present), .stable(stable),
      .sample_clock_runs(sample_clock_runs), .busy(busy),
      .sync_lines(sync_lines), .sync_frame(sync_frame), .sync_hsync(sync_hsync),
      .frame_count(frame_count), .done(done), .done_time(done_time),
      .now(now), .enable(enable), .yuyv(yuyv), .interlaced(interlaced),
      .left(left), .last_sample(last_sample), .top(top), .top_field2(top_field2),
      .last_line(last_line), .stride(stride), .size(size), .edid_enable(edid_enable),
      .clear_queues(clear_queues), .push_buffer(push_buffer), .pop_result(pop_result),
      .write_edid(write_edid)
  );

  assign s_axi_wready = s_axi_awready;
  assign s_axi_bresp = 2'b00;
  assign s_axi_rresp = 2'b00;

  afe_sync #(
      .CLOCK_HZ(CLOCK_HZ), .SEPARATOR(SEPARATOR), .COAST(COAST),
      .PRE_COAST_LINES(PRE_COAST_LINES), .POST_COAST_LINES(POST_COAST_LINES)
  ) sync (
      .clk(aclk), .rst(rst), .hsync(hsync), .vsync(vsync), .coast(coast),
      .h_present(h_present), .v_present(v_present), .stable(stable),
      .sync_lines(sync_lines), .sync_frame(sync_frame), .sync_hsync(sync_hsync),
      .middle(middle), .pulse_missed(pulse_missed), .in_vsync(in_vsync),
      .vsync_starts(vsync_starts), .field_starts(field_starts), .field2(field2), .line(line)
  );

  afe_frame_control control (
      .clk(aclk), .rst(rst),
      .enable(enable), .interlaced(interlaced), .top(top), .top_field2(top_field2),
      .last_line(last_line),
      .stable(stable), .middle(middle), .pulse_missed(pulse_missed), .field_starts(field_starts),
      .field2(field2), .line(line),
      .sample_clock_runs(sample_clock_runs), .line_wanted(line_wanted), .line_taken(line_taken),
      .line_was_bad(line_was_bad), .fifo_overflowed(fifo_overflowed),
      .buffer_ready(buffer_ready), .frame_waits(frame_waits), .frame_number(frame_number),
      .frame_taken(frame_taken), .writer_busy(busy), .too_large(too_large),
      .frame_count(frame_count), .flush(flush), .bad_sync(bad_sync), .bad_line(bad_line),
      .overflow(overflow), .bad_size(bad_size)
  );

  always @(posedge aclk) if (vsync_starts || !enable) invert <= frame_count[0] && enable;

  // An HSOUT that starts lines as it rises may be missing while the PLL coasts. Without our COAST, a
  // board may use VSYNC for that.
  reg freewheel;

  always @(posedge aclk) freewheel <= HSOUT_RISING != 0 && (COAST != 0 ? coast : in_vsync);

  afe_sampler #(
      .CLOCK_HZ(CLOCK_HZ), .SAMPLES(SAMPLES), .HSOUT_RISING(HSOUT_RISING), .WORD_BITS(AXI_BITS),
      .FIFO_BITS(FIFO_BITS)
  ) sampler (
      .sample_clk(sample_clk), .hsout(hsout), .red(red), .green(green), .blue(blue),
      .clk(aclk), .rst(rst), .yuyv(yuyv), .left(left), .last_sample(last_sample),
      .flush(flush), .line_wanted(line_wanted), .freewheel(freewheel),
      .sample_clock_runs(sample_clock_runs), .line_taken(line_taken), .line_was_bad(line_was_bad),
      .overflowed(fifo_overflowed),
      .reader_idle(!busy), .arrived(arrived), .read(fifo_read), .word(m_axi_wdata)
  );

  afe_dma #(.WORD_SHIFT(WORD_SHIFT), .FIFO_BITS(FIFO_BITS), .QUEUE_BITS(QUEUE_BITS)) dma (
      .clk(aclk), .rst(rst),
      .enable(enable), .yuyv(yuyv), .interlaced(interlaced), .last_sample(last_sample),
      .last_line(last_line), .stride(stride), .size(size), .now(now),
      .clear_queues(clear_queues), .push_buffer(push_buffer),
      .new_buffer(s_axi_wdata[31:WORD_SHIFT]), .pop_result(pop_result), .done(done),
      .done_time(done_time),
      .buffer_ready(buffer_ready), .frame_waits(frame_waits), .frame_number(frame_number),
      .frame_taken(frame_taken), .busy(busy), .too_large(too_large), .flush(flush),
      .bad_sync(bad_sync), .bad_line(bad_line), .overflow(overflow), .bad_size(bad_size),
      .arrived(arrived), .fifo_read(fifo_read),
      .awaddr(m_axi_awaddr), .awlen(m_axi_awlen), .awvalid(m_axi_awvalid),
      .awready(m_axi_awready), .wlast(m_axi_wlast), .wvalid(m_axi_wvalid), .wready(m_axi_wready),
      .bvalid(m_axi_bvalid), .bfailed(m_axi_bresp[1])
  );

  assign m_axi_awsize = WORD_SHIFT[2:0];
  assign m_axi_awburst = 2'b01;  // Incrementing
  assign m_axi_awcache = 4'b0010;  // Not bufferable, so that an answer means the data is in memory
  assign m_axi_awprot = 3'b010;  // Non-secure data
  assign m_axi_wstrb = {AXI_BITS / 8{1'b1}};
  assign m_axi_bready = 1'b1;

  // The DDC pins are sampled every 100 to 200 ns.
  localparam [31:0] DDC_SAMPLE_MASK = (1 << $clog2(CLOCK_HZ / 10000000)) - 1;
  reg ddc_sample;

  always @(posedge aclk) ddc_sample <= (now & DDC_SAMPLE_MASK) == 0;

  genvar i;
  generate
    for (i = 0; i < 2; i = i + 1) begin : ddc
      if (i < DDC_PORTS) begin : fitted
        afe_edid edid (
            .clk(aclk), .rst(rst), .sample(ddc_sample), .enable(edid_enable[i]),
            .write(write_edid[i]), .write_offset(s_axi_awaddr[9:2]), .write_byte(s_axi_wdata[7:0]),
            .scl_pin(ddc_scl[i]), .sda_pin(ddc_sda[i]), .sda_low(ddc_sda_low[i])
        );
      end else begin : left_out
        wire unused = &{ddc_sample, edid_enable[i], write_edid[i], ddc_scl[i], ddc_sda[i]};

        assign ddc_sda_low[i] = 1'b0;
      end
    end
  endgenerate

  wire unused = &{s_axi_awaddr[1:0], s_axi_araddr[1:0], s_axi_wstrb, m_axi_bresp[0]};
endmodule
