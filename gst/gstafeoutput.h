/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Turns frames into buffers, in memory and in a layout that downstream can use. */

#pragma once

#include "gstafeimport.h"
#include "gstafenegotiation.h"
#include "gstafepool.h"

typedef struct {
  GstAfeNegotiation negotiation;
  GstAfeImport import;

  /*< private >*/
  AfeCapture *capture;
  AfeIoMode io_mode;
  GstAfePool *pool;
  GPtrArray *dmabufs; /* Of AfeSlot: for copies and fillers under DMABuf caps. */
  gboolean peer_reads_meta, cannot_export;
  GstCaps *allocated_caps;
} GstAfeOutput;

AfeCaptureHooks gst_afe_output_get_hooks (GstAfeOutput *self);
void gst_afe_output_start (GstAfeOutput *self, AfeCapture *capture);
void gst_afe_output_clear (GstAfeOutput *self);

/* For the base class's function of that name. */
void gst_afe_output_decide_allocation (GstAfeOutput *self, GstQuery *query);

/* Takes over the loan of @frame, whose caps have been agreed on. NULL without an error means that
 * the frame was spent on a change of memory. */
GstBuffer *gst_afe_output_wrap (GstAfeOutput *self, AfeFrame *frame, GError **error);

/* A buffer for the agreed caps, to be drawn into. */
GstBuffer *gst_afe_output_allocate (GstAfeOutput *self, GError **error);
