// SPDX-License-Identifier: LGPL-2.1-or-later

// Entries leave in the order in which they came, once each and unchanged. The solver chooses which
// entry to follow.

(* anyconst *) reg [A:0] followed;
reg [WIDTH-1:0] value;
wire [A:0] level = pushed - popped;
wire [A:0] ahead = followed - popped;
reg pushed_last;

always @(posedge clk) begin
  pushed_last <= push;
  if (push && !full && pushed == followed) value <= in;
end

always @* if ($initstate) assume (clear);
always @* if (pushed_last) assume (!push);
always @* cover (!clear && valid && ahead == 0 && followed == 1);

always @*
  if (!clear) begin
    if (valid) assert (level != 0);
    if (valid && ahead == 0) assert (head == value);

    assert (level <= 1 << A);
    if (push && !full) assert (level < 1 << A);
    if (ahead < level) assert (memory[followed[A-1:0]] == value);
  end
