/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Builds caps in their plain and DMABuf forms, and fits them to what a peer takes. */

#include "gstafecaps.h"

#include <gst/allocators/allocators.h>

#define RATE_TOLERANCE 0.01

/* GStreamer has this table only from 1.24 on, and a plugin built with an older one must serve a
 * newer. A code without a modifier means a linear layout. */
static const char *const drm_formats[][2] = {
  { "RGB", "BG24" },  { "BGR", "RG24" },  { "BGRx", "XR24" },
  { "RGBx", "XB24" }, { "xRGB", "BX24" }, { "xBGR", "RX24" },
  { "YUY2", "YUYV" }, { "UYVY", "UYVY" }, { "NV16", "NV16" },
};

GstAfeCapsForms
gst_afe_caps_all_forms (void)
{
  guint major, minor, micro, nano;

  gst_version (&major, &minor, &micro, &nano);
  return GST_AFE_CAPS_PLAIN | GST_AFE_CAPS_DMABUF | (minor >= 24 ? GST_AFE_CAPS_DMA_DRM : 0);
}

/* Removes the most wanted one from @forms. 0 if there is none. */
static GstAfeCapsForms
take_form (GstAfeCapsForms *forms)
{
  GstAfeCapsForms form = *forms & -*forms;

  *forms &= ~form;
  return form;
}

gboolean
gst_afe_caps_are_dmabuf (const GstCaps *caps)
{
  return gst_caps_features_contains (gst_caps_get_features (caps, 0),
                                     GST_CAPS_FEATURE_MEMORY_DMABUF);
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

static double
rate_of (const GstVideoInfo *info)
{
  return (double) info->fps_n / info->fps_d;
}

gboolean
gst_afe_rate_is_near (const GstVideoInfo *a, const GstVideoInfo *b)
{
  return ABS (rate_of (a) / rate_of (b) - 1) <= RATE_TOLERANCE;
}

/* Takes plain @caps of one format. Empty if that has no such form. */
static GstCaps *
to_form (GstCaps *caps, GstAfeCapsForms form)
{
  const char *name = gst_structure_get_string (gst_caps_get_structure (caps, 0), "format");

  if (form != GST_AFE_CAPS_PLAIN)
    gst_caps_set_features (caps, 0, gst_caps_features_from_string (GST_CAPS_FEATURE_MEMORY_DMABUF));
  if (form != GST_AFE_CAPS_DMA_DRM)
    return caps;
  for (guint i = 0; i < G_N_ELEMENTS (drm_formats); i++) {
    if (g_str_equal (drm_formats[i][0], name)) {
      gst_caps_set_simple (caps, "format", G_TYPE_STRING, "DMA_DRM", "drm-format", G_TYPE_STRING,
                           drm_formats[i][1], NULL);
      return caps;
    }
  }
  gst_caps_remove_structure (caps, 0);
  return caps;
}

static GstCaps *
new_caps (const GstVideoInfo *info, GstAfeCapsForms form, GstAfeFit fit)
{
  GstVideoFormat format = GST_VIDEO_INFO_FORMAT (info);
  GstCaps *caps = fit == GST_AFE_FIT_FORMAT ? gst_video_make_raw_caps (&format, 1)
                                            : gst_video_info_to_caps (info);

  if (fit == GST_AFE_FIT_RATE) {
    int least = (int) (rate_of (info) * (1 - RATE_TOLERANCE) * 10000);
    int most = (int) (rate_of (info) * (1 + RATE_TOLERANCE) * 10000) + 1;

    gst_caps_set_simple (caps, "framerate", GST_TYPE_FRACTION_RANGE, least, 10000, most, 10000,
                         NULL);
  }
  return to_form (caps, form);
}

static GstCaps *
new_caps_in_format (const AfeFormat *format, const AfeVideo *video, GstAfeCapsForms form,
                    GstAfeFit fit)
{
  GstVideoInfo info;

  if (fit == GST_AFE_FIT_FORMAT) {
    gst_video_info_set_format (&info, gst_video_format_from_string (format->name), 1, 1);
  } else {
    AfeVideo variant = *video;

    variant.format = format;
    gst_afe_video_to_info (&variant, &info);
  }
  return new_caps (&info, form, fit);
}

/* Turns the structures of @caps, which differ in @field alone, into one with a list. */
static void
join (GstCaps *caps, const char *field)
{
  GValue list = G_VALUE_INIT;

  if (gst_caps_get_size (caps) < 2)
    return;
  gst_value_list_init (&list, gst_caps_get_size (caps));
  for (guint i = 0; i < gst_caps_get_size (caps); i++)
    gst_value_list_append_value (&list,
                                 gst_structure_get_value (gst_caps_get_structure (caps, i), field));
  while (gst_caps_get_size (caps) > 1)
    gst_caps_remove_structure (caps, 1);
  gst_structure_take_value (gst_caps_get_structure (caps, 0), field, &list);
}

GstCaps *
gst_afe_caps_new_offer (const GPtrArray *formats, const AfeVideo *video, GstAfeCapsForms forms,
                        GstAfeFit fit)
{
  GstCaps *offer = gst_caps_new_empty ();

  for (GstAfeCapsForms form; (form = take_form (&forms));) {
    GstCaps *caps = gst_caps_new_empty ();

    for (guint i = 0; i < formats->len; i++)
      caps = gst_caps_merge (caps, new_caps_in_format (formats->pdata[i], video, form, fit));
    if (fit == GST_AFE_FIT_FORMAT || !video->format->ypbpr)
      join (caps, form == GST_AFE_CAPS_DMA_DRM ? "drm-format" : "format");
    gst_caps_append (offer, caps);
  }
  return offer;
}

GstCaps *
gst_afe_caps_new_template (void)
{
  guint n_formats;
  const AfeFormat *table = afe_formats (&n_formats);
  g_autoptr (GPtrArray) formats = g_ptr_array_new ();

  for (guint i = 0; i < n_formats; i++)
    g_ptr_array_add (formats, (gpointer) &table[i]);
  return gst_afe_caps_new_offer (formats, NULL, gst_afe_caps_all_forms (), GST_AFE_FIT_FORMAT);
}

static gboolean
takes (const GstCaps *peer, const AfeFormat *format, const AfeVideo *video, GstAfeCapsForms form,
       GstAfeFit fit)
{
  g_autoptr (GstCaps) caps = new_caps_in_format (format, video, form, fit);

  return gst_caps_can_intersect (peer, caps);
}

const AfeFormat *
gst_afe_caps_choose_format (GstCaps *peer, const GPtrArray *formats, const AfeFormat *current,
                            const AfeVideo *video, GstAfeCapsForms forms, GstAfeFit fit)
{
  gboolean any = gst_caps_is_any (peer);

  for (GstAfeCapsForms form; (form = take_form (&forms));) {
    if (current && g_ptr_array_find ((GPtrArray *) formats, current, NULL) &&
        takes (peer, current, video, form, fit))
      return current;
    for (guint i = 0; i < (any ? 1 : gst_caps_get_size (peer)); i++) {
      g_autoptr (GstCaps) preference = any ? gst_caps_ref (peer) : gst_caps_copy_nth (peer, i);

      for (guint j = 0; j < formats->len; j++) {
        if (takes (preference, formats->pdata[j], video, form, fit))
          return formats->pdata[j];
      }
    }
  }
  return NULL;
}

/* Narrows *@caps to @value in @field, unless that would leave nothing. */
static void
prefer (GstCaps **caps, const char *field, const GValue *value)
{
  g_autoptr (GstCaps) wanted = gst_caps_from_string ("video/x-raw(ANY)"), narrowed = NULL;

  if (!value)
    return;
  gst_caps_set_value (wanted, field, value);
  narrowed = gst_caps_intersect_full (*caps, wanted, GST_CAPS_INTERSECT_FIRST);
  if (!gst_caps_is_empty (narrowed))
    gst_caps_replace (caps, narrowed);
}

/* Takes @possible, and moves @info as little as it must to lie within that. */
static gboolean
fixate (GstCaps *possible, GstVideoInfo *info)
{
  static const char *const fields[] = {
    "width",          "height",      "framerate",   "pixel-aspect-ratio",
    "interlace-mode", "field-order", "colorimetry", "chroma-site",
  };
  g_autoptr (GstCaps) ideal = gst_video_info_to_caps (info), fixed = NULL;
  const GstStructure *wanted = gst_caps_get_structure (ideal, 0);
  GstStructure *structure;

  for (guint i = 0; i < G_N_ELEMENTS (fields); i++)
    prefer (&possible, fields[i], gst_structure_get_value (wanted, fields[i]));
  fixed = gst_caps_copy_nth (possible, 0);
  gst_caps_unref (possible);

  structure = gst_caps_get_structure (fixed, 0);
  gst_structure_set_value (structure, "format", gst_structure_get_value (wanted, "format"));
  gst_structure_fixate_field_nearest_int (structure, "width", info->width);
  gst_structure_fixate_field_nearest_int (structure, "height", info->height);
  gst_structure_fixate_field_nearest_fraction (structure, "framerate", info->fps_n, info->fps_d);
  gst_structure_fixate (structure);
  gst_caps_set_features (fixed, 0, NULL);
  return gst_video_info_from_caps (info, fixed) &&
         info->interlace_mode != GST_VIDEO_INTERLACE_MODE_ALTERNATE;
}

GstCaps *
gst_afe_caps_agree (GstCaps *peer, GstVideoInfo *info, GstAfeCapsForms forms, GstAfeFit fit)
{
  for (GstAfeCapsForms form; (form = take_form (&forms));) {
    for (GstAfeFit step = GST_AFE_FIT_EXACT; step <= fit; step++) {
      g_autoptr (GstCaps) caps = new_caps (info, form, step);
      GstVideoInfo nearest = *info;

      if (!gst_caps_can_intersect (peer, caps))
        continue;
      if (step == GST_AFE_FIT_EXACT ||
          fixate (gst_caps_intersect_full (peer, caps, GST_CAPS_INTERSECT_FIRST), &nearest)) {
        *info = nearest;
        return new_caps (info, form, GST_AFE_FIT_EXACT);
      }
    }
  }
  return NULL;
}
