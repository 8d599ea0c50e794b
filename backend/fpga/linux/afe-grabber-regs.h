/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The grabber's registers. ../rtl/afe_grabber_regs.vh says what each one does,
 * and tests/fpga/register-map holds the two files against each other.
 */

#ifndef AFE_GRABBER_REGS_H
#define AFE_GRABBER_REGS_H

#include <linux/bits.h>

#define AFE_REG_ID			0x000
#define AFE_ID_VALUE			0x41464501

#define AFE_REG_CAPS			0x004
#define AFE_CAPS_WORD_BYTES		GENMASK(7, 0)
#define AFE_CAPS_SAMPLES		GENMASK(11, 8)
#define AFE_CAPS_DDC_PORTS		GENMASK(15, 12)
#define AFE_CAPS_QUEUE_DEPTH		GENMASK(23, 16)

#define AFE_REG_CLOCK_HZ		0x008
#define AFE_REG_TIME			0x00c

#define AFE_REG_CONTROL			0x010
#define AFE_CONTROL_ENABLE		BIT(0)

#define AFE_REG_STATUS			0x014
#define AFE_STATUS_HSYNC		BIT(0)
#define AFE_STATUS_VSYNC		BIT(1)
#define AFE_STATUS_STABLE		BIT(2)
#define AFE_STATUS_SAMPLE_CLOCK		BIT(3)
#define AFE_STATUS_BUSY			BIT(4)

#define AFE_REG_IRQ_ENABLE		0x018
#define AFE_REG_IRQ_STATUS		0x01c
#define AFE_IRQ_DONE			BIT(0)
#define AFE_IRQ_SYNC			BIT(1)

#define AFE_REG_SYNC_LINES		0x020
#define AFE_SYNC_LINES_TOTAL		GENMASK(13, 0)
#define AFE_SYNC_LINES_VSYNC		GENMASK(23, 16)
#define AFE_SYNC_LINES_HSYNC_POSITIVE	BIT(24)
#define AFE_SYNC_LINES_VSYNC_POSITIVE	BIT(25)
#define AFE_SYNC_LINES_INTERLACED	BIT(26)
#define AFE_REG_SYNC_FRAME		0x024
#define AFE_REG_SYNC_HSYNC		0x028
#define AFE_SYNC_HSYNC_PULSES		8

#define AFE_REG_SEQUENCE		0x02c
#define AFE_REG_QUEUE			0x030

#define AFE_REG_DONE			0x034
#define AFE_DONE_SEQUENCE		GENMASK(23, 0)
#define AFE_DONE_BAD_SYNC		BIT(24)
#define AFE_DONE_BAD_LINE		BIT(25)
#define AFE_DONE_OVERFLOW		BIT(26)
#define AFE_DONE_BAD_WRITE		BIT(27)
#define AFE_DONE_VALID			BIT(31)
#define AFE_REG_DONE_TIME		0x038
#define AFE_REG_DONE_NEXT		0x03c

#define AFE_REG_FORMAT			0x040
#define AFE_FORMAT_YUYV			BIT(0)
#define AFE_FORMAT_INTERLACED		BIT(1)

#define AFE_WINDOW_BITS			14
#define AFE_REG_LEFT			0x044
#define AFE_REG_WIDTH			0x048
#define AFE_REG_TOP			0x04c
#define AFE_REG_TOP_FIELD2		0x050
#define AFE_REG_HEIGHT			0x054

#define AFE_REG_STRIDE			0x058
#define AFE_STRIDE_BITS			18
#define AFE_REG_SIZE			0x05c
#define AFE_SIZE_BITS			30

#define AFE_REG_EDID_ENABLE		0x060
#define AFE_REG_EDID			0x800
#define AFE_EDID_STEP			0x400
#define AFE_EDID_BYTES			256

#endif
