// SPDX-License-Identifier: LGPL-2.1-or-later

// The grabber's register map: 4 KiB of 32-bit registers, to be accessed as whole words.
//
// AFE_REG_x is a byte offset, AFE_x_BIT a bit's number, and AFE_x_LSB and AFE_x_BITS a field's
// place and width. Everything is 0 after reset. Bits that are not named, write-only registers and
// unused offsets read as 0. Reading has no side effects.

`ifndef AFE_GRABBER_REGS_VH
`define AFE_GRABBER_REGS_VH

// Read only. "AFE" and the version of this map.
`define AFE_REG_ID 'h000
`define AFE_ID_VALUE 'h41464501

// Read only. How the gateware was built.
`define AFE_REG_CAPS 'h004
// The bytes in a word of the memory bus, 8 or 16. Addresses, STRIDE and SIZE are multiples of it.
`define AFE_CAPS_WORD_BYTES_LSB 0
`define AFE_CAPS_WORD_BYTES_BITS 8
// Samples for each sample clock, 1 or 2.
`define AFE_CAPS_SAMPLES_LSB 8
`define AFE_CAPS_SAMPLES_BITS 4
// EDID responders, 0 to 2.
`define AFE_CAPS_DDC_PORTS_LSB 12
`define AFE_CAPS_DDC_PORTS_BITS 4
// How many buffers may be written to QUEUE and not yet taken back through DONE_NEXT.
`define AFE_CAPS_QUEUE_DEPTH_LSB 16
`define AFE_CAPS_QUEUE_DEPTH_BITS 8

// Read only. The rate of the bus clock, which is what "clocks" means below.
`define AFE_REG_CLOCK_HZ 'h008

// Read only. Counts clocks, and wraps.
`define AFE_REG_TIME 'h00c

// Read and write.
`define AFE_REG_CONTROL 'h010
// 1 captures from the next frame on. Writing 0, even over 0, empties both queues and abandons the
// frame in progress without a result; its buffer is free once STATUS.BUSY is 0.
`define AFE_CONTROL_ENABLE_BIT 0

// Read only.
`define AFE_REG_STATUS 'h014
// HSYNC has pulsed within about 3 ms.
`define AFE_STATUS_HSYNC_BIT 0
// VSYNC keeps coming, at most about 0.2 s apart. It is only seen while there is HSYNC.
`define AFE_STATUS_VSYNC_BIT 1
// The last two frames measured alike, and the three SYNC registers describe them. Frames are
// captured only while this is 1.
`define AFE_STATUS_STABLE_BIT 2
// The sample clock runs.
`define AFE_STATUS_SAMPLE_CLOCK_BIT 3
// A buffer is in use. After ENABLE is cleared, this lasts until the bus has answered the writes
// already begun: microseconds, unless the bus hangs.
`define AFE_STATUS_BUSY_BIT 4

// The interrupt is high while a bit is set in both registers.
`define AFE_REG_IRQ_ENABLE 'h018
`define AFE_REG_IRQ_STATUS 'h01c
// A result waits in DONE. It clears when the last one is taken.
`define AFE_IRQ_DONE_BIT 0
// STATUS.HSYNC, VSYNC or STABLE has changed. Write 1 to clear it.
`define AFE_IRQ_SYNC_BIT 1

// Read only. The SYNC registers hold still while STATUS.STABLE is 1. So clear IRQ_STATUS.SYNC,
// read STATUS and these, and believe them if IRQ_STATUS.SYNC is still 0.
`define AFE_REG_SYNC_LINES 'h020
// Lines in a frame; of both fields if it is interlaced.
`define AFE_SYNC_LINES_TOTAL_LSB 0
`define AFE_SYNC_LINES_TOTAL_BITS 14
// Lines of VSYNC, with a half line rounded up.
`define AFE_SYNC_LINES_VSYNC_LSB 16
`define AFE_SYNC_LINES_VSYNC_BITS 8
`define AFE_SYNC_LINES_HSYNC_POSITIVE_BIT 24
// A VSYNC that the grabber has separated counts as positive.
`define AFE_SYNC_LINES_VSYNC_POSITIVE_BIT 25
`define AFE_SYNC_LINES_INTERLACED_BIT 26
// Clocks in a frame. The line rate is CLOCK_HZ * SYNC_LINES.TOTAL / SYNC_FRAME.
`define AFE_REG_SYNC_FRAME 'h024
// Clocks in AFE_SYNC_HSYNC_PULSES pulses of HSYNC together.
`define AFE_REG_SYNC_HSYNC 'h028
`define AFE_SYNC_HSYNC_PULSES 8

// Read only. The number of the frame now arriving, in the bits of DONE.SEQUENCE. The first frame
// after ENABLE is 0, and every frame counts, stored or not. All ones before the first.
`define AFE_REG_SEQUENCE 'h02c

// Write only. Adds the address of a free buffer to the queue, before or after ENABLE is set.
// Buffers are filled in this order, and each gives one result.
`define AFE_REG_QUEUE 'h030

// Read only. The oldest result. All of its buffer's writes have been answered.
`define AFE_REG_DONE 'h034
`define AFE_DONE_SEQUENCE_LSB 0
`define AFE_DONE_SEQUENCE_BITS 24
// The frame is damaged if any of the next four is set.
// The sync changed or vanished, or the window does not fit the frame's lines or fields.
`define AFE_DONE_BAD_SYNC_BIT 24
// The sample clock stopped or changed, or a line was short or missing.
`define AFE_DONE_BAD_LINE_BIT 25
// The bus was too slow, and the FIFO overflowed.
`define AFE_DONE_OVERFLOW_BIT 26
// The bus answered with an error, or the frame did not fit in SIZE.
`define AFE_DONE_BAD_WRITE_BIT 27
// There is a result. Without one, DONE and DONE_TIME read as 0.
`define AFE_DONE_VALID_BIT 31
// Read only. TIME when that frame ended.
`define AFE_REG_DONE_TIME 'h038
// Write only, any value. Takes the oldest result away.
`define AFE_REG_DONE_NEXT 'h03c

// FORMAT to SIZE are write only, and ignore writes while CONTROL.ENABLE or STATUS.BUSY is 1.
`define AFE_REG_FORMAT 'h040
// 0 stores B, G, R, 0xff for each sample (XBGR32), and 1 stores G, R (YUYV).
`define AFE_FORMAT_YUYV_BIT 0
// Field 1 goes to rows 0, 2, 4..., and the field 2 that follows it between them.
`define AFE_FORMAT_INTERLACED_BIT 1

// The window's five registers have this many bits. It may run on over the next HSYNC or VSYNC, as
// long as it starts within the line and field and is no larger than they are.
`define AFE_WINDOW_BITS 14
// Samples to skip from sample 0, and to store (at least 1). Either may be odd.
`define AFE_REG_LEFT 'h044
`define AFE_REG_WIDTH 'h048
// Lines to skip in a progressive frame or field 1, and in field 2. With 0, the first line
// stored is the one in which VSYNC starts.
`define AFE_REG_TOP 'h04c
`define AFE_REG_TOP_FIELD2 'h050
// Lines to store of each field, or of a progressive frame (at least 1).
`define AFE_REG_HEIGHT 'h054

// Bytes from one row of the buffer to the next. Rows are written in whole words of the bus.
`define AFE_REG_STRIDE 'h058
`define AFE_STRIDE_BITS 18
// Bytes in a buffer. Nothing is written outside them, whatever the other registers say.
`define AFE_REG_SIZE 'h05c
`define AFE_SIZE_BITS 30

// Read and write. Bit n lets responder n answer at I2C address 0x50.
`define AFE_REG_EDID_ENABLE 'h060
// Write only. Byte i of responder n's EDID is the low byte of the word at
// AFE_REG_EDID + n * AFE_EDID_STEP + 4 * i.
`define AFE_REG_EDID 'h800
`define AFE_EDID_STEP 'h400
`define AFE_EDID_BYTES 256

`endif
