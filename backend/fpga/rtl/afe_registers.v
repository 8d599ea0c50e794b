// SPDX-License-Identifier: LGPL-2.1-or-later

// The AXI4-Lite slave. afe_grabber_regs.vh says what each register means.

`include "afe_grabber_regs.vh"

module afe_registers #(
    parameter [31:0] CAPS       = 0,
    parameter [31:0] CLOCK_HZ   = 0,
    parameter        WORD_SHIFT = 3
) (
    input wire clk,
    input wire rst,

    input  wire [11:2] awaddr,
    input  wire        awvalid,
    output reg         awready,  // And WREADY
    input  wire [31:0] wdata,
    input  wire        wvalid,
    output reg         bvalid,
    input  wire        bready,
    input  wire [11:2] araddr,
    input  wire        arvalid,
    output reg         arready,
    output reg  [31:0] rdata,
    output reg         rvalid,
    input  wire        rready,
    output reg         irq,

    input wire        h_present,
    input wire        v_present,
    input wire        stable,
    input wire        sample_clock_runs,
    input wire        busy,
    input wire [31:0] sync_lines,
    input wire [31:0] sync_frame,
    input wire [31:0] sync_hsync,
    input wire [23:0] frame_count,
    input wire [31:0] done,
    input wire [31:0] done_time,

    output reg [           31:0] now,
    output reg                   enable,
    output reg                   yuyv,
    output reg                   interlaced,
    output reg [           13:0] left,
    output reg [           13:0] last_sample,
    output reg [           13:0] top,
    output reg [           13:0] top_field2,
    output reg [           13:0] last_line,
    output reg [17-WORD_SHIFT:0] stride,
    output reg [29-WORD_SHIFT:0] size,
    output reg [            1:0] edid_enable,

    // Pulses. Address and data are still on the bus during all but the first.
    output reg       clear_queues,
    output reg       push_buffer,
    output reg       pop_result,
    output reg [1:0] write_edid
);
  // A write is decoded while it waits, and takes effect in the clock that accepts it.
  wire [11:0] write_address = {awaddr, 2'b00};
  wire writes = awvalid && wvalid && !awready && !bvalid && !rst;
  wire sets = writes && !enable && !busy;
  wire [13:0] less_one = wdata[13:0] - 1'b1;
  reg write_control, write_irq_enable, write_irq_status, write_edid_enable;
  reg set_format, set_left, set_width, set_top, set_top_field2, set_height, set_stride, set_size;

  always @(posedge clk) begin
    awready <= writes;
    bvalid  <= (awready || (bvalid && !bready)) && !rst;

    write_control     <= writes && write_address == `AFE_REG_CONTROL;
    write_irq_enable  <= writes && write_address == `AFE_REG_IRQ_ENABLE;
    write_irq_status  <= writes && write_address == `AFE_REG_IRQ_STATUS;
    push_buffer       <= writes && write_address == `AFE_REG_QUEUE;
    pop_result        <= writes && write_address == `AFE_REG_DONE_NEXT;
    write_edid_enable <= writes && write_address == `AFE_REG_EDID_ENABLE;
    write_edid[0]     <= writes && (write_address & ~12'h3ff) == `AFE_REG_EDID;
    write_edid[1]     <= writes && (write_address & ~12'h3ff) == `AFE_REG_EDID + `AFE_EDID_STEP;
    set_format        <= sets && write_address == `AFE_REG_FORMAT;
    set_left          <= sets && write_address == `AFE_REG_LEFT;
    set_width         <= sets && write_address == `AFE_REG_WIDTH;
    set_top           <= sets && write_address == `AFE_REG_TOP;
    set_top_field2    <= sets && write_address == `AFE_REG_TOP_FIELD2;
    set_height        <= sets && write_address == `AFE_REG_HEIGHT;
    set_stride        <= sets && write_address == `AFE_REG_STRIDE;
    set_size          <= sets && write_address == `AFE_REG_SIZE;
  end

  reg [1:0] irq_enable;
  reg [2:0] last_sync;
  reg sync_changed;
  reg [31:0] status, irq_status;

  always @* begin
    status                              = 0;
    status[`AFE_STATUS_HSYNC_BIT]        = h_present;
    status[`AFE_STATUS_VSYNC_BIT]        = v_present;
    status[`AFE_STATUS_STABLE_BIT]       = stable;
    status[`AFE_STATUS_SAMPLE_CLOCK_BIT] = sample_clock_runs;
    status[`AFE_STATUS_BUSY_BIT]         = busy;
    irq_status                          = 0;
    irq_status[`AFE_IRQ_DONE_BIT]        = done[`AFE_DONE_VALID_BIT];
    irq_status[`AFE_IRQ_SYNC_BIT]        = sync_changed;
  end

  always @(posedge clk) begin
    now          <= now + 1'b1;
    irq          <= |(irq_status[1:0] & irq_enable);
    last_sync    <= {h_present, v_present, stable};
    clear_queues <= (write_control && !wdata[`AFE_CONTROL_ENABLE_BIT]) || rst;

    if (write_irq_status && wdata[`AFE_IRQ_SYNC_BIT]) sync_changed <= 1'b0;
    if (last_sync != {h_present, v_present, stable}) sync_changed <= 1'b1;
    if (write_control) enable <= wdata[`AFE_CONTROL_ENABLE_BIT];
    if (write_irq_enable) irq_enable <= wdata[1:0];
    if (write_edid_enable) edid_enable <= wdata[1:0];
    if (set_format) yuyv <= wdata[`AFE_FORMAT_YUYV_BIT];
    if (set_format) interlaced <= wdata[`AFE_FORMAT_INTERLACED_BIT];
    if (set_left) left <= wdata[`AFE_WINDOW_BITS-1:0];
    if (set_width) last_sample <= less_one;
    if (set_top) top <= wdata[`AFE_WINDOW_BITS-1:0];
    if (set_top_field2) top_field2 <= wdata[`AFE_WINDOW_BITS-1:0];
    if (set_height) last_line <= less_one;
    if (set_stride) stride <= wdata[`AFE_STRIDE_BITS-1:WORD_SHIFT];
    if (set_size) size <= wdata[`AFE_SIZE_BITS-1:WORD_SHIFT];

    if (rst) begin
      {now, irq, sync_changed, enable, irq_enable, edid_enable} <= 0;
      {yuyv, interlaced, left, last_sample, top, top_field2, last_line, stride, size} <= 0;
    end
  end

  wire unused = &wdata[31:`AFE_SIZE_BITS];

  // A read likewise: each register has a flag, and the flagged one is ORed into the answer.
  wire [11:0] read_address = {araddr, 2'b00};
  reg get_id, get_caps, get_clock_hz, get_time, get_control, get_status, get_irq_enable;
  reg get_irq_status, get_lines, get_frame, get_hsync, get_sequence, get_done, get_done_time;
  reg get_edid_enable;

  always @(posedge clk) begin
    arready <= arvalid && !arready && !rvalid && !rst;
    rvalid  <= (arready || (rvalid && !rready)) && !rst;

    get_id          <= read_address == `AFE_REG_ID;
    get_caps        <= read_address == `AFE_REG_CAPS;
    get_clock_hz    <= read_address == `AFE_REG_CLOCK_HZ;
    get_time        <= read_address == `AFE_REG_TIME;
    get_control     <= read_address == `AFE_REG_CONTROL;
    get_status      <= read_address == `AFE_REG_STATUS;
    get_irq_enable  <= read_address == `AFE_REG_IRQ_ENABLE;
    get_irq_status  <= read_address == `AFE_REG_IRQ_STATUS;
    get_lines       <= read_address == `AFE_REG_SYNC_LINES;
    get_frame       <= read_address == `AFE_REG_SYNC_FRAME;
    get_hsync       <= read_address == `AFE_REG_SYNC_HSYNC;
    get_sequence    <= read_address == `AFE_REG_SEQUENCE;
    get_done        <= read_address == `AFE_REG_DONE && done[`AFE_DONE_VALID_BIT];
    get_done_time   <= read_address == `AFE_REG_DONE_TIME && done[`AFE_DONE_VALID_BIT];
    get_edid_enable <= read_address == `AFE_REG_EDID_ENABLE;

    if (arready)
      rdata <= {32{get_id}} & `AFE_ID_VALUE | {32{get_caps}} & CAPS |
               {32{get_clock_hz}} & CLOCK_HZ | {32{get_time}} & now |
               {32{get_control}} & {31'd0, enable} << `AFE_CONTROL_ENABLE_BIT |
               {32{get_status}} & status | {32{get_irq_enable}} & {30'd0, irq_enable} |
               {32{get_irq_status}} & irq_status | {32{get_lines}} & sync_lines |
               {32{get_frame}} & sync_frame | {32{get_hsync}} & sync_hsync |
               {32{get_sequence}} & {8'd0, frame_count} | {32{get_done}} & done |
               {32{get_done_time}} & done_time | {32{get_edid_enable}} & {30'd0, edid_enable};
  end
endmodule
