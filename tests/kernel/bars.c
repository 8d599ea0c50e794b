/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bars.h"

#include <gst/check/gstcheck.h>

const BarsColor bars_colors[N_BARS] = {
  BARS_WHITE,
  BARS_RED | BARS_GREEN,
  BARS_GREEN | BARS_BLUE,
  BARS_GREEN,
  BARS_RED | BARS_BLUE,
  BARS_RED,
  BARS_BLUE,
  BARS_BLACK,
};

static void
map (GstSample *sample, GstVideoFrame *frame)
{
  GstVideoInfo info;

  g_assert_true (gst_video_info_from_caps (&info, gst_sample_get_caps (sample)));
  g_assert_true (gst_video_frame_map (frame, &info, gst_sample_get_buffer (sample), GST_MAP_READ));
}

static int
component_at (const GstVideoFrame *frame, int component, int x, int y)
{
  const guint8 *data = GST_VIDEO_FRAME_COMP_DATA (frame, component);
  int column = x >> GST_VIDEO_FORMAT_INFO_W_SUB (frame->info.finfo, component);

  return data[y * GST_VIDEO_FRAME_COMP_STRIDE (frame, component) +
              column * GST_VIDEO_FRAME_COMP_PSTRIDE (frame, component)];
}

/* The matrix lies between BT.601 and BT.709, which is near enough for saturated colours. */
static BarsColor
color_at (const GstVideoFrame *frame, int x, int y)
{
  int red = component_at (frame, 0, x, y), green = component_at (frame, 1, x, y);
  int blue = component_at (frame, 2, x, y);

  if (GST_VIDEO_INFO_IS_YUV (&frame->info)) {
    int luma = red, cb = green - 128, cr = blue - 128;

    red = luma + cr * 3 / 2;
    green = luma - cb / 4 - cr * 3 / 5;
    blue = luma + cb * 9 / 5;
  }
  return (red > 128 ? BARS_RED : 0) | (green > 128 ? BARS_GREEN : 0) | (blue > 128 ? BARS_BLUE : 0);
}

BarsColor
bars_color_at (GstSample *sample, int x, int y)
{
  GstVideoFrame frame;
  BarsColor color;

  map (sample, &frame);
  color = color_at (&frame, x, y);
  gst_video_frame_unmap (&frame);
  return color;
}

static gboolean
row_has_bars (const GstVideoFrame *frame, int y)
{
  int width = GST_VIDEO_FRAME_WIDTH (frame);

  for (int bar = 0; bar < N_BARS; bar++) {
    int first = (bar * width + N_BARS - 1) / N_BARS;
    int last = ((bar + 1) * width + N_BARS - 1) / N_BARS - 1;

    /* An edge within a pair of pixels shares its chroma. */
    if (color_at (frame, GST_ROUND_UP_2 (first), y) != bars_colors[bar] ||
        color_at (frame, GST_ROUND_DOWN_2 (last + 1) - 1, y) != bars_colors[bar])
      return FALSE;
  }
  return TRUE;
}

gboolean
bars_are_shown (GstSample *sample)
{
  GstVideoFrame frame;
  gboolean shown;

  map (sample, &frame);
  shown = row_has_bars (&frame, 0) && row_has_bars (&frame, GST_VIDEO_FRAME_HEIGHT (&frame) - 2) &&
          row_has_bars (&frame, GST_VIDEO_FRAME_HEIGHT (&frame) - 1);
  gst_video_frame_unmap (&frame);
  return shown;
}
