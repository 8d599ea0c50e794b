/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Compares a buffer with the source's picture. */

#include <math.h>
#include <stdlib.h>

#include "fixture.h"

static const guint8 *
component_line (const GstVideoFrame *frame, guint component, gsize y)
{
  return GST_VIDEO_FRAME_COMP_DATA (frame, component) +
         y * GST_VIDEO_FRAME_COMP_STRIDE (frame, component);
}

static int
judge_luma (const GstVideoFrame *frame, gsize y, const guint8 *truth)
{
  gboolean hd = frame->info.colorimetry.matrix == GST_VIDEO_COLOR_MATRIX_BT709;
  double kr = hd ? 0.2126 : 0.299, kb = hd ? 0.0722 : 0.114;
  const guint8 *line = component_line (frame, 0, y);
  gsize step = GST_VIDEO_FRAME_COMP_PSTRIDE (frame, 0);
  int worst = 0;

  for (gsize x = 0; x < (gsize) frame->info.width; x++, truth += 3) {
    double luma = kr * truth[0] + (1 - kr - kb) * truth[1] + kb * truth[2];

    worst = MAX (worst, abs (line[x * step] - (int) (16.5 + luma * 219 / 255)));
  }
  return worst;
}

static int
judge_rgb (const GstVideoFrame *frame, gsize y, const guint8 *truth)
{
  gsize step = GST_VIDEO_FRAME_COMP_PSTRIDE (frame, 0), width = frame->info.width;
  int worst = 0;

  if (GST_VIDEO_FRAME_FORMAT (frame) == GST_VIDEO_FORMAT_RGB &&
      memcmp (component_line (frame, 0, y), truth, 3 * width) == 0)
    return 0;
  for (guint c = 0; c < 3; c++) {
    const guint8 *line = component_line (frame, c, y);

    for (gsize x = 0; x < width; x++)
      worst = MAX (worst, abs (line[x * step] - truth[3 * x + c]));
  }
  return worst;
}

int
judge_picture (GstBuffer *buffer, const GstVideoInfo *info, const guint8 *truth)
{
  GstVideoFrame frame;
  int worst = 0;

  if (!gst_video_frame_map (&frame, info, buffer, GST_MAP_READ))
    return 255;
  for (gsize y = 0; y < (gsize) info->height; y++) {
    int error = (GST_VIDEO_INFO_IS_YUV (info) ? judge_luma
                                              : judge_rgb) (&frame, y, truth + y * info->width * 3);

    worst = MAX (worst, error);
  }
  gst_video_frame_unmap (&frame);
  return worst;
}

int
judge_sample (GstBuffer *buffer, const GstVideoInfo *info, guint component, guint x, guint y)
{
  GstVideoFrame frame;
  int sample;

  fail_unless (gst_video_frame_map (&frame, info, buffer, GST_MAP_READ));
  sample = component_line (&frame, component, y)[(gsize) (x >> info->finfo->w_sub[component]) *
                                                 GST_VIDEO_FRAME_COMP_PSTRIDE (&frame, component)];
  gst_video_frame_unmap (&frame);
  return sample;
}
