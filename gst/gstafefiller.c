/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Draws fillers in the agreed caps, and draws them again when those change. */

#include "gstafefiller.h"

#include <string.h>

void
gst_afe_filler_clear (GstAfeFiller *self)
{
  gst_clear_buffer (&self->last);
  gst_clear_buffer (&self->drawn);
}

void
gst_afe_filler_keep (GstAfeFiller *self, GstBuffer *buffer, const GstAfeNegotiation *agreed)
{
  gst_clear_buffer (&self->drawn);
  gst_buffer_replace (&self->last, buffer);
  if (self->last_serial != agreed->serial)
    self->last_info = agreed->info;
  self->last_serial = agreed->serial;
}

static void
paint_black (GstVideoFrame *frame)
{
  static const guint8 argb[] = { 255, 0, 0, 0 }, ayuv[] = { 255, 16, 128, 128 };
  const GstVideoInfo *info = &frame->info;
  g_autofree guint8 *line = g_malloc_n (info->width, sizeof argb);

  memset (frame->map[0].data, 0, frame->map[0].size);
  for (gsize x = 0; x < (gsize) info->width; x++)
    memcpy (line + x * sizeof argb, GST_VIDEO_INFO_IS_YUV (info) ? ayuv : argb, sizeof argb);
  for (int y = 0; y < info->height; y++)
    info->finfo->pack_func (info->finfo, GST_VIDEO_PACK_FLAG_NONE, line, 0, frame->data,
                            info->stride, info->chroma_site, y, info->width);
}

static gboolean
convert_last (GstAfeFiller *self, GstVideoFrame *frame)
{
  GstVideoInfo info = self->last_info;
  GstVideoConverter *converter;
  GstVideoFrame last;

  /* The converter changes neither, and refuses to be asked. */
  info.fps_n = frame->info.fps_n;
  info.fps_d = frame->info.fps_d;
  info.interlace_mode = frame->info.interlace_mode;
  if (!gst_video_frame_map (&last, &info, self->last, GST_MAP_READ))
    return FALSE;
  converter = gst_video_converter_new (&info, &frame->info, NULL);
  if (converter) {
    gst_video_converter_frame (converter, &last, frame);
    gst_video_converter_free (converter);
  }
  gst_video_frame_unmap (&last);
  return converter != NULL;
}

static gboolean
draw (GstAfeFiller *self, GstAfeOutput *output, GError **error)
{
  GstVideoFrame frame;

  gst_clear_buffer (&self->drawn);
  self->drawn = gst_afe_output_allocate (output, error);
  self->drawn_serial = output->negotiation.serial;
  if (self->drawn &&
      gst_video_frame_map (&frame, &output->negotiation.info, self->drawn, GST_MAP_READWRITE)) {
    if (!self->last || !convert_last (self, &frame))
      paint_black (&frame);
    gst_video_frame_unmap (&frame);
  }
  return self->drawn != NULL;
}

GstBuffer *
gst_afe_filler_make (GstAfeFiller *self, GstAfeOutput *output, gboolean freeze, GError **error)
{
  guint serial = output->negotiation.serial;

  if (!freeze && self->last)
    gst_afe_filler_clear (self);
  if (self->last && self->last_serial == serial)
    return gst_buffer_copy (self->last);
  if ((!self->drawn || self->drawn_serial != serial) && !draw (self, output, error))
    return NULL;
  return gst_buffer_copy (self->drawn);
}
