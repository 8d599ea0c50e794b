/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Agrees on caps and memory with downstream, and turns frames into buffers. */

#pragma once

#include <gst/base/base.h>

#include "gstafepool.h"

typedef struct {
  GstBaseSrc *src;
  AfeCapture *capture;
  AfeIoMode io_mode;

  AfeVideo video; /* Its format is NULL until there are caps. */
  GstVideoInfo info;

  /*< private >*/
  GstAfePool *pool;
  gboolean peer_reads_meta, renegotiating;
  GstBufferPool *peer_pool; /* To import from. */
  guint peer_size, peer_min_buffers;
  GstBuffer *black;
} GstAfeOutput;

AfeCaptureHooks gst_afe_output_get_hooks (GstAfeOutput *self);
void gst_afe_output_clear (GstAfeOutput *self);

/* For the base class's functions of the same names. */
gboolean gst_afe_output_negotiate (GstAfeOutput *self);
void gst_afe_output_decide_allocation (GstAfeOutput *self, GstQuery *query);

/* Sends caps, unless they are those of @video already. Sets @error only for a refusal. */
GstFlowReturn gst_afe_output_set_video (GstAfeOutput *self, const AfeVideo *video, GError **error);

/* Takes over the loan of @frame. NULL without an error means that the frame was spent on a change
 * of memory. */
GstBuffer *gst_afe_output_wrap (GstAfeOutput *self, AfeFrame *frame, GError **error);

GstBuffer *gst_afe_output_new_black (GstAfeOutput *self);
