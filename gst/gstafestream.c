/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The streaming thread's loop. It stamps what the capture delivers, and keeps the deadlines for
 * what stands in when there is no picture: a filler, a gap or an error. */

#include "gstafestream.h"

#include "device/device.h"
#include "gstafedebug.h"
#include "gstafemessages.h"
#include "gstaferestart.h"

/* Latency is asked for before any mode is known. */
#define ASSUMED_DURATION (GST_SECOND / 60)

/* How long a frame may wait for downstream, unless max-latency says otherwise. */
#define USUAL_WAIT (200 * GST_MSECOND)
#define USUAL_WAIT_FRAMES 4

/* More than any queue covers. */
#define LONGEST_WAIT_NS (60 * AFE_SECOND)

/* While the signal is good, so many frames may be late or lost before anything stands in. */
#define PATIENT_FRAMES 4

/* Fillers that have fallen further behind than this do not catch up. */
#define MAX_BACKLOG_FRAMES 8

/* A sink that waits for the clock keeps the thread until the next stand-in is overdue. The capture
 * still gets this share of a frame's time in between, to work off the frames that have come. */
#define TURNS_PER_FRAME 4

/* On the virtual clock, the time for which a board without a picture runs on by itself. That is
 * longer than any search for sync. */
#define RUN_OUT_NS (2 * AFE_SECOND)

static GstElement *
element_of (const GstAfeStream *self)
{
  return GST_ELEMENT_CAST (self->src);
}

static GstClockTime
wanted_wait (const GstAfeStream *self, GstClockTime duration)
{
  return self->wanted_wait_ns < 0 ? MAX (USUAL_WAIT, USUAL_WAIT_FRAMES * duration)
                                  : MAX ((GstClockTime) self->wanted_wait_ns, duration);
}

static void
store_latency (GstAfeStream *self, GstClockTime duration, GstClockTime max_latency)
{
  GST_OBJECT_LOCK (self->src);
  self->duration = duration;
  self->max_latency = max_latency;
  GST_OBJECT_UNLOCK (self->src);
}

void
gst_afe_stream_get_latency (GstAfeStream *self, GstClockTime *min, GstClockTime *max)
{
  GST_OBJECT_LOCK (self->src);
  *min = self->duration;
  *max = self->max_latency;
  GST_OBJECT_UNLOCK (self->src);
}

void
gst_afe_stream_init (GstAfeStream *self, GstBaseSrc *src)
{
  self->src = self->output.negotiation.src = src;
  store_latency (self, ASSUMED_DURATION, USUAL_WAIT);
}

static void
restart_stamps (GstAfeStream *self)
{
  self->min_pts = 0;
  self->next_pts = GST_CLOCK_TIME_NONE;
}

static void
set_has_signal (GstAfeStream *self, gboolean has_signal)
{
  if (g_atomic_int_compare_and_exchange (&self->has_signal, !has_signal, has_signal))
    g_object_notify (G_OBJECT (self->src), "signal");
}

void
gst_afe_stream_start (GstAfeStream *self, AfeCapture *capture, gboolean is_virtual,
                      gint64 wanted_wait_ns)
{
  self->wanted_wait_ns = MIN (wanted_wait_ns, LONGEST_WAIT_NS);
  store_latency (self, ASSUMED_DURATION, wanted_wait (self, ASSUMED_DURATION));
  self->capture = capture;
  self->settings = &afe_capture_get_view (capture).device->settings;
  self->begun = self->known = self->signal_lost = self->discont = self->stood_in = FALSE;
  self->last_ns = -1;
  self->changed_ns = self->patience_ns = self->turn_ends_ns = 0;
  self->offset = self->processed = self->dropped = 0;
  restart_stamps (self);
  set_has_signal (self, afe_state_has_signal (afe_capture_get_status (capture).state));
  gst_afe_output_start (&self->output, capture);
  gst_afe_timeline_start (&self->timeline, element_of (self), capture, is_virtual);
}

void
gst_afe_stream_clear (GstAfeStream *self)
{
  gst_afe_filler_clear (&self->filler);
  gst_afe_timeline_clear (&self->timeline);
  gst_afe_output_clear (&self->output);
  store_latency (self, ASSUMED_DURATION, USUAL_WAIT);
  set_has_signal (self, FALSE);
}

GstClockTime
gst_afe_stream_get_next_pts (const GstAfeStream *self)
{
  return self->next_pts;
}

/* The base class sends its segment only with a buffer, and knows nothing of our own flush. */
static void
ensure_segment (GstAfeStream *self)
{
  GstPad *pad = GST_BASE_SRC_PAD (self->src);
  g_autoptr (GstEvent) sent = gst_pad_get_sticky_event (pad, GST_EVENT_SEGMENT, 0);
  GstSegment segment;

  if (sent)
    return;
  gst_segment_init (&segment, GST_FORMAT_TIME);
  gst_pad_push_event (pad, gst_event_new_segment (&segment));
}

static void
update_timeline (GstAfeStream *self)
{
  GstPad *pad = GST_BASE_SRC_PAD (self->src);

  if (G_LIKELY (!gst_afe_timeline_update (&self->timeline)))
    return;
  restart_stamps (self);
  self->discont = TRUE;
  if (!gst_afe_restart_may_flush (element_of (self)))
    return;
  gst_pad_push_event (pad, gst_event_new_flush_start ());
  gst_pad_push_event (pad, gst_event_new_flush_stop (FALSE));
  ensure_segment (self);
}

void
gst_afe_stream_resume (GstAfeStream *self, gboolean from_zero)
{
  gst_afe_timeline_resume (&self->timeline, from_zero);
  if (from_zero) {
    restart_stamps (self);
    self->discont = TRUE;
  }

  /* A reading of the clock against the old base time would count the pause as running time. */
  update_timeline (self);

  /* A virtual clock has stood still. */
  if (self->timeline.is_virtual || !self->begun)
    return;
  afe_capture_flush (self->capture);
  self->absent_ns = afe_capture_now (self->capture);
  self->last_ns = self->last_ns < 0 ? -1 : self->absent_ns;
}

static GstClockTime
running_time_of (GstAfeStream *self, gint64 time_ns)
{
  GstClockTimeDiff time = gst_afe_timeline_convert (&self->timeline, time_ns);

  return MAX (time, (GstClockTimeDiff) self->min_pts);
}

static void
stamp (GstAfeStream *self, GstBuffer *buffer, gint64 time_ns)
{
  update_timeline (self);
  GST_BUFFER_PTS (buffer) = running_time_of (self, time_ns);
  GST_BUFFER_DURATION (buffer) = self->duration;
  GST_BUFFER_OFFSET (buffer) = self->offset++;
  GST_BUFFER_OFFSET_END (buffer) = self->offset;
  if (self->discont)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
  self->min_pts = GST_BUFFER_PTS (buffer) + 1;
  self->next_pts = GST_BUFFER_PTS (buffer) + self->duration;
  self->last_ns = time_ns;
  self->patience_ns = 0;
  self->discont = FALSE;
  self->processed++;
}

static GstFlowReturn
fail (GstAfeStream *self, GstFlowReturn flow, const GError *error)
{
  if (error)
    gst_afe_post_failure (element_of (self), GST_MESSAGE_ERROR, error);
  return flow;
}

/* No buffer can be queued while a push blocks, and the very first push may. So the buffers are
 * there from the start. A virtual clock stands still during a push, and needs none. */
static void
reserve (GstAfeStream *self)
{
  GstClockTime wait = self->timeline.is_virtual ? 0 : wanted_wait (self, self->duration);

  self->output.import.n_waiting = wait / self->duration;
  afe_capture_reserve (self->capture, (gint64) wait);
}

static void
update_latency (GstAfeStream *self, GstClockTime possible_wait)
{
  GstClockTime duration = self->output.negotiation.duration;
  GstClockTime max_latency = CLAMP (possible_wait, duration, wanted_wait (self, duration));

  if (G_LIKELY (duration == self->duration && max_latency == self->max_latency))
    return;
  store_latency (self, duration, max_latency);
  reserve (self);
  gst_element_post_message (element_of (self), gst_message_new_latency (GST_OBJECT (self->src)));
}

static GstFlowReturn
take_frame (GstAfeStream *self, AfeFrame *frame, GstBuffer **buffer)
{
  GstAfeNegotiation *negotiation = &self->output.negotiation;
  g_autoptr (GError) error = NULL;
  GstFlowReturn flow = gst_afe_negotiation_for_frame (negotiation, &frame->video, &error);

  if (flow != GST_FLOW_OK) {
    afe_slot_give_back (frame->slot);
    if (flow != GST_AFE_FLOW_REFORMATTING)
      return fail (self, flow, error);
    afe_capture_reformat (self->capture);
    return GST_FLOW_OK;
  }
  update_latency (self, afe_capture_get_max_wait_ns (self->capture));
  *buffer = gst_afe_output_wrap (&self->output, frame, &error);
  if (!*buffer)
    return fail (self, error ? GST_FLOW_ERROR : GST_FLOW_OK, error);

  self->offset += frame->lost;
  self->dropped += frame->lost;
  self->discont |= frame->discont;
  stamp (self, *buffer, frame->time_ns);
  if (frame->lost)
    gst_afe_post_loss (element_of (self), *buffer, frame->lost, self->processed, self->dropped);
  if (self->settings->no_signal == AFE_NO_SIGNAL_FREEZE)
    gst_afe_filler_keep (&self->filler, *buffer, negotiation);
  else
    gst_afe_filler_clear (&self->filler);
  return GST_FLOW_OK;
}

static GstFlowReturn
make_filler (GstAfeStream *self, GstBuffer **buffer)
{
  gint64 now_ns = afe_capture_now (self->capture), time_ns;
  g_autoptr (GError) error = NULL;
  GstFlowReturn flow = gst_afe_negotiation_for_filler (&self->output.negotiation, &error);

  if (flow != GST_FLOW_OK)
    return fail (self, flow, error);
  update_latency (self, self->max_latency);
  *buffer = gst_afe_filler_make (&self->filler, &self->output,
                                 self->settings->no_signal == AFE_NO_SIGNAL_FREEZE, &error);
  if (!*buffer)
    return fail (self, GST_FLOW_ERROR, error);

  GST_BUFFER_FLAG_UNSET (*buffer, GST_BUFFER_FLAG_DISCONT);
  GST_BUFFER_FLAG_SET (*buffer, GST_BUFFER_FLAG_GAP);
  time_ns = self->last_ns + (gint64) self->duration;
  if (self->last_ns < 0 || now_ns - time_ns > MAX (MAX_BACKLOG_FRAMES * (gint64) self->duration,
                                                   (gint64) (self->max_latency + self->duration)))
    time_ns = now_ns;
  stamp (self, *buffer, time_ns);
  return GST_FLOW_OK;
}

/* The gap ends a frame ago, as a frame that is under way may be stamped with its start. */
static void
send_gap (GstAfeStream *self)
{
  gint64 end_ns = afe_capture_now (self->capture) - (gint64) self->duration;
  GstClockTime start, end;

  self->last_ns = MAX (end_ns - (gint64) self->duration, 0);
  if (!gst_afe_negotiation_for_gap (&self->output.negotiation))
    return;
  update_timeline (self);
  start = GST_CLOCK_TIME_IS_VALID (self->next_pts) ? self->next_pts
                                                   : running_time_of (self, self->last_ns);
  end = running_time_of (self, end_ns);
  if (end <= start)
    return;
  self->min_pts = self->next_pts = end;
  ensure_segment (self);
  gst_pad_push_event (GST_BASE_SRC_PAD (self->src), gst_event_new_gap (start, end - start));
}

static void
take_status (GstAfeStream *self, const AfeStatus *status)
{
  gboolean had_signal = self->known && g_atomic_int_get (&self->has_signal);

  if (had_signal)
    self->absent_ns = afe_capture_now (self->capture);
  self->known = TRUE;
  set_has_signal (self, afe_state_has_signal (status->state));
  g_object_notify (G_OBJECT (self->src), "status");
  gst_afe_post_status (element_of (self), status, had_signal, &self->signal_lost);
}

static gboolean
is_absent (const GstAfeStream *self)
{
  return self->known && !g_atomic_int_get (&self->has_signal);
}

static gboolean
sends_fillers (const GstAfeStream *self)
{
  return self->settings->no_signal == AFE_NO_SIGNAL_BLACK ||
         self->settings->no_signal == AFE_NO_SIGNAL_FREEZE;
}

/* A source that is there from the start gives the first buffer, so stand-ins wait for bad news. */
static gint64
stand_in_due_ns (const GstAfeStream *self)
{
  gint64 duration = (gint64) self->duration;

  if (self->last_ns < 0)
    return is_absent (self) ? 0 : AFE_NEVER;
  return MAX (self->turn_ends_ns, self->last_ns + self->patience_ns +
                                      (sends_fillers (self) ? duration * 3 / 2 : duration * 3));
}

static gint64
error_due_ns (const GstAfeStream *self)
{
  const AfeSettings *settings = self->settings;

  if (settings->no_signal != AFE_NO_SIGNAL_ERROR || settings->timeout_ns >= G_MAXINT64 / 2 ||
      !is_absent (self))
    return AFE_NEVER;
  return self->absent_ns + (gint64) settings->timeout_ns;
}

/* With nothing to deliver, a virtual clock would race on for as long as the host lets it. */
static gint64
idle_due_ns (const GstAfeStream *self)
{
  if (!self->timeline.is_virtual || !is_absent (self) || sends_fillers (self) ||
      error_due_ns (self) != AFE_NEVER)
    return AFE_NEVER;
  return MAX (self->absent_ns, self->changed_ns) + RUN_OUT_NS;
}

/* A change while the virtual clock runs out would come at another moment in each run. */
gboolean
gst_afe_stream_admit_changes (GstAfeStream *self)
{
  gint64 now_ns = afe_capture_now (self->capture), idle_ns = idle_due_ns (self);

  if (idle_ns != AFE_NEVER && now_ns < idle_ns)
    return FALSE;
  self->changed_ns = now_ns;
  return TRUE;
}

static GstFlowReturn
time_out (GstAfeStream *self)
{
  AfeStatus status = afe_capture_get_status (self->capture);

  GST_ELEMENT_ERROR (element_of (self), RESOURCE, READ, ("%s", status.reason),
                     ("No picture for %" GST_TIME_FORMAT ", and no-signal=error",
                      GST_TIME_ARGS (self->settings->timeout_ns)));
  return GST_FLOW_ERROR;
}

static GstFlowReturn
meet_deadline (GstAfeStream *self, GstBuffer **buffer)
{
  gint64 now_ns = afe_capture_now (self->capture);

  if (now_ns >= error_due_ns (self))
    return time_out (self);
  if (now_ns >= idle_due_ns (self))
    return GST_AFE_FLOW_IDLE;
  if (afe_capture_is_flowing (self->capture) &&
      self->patience_ns < PATIENT_FRAMES * (gint64) self->duration) {
    self->patience_ns += (gint64) self->duration / 2;
    return GST_FLOW_OK;
  }
  self->patience_ns = 0;
  self->stood_in = TRUE;
  if (sends_fillers (self))
    return make_filler (self, buffer);
  send_gap (self);
  return GST_FLOW_OK;
}

static gint64
next_deadline_ns (GstAfeStream *self)
{
  if (G_UNLIKELY (self->stood_in)) {
    self->stood_in = FALSE;
    self->turn_ends_ns =
        afe_capture_now (self->capture) + (gint64) self->duration / TURNS_PER_FRAME;
  }
  if (!is_absent (self))
    return stand_in_due_ns (self);
  return MIN (stand_in_due_ns (self), MIN (error_due_ns (self), idle_due_ns (self)));
}

static void
begin (GstAfeStream *self)
{
  self->begun = TRUE;
  self->absent_ns = afe_capture_now (self->capture);
  gst_afe_timeline_resume (&self->timeline, TRUE);
  reserve (self);
}

GstFlowReturn
gst_afe_stream_next (GstAfeStream *self, GstBuffer **buffer)
{
  GstFlowReturn flow = GST_FLOW_OK;

  if (G_UNLIKELY (!self->begun))
    begin (self);

  /* Before the wait, where it delays no frame. */
  gst_afe_timeline_prepare (&self->timeline, self->last_ns + 2 * (gint64) self->duration);
  *buffer = NULL;
  while (flow == GST_FLOW_OK && !*buffer) {
    AfeEvent event;

    switch (afe_capture_next (self->capture, next_deadline_ns (self), &event)) {
      case AFE_EVENT_FRAME:
        flow = take_frame (self, &event.frame, buffer);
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
        flow = meet_deadline (self, buffer);
        break;
    }
  }
  return flow;
}
