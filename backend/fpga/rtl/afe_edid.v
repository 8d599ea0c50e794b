// SPDX-License-Identifier: LGPL-2.1-or-later

// Answers on a DDC bus as a display's EDID memory does: 256 read-only bytes at I2C address 0x50.
// A write sets the offset, and reads go on from there. It never stretches the clock.

module afe_edid (
    input wire clk,
    input wire rst,
    input wire sample,  // Pulses every 100 to 200 ns
    input wire enable,

    input wire       write,
    input wire [7:0] write_offset,
    input wire [7:0] write_byte,

    input  wire scl_pin,
    input  wire sda_pin,
    output reg  sda_low
);
  localparam [6:0] ADDRESS = 7'h50;
  localparam [1:0] IGNORE = 0, SELECT = 1, SEEK = 2, SEND = 3;

  (* no_rw_check *) reg [7:0] memory[0:255];
  reg [7:0] offset, stored;

  always @(posedge clk) begin
    if (write) memory[write_offset] <= write_byte;
    stored <= memory[offset];
  end

  // SDA may change as SCL falls, and SCL may fall slowly. So a change is a start or a stop only if
  // SCL is high before it and for two samples after (I2C specification, hold time of SDA).
  wire scl, sda;
  reg [2:0] scls, sdas;
  reg rises, falls, framed;

  afe_pin_filter scl_filter (.clk(clk), .sample(sample), .pin(scl_pin), .level(scl));
  afe_pin_filter sda_filter (.clk(clk), .sample(sample), .pin(sda_pin), .level(sda));

  always @(posedge clk) begin
    if (sample) begin
      scls <= {scls[1:0], scl};
      sdas <= {sdas[1:0], sda};
    end
    rises  <= sample && scl && !scls[0];
    falls  <= sample && !scl && scls[0];
    framed <= sample && scl && &scls && sdas[2] != sdas[1];
  end

  reg [1:0] state;
  reg [3:0] bits;  // Rising edges in this byte; the ninth is the acknowledgement's
  reg [7:0] shift;
  reg selected;

  always @(posedge clk) begin
    selected <= shift[7:1] == ADDRESS;
    if (rises) begin
      shift <= {shift[6:0], sdas[0]};
      bits  <= bits[3] ? 4'd0 : bits + 1'b1;
      if (bits[3] && state == SEND) begin
        shift <= stored;
        if (sdas[0]) state <= IGNORE;
      end
    end
    if (falls) sda_low <= state == SEND && !bits[3] && !shift[7];
    if (falls && bits[3])
      case (state)
        SELECT: begin
          sda_low <= selected;
          state   <= !selected ? IGNORE : shift[0] ? SEND : SEEK;
        end
        SEEK: begin
          sda_low <= 1'b1;
          offset  <= shift;
          state   <= IGNORE;
        end
        SEND: offset <= offset + 1'b1;
        default: ;
      endcase
    if (framed) begin
      state <= sdas[2] || !enable ? IGNORE : SELECT;
      bits  <= 0;
    end
    if (rst) {state, offset, sda_low} <= 0;
  end
endmodule
