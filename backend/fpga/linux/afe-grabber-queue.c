// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Buffers, from videobuf2 to the gateware's queue and back.
 */

#include <linux/iopoll.h>
#include <linux/ktime.h>
#include <linux/math64.h>
#include <media/videobuf2-dma-contig.h>

#include "afe-grabber.h"

#define AFE_DONE_DAMAGED \
	(AFE_DONE_BAD_SYNC | AFE_DONE_BAD_LINE | AFE_DONE_OVERFLOW | AFE_DONE_BAD_WRITE)

/* A window may open as soon as the last one has closed, before its buffer is back. */
#define AFE_MIN_BUFFERS		2U

/* Far longer than a working bus takes to answer the writes already begun. */
#define AFE_HALT_TIMEOUT_US	USEC_PER_SEC
#define AFE_HALT_POLL_US	100

struct afe_buffer {
	struct vb2_v4l2_buffer vbuf;
	struct list_head node;
};

/* The caller holds irq_lock. */
static void afe_queue_load(struct afe_grabber *afe)
{
	struct afe_buffer *buf;

	while (afe->room && !list_empty(&afe->waiting)) {
		buf = list_first_entry(&afe->waiting, struct afe_buffer, node);
		list_move_tail(&buf->node, &afe->loaded);
		afe_write(afe, AFE_REG_QUEUE, vb2_dma_contig_plane_dma_addr(&buf->vbuf.vb2_buf, 0));
		afe->room--;
	}
}

/* When the frame ended, however late the interrupt is. */
static u64 afe_queue_done_time_ns(struct afe_grabber *afe)
{
	u32 done = afe_read(afe, AFE_REG_DONE_TIME);
	u32 age = afe_read(afe, AFE_REG_TIME) - done;

	return ktime_get_ns() - mul_u64_u32_div(age, NSEC_PER_SEC, afe->clock_hz);
}

void afe_queue_complete(struct afe_grabber *afe)
{
	struct afe_buffer *buf;
	unsigned long flags;
	u32 done;

	spin_lock_irqsave(&afe->irq_lock, flags);
	while (!list_empty(&afe->loaded)) {
		done = afe_read(afe, AFE_REG_DONE);
		if (!(done & AFE_DONE_VALID))
			break;

		/* The gateware's count is narrower than V4L2's. */
		afe->sequence += (FIELD_GET(AFE_DONE_SEQUENCE, done) - afe->sequence) &
				 FIELD_MAX(AFE_DONE_SEQUENCE);

		buf = list_first_entry(&afe->loaded, struct afe_buffer, node);
		list_del(&buf->node);
		buf->vbuf.sequence = afe->sequence;
		buf->vbuf.field = afe->format.field;
		buf->vbuf.vb2_buf.timestamp = afe_queue_done_time_ns(afe);
		afe_write(afe, AFE_REG_DONE_NEXT, 0);
		afe->room++;

		if (done & AFE_DONE_OVERFLOW)
			dev_warn_ratelimited(afe->dev, "the memory bus is too slow for this mode\n");
		if (done & AFE_DONE_BAD_WRITE)
			dev_warn_ratelimited(afe->dev, "the memory bus refused a write\n");
		vb2_buffer_done(&buf->vbuf.vb2_buf,
				done & AFE_DONE_DAMAGED ? VB2_BUF_STATE_ERROR : VB2_BUF_STATE_DONE);
	}
	afe_queue_load(afe);
	spin_unlock_irqrestore(&afe->irq_lock, flags);
}

/* Empties the gateware's queue, and waits until it has let go of memory. */
int afe_queue_halt(struct afe_grabber *afe)
{
	u32 status;
	int ret;

	spin_lock_irq(&afe->irq_lock);
	afe_write(afe, AFE_REG_CONTROL, 0);
	afe->room = 0;
	spin_unlock_irq(&afe->irq_lock);

	ret = readl_poll_timeout(afe->regs + AFE_REG_STATUS, status, !(status & AFE_STATUS_BUSY),
				 AFE_HALT_POLL_US, AFE_HALT_TIMEOUT_US);
	if (ret)
		dev_err(afe->dev, "the memory bus does not answer: check its clock and reset\n");
	return ret;
}

static void afe_queue_return_all(struct afe_grabber *afe, enum vb2_buffer_state state)
{
	struct afe_buffer *buf, *next;

	spin_lock_irq(&afe->irq_lock);
	list_splice_init(&afe->loaded, &afe->waiting);
	list_for_each_entry_safe(buf, next, &afe->waiting, node) {
		list_del(&buf->node);
		vb2_buffer_done(&buf->vbuf.vb2_buf, state);
	}
	spin_unlock_irq(&afe->irq_lock);
}

static int afe_queue_setup(struct vb2_queue *queue, unsigned int *num_buffers,
			   unsigned int *num_planes, unsigned int sizes[],
			   struct device *alloc_devs[])
{
	struct afe_grabber *afe = vb2_get_drv_priv(queue);

	if (*num_planes)
		return *num_planes == 1 && sizes[0] >= afe->format.sizeimage ? 0 : -EINVAL;
	*num_buffers = max(*num_buffers, AFE_MIN_BUFFERS);
	*num_planes = 1;
	sizes[0] = afe->format.sizeimage;
	return 0;
}

static int afe_buf_prepare(struct vb2_buffer *vb)
{
	struct afe_grabber *afe = vb2_get_drv_priv(vb->vb2_queue);

	if (vb2_plane_size(vb, 0) < afe->format.sizeimage ||
	    !IS_ALIGNED(vb2_dma_contig_plane_dma_addr(vb, 0), afe->word_bytes))
		return -EINVAL;
	vb2_set_plane_payload(vb, 0, afe->format.sizeimage);
	return 0;
}

static void afe_buf_queue(struct vb2_buffer *vb)
{
	struct afe_grabber *afe = vb2_get_drv_priv(vb->vb2_queue);
	struct afe_buffer *buf = container_of(to_vb2_v4l2_buffer(vb), struct afe_buffer, vbuf);

	spin_lock_irq(&afe->irq_lock);
	list_add_tail(&buf->node, &afe->waiting);
	afe_queue_load(afe);
	spin_unlock_irq(&afe->irq_lock);
}

static void afe_queue_set_window(struct afe_grabber *afe)
{
	const struct v4l2_bt_timings *bt = &afe->timings.bt;
	const struct v4l2_pix_format *format = &afe->format;

	afe_write(afe, AFE_REG_FORMAT,
		  (format->pixelformat == V4L2_PIX_FMT_YUYV ? AFE_FORMAT_YUYV : 0) |
		  (bt->interlaced ? AFE_FORMAT_INTERLACED : 0));
	afe_write(afe, AFE_REG_LEFT, bt->hsync + bt->hbackporch);
	afe_write(afe, AFE_REG_WIDTH, format->width);
	afe_write(afe, AFE_REG_TOP, bt->vsync + bt->vbackporch);
	afe_write(afe, AFE_REG_TOP_FIELD2, bt->il_vsync + bt->il_vbackporch);
	afe_write(afe, AFE_REG_HEIGHT, format->height / (bt->interlaced ? 2 : 1));
	afe_write(afe, AFE_REG_STRIDE, format->bytesperline);
	afe_write(afe, AFE_REG_SIZE, format->sizeimage);
}

static int afe_start_streaming(struct vb2_queue *queue, unsigned int count)
{
	struct afe_grabber *afe = vb2_get_drv_priv(queue);

	/* After a hung bus the gateware is still busy, and would keep its old window. */
	if (afe_queue_halt(afe)) {
		afe_queue_return_all(afe, VB2_BUF_STATE_QUEUED);
		return -EIO;
	}
	afe_queue_set_window(afe);

	spin_lock_irq(&afe->irq_lock);
	afe->sequence = 0;
	afe->room = afe->queue_depth;
	afe_queue_load(afe);
	afe_write(afe, AFE_REG_CONTROL, AFE_CONTROL_ENABLE);
	spin_unlock_irq(&afe->irq_lock);
	return 0;
}

static void afe_stop_streaming(struct vb2_queue *queue)
{
	struct afe_grabber *afe = vb2_get_drv_priv(queue);

	afe_queue_halt(afe);
	afe_queue_return_all(afe, VB2_BUF_STATE_ERROR);
}

static const struct vb2_ops afe_queue_ops = {
	.queue_setup = afe_queue_setup,
	.buf_prepare = afe_buf_prepare,
	.buf_queue = afe_buf_queue,
	.start_streaming = afe_start_streaming,
	.stop_streaming = afe_stop_streaming,
	.wait_prepare = vb2_ops_wait_prepare,
	.wait_finish = vb2_ops_wait_finish,
};

int afe_queue_init(struct afe_grabber *afe)
{
	struct vb2_queue *queue = &afe->queue;

	INIT_LIST_HEAD(&afe->waiting);
	INIT_LIST_HEAD(&afe->loaded);

	queue->type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
	queue->io_modes = VB2_MMAP | VB2_DMABUF;
	queue->allow_cache_hints = 1;
	queue->timestamp_flags = V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC | V4L2_BUF_FLAG_TSTAMP_SRC_EOF;
	queue->buf_struct_size = sizeof(struct afe_buffer);
	queue->ops = &afe_queue_ops;
	queue->mem_ops = &vb2_dma_contig_memops;
	queue->dev = afe->dev;
	queue->lock = &afe->lock;
	queue->drv_priv = afe;
	return vb2_queue_init(queue);
}
