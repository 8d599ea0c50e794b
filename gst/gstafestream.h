/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The streaming thread's work: capture events in, stamped buffers out. */

#pragma once

#include "gstafeoutput.h"

typedef struct {
  GstAfeOutput output;
  gint has_signal; /* Atomic. */

  /*< private >*/
  gboolean known, signal_lost;
  gint64 origin_ns, absent_ns, last_ns; /* On the capture's clock. */
  gint64 compared_ns, lead_ns; /* When running time was found to be so far ahead of that. */
  GstClockTime last_pts, duration;
  guint64 offset, processed, dropped;
  GstBuffer *frozen;
  GstClock *clock; /* The pipeline's, as last seen. */
} GstAfeStream;

/* The output has its capture. */
void gst_afe_stream_start (GstAfeStream *self);
void gst_afe_stream_clear (GstAfeStream *self);

/* After a pause, in which nobody fetched the frames. */
void gst_afe_stream_resume (GstAfeStream *self);

/* Returns GST_FLOW_OK and no buffer when the capture is interrupted. Errors have been posted. */
GstFlowReturn gst_afe_stream_next (GstAfeStream *self, AfeNoSignal action, guint64 timeout_ns,
                                   GstBuffer **buffer);

/* When the next buffer is expected, or GST_CLOCK_TIME_NONE before the first. */
GstClockTime gst_afe_stream_get_next_pts (const GstAfeStream *self);

/* From any thread. */
GstClockTime gst_afe_stream_get_frame_duration (GstAfeStream *self);
