// SPDX-License-Identifier: LGPL-2.1-or-later

// Each burst has as many beats as its address announced, with WLAST on the last and on no other.

reg address_waited;
wire announced = awvalid && !address_waited;

// The beats that are owed, and which of them end a burst. The next is in bit 0.
reg [5:0] owed_before;
reg [33:0] lasts_before;
wire [5:0] owed = owed_before + (announced ? burst_last + 6'd1 : 6'd0);
wire [33:0] lasts = lasts_before | {33'd0, announced} << owed - 6'd1;

// Bursts without an answer, whose address or last beat has been taken.
reg [4:0] addressed, sent;
wire [5:0] unanswered = addressed + awvalid;

always @(posedge clk) begin
  address_waited <= awvalid && !awready;
  owed_before    <= owed - (wvalid && wready);
  lasts_before   <= lasts >> (wvalid && wready);
  addressed      <= addressed + (awvalid && awready) - bvalid;
  sent           <= sent + (wvalid && wready && wlast) - bvalid;
  if (rst) {address_waited, owed_before, lasts_before, addressed, sent} <= 0;
end

always @* if (bvalid) assume (addressed != 0 && sent != 0);
always @* if (!rst && wvalid) assert (owed != 0 && wlast == lasts[0]);

// Data that is owed comes within two clocks. So it waits neither for AWREADY nor for a sample.
always @(posedge clk)
  if (!rst && !$past(rst) && $past(owed != 0) && $past(owed != 0 && !rst, 2))
    assert (wvalid || $past(wvalid) || $past(wvalid, 2));

// The rest ties the counts to the design's state, for the induction.
wire [5:0] owed_now = wvalid + (reading ? reads_left + 6'd1 : 6'd0);

always @*
  if (!rst) begin
    assert (owed == owed_now + (queued ? burst_last + 6'd1 : 6'd0));
    assert (lasts == ({33'd0, wvalid && wlast} | {33'd0, reading} << owed_now - 6'd1 |
                      {33'd0, queued} << owed - 6'd1));
    assert (unanswered == {1'b0, sent} + (wvalid && wlast) + reading + queued);
    assert (open_bursts == unanswered + answered && open_bursts + burst_valid <= 16);
    if (wvalid && !wlast) assert (reading);
    if (reading) assert (reading_last == (reads_left == 0));
    if (address_waited) assert (awvalid);
    if (burst_valid) assert (!awvalid && !queued);
    if (none_open) assert (open_bursts == 0);
  end
