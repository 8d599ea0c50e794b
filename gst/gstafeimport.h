/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* io-mode=dmabuf-import: hands the buffers of downstream's pool to the grabber. */

#pragma once

#include <gst/video/video.h>

#include "capture/capture.h"

typedef struct {
  guint n_waiting; /* Frames that may have to wait for downstream. */

  /*< private >*/
  GstBufferPool *pool;
  guint size, min_buffers;
  gboolean reads_meta;
} GstAfeImport;

void gst_afe_import_clear (GstAfeImport *self);

/* @query is an allocation query that downstream has answered. */
void gst_afe_import_take_offer (GstAfeImport *self, GstQuery *query);

/* FALSE while buffers of earlier caps are out, as a pool cannot be configured then. */
gboolean gst_afe_import_configure (GstAfeImport *self, GstCaps *caps, const GstVideoInfo *info);

/* Restarts the stream of @capture. */
gboolean gst_afe_import_start (GstAfeImport *self, AfeCapture *capture, const GstVideoInfo *info,
                               GError **error);
