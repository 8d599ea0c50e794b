/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The pipeline's clock may run at another rate than the board's, and may move in steps, as an audio
 * sink's does. A critically damped loop of the second order follows its offset and its rate. */

#include "gstafetimeline.h"

#include "gstafedebug.h"
#include "gstaferestart.h"

/* Steps of 10 ms then move a time stamp by 0.2 ms at 60 frames a second. */
#define TIME_CONSTANT_NS (500 * AFE_MILLISECOND)
#define MAX_SKEW 0.1

/* A clock that is further off than this has jumped or stalled, and is taken at its word. */
#define MAX_ERROR_NS (150 * AFE_MILLISECOND)

#define COMPARISON_LASTS_NS (150 * AFE_MILLISECOND)

/* A clock that has agreed this well so many times need not be read for each frame. */
#define AGREEMENT_NS (AFE_MILLISECOND / 10)
#define MIN_AGREED 16

/* A reading that took longer was interrupted. */
#define MAX_READING_NS (AFE_MILLISECOND / 5)
#define MAX_READINGS 3

void
gst_afe_timeline_start (GstAfeTimeline *self, GstElement *element, AfeCapture *capture,
                        gboolean is_virtual)
{
  *self = (GstAfeTimeline){ element, capture, is_virtual };
  gst_afe_timeline_resume (self, TRUE);
}

void
gst_afe_timeline_clear (GstAfeTimeline *self)
{
  gst_clear_object (&self->clock);
}

void
gst_afe_timeline_resume (GstAfeTimeline *self, gboolean from_zero)
{
  self->compared_ns = -1;
  if (from_zero) {
    self->origin_ns = afe_capture_now (self->capture);
    self->clock_time = self->base_time;
  }
}

static gint64
lead_at (const GstAfeTimeline *self, gint64 time_ns)
{
  return self->lead_ns + (gint64) (self->skew * (double) (time_ns - self->compared_ns));
}

static void
follow (GstAfeTimeline *self, gint64 now_ns)
{
  gint64 expected_ns = lead_at (self, now_ns), error_ns = self->clock_time - now_ns - expected_ns;
  double gain = (double) (now_ns - self->compared_ns) / TIME_CONSTANT_NS;

  if (self->compared_ns < 0 || gain >= 1 || ABS (error_ns) > MAX_ERROR_NS) {
    self->lead_ns = self->clock_time - now_ns;
    self->skew = 0;
  } else {
    self->lead_ns = expected_ns + (gint64) (gain * (double) error_ns);
    self->skew += gain * (double) error_ns / (4.0 * TIME_CONSTANT_NS);
    self->skew = CLAMP (self->skew, -MAX_SKEW, MAX_SKEW);
  }
  self->n_agreed = ABS (error_ns) < AGREEMENT_NS ? MIN (self->n_agreed + 1, MIN_AGREED) : 0;
  self->compared_ns = now_ns;
}

static void
compare (GstAfeTimeline *self)
{
  gint64 now_ns;

  if (!self->clock)
    return;
  now_ns = afe_capture_now (self->capture);
  for (guint i = 0; i < MAX_READINGS; i++) {
    gint64 before_ns = now_ns;

    self->clock_time = (gint64) gst_clock_get_time (self->clock);
    now_ns = afe_capture_now (self->capture);
    if (now_ns - before_ns < MAX_READING_NS)
      break;
  }
  follow (self, now_ns);
}

static gboolean
is_stale (const GstAfeTimeline *self, gint64 time_ns)
{
  return self->compared_ns < 0 || time_ns - self->compared_ns > COMPARISON_LASTS_NS;
}

void
gst_afe_timeline_prepare (GstAfeTimeline *self, gint64 time_ns)
{
  if (self->n_agreed < MIN_AGREED || is_stale (self, time_ns))
    compare (self);
}

gboolean
gst_afe_timeline_update (GstAfeTimeline *self)
{
  GstClockTimeDiff before = self->clock_time - self->base_time, after;
  GstElement *element = self->element;
  g_autoptr (GstClock) former = NULL;
  gboolean changed;

  GST_OBJECT_LOCK (element);
  changed = self->clock != element->clock || self->base_time != element->base_time;
  if (G_UNLIKELY (changed)) {
    former = self->clock;
    self->clock = element->clock ? gst_object_ref (element->clock) : NULL;
    self->base_time = element->base_time;
  }
  GST_OBJECT_UNLOCK (element);
  if (G_LIKELY (!changed) || !self->clock)
    return FALSE;

  self->compared_ns = -1;
  compare (self);
  after = self->clock_time - self->base_time;
  if (!former || !gst_afe_restart_lies_between (before, after))
    return FALSE;
  GST_INFO_OBJECT (element, "running time starts again at %" GST_STIME_FORMAT,
                   GST_STIME_ARGS (after));
  self->origin_ns = self->compared_ns - after;
  return TRUE;
}

GstClockTimeDiff
gst_afe_timeline_convert (GstAfeTimeline *self, gint64 time_ns)
{
  if (self->is_virtual || !self->clock)
    return time_ns - self->origin_ns;
  if (is_stale (self, time_ns))
    compare (self);
  return time_ns + lead_at (self, time_ns) - self->base_time;
}
