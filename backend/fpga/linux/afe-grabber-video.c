// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The video node: the window, which DV timings set, and the format that
 * follows from it.
 */

#include <linux/module.h>
#include <linux/string_helpers.h>
#include <linux/v4l2-dv-timings.h>
#include <media/v4l2-dv-timings.h>
#include <media/v4l2-event.h>
#include <media/v4l2-ioctl.h>

#include "afe-grabber.h"

/* Even, so that rounding a window up keeps it within the registers. */
#define AFE_MAX_WINDOW		((1U << AFE_WINDOW_BITS) - 2)
#define AFE_MIN_WINDOW		2U
#define AFE_MAX_STRIDE		((1U << AFE_STRIDE_BITS) - 1)
#define AFE_MAX_SIZE		((1U << AFE_SIZE_BITS) - 1)
#define AFE_MAX_SDTV_LINES	625

static const u32 afe_pixelformats[] = { V4L2_PIX_FMT_XBGR32, V4L2_PIX_FMT_YUYV };

static const struct v4l2_dv_timings afe_default_timings = V4L2_DV_BT_DMT_640X480P60;

/* The gateware has no use for the pixel clock, so this range only encloses what is queried. */
static const struct v4l2_dv_timings_cap afe_timings_cap = {
	.type = V4L2_DV_BT_656_1120,
	.bt = {
		.min_width = AFE_MIN_WINDOW,
		.max_width = AFE_MAX_WINDOW,
		.min_height = AFE_MIN_WINDOW,
		.max_height = AFE_MAX_WINDOW,
		.min_pixelclock = 1000000,
		.max_pixelclock = 2000000000,
		.standards = V4L2_DV_BT_STD_CEA861 | V4L2_DV_BT_STD_DMT |
			     V4L2_DV_BT_STD_CVT | V4L2_DV_BT_STD_GTF,
		.capabilities = V4L2_DV_BT_CAP_INTERLACED | V4L2_DV_BT_CAP_PROGRESSIVE |
				V4L2_DV_BT_CAP_REDUCED_BLANKING | V4L2_DV_BT_CAP_CUSTOM,
	},
};

/* Keeps the pixel format and the stride that @pix asks for, as far as they are possible. */
static void afe_fit_format(const struct afe_grabber *afe, struct v4l2_pix_format *pix)
{
	const struct v4l2_bt_timings *bt = &afe->timings.bt;
	bool yuyv = pix->pixelformat == V4L2_PIX_FMT_YUYV;
	u32 width = bt->width, min_stride, max_stride, stride;

	/* 4:2:2 comes in pairs, but a row cannot be longer than the line. */
	if (yuyv && width % 2)
		width = V4L2_DV_BT_BLANKING_WIDTH(bt) ? width + 1 : width - 1;

	min_stride = width * (yuyv ? 2 : 4);
	max_stride = round_down(min(AFE_MAX_STRIDE, AFE_MAX_SIZE / bt->height), afe->word_bytes);
	stride = pix->bytesperline > max_stride ? 0 : pix->bytesperline;
	stride = ALIGN(max(stride, min_stride), afe->word_bytes);

	*pix = (struct v4l2_pix_format){
		.width = width,
		.height = bt->height,
		.pixelformat = yuyv ? V4L2_PIX_FMT_YUYV : V4L2_PIX_FMT_XBGR32,
		.field = bt->interlaced ? V4L2_FIELD_INTERLACED_TB : V4L2_FIELD_NONE,
		.bytesperline = stride,
		.sizeimage = stride * bt->height,
		.colorspace = V4L2_COLORSPACE_SRGB,
	};
	if (yuyv)
		pix->colorspace = V4L2_DV_BT_FRAME_HEIGHT(bt) > AFE_MAX_SDTV_LINES ?
				  V4L2_COLORSPACE_REC709 : V4L2_COLORSPACE_SMPTE170M;
}

static void afe_use_timings(struct afe_grabber *afe, const struct v4l2_dv_timings *timings)
{
	afe->timings = *timings;
	afe->format.bytesperline = 0;
	afe_fit_format(afe, &afe->format);
}

/* v4l2_valid_dv_timings() would refuse a small window in a long line. */
static int afe_fit_window(struct v4l2_dv_timings *timings)
{
	struct v4l2_bt_timings *bt = &timings->bt;

	if (timings->type != V4L2_DV_BT_656_1120)
		return -EINVAL;
	bt->interlaced = !!bt->interlaced;
	if (!bt->interlaced) {
		bt->il_vfrontporch = 0;
		bt->il_vsync = 0;
		bt->il_vbackporch = 0;
	}
	if (bt->width < AFE_MIN_WINDOW || bt->width > AFE_MAX_WINDOW ||
	    bt->height < AFE_MIN_WINDOW || bt->height > AFE_MAX_WINDOW ||
	    (u64)bt->hsync + bt->hbackporch > AFE_MAX_WINDOW ||
	    (u64)bt->vsync + bt->vbackporch > AFE_MAX_WINDOW ||
	    (u64)bt->il_vsync + bt->il_vbackporch > AFE_MAX_WINDOW)
		return -ERANGE;

	if (bt->interlaced)
		bt->height = round_down(bt->height, 2);
	return 0;
}

static int afe_s_dv_timings(struct file *file, void *fh, struct v4l2_dv_timings *timings)
{
	struct afe_grabber *afe = video_drvdata(file);
	int ret;

	memset(timings->bt.reserved, 0, sizeof(timings->bt.reserved));
	ret = afe_fit_window(timings);
	if (ret)
		return ret;
	if (v4l2_match_dv_timings(timings, &afe->timings, 0, false))
		return 0;
	if (vb2_is_busy(&afe->queue))
		return -EBUSY;
	afe_use_timings(afe, timings);
	return 0;
}

static int afe_g_dv_timings(struct file *file, void *fh, struct v4l2_dv_timings *timings)
{
	struct afe_grabber *afe = video_drvdata(file);

	*timings = afe->timings;
	return 0;
}

static int afe_query_dv_timings(struct file *file, void *fh, struct v4l2_dv_timings *timings)
{
	return afe_sync_query(video_drvdata(file), timings);
}

static bool afe_bus_carries(const struct v4l2_dv_timings *timings, void *data)
{
	const struct afe_grabber *afe = data;

	return timings->bt.pixelclock * 4 <= (u64)afe->clock_hz * afe->word_bytes;
}

static int afe_enum_dv_timings(struct file *file, void *fh, struct v4l2_enum_dv_timings *timings)
{
	return v4l2_enum_dv_timings_cap(timings, &afe_timings_cap, afe_bus_carries,
					video_drvdata(file));
}

static int afe_dv_timings_cap(struct file *file, void *fh, struct v4l2_dv_timings_cap *cap)
{
	*cap = afe_timings_cap;
	return 0;
}

static int afe_querycap(struct file *file, void *fh, struct v4l2_capability *cap)
{
	strscpy(cap->driver, "afe-grabber", sizeof(cap->driver));
	strscpy(cap->card, video_devdata(file)->name, sizeof(cap->card));
	return 0;
}

static int afe_enum_fmt(struct file *file, void *fh, struct v4l2_fmtdesc *desc)
{
	if (desc->index >= ARRAY_SIZE(afe_pixelformats))
		return -EINVAL;
	desc->pixelformat = afe_pixelformats[desc->index];
	return 0;
}

static int afe_g_fmt(struct file *file, void *fh, struct v4l2_format *format)
{
	struct afe_grabber *afe = video_drvdata(file);

	format->fmt.pix = afe->format;
	return 0;
}

static int afe_try_fmt(struct file *file, void *fh, struct v4l2_format *format)
{
	afe_fit_format(video_drvdata(file), &format->fmt.pix);
	return 0;
}

static int afe_s_fmt(struct file *file, void *fh, struct v4l2_format *format)
{
	struct afe_grabber *afe = video_drvdata(file);

	if (vb2_is_busy(&afe->queue))
		return -EBUSY;
	afe_fit_format(afe, &format->fmt.pix);
	afe->format = format->fmt.pix;
	return 0;
}

static int afe_enum_input(struct file *file, void *fh, struct v4l2_input *input)
{
	if (input->index)
		return -EINVAL;
	strscpy(input->name, "Analog front end", sizeof(input->name));
	input->type = V4L2_INPUT_TYPE_CAMERA;
	input->capabilities = V4L2_IN_CAP_DV_TIMINGS;
	input->status = afe_sync_input_status(video_drvdata(file));
	return 0;
}

static int afe_g_input(struct file *file, void *fh, unsigned int *index)
{
	*index = 0;
	return 0;
}

static int afe_s_input(struct file *file, void *fh, unsigned int index)
{
	return index ? -EINVAL : 0;
}

static int afe_log_status(struct file *file, void *fh)
{
	struct afe_grabber *afe = video_drvdata(file);
	struct afe_counts counts;

	afe_sync_read(afe, &counts);
	dev_info(afe->dev, "bus of %u bits at %u Hz, %lu samples a clock, %u EDID responders\n",
		 afe->word_bytes * 8, afe->clock_hz,
		 FIELD_GET(AFE_CAPS_SAMPLES, afe_read(afe, AFE_REG_CAPS)), afe->ddc_ports);
	dev_info(afe->dev, "HSYNC: %s, VSYNC: %s, stable: %s, sample clock: %s\n",
		 str_yes_no(counts.status & AFE_STATUS_HSYNC),
		 str_yes_no(counts.status & AFE_STATUS_VSYNC),
		 str_yes_no(counts.status & AFE_STATUS_STABLE),
		 str_yes_no(counts.status & AFE_STATUS_SAMPLE_CLOCK));
	v4l2_print_dv_timings(dev_name(afe->dev), "window: ", &afe->timings, true);
	return 0;
}

static const struct v4l2_ioctl_ops afe_ioctl_ops = {
	.vidioc_querycap = afe_querycap,
	.vidioc_log_status = afe_log_status,

	.vidioc_enum_input = afe_enum_input,
	.vidioc_g_input = afe_g_input,
	.vidioc_s_input = afe_s_input,
	.vidioc_g_edid = afe_edid_get,
	.vidioc_s_edid = afe_edid_set,

	.vidioc_query_dv_timings = afe_query_dv_timings,
	.vidioc_s_dv_timings = afe_s_dv_timings,
	.vidioc_g_dv_timings = afe_g_dv_timings,
	.vidioc_enum_dv_timings = afe_enum_dv_timings,
	.vidioc_dv_timings_cap = afe_dv_timings_cap,
	.vidioc_subscribe_event = v4l2_src_change_event_subscribe,
	.vidioc_unsubscribe_event = v4l2_event_unsubscribe,

	.vidioc_enum_fmt_vid_cap = afe_enum_fmt,
	.vidioc_g_fmt_vid_cap = afe_g_fmt,
	.vidioc_try_fmt_vid_cap = afe_try_fmt,
	.vidioc_s_fmt_vid_cap = afe_s_fmt,

	.vidioc_reqbufs = vb2_ioctl_reqbufs,
	.vidioc_create_bufs = vb2_ioctl_create_bufs,
	.vidioc_querybuf = vb2_ioctl_querybuf,
	.vidioc_prepare_buf = vb2_ioctl_prepare_buf,
	.vidioc_qbuf = vb2_ioctl_qbuf,
	.vidioc_dqbuf = vb2_ioctl_dqbuf,
	.vidioc_expbuf = vb2_ioctl_expbuf,
	.vidioc_streamon = vb2_ioctl_streamon,
	.vidioc_streamoff = vb2_ioctl_streamoff,
};

static const struct v4l2_file_operations afe_fops = {
	.owner = THIS_MODULE,
	.open = v4l2_fh_open,
	.release = vb2_fop_release,
	.unlocked_ioctl = video_ioctl2,
	.poll = vb2_fop_poll,
	.mmap = vb2_fop_mmap,
};

int afe_video_register(struct afe_grabber *afe)
{
	struct video_device *vdev = &afe->vdev;
	int ret;

	ret = afe_queue_init(afe);
	if (ret)
		return ret;
	afe_use_timings(afe, &afe_default_timings);

	strscpy(vdev->name, "gst-afe grabber", sizeof(vdev->name));
	vdev->device_caps = V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_STREAMING;
	vdev->fops = &afe_fops;
	vdev->ioctl_ops = &afe_ioctl_ops;
	vdev->v4l2_dev = &afe->v4l2_dev;
	vdev->queue = &afe->queue;
	vdev->lock = &afe->lock;
	vdev->release = video_device_release_empty;
	video_set_drvdata(vdev, afe);
	if (!afe->ddc_ports) {
		v4l2_disable_ioctl(vdev, VIDIOC_G_EDID);
		v4l2_disable_ioctl(vdev, VIDIOC_S_EDID);
	}
	return video_register_device(vdev, VFL_TYPE_VIDEO, -1);
}
