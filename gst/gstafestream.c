/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gstafestream.h"

#include "gstafedebug.h"
#include "gstafemessages.h"

/* Latency is asked for before any mode is known. */
#define ASSUMED_DURATION (GST_SECOND / 60)

/* While the signal is good, so many frames may be late or lost before a filler stands in. */
#define PATIENT_FRAMES 4

/* Fillers that have fallen further behind than this do not catch up. */
#define MAX_BACKLOG_FRAMES 8

/* Two clocks drift apart by microseconds in this time. */
#define COMPARISON_LASTS_NS (50 * AFE_MILLISECOND)

static GstElement *
element_of (const GstAfeStream *self)
{
  return GST_ELEMENT_CAST (self->output.src);
}

static void
set_duration (GstAfeStream *self, GstClockTime duration)
{
  GST_OBJECT_LOCK (self->output.src);
  self->duration = duration;
  GST_OBJECT_UNLOCK (self->output.src);
}

void
gst_afe_stream_start (GstAfeStream *self)
{
  self->known = self->signal_lost = FALSE;
  self->origin_ns = self->absent_ns = afe_capture_now (self->output.capture);
  self->last_ns = -1;
  self->last_pts = GST_CLOCK_TIME_NONE;
  self->offset = self->processed = self->dropped = 0;
  set_duration (self, 0);
}

static void
set_has_signal (GstAfeStream *self, gboolean has_signal)
{
  if (g_atomic_int_compare_and_exchange (&self->has_signal, !has_signal, has_signal))
    g_object_notify (G_OBJECT (self->output.src), "signal");
}

void
gst_afe_stream_clear (GstAfeStream *self)
{
  gst_clear_buffer (&self->frozen);
  gst_clear_object (&self->clock);
  gst_afe_output_clear (&self->output);
  set_has_signal (self, FALSE);
}

void
gst_afe_stream_resume (GstAfeStream *self)
{
  afe_capture_flush (self->output.capture);
  self->absent_ns = afe_capture_now (self->output.capture);
  self->last_ns = self->last_ns < 0 ? -1 : self->absent_ns;
}

GstClockTime
gst_afe_stream_get_next_pts (const GstAfeStream *self)
{
  return GST_CLOCK_TIME_IS_VALID (self->last_pts) ? self->last_pts + self->duration
                                                  : GST_CLOCK_TIME_NONE;
}

GstClockTime
gst_afe_stream_get_frame_duration (GstAfeStream *self)
{
  GstClockTime duration;

  GST_OBJECT_LOCK (self->output.src);
  duration = self->duration;
  GST_OBJECT_UNLOCK (self->output.src);
  return duration ? duration : ASSUMED_DURATION;
}

/* The frame's age is the same on any clock, so the pipeline's need not be the system's. */
static void
compare_clocks (GstAfeStream *self)
{
  GstElement *element = element_of (self);
  GstClockTimeDiff base_time, running_time;
  GstClock *former = NULL;

  /* A reference taken for each frame would cost more than reading the clock does. */
  GST_OBJECT_LOCK (element);
  if (G_UNLIKELY (self->clock != element->clock)) {
    former = self->clock;
    self->clock = element->clock ? gst_object_ref (element->clock) : NULL;
  }
  base_time = element->base_time;
  GST_OBJECT_UNLOCK (element);
  gst_clear_object (&former);

  running_time = self->clock ? GST_CLOCK_DIFF (base_time, gst_clock_get_time (self->clock)) : 0;
  self->compared_ns = afe_capture_now (self->output.capture);
  self->lead_ns = self->clock ? running_time - self->compared_ns : -self->origin_ns;
}

static GstClockTime
running_time_of (GstAfeStream *self, gint64 time_ns)
{
  GstClockTimeDiff time;

  if (time_ns - self->compared_ns > COMPARISON_LASTS_NS)
    compare_clocks (self);
  time = time_ns + self->lead_ns;
  if (GST_CLOCK_TIME_IS_VALID (self->last_pts))
    return MAX (time, (GstClockTimeDiff) self->last_pts + 1);
  return MAX (time, 0);
}

static void
stamp (GstAfeStream *self, GstBuffer *buffer, gint64 time_ns)
{
  GST_BUFFER_PTS (buffer) = self->last_pts = running_time_of (self, time_ns);
  GST_BUFFER_DURATION (buffer) = self->duration;
  GST_BUFFER_OFFSET (buffer) = self->offset++;
  GST_BUFFER_OFFSET_END (buffer) = self->offset;
  self->last_ns = time_ns;
  self->processed++;
}

static GstFlowReturn
fail (GstAfeStream *self, GstFlowReturn flow, const GError *error)
{
  if (error)
    gst_afe_post_failure (element_of (self), GST_MESSAGE_ERROR, error);
  return flow;
}

static GstFlowReturn
set_video (GstAfeStream *self, const AfeVideo *video)
{
  g_autoptr (GError) error = NULL;
  GstClockTime duration;
  GstFlowReturn flow;

  if (G_LIKELY (afe_video_equal (video, &self->output.video)))
    return GST_FLOW_OK;
  gst_clear_buffer (&self->frozen);
  flow = gst_afe_output_set_video (&self->output, video, &error);
  if (flow != GST_FLOW_OK)
    return fail (self, flow, error);

  duration = gst_util_uint64_scale (GST_SECOND, video->frame_rate.denominator,
                                    video->frame_rate.numerator);
  if (duration != self->duration) {
    set_duration (self, duration);
    gst_element_post_message (element_of (self),
                              gst_message_new_latency (GST_OBJECT (self->output.src)));
  }
  return GST_FLOW_OK;
}

static GstFlowReturn
take_frame (GstAfeStream *self, AfeFrame *frame, gboolean may_freeze, GstBuffer **buffer)
{
  g_autoptr (GError) error = NULL;
  GstFlowReturn flow = set_video (self, &frame->video);

  if (flow != GST_FLOW_OK) {
    afe_slot_give_back (frame->slot);
    return flow;
  }
  *buffer = gst_afe_output_wrap (&self->output, frame, &error);
  if (!*buffer)
    return fail (self, error ? GST_FLOW_ERROR : GST_FLOW_OK, error);

  self->offset += frame->lost;
  self->dropped += frame->lost;
  stamp (self, *buffer, frame->time_ns);
  if (frame->discont)
    GST_BUFFER_FLAG_SET (*buffer, GST_BUFFER_FLAG_DISCONT);
  if (frame->lost)
    gst_afe_post_loss (element_of (self), *buffer, frame->lost, self->processed, self->dropped);
  if (may_freeze || self->frozen)
    gst_buffer_replace (&self->frozen, may_freeze ? *buffer : NULL);
  return GST_FLOW_OK;
}

static GstFlowReturn
make_filler (GstAfeStream *self, gboolean freeze, GstBuffer **buffer)
{
  gint64 now_ns = afe_capture_now (self->output.capture), time_ns;

  if (!self->output.video.format) {
    g_autoptr (GError) error = NULL;
    GstFlowReturn flow;
    AfeVideo video;

    if (!afe_capture_get_blank_video (self->output.capture, &video, &error))
      return fail (self, GST_FLOW_NOT_NEGOTIATED, error);
    flow = set_video (self, &video);
    if (flow != GST_FLOW_OK)
      return flow;
  }
  *buffer = freeze && self->frozen ? gst_buffer_copy (self->frozen)
                                   : gst_afe_output_new_black (&self->output);
  GST_BUFFER_FLAG_UNSET (*buffer, GST_BUFFER_FLAG_DISCONT);
  GST_BUFFER_FLAG_SET (*buffer, GST_BUFFER_FLAG_GAP);
  time_ns = self->last_ns + (gint64) self->duration;
  if (self->last_ns < 0 || now_ns - time_ns > MAX_BACKLOG_FRAMES * (gint64) self->duration)
    time_ns = now_ns;
  stamp (self, *buffer, time_ns);
  return GST_FLOW_OK;
}

static void
take_status (GstAfeStream *self, const AfeStatus *status)
{
  gboolean had_signal = g_atomic_int_get (&self->has_signal);

  if (had_signal)
    self->absent_ns = afe_capture_now (self->output.capture);
  self->known = TRUE;
  set_has_signal (self, afe_state_has_signal (status->state));
  g_object_notify (G_OBJECT (self->output.src), "status");
  gst_afe_post_status (element_of (self), status, had_signal, &self->signal_lost);
}

/* A source that is there from the start gives the first buffer, so fillers wait for bad news. */
static gint64
deadline_of (const GstAfeStream *self, AfeNoSignal action, guint64 timeout_ns)
{
  gboolean absent = self->known && !g_atomic_int_get (&self->has_signal);

  if (action == AFE_NO_SIGNAL_ERROR && absent && timeout_ns < G_MAXINT64 / 2)
    return self->absent_ns + (gint64) timeout_ns;
  if (action != AFE_NO_SIGNAL_BLACK && action != AFE_NO_SIGNAL_FREEZE)
    return AFE_NEVER;
  if (self->last_ns < 0)
    return absent ? 0 : AFE_NEVER;
  return self->last_ns + (gint64) self->duration * 3 / 2;
}

static GstFlowReturn
time_out (GstAfeStream *self, guint64 timeout_ns)
{
  AfeStatus status = afe_capture_get_status (self->output.capture);

  GST_ELEMENT_ERROR (
      element_of (self), RESOURCE, READ, ("%s", status.reason),
      ("No picture for %" GST_TIME_FORMAT ", and no-signal=error", GST_TIME_ARGS (timeout_ns)));
  return GST_FLOW_ERROR;
}

GstFlowReturn
gst_afe_stream_next (GstAfeStream *self, AfeNoSignal action, guint64 timeout_ns, GstBuffer **buffer)
{
  AfeCapture *capture = self->output.capture;
  gboolean freeze = action == AFE_NO_SIGNAL_FREEZE;
  GstFlowReturn flow = GST_FLOW_OK;
  gint64 patience_ns = 0;

  /* Before the wait, where it delays no frame. */
  compare_clocks (self);
  *buffer = NULL;
  while (flow == GST_FLOW_OK && !*buffer) {
    gint64 deadline_ns = deadline_of (self, action, timeout_ns);
    AfeEvent event;

    switch (afe_capture_next (
        capture, deadline_ns == AFE_NEVER ? AFE_NEVER : deadline_ns + patience_ns, &event)) {
      case AFE_EVENT_FRAME:
        flow = take_frame (self, &event.frame, freeze, buffer);
        break;
      case AFE_EVENT_STATUS:
        take_status (self, event.status);
        break;
      case AFE_EVENT_PROGRESS:
        break;
      case AFE_EVENT_WARNING:
        gst_afe_post_failure (element_of (self), GST_MESSAGE_WARNING, event.error);
        break;
      case AFE_EVENT_ERROR:
        return fail (self, GST_FLOW_ERROR, event.error);
      case AFE_EVENT_INTERRUPTED:
        return GST_FLOW_OK;
      case AFE_EVENT_TIMEOUT:
        if (action == AFE_NO_SIGNAL_ERROR)
          return time_out (self, timeout_ns);
        if (afe_capture_is_flowing (capture) &&
            patience_ns < PATIENT_FRAMES * (gint64) self->duration)
          patience_ns += (gint64) self->duration / 2;
        else
          flow = make_filler (self, freeze, buffer);
        break;
    }
  }
  return flow;
}
