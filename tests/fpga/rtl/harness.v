// SPDX-License-Identifier: LGPL-2.1-or-later

// Lets the grabber be routed on a chip with few pins. Each port has a flip-flop, as it would have
// in a bus interconnect, so the paths through the ports are timed and none is optimized away.

module harness #(
    parameter SAMPLES      = 2,
    parameter AXI_BITS     = 64,
    parameter FIFO_WORDS   = 1024,
    parameter HSOUT_RISING = 0,
    parameter SEPARATOR    = 0,
    parameter COAST        = 0
) (
    input  wire aclk,
    input  wire serial_in,
    output wire serial_out,

    input wire                 sample_clk,
    input wire                 hsout,
    input wire [8*SAMPLES-1:0] red,
    input wire [8*SAMPLES-1:0] green,
    input wire [8*SAMPLES-1:0] blue
);
  localparam INPUTS = 77;
  localparam OUTPUTS = 102 + AXI_BITS + AXI_BITS / 8;

  reg [INPUTS-1:0] i;
  wire [OUTPUTS-1:0] o;
  reg [OUTPUTS-1:0] signature;

  always @(posedge aclk) begin
    i         <= {i[INPUTS-2:0], serial_in};
    signature <= signature << 1 ^ o;
  end

  assign serial_out = signature[OUTPUTS-1];

  afe_grabber #(
      .SAMPLES(SAMPLES), .AXI_BITS(AXI_BITS), .FIFO_WORDS(FIFO_WORDS),
      .HSOUT_RISING(HSOUT_RISING), .SEPARATOR(SEPARATOR), .COAST(COAST)
  ) grabber (
      .aclk(aclk), .aresetn(i[76]), .irq(o[0]),
      .s_axi_awaddr(i[11:0]), .s_axi_awvalid(i[12]), .s_axi_awready(o[1]),
      .s_axi_wdata(i[44:13]), .s_axi_wstrb(i[48:45]), .s_axi_wvalid(i[49]), .s_axi_wready(o[2]),
      .s_axi_bresp(o[4:3]), .s_axi_bvalid(o[5]), .s_axi_bready(i[50]),
      .s_axi_araddr(i[62:51]), .s_axi_arvalid(i[63]), .s_axi_arready(o[6]),
      .s_axi_rdata(o[38:7]), .s_axi_rresp(o[40:39]), .s_axi_rvalid(o[41]), .s_axi_rready(i[64]),
      .m_axi_awaddr(o[73:42]), .m_axi_awlen(o[81:74]), .m_axi_awsize(o[84:82]),
      .m_axi_awburst(o[86:85]), .m_axi_awcache(o[90:87]), .m_axi_awprot(o[93:91]),
      .m_axi_awvalid(o[94]), .m_axi_awready(i[65]),
      .m_axi_wdata(o[102+:AXI_BITS]), .m_axi_wstrb(o[102+AXI_BITS+:AXI_BITS/8]),
      .m_axi_wlast(o[95]), .m_axi_wvalid(o[96]), .m_axi_wready(i[66]),
      .m_axi_bresp(i[68:67]), .m_axi_bvalid(i[69]), .m_axi_bready(o[97]),
      .sample_clk(sample_clk), .hsout(hsout), .red(red), .green(green), .blue(blue),
      .hsync(i[70]), .vsync(i[71]), .coast(o[98]), .invert(o[99]),
      .ddc_scl(i[73:72]), .ddc_sda(i[75:74]), .ddc_sda_low(o[101:100])
  );
endmodule
