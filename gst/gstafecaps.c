/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gstafecaps.h"

GstCaps *
gst_afe_caps_new_template (void)
{
  guint n_formats;
  const AfeFormat *formats = afe_formats (&n_formats);
  g_autoptr (GArray) distinct = g_array_new (FALSE, FALSE, sizeof (GstVideoFormat));

  for (guint i = 0; i < n_formats; i++) {
    GstVideoFormat format = gst_video_format_from_string (formats[i].name);
    gboolean repeated = FALSE;

    for (guint j = 0; j < distinct->len; j++)
      repeated |= g_array_index (distinct, GstVideoFormat, j) == format;
    if (!repeated)
      g_array_append_val (distinct, format);
  }
  return gst_video_make_raw_caps ((const GstVideoFormat *) distinct->data, distinct->len);
}

void
gst_afe_video_to_info (const AfeVideo *video, GstVideoInfo *info)
{
  gboolean interlaced = video->fields != AFE_FIELDS_NONE;

  gst_video_info_set_interlaced_format (info, gst_video_format_from_string (video->format->name),
                                        interlaced ? GST_VIDEO_INTERLACE_MODE_INTERLEAVED
                                                   : GST_VIDEO_INTERLACE_MODE_PROGRESSIVE,
                                        video->width, video->height);
  if (interlaced)
    GST_VIDEO_INFO_FIELD_ORDER (info) = video->fields == AFE_FIELDS_TOP_FIRST
                                            ? GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST
                                            : GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST;
  info->fps_n = (int) video->frame_rate.numerator;
  info->fps_d = (int) video->frame_rate.denominator;
  info->par_n = (int) video->pixel_aspect.numerator;
  info->par_d = (int) video->pixel_aspect.denominator;
  info->chroma_site =
      video->format->chroma_422 ? GST_VIDEO_CHROMA_SITE_H_COSITED : GST_VIDEO_CHROMA_SITE_UNKNOWN;
  gst_video_colorimetry_from_string (&info->colorimetry,
                                     !video->format->ypbpr ? GST_VIDEO_COLORIMETRY_SRGB
                                     : video->hdtv         ? GST_VIDEO_COLORIMETRY_BT709
                                                           : GST_VIDEO_COLORIMETRY_BT601);
}

static gboolean
takes (const GstCaps *caps, const AfeFormat *format)
{
  g_autoptr (GstCaps) wanted =
      gst_caps_new_simple ("video/x-raw", "format", G_TYPE_STRING, format->name, NULL);

  return gst_caps_can_intersect (caps, wanted);
}

const AfeFormat *
gst_afe_caps_choose_format (const GstCaps *peer, const GPtrArray *offered, const AfeFormat *current)
{
  if (current && g_ptr_array_find ((GPtrArray *) offered, current, NULL) && takes (peer, current))
    return current;
  if (gst_caps_is_any (peer))
    return offered->pdata[0];

  for (guint i = 0; i < gst_caps_get_size (peer); i++) {
    g_autoptr (GstCaps) preference = gst_caps_copy_nth (peer, i);

    for (guint j = 0; j < offered->len; j++) {
      if (takes (preference, offered->pdata[j]))
        return offered->pdata[j];
    }
  }
  return NULL;
}
