// SPDX-License-Identifier: LGPL-2.1-or-later

// What holds in each of the writer's states. The induction of afe_grabber.sv needs it.

wire [31-WORD_SHIFT:0] first_word = burst_address - base;
wire [32-WORD_SHIFT:0] past_burst = {1'b0, first_word} + burst_last + 1'b1;
wire placing = state[MEASURE] || state[PREPARE] || state[ADVANCE];
wire placed = state[CHECK] || state[ISSUE];

always @*
  if (!rst) begin
    assert (state != 0 && (state & state - 1'b1) == 0);
    if (state[IDLE]) assert (bus_idle);
    if (done) assert (state[IDLE]);
    if (placing || placed) assert (burst_ready);

    // The offset cannot wrap, since it is checked after every step.
    if (state[END_ROW] || state[SKIP]) assert (offset <= size);
    if (state[LOCATE] || placing) assert (offset < {1'b0, size} + (1 << STEP_BITS));

    if (placing) assert (first_word == offset);
    if (placed) assert (past_burst == offset);
    if (state[PREPARE] && row_ends) assert (words_left[3:0] <= block_left);
    if (state[ADVANCE]) assert (step == burst_last);
    if (state[ADVANCE] || placed || burst_valid) assert (burst_last <= block_left);
    if (state[ISSUE] && fits) assert (offset <= size);
    if (burst_valid) assert (past_burst <= size);
  end
