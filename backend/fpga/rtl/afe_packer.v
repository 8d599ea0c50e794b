// SPDX-License-Identifier: LGPL-2.1-or-later

// Packs samples into words of the memory bus, as XBGR32 or YUYV. Each line starts a new word.

module afe_packer #(
    parameter SAMPLES   = 1,
    parameter WORD_BITS = 64
) (
    input wire clk,
    input wire rst,  // Asynchronous
    input wire yuyv,

    input wire                  in_valid,
    input wire                  in_last,
    input wire [24*SAMPLES-1:0] in_samples,  // Each is red, green, blue from the top

    output reg                 out_valid,
    output reg [WORD_BITS-1:0] out_word
);
  // A clock's samples fill one slot as YUYV, and two as XBGR32.
  localparam SLOT_BITS = 16 * SAMPLES;
  localparam SLOTS = WORD_BITS / SLOT_BITS;
  localparam INDEX_BITS = $clog2(SLOTS);
  localparam [INDEX_BITS-1:0] ONE = 1;

  wire [2*SLOT_BITS-1:0] as_rgb;
  wire [SLOT_BITS-1:0] as_yuyv;
  wire [2*SLOT_BITS-1:0] pair = yuyv ? {2{as_yuyv}} : as_rgb;

  reg [INDEX_BITS-1:0] index;
  wire [INDEX_BITS-1:0] either = yuyv ? 0 : ONE;
  wire [INDEX_BITS-1:0] last_filled = index | either;

  always @(posedge clk or posedge rst)
    if (rst) begin
      index     <= 0;
      out_valid <= 1'b0;
    end else begin
      if (in_valid) index <= in_last ? 0 : last_filled + ONE;
      out_valid <= in_valid && (in_last || &last_filled);
    end

  genvar i;
  generate
    for (i = 0; i < SAMPLES; i = i + 1) begin : sample
      assign as_rgb[32*i+:32]  = {8'hff, in_samples[24*i+:24]};
      assign as_yuyv[16*i+:16] = in_samples[24*i+8+:16];
    end
    for (i = 0; i < SLOTS; i = i + 1) begin : slot
      localparam [INDEX_BITS-1:0] SELF = i;

      always @(posedge clk)
        if (in_valid && (SELF | either) == last_filled)
          out_word[SLOT_BITS*i+:SLOT_BITS] <= pair[SLOT_BITS*(i%2)+:SLOT_BITS];
    end
  endgenerate
endmodule
