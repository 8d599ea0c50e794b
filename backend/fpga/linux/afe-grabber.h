/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The state of one grabber, and the calls among the driver's parts. The core
 * uses all the others, the video node uses sync, queue and EDID, and those
 * three use nothing but the registers.
 */

#ifndef AFE_GRABBER_H
#define AFE_GRABBER_H

#include <linux/bitfield.h>
#include <linux/io.h>
#include <linux/list.h>
#include <linux/mutex.h>
#include <linux/spinlock.h>
#include <media/v4l2-dev.h>
#include <media/v4l2-device.h>
#include <media/videobuf2-v4l2.h>

#include "afe-grabber-regs.h"

/**
 * struct afe_counts - one consistent reading of the sync counters
 * @status: AFE_REG_STATUS
 * @lines: AFE_REG_SYNC_LINES
 * @frame_clocks: AFE_REG_SYNC_FRAME
 * @hsync_clocks: AFE_REG_SYNC_HSYNC
 */
struct afe_counts {
	u32 status;
	u32 lines;
	u32 frame_clocks;
	u32 hsync_clocks;
};

/**
 * struct afe_grabber - one instance of the gateware
 * @dev: the platform device
 * @regs: its registers, which are gone once the video node is unregistered
 * @clock_hz: the rate of the bus clock, which also times the sync
 * @word_bytes: the width of the memory bus
 * @queue_depth: how many buffers the gateware can hold
 * @ddc_ports: how many EDID responders it has
 * @v4l2_dev: counts the references to this structure
 * @vdev: the video node
 * @lock: serializes ioctls, and protects the members up to @irq_lock
 * @queue: the buffers
 * @timings: the window
 * @format: the layout of a buffer
 * @edid: a copy of what the responders hold, which cannot be read back
 * @edid_blocks: its length
 * @irq_lock: protects the rest, and the registers that the interrupt uses
 * @waiting: buffers for which the gateware has no room yet
 * @loaded: buffers that it holds, oldest first
 * @room: how many more it can take; 0 unless streaming
 * @sequence: the number of the last frame that was returned
 */
struct afe_grabber {
	struct device *dev;
	void __iomem *regs;
	u32 clock_hz;
	unsigned int word_bytes;
	unsigned int queue_depth;
	unsigned int ddc_ports;

	struct v4l2_device v4l2_dev;
	struct video_device vdev;

	/* What user space has set. */
	struct mutex lock;
	struct vb2_queue queue;
	struct v4l2_dv_timings timings;
	struct v4l2_pix_format format;
	u8 edid[AFE_EDID_BYTES];
	unsigned int edid_blocks;

	/* What the interrupt shares. */
	spinlock_t irq_lock;
	struct list_head waiting;
	struct list_head loaded;
	unsigned int room;
	u32 sequence;
};

static inline u32 afe_read(struct afe_grabber *afe, unsigned int reg)
{
	return readl(afe->regs + reg);
}

static inline void afe_write(struct afe_grabber *afe, unsigned int reg, u32 value)
{
	writel(value, afe->regs + reg);
}

/* afe-grabber-sync.c */
void afe_sync_read(struct afe_grabber *afe, struct afe_counts *counts);
int afe_sync_query(struct afe_grabber *afe, struct v4l2_dv_timings *timings);
u32 afe_sync_input_status(struct afe_grabber *afe);

/* afe-grabber-queue.c */
int afe_queue_init(struct afe_grabber *afe);
int afe_queue_halt(struct afe_grabber *afe);
void afe_queue_complete(struct afe_grabber *afe);

/* afe-grabber-edid.c */
int afe_edid_get(struct file *file, void *fh, struct v4l2_edid *edid);
int afe_edid_set(struct file *file, void *fh, struct v4l2_edid *edid);

/* afe-grabber-video.c */
int afe_video_register(struct afe_grabber *afe);

#endif
