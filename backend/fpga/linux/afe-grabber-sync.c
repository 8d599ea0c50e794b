// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The sync counters, as DV timings and as source change events.
 */

#include <linux/math64.h>
#include <media/v4l2-event.h>

#include "afe-grabber.h"

/*
 * Sync does not tell how many pixels a line has, so every line is reported as
 * this many, with the pixel clock that gives its measured rate. That is fine
 * enough to tell 60 Hz from 59.94 Hz. The width is one that any sample clock
 * fills, so a program that sets the timings it has queried gets whole frames.
 */
#define AFE_REPORTED_TOTAL	4096
#define AFE_REPORTED_WIDTH	512

#define AFE_MIN_LINE_CLOCKS	256
#define AFE_READ_ATTEMPTS	3

static const struct v4l2_event afe_source_change = {
	.type = V4L2_EVENT_SOURCE_CHANGE,
	.u.src_change.changes = V4L2_EVENT_SRC_CH_RESOLUTION,
};

static bool afe_sync_changed(struct afe_grabber *afe)
{
	return afe_read(afe, AFE_REG_IRQ_STATUS) & AFE_IRQ_SYNC;
}

/* Whoever reads the counters first after a change acknowledges and announces it. */
void afe_sync_read(struct afe_grabber *afe, struct afe_counts *counts)
{
	unsigned int attempts = AFE_READ_ATTEMPTS;
	unsigned long flags;
	bool changed;

	spin_lock_irqsave(&afe->irq_lock, flags);
	changed = afe_sync_changed(afe);
	do {
		if (changed) {
			afe_write(afe, AFE_REG_IRQ_STATUS, AFE_IRQ_SYNC);
			v4l2_event_queue(&afe->vdev, &afe_source_change);
		}
		counts->status = afe_read(afe, AFE_REG_STATUS);
		counts->lines = afe_read(afe, AFE_REG_SYNC_LINES);
		counts->frame_clocks = afe_read(afe, AFE_REG_SYNC_FRAME);
		counts->hsync_clocks = afe_read(afe, AFE_REG_SYNC_HSYNC);
		changed = afe_sync_changed(afe);
	} while (changed && --attempts);
	spin_unlock_irqrestore(&afe->irq_lock, flags);

	if (changed)
		counts->status &= ~AFE_STATUS_STABLE;
}

int afe_sync_query(struct afe_grabber *afe, struct v4l2_dv_timings *timings)
{
	struct v4l2_bt_timings *bt = &timings->bt;
	struct afe_counts counts;
	u32 lines, fields, spare;
	u64 frame_pixels, hsync;

	memset(timings, 0, sizeof(*timings));
	timings->type = V4L2_DV_BT_656_1120;

	afe_sync_read(afe, &counts);
	if (!(counts.status & AFE_STATUS_HSYNC) || !(counts.status & AFE_STATUS_VSYNC))
		return -ENOLINK;
	if (!(counts.status & AFE_STATUS_STABLE) || !counts.frame_clocks)
		return -ENOLCK;

	if (counts.lines & AFE_SYNC_LINES_HSYNC_POSITIVE)
		bt->polarities |= V4L2_DV_HSYNC_POS_POL;
	if (counts.lines & AFE_SYNC_LINES_VSYNC_POSITIVE)
		bt->polarities |= V4L2_DV_VSYNC_POS_POL;

	lines = FIELD_GET(AFE_SYNC_LINES_TOTAL, counts.lines);
	frame_pixels = (u64)lines * AFE_REPORTED_TOTAL;
	hsync = DIV_ROUND_CLOSEST_ULL(frame_pixels / AFE_SYNC_HSYNC_PULSES * counts.hsync_clocks,
				      counts.frame_clocks);
	bt->pixelclock = DIV_ROUND_CLOSEST_ULL(frame_pixels * afe->clock_hz, counts.frame_clocks);
	bt->width = AFE_REPORTED_WIDTH;
	bt->hsync = min_t(u64, hsync, AFE_REPORTED_TOTAL / 2);
	bt->hfrontporch = AFE_REPORTED_TOTAL - bt->width - bt->hsync;

	bt->interlaced = FIELD_GET(AFE_SYNC_LINES_INTERLACED, counts.lines);
	fields = bt->interlaced ? 2 : 1;
	bt->vsync = min_t(u32, FIELD_GET(AFE_SYNC_LINES_VSYNC, counts.lines), lines / fields);
	spare = lines - fields * bt->vsync;
	bt->height = rounddown(spare, fields);
	if (bt->interlaced) {
		bt->il_vsync = bt->vsync;
		bt->il_vbackporch = spare - bt->height;
	}

	if (!bt->height || counts.frame_clocks < lines * AFE_MIN_LINE_CLOCKS)
		return -ERANGE;
	return 0;
}

u32 afe_sync_input_status(struct afe_grabber *afe)
{
	u32 status = afe_read(afe, AFE_REG_STATUS);

	/* VSYNC is counted in lines, so nothing is known of it without HSYNC. */
	if (!(status & AFE_STATUS_HSYNC))
		return V4L2_IN_ST_NO_SIGNAL | V4L2_IN_ST_NO_H_LOCK | V4L2_IN_ST_NO_V_LOCK;
	if (!(status & AFE_STATUS_VSYNC))
		return V4L2_IN_ST_NO_V_LOCK;
	return status & AFE_STATUS_STABLE ? 0 : V4L2_IN_ST_NO_SYNC;
}
