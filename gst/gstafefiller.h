/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The frames that stand in for a missing picture: black, or the last one seen. */

#pragma once

#include "gstafeoutput.h"

typedef struct {
  /*< private >*/
  GstBuffer *last;
  GstVideoInfo last_info;
  GstBuffer *drawn;                /* From the last frame, or else black. */
  guint last_serial, drawn_serial; /* Of the agreements that they were made under. */
} GstAfeFiller;

void gst_afe_filler_clear (GstAfeFiller *self);

/* Keeps @buffer, which is in the agreed caps, to be repeated. */
void gst_afe_filler_keep (GstAfeFiller *self, GstBuffer *buffer, const GstAfeNegotiation *agreed);

/* A buffer in the agreed caps. It is black unless @freeze is set and a frame has been kept. */
GstBuffer *gst_afe_filler_make (GstAfeFiller *self, GstAfeOutput *output, gboolean freeze,
                                GError **error);
