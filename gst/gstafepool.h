/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A pool whose buffers wrap the backend's slots. It makes one buffer a slot, and uses that again
 * each time the slot comes round. */

#pragma once

#include <gst/video/video.h>

#include "capture/capture.h"

#define GST_TYPE_AFE_POOL (gst_afe_pool_get_type ())
G_DECLARE_FINAL_TYPE (GstAfePool, gst_afe_pool, GST, AFE_POOL, GstBufferPool)

GstAfePool *gst_afe_pool_new (void);

/* Lets go of the idle slots, and of @pool. Buffers that are out stay valid. */
void gst_afe_pool_retire (GstAfePool *self);

/* @slot is given back once nothing uses the buffer's memory. With @read_only, whoever maps the
 * buffer for writing gets a copy. */
GstBuffer *gst_afe_pool_wrap (GstAfePool *self, AfeSlot *slot, const AfeLayout *layout,
                              const GstVideoInfo *info, gboolean read_only);
