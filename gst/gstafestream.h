/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The streaming thread's work: capture events in; stamped buffers, gaps and messages out. */

#pragma once

#include "gstafefiller.h"
#include "gstafetimeline.h"

/* The board is on the virtual clock, and nothing will happen on it until a property is set. */
#define GST_AFE_FLOW_IDLE GST_FLOW_CUSTOM_SUCCESS_1

typedef struct {
  GstBaseSrc *src;
  AfeCapture *capture;
  GstAfeOutput output;
  gint has_signal; /* Atomic. */

  /*< private >*/
  const AfeSettings *settings; /* In effect. */
  gint64 wanted_wait_ns;
  GstAfeTimeline timeline;
  GstAfeFiller filler;
  gboolean begun, known, signal_lost, discont, stood_in;
  gint64 absent_ns, changed_ns, last_ns, patience_ns, turn_ends_ns; /* On the board's clock. */
  GstClockTime min_pts, next_pts;
  guint64 offset, processed, dropped;
  GstClockTime duration, max_latency; /* Written under the object lock. */
} GstAfeStream;

void gst_afe_stream_init (GstAfeStream *self, GstBaseSrc *src);

/* With @is_virtual, time stamps follow the board's time alone. @wanted_wait_ns is the
 * property max-latency. */
void gst_afe_stream_start (GstAfeStream *self, AfeCapture *capture, gboolean is_virtual,
                           gint64 wanted_wait_ns);
void gst_afe_stream_clear (GstAfeStream *self);

/* After a pause or a flush, in which nobody fetched the frames. With @from_zero, running time has
 * been reset. */
void gst_afe_stream_resume (GstAfeStream *self, gboolean from_zero);

/* Whether settings may be changed now. If so, it expects that they are. */
gboolean gst_afe_stream_admit_changes (GstAfeStream *self);

/* Returns GST_FLOW_OK and no buffer when the capture is interrupted. Errors have been posted. */
GstFlowReturn gst_afe_stream_next (GstAfeStream *self, GstBuffer **buffer);

/* When the next buffer is expected, or GST_CLOCK_TIME_NONE before the first. */
GstClockTime gst_afe_stream_get_next_pts (const GstAfeStream *self);

/* From any thread. */
void gst_afe_stream_get_latency (GstAfeStream *self, GstClockTime *min, GstClockTime *max);
