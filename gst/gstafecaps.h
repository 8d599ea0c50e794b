/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Between the backend's video and GStreamer's caps. */

#pragma once

#include <gst/video/video.h>

#include "capture/capture.h"

/* The forms of caps, most wanted first. */
typedef enum {
  GST_AFE_CAPS_PLAIN = 1 << 0,
  GST_AFE_CAPS_DMA_DRM = 1 << 1, /* memory:DMABuf as it is written from GStreamer 1.24 on. */
  GST_AFE_CAPS_DMABUF = 1 << 2,
} GstAfeCapsForms;

/* How far caps may depart from the video that they are for. */
typedef enum {
  GST_AFE_FIT_EXACT,
  GST_AFE_FIT_RATE,   /* The frame rate by 1 %. */
  GST_AFE_FIT_FORMAT, /* All but the format. */
} GstAfeFit;

/* Those that the GStreamer in use knows. */
GstAfeCapsForms gst_afe_caps_all_forms (void);

/* All that any board could deliver. */
GstCaps *gst_afe_caps_new_template (void);

void gst_afe_video_to_info (const AfeVideo *video, GstVideoInfo *info);
gboolean gst_afe_rate_is_near (const GstVideoInfo *a, const GstVideoInfo *b);

/* @video in each of @formats, which holds const AfeFormat. @video is unused with FIT_FORMAT. */
GstCaps *gst_afe_caps_new_offer (const GPtrArray *formats, const AfeVideo *video,
                                 GstAfeCapsForms forms, GstAfeFit fit);

/* The one of @formats in which @peer likes @video best, or @current while that will do. NULL if
 * there is none. @video is unused with FIT_FORMAT. */
const AfeFormat *gst_afe_caps_choose_format (GstCaps *peer, const GPtrArray *formats,
                                             const AfeFormat *current, const AfeVideo *video,
                                             GstAfeCapsForms forms, GstAfeFit fit);

/* The fixed caps nearest to @info that @peer takes, or NULL. Changes @info to match them. */
GstCaps *gst_afe_caps_agree (GstCaps *peer, GstVideoInfo *info, GstAfeCapsForms forms,
                             GstAfeFit fit);

gboolean gst_afe_caps_are_dmabuf (const GstCaps *caps);
