/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "grabber/format.h"

#include <linux/videodev2.h>

/* A grabber has no alpha to store, so formats that have the byte are offered as padded ones. */
static const AfeFormat formats[] = {
  { "RGB", V4L2_PIX_FMT_RGB24, 3, { 0, 1, 2 }, .n_planes = 1 },
  { "BGR", V4L2_PIX_FMT_BGR24, 3, { 2, 1, 0 }, .n_planes = 1 },
  { "BGRx", V4L2_PIX_FMT_XBGR32, 4, { 2, 1, 0 }, .n_planes = 1 },
  { "RGBx", V4L2_PIX_FMT_RGBX32, 4, { 0, 1, 2 }, .n_planes = 1 },
  { "xRGB", V4L2_PIX_FMT_XRGB32, 4, { 1, 2, 3 }, .n_planes = 1 },
  { "xBGR", V4L2_PIX_FMT_BGRX32, 4, { 3, 2, 1 }, .n_planes = 1 },
  { "BGRx", V4L2_PIX_FMT_ABGR32, 4, { 2, 1, 0 }, .n_planes = 1 },
  { "RGBx", V4L2_PIX_FMT_RGBA32, 4, { 0, 1, 2 }, .n_planes = 1 },
  { "xRGB", V4L2_PIX_FMT_ARGB32, 4, { 1, 2, 3 }, .n_planes = 1 },
  { "xBGR", V4L2_PIX_FMT_BGRA32, 4, { 3, 2, 1 }, .n_planes = 1 },
  { "BGRx", V4L2_PIX_FMT_BGR32, 4, { 2, 1, 0 }, .n_planes = 1 },
  { "xRGB", V4L2_PIX_FMT_RGB32, 4, { 1, 2, 3 }, .n_planes = 1 },
  { "YUY2", V4L2_PIX_FMT_YUYV, 2, { -1, 0, -1 }, TRUE, TRUE, 1 },
  { "UYVY", V4L2_PIX_FMT_UYVY, 2, { -1, 1, -1 }, TRUE, TRUE, 1 },
  { "NV16", V4L2_PIX_FMT_NV16, 1, { -1, 0, -1 }, TRUE, TRUE, 2 },
  { "v308", V4L2_PIX_FMT_YUV24, 3, { 2, 0, 1 }, TRUE, FALSE, 1 },
};

G_STATIC_ASSERT (G_N_ELEMENTS (formats) <= AFE_MAX_FORMATS);

const AfeFormat *
afe_formats (guint *n_formats)
{
  *n_formats = G_N_ELEMENTS (formats);
  return formats;
}

AfeLayout
afe_layout_plain (const AfeFormat *format, guint width, guint height)
{
  gsize stride = ((gsize) width * format->step + 3) & ~(gsize) 3;

  return (AfeLayout){ format, width, height, stride, { 0, stride * height } };
}

gboolean
afe_layout_is_plain (const AfeLayout *layout)
{
  AfeLayout plain = afe_layout_plain (layout->format, layout->width, layout->height);

  return layout->stride == plain.stride &&
         (layout->format->n_planes == 1 ||
          layout->offset[1] - layout->offset[0] == plain.offset[1]);
}

gsize
afe_layout_end (const AfeLayout *layout)
{
  return layout->offset[layout->format->n_planes - 1] + layout->stride * (layout->height - 1) +
         (gsize) layout->width * layout->format->step;
}

AfeLayout
afe_layout_crop (const AfeLayout *layout, guint x, guint y, guint width, guint height)
{
  AfeLayout crop = *layout;

  crop.width = width;
  crop.height = height;
  for (guint plane = 0; plane < AFE_MAX_PLANES; plane++)
    crop.offset[plane] += y * layout->stride + (gsize) x * layout->format->step;
  return crop;
}
