/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* From the board's time to the pipeline's running time. */

#pragma once

#include <gst/gst.h>

#include "capture/capture.h"

typedef struct {
  GstElement *element;
  AfeCapture *capture;
  gboolean is_virtual; /* The board's time is its own, and running time is made from it alone. */

  /*< private >*/
  GstClock *clock;
  GstClockTimeDiff base_time;
  gint64 origin_ns;   /* The board's time at running time 0, where no clock is followed. */
  gint64 compared_ns; /* The board's time when the clock was last read, or -1. */
  gint64 clock_time;  /* What the clock said then. */
  gint64 lead_ns;     /* How far it is taken to be ahead of the board then. */
  guint n_agreed;     /* Readings in a row that were as expected. */
  double skew;        /* By what share it runs faster. */
} GstAfeTimeline;

void gst_afe_timeline_start (GstAfeTimeline *self, GstElement *element, AfeCapture *capture,
                             gboolean is_virtual);
void gst_afe_timeline_clear (GstAfeTimeline *self);

/* The clock may have stood still, as in a pause. With @from_zero, running time has been reset. */
void gst_afe_timeline_resume (GstAfeTimeline *self, gboolean from_zero);

/* Reads both clocks, unless the last reading will still serve at @time_ns. */
void gst_afe_timeline_prepare (GstAfeTimeline *self, gint64 time_ns);

/* Takes up the element's clock and base time. Returns whether running time has started again. */
gboolean gst_afe_timeline_update (GstAfeTimeline *self);

/* Negative for a moment before running time began. */
GstClockTimeDiff gst_afe_timeline_convert (GstAfeTimeline *self, gint64 time_ns);
