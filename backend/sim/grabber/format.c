/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "sim/grabber/format.h"

#include <byteswap.h>
#include <endian.h>
#include <linux/media-bus-format.h>
#include <string.h>

#include "sim/keys.h"

/* @reorder turns 0xRRGGBB00 into the bytes of a pixel, the first one highest. */
#define DEFINE_PACKER(name, pixel_bytes, reorder)                                                  \
  static void name (const guint8 *bus, guint width, guint8 *out)                                   \
  {                                                                                                \
    for (guint x = 0; x < width; x++, bus += 4, out += (pixel_bytes)) {                            \
      guint32 rgb0;                                                                                \
                                                                                                   \
      memcpy (&rgb0, bus, sizeof rgb0);                                                            \
      rgb0 = be32toh (rgb0);                                                                       \
      rgb0 = htobe32 (reorder);                                                                    \
      memcpy (out, &rgb0, (pixel_bytes));                                                          \
    }                                                                                              \
  }

DEFINE_PACKER (pack_rgb, 3, rgb0)
DEFINE_PACKER (pack_bgr, 3, bswap_32 (rgb0) << 8)
DEFINE_PACKER (pack_bgrx, 4, bswap_32 (rgb0) << 8)
DEFINE_PACKER (pack_xrgb, 4, rgb0 >> 8)
DEFINE_PACKER (pack_xbgr, 4, bswap_32 (rgb0))
DEFINE_PACKER (pack_gbr, 3, rgb0 << 8 | rgb0 >> 24 << 8)
DEFINE_PACKER (pack_gr, 2, bswap_32 (rgb0) << 16)
DEFINE_PACKER (pack_rg, 2, rgb0)

static void
pack_rgbx (const guint8 *bus, guint width, guint8 *out)
{
  memcpy (out, bus, (gsize) width * 4);
}

static void
pack_green_then_red (const guint8 *bus, guint width, guint8 *out)
{
  for (guint x = 0; x < width; x++, bus += 4) {
    out[x] = bus[1];
    out[width + x] = bus[0];
  }
}

const char *const afe_sim_format_names[] = {
  "RGB24", "BGR24", "XBGR32", "XRGB32", "BGRX32", "RGBX32", "YUYV", "UYVY", "NV16", "YUV24", NULL,
};

/* V4L2's names of the 32-bit formats do not all spell their order in memory. */
const AfeSimFormat afe_sim_formats[] = {
  { V4L2_PIX_FMT_RGB24, AFE_SIM_BUS_RGB, 3, 1, pack_rgb },
  { V4L2_PIX_FMT_BGR24, AFE_SIM_BUS_RGB, 3, 1, pack_bgr },
  { V4L2_PIX_FMT_XBGR32, AFE_SIM_BUS_RGB, 4, 1, pack_bgrx },
  { V4L2_PIX_FMT_XRGB32, AFE_SIM_BUS_RGB, 4, 1, pack_xrgb },
  { V4L2_PIX_FMT_BGRX32, AFE_SIM_BUS_RGB, 4, 1, pack_xbgr },
  { V4L2_PIX_FMT_RGBX32, AFE_SIM_BUS_RGB, 4, 1, pack_rgbx },
  { V4L2_PIX_FMT_YUYV, AFE_SIM_BUS_YUV422, 2, 1, pack_gr },
  { V4L2_PIX_FMT_UYVY, AFE_SIM_BUS_YUV422, 2, 1, pack_rg },
  { V4L2_PIX_FMT_NV16, AFE_SIM_BUS_YUV422, 1, 2, pack_green_then_red },
  { V4L2_PIX_FMT_YUV24, AFE_SIM_BUS_YUV444, 3, 1, pack_gbr },
};

G_STATIC_ASSERT (G_N_ELEMENTS (afe_sim_format_names) == G_N_ELEMENTS (afe_sim_formats) + 1);
G_STATIC_ASSERT (G_N_ELEMENTS (afe_sim_formats) <= AFE_SIM_MAX_LIST);

const AfeSimBusCode afe_sim_bus_codes[] = {
  { MEDIA_BUS_FMT_RGB888_1X24, AFE_SIM_BUS_RGB },
  { MEDIA_BUS_FMT_UYVY8_1X16, AFE_SIM_BUS_YUV422 },
  { MEDIA_BUS_FMT_YUYV8_1X16, AFE_SIM_BUS_YUV422 },
  { MEDIA_BUS_FMT_YUV8_1X24, AFE_SIM_BUS_YUV444 },
  { MEDIA_BUS_FMT_VUY8_1X24, AFE_SIM_BUS_YUV444 },
  { MEDIA_BUS_FMT_RBG888_1X24, AFE_SIM_BUS_RGB },
  { 0 },
};

const AfeSimBusCode *
afe_sim_bus_code_find (guint32 code)
{
  for (const AfeSimBusCode *row = afe_sim_bus_codes; row->code; row++)
    if (row->code == code)
      return row;
  return afe_sim_bus_codes;
}
