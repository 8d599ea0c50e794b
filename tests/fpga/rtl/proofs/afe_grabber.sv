// SPDX-License-Identifier: LGPL-2.1-or-later

// What the grabber promises at its two AXI ports, whatever the syncs, the samples and the software
// do. The rules are those of the AMBA AXI specification, chapter A3. Those that count beats and
// bursts are in afe_axi_bursts.sv.

// The proof needs a reset of only two clocks, and allows another at any time.
reg was_reset = 1'b0, was_running = 1'b1;

always @(posedge aclk) {was_reset, was_running} <= {rst, !was_reset};
always @* if ($initstate || (was_reset && was_running)) assume (rst);

wire running = !rst && !was_reset;

// A channel that offers something keeps offering it, unchanged, until it is taken.
`define HOLDS(verb, valid, ready, payload) \
  always @(posedge aclk) \
    if (running && $past(valid && !ready)) verb (valid && $stable(payload));

`HOLDS(assume, s_axi_awvalid, s_axi_awready, s_axi_awaddr)
`HOLDS(assume, s_axi_wvalid, s_axi_wready, s_axi_wdata)
`HOLDS(assume, s_axi_arvalid, s_axi_arready, s_axi_araddr)
`HOLDS(assert, s_axi_bvalid, s_axi_bready, s_axi_bresp)
`HOLDS(assert, s_axi_rvalid, s_axi_rready, {s_axi_rdata, s_axi_rresp})
`HOLDS(assert, m_axi_awvalid, m_axi_awready, {m_axi_awaddr, m_axi_awlen, m_axi_awsize})
`HOLDS(assert, m_axi_wvalid, m_axi_wready, {m_axi_wdata, m_axi_wstrb, m_axi_wlast})

always @* if (was_reset) assert (!(m_axi_awvalid || m_axi_wvalid || s_axi_bvalid || s_axi_rvalid));

// Each access to a register gets one answer, after it was taken, and waits a clock at most.
wire takes_write = s_axi_awvalid && s_axi_awready;
wire takes_read = s_axi_arvalid && s_axi_arready;
reg [1:0] open_writes, open_reads;

always @(posedge aclk) begin
  open_writes <= rst ? 0 : open_writes + takes_write - (s_axi_bvalid && s_axi_bready);
  open_reads  <= rst ? 0 : open_reads + takes_read - (s_axi_rvalid && s_axi_rready);
  if (!rst) begin
    assert (takes_write == (s_axi_wvalid && s_axi_wready));
    assert (open_writes == s_axi_bvalid && open_reads == s_axi_rvalid);
  end
  if (running && $past(s_axi_awvalid && s_axi_wvalid && !takes_write && !s_axi_bvalid))
    assert (takes_write);
  if (running && $past(s_axi_arvalid && !takes_read && !s_axi_rvalid)) assert (takes_read);
end

// Only a write to QUEUE adds a buffer, and a frame takes the oldest (afe_queue.sv). Only a write to
// SIZE changes the size, and not during a frame.
(* hierconn *) wire [31-WORD_SHIFT:0] \dma.buffer , \dma.writer.base ;
wire [11:0] register = s_axi_awaddr & ~12'd3;
reg [31-WORD_SHIFT:0] own_buffer;

always @(posedge aclk) begin
  if (frame_taken) own_buffer <= \dma.buffer ;
  if (!rst) assert (push_buffer == (takes_write && register == `AFE_REG_QUEUE));
  if (running && $past(push_buffer)) assert (!push_buffer);
  if (!rst && frame_taken) assert (buffer_ready);
  if (!rst && busy) assert (own_buffer == \dma.writer.base );
  if (running && !$stable(size)) begin
    assert ($past(takes_write && register == `AFE_REG_SIZE) && !busy);
    assert (size == $past(s_axi_wdata[`AFE_SIZE_BITS-1:WORD_SHIFT]));
  end
end

// Every burst lies within that buffer, and within a page. Once STATUS.BUSY is 0 or the frame has a
// result, every write has been answered.
(* hierconn *) wire \dma.frame_done ;
(* hierconn *) wire [5:0] \dma.bursts.unanswered ;
wire [31-WORD_SHIFT:0] first_word = m_axi_awaddr[31:WORD_SHIFT] - own_buffer;

always @* begin
  if (!rst && m_axi_awvalid) begin
    assert (busy && {1'b0, first_word} + m_axi_awlen < size);
    assert (m_axi_awaddr[11:0] + (m_axi_awlen + 1 << m_axi_awsize) <= 4096);
    assert (m_axi_awaddr[WORD_SHIFT-1:0] == 0 && 8 << m_axi_awsize == AXI_BITS);
    assert (m_axi_awlen < 16 && m_axi_awburst == 2'b01);
  end
  if (!rst && (!busy || \dma.frame_done )) assert (\dma.bursts.unanswered == 0);
end

// The assumptions leave room for a write.
always @* cover (!rst && m_axi_wvalid && m_axi_wready && m_axi_wlast);
