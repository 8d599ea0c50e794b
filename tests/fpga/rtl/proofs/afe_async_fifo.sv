// SPDX-License-Identifier: LGPL-2.1-or-later

// Words leave in the order in which they came, once each and unchanged, or else the overflow flag
// is up. Either clock may have any rate and may stop, and the FIFO starts in any state.

// How far the emptying has come: four read clocks with both resets, then two write clocks.
reg [2:0] read_clocks = 0;
reg [1:0] write_clocks = 0;
reg was_reset = 1'b1, was_empty = 1'b0;
wire released = !wr_rst;

always @(posedge rd_clk or posedge released)
  if (released) read_clocks <= 0;
  else if (rd_rst && read_clocks < 4) read_clocks <= read_clocks + 1'b1;

always @(posedge wr_clk or posedge released)
  if (released) write_clocks <= 0;
  else if (read_clocks == 4 && write_clocks < 2) write_clocks <= write_clocks + 1'b1;

always @($global_clock) {was_reset, was_empty} <= {wr_rst, write_clocks == 2};

// The users keep to what the module's first comment asks. A reader may read anything between the
// start of wr_rst and that of rd_rst.
reg [A:0] read_so_far;

always @* begin
  if (was_reset && !was_empty) assume (wr_rst);
  if (rd_rst) assume (wr_rst);
  if (wr_rst) assume (!wr_enable);
  if (rd_enable) assume (wr_rst ? !rd_rst && read_clocks == 0 : read_so_far != rd_arrived);
end

// The solver chooses which word to follow.
(* anyconst *) reg [A:0] followed;
reg [WIDTH-1:0] value;
reg [A:0] offered;
reg shown;

always @(posedge wr_clk or posedge wr_rst)
  if (wr_rst) offered <= 0;
  else if (wr_enable) offered <= offered + 1'b1;

always @(posedge wr_clk) if (wr_enable && !full && wr_count == followed) value <= wr_data;

reg [WIDTH-1:0] expected;

always @(posedge rd_clk) begin
  if (rd_enable) begin
    read_so_far <= read_so_far + 1'b1;
    shown       <= read_so_far == followed && !wr_rst;
    expected    <= value;
  end
  if (rd_rst) {read_so_far, shown} <= 0;
end

wire [A:0] level = wr_count - read_so_far;
reg [A:0] last_wr_gray;
reg [A-1:2] last_rd_gray;
wire [A:0] wr_flips = wr_gray ^ last_wr_gray;
wire [A-1:2] rd_flips = rd_gray ^ last_rd_gray;

always @($global_clock) {last_wr_gray, last_rd_gray} <= {wr_gray, rd_gray};

always @* begin
  if (!wr_rst) begin
    if (shown) assert (rd_data == expected);
    if (!wr_overflow) assert (wr_count == offered);
    assert (level < 1 << A && {rd_arrived - read_so_far} <= level);

    // A synchronizer that catches a count as it changes gets the old value or the new one.
    assert ((wr_flips & wr_flips - 1'b1) == 0 && (rd_flips & rd_flips - 1'b1) == 0);
  end
  if (read_clocks == 4) assert (rd_arrived == 0);
end

// The assumptions leave room for a word to get through.
always @* cover (!wr_rst && shown);

// The rest is for the induction. Each copy of a count lags behind the one that it was made from.
(* hierconn *) wire [A:0] \to_reader.metastable ;
(* hierconn *) wire [A-3:0] \to_writer.metastable ;

function [A:0] binary(input [A:0] gray);
  integer n;
  for (n = 0; n <= A; n = n + 1) binary[n] = ^(gray >> n);
endfunction

wire [A:0] published = binary(wr_gray) - read_so_far;
wire [A:0] crossing = binary(\to_reader.metastable ) - read_so_far;
wire [A:0] crossed = wr_count_seen - read_so_far;
wire [A:0] unread = rd_arrived - read_so_far;

// In blocks, from what the writer believes to be free.
wire [A-1:2] read_blocks = rd_count[A-1:2] - freed;
wire [A-1:2] read_published = binary(rd_gray) - freed;
wire [A-1:2] read_crossing = binary(\to_writer.metastable ) - freed;
wire [A-1:2] read_crossed = rd_count_seen - freed;
wire [A-1:0] believed_level = wr_count[A-1:0] - {freed, 2'b00};

always @* begin
  assert (read_clocks <= 4 && write_clocks <= 2 && (write_clocks == 0 || read_clocks == 4));
  if (read_clocks >= 1) assert ({read_so_far, rd_count, shown, \to_reader.metastable } == 0);
  if (read_clocks >= 2) assert ({rd_gray, wr_gray_seen} == 0);
  if (read_clocks >= 3) assert (rd_arrived == 0);
  if (write_clocks >= 1) assert (\to_writer.metastable == 0);
  if (write_clocks >= 2) assert (rd_gray_seen == 0);

  if (!wr_rst) begin
    assert (rd_count == read_so_far[A-1:0]);
    assert (unread <= crossed && crossed <= crossing && crossing <= published);
    assert (published <= level && level - published <= 1);
    assert (read_crossed <= read_crossing && read_crossing <= read_published);
    assert (read_published <= read_blocks && read_blocks - read_published <= (rd_count[1:0] == 0));
    assert (level <= believed_level && believed_level <= (1 << A) - (full ? 3 : 4));
    if ({followed - read_so_far} < level) assert (memory[followed[A-1:0]] == value);
  end
end
