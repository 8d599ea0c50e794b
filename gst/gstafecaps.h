/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Between the backend's video and GStreamer's caps. */

#pragma once

#include <gst/video/video.h>

#include "capture/capture.h"

/* All that any board could deliver. */
GstCaps *gst_afe_caps_new_template (void);

void gst_afe_video_to_info (const AfeVideo *video, GstVideoInfo *info);

/* The one of @offered that @peer likes best, or @current while that will do. NULL if none. */
const AfeFormat *gst_afe_caps_choose_format (const GstCaps *peer, const GPtrArray *offered,
                                             const AfeFormat *current);
