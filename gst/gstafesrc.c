/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-afesrc
 * @title: afesrc
 *
 * Captures analog video (VGA, component, old computers and consoles) through an analog front end
 * and a V4L2 grabber. It detects the mode, finds clock, phase and position from the picture, and
 * follows the source through changes.
 *
 * ## Example launch lines
 * |[
 * gst-launch-1.0 afesrc device=sim ! videoconvert ! autovideosink
 * ]| Shows the virtual board's test card.
 * |[
 * gst-launch-1.0 afesrc board=lab num-buffers=1 ! videoconvert ! pngenc ! filesink
 * location=screen.png
 * ]| Takes a screenshot of whatever is plugged into the board that `lab.board` describes.
 * |[
 * gst-play-1.0 'afe://sim?gain=1.2&no-signal=black'
 * ]| Plays a board by its name, with two properties set.
 *
 * ## Messages
 *
 * At each change of state or mode the element posts an element message named `afe-status`, with the
 * fields of #GstAfeSrc:status. It also posts the warning "Signal lost" and the info "Signal
 * recovered", as v4l2src does.
 */

#include "gstafesrc.h"

#include "device/device.h"
#include "gstafebalance.h"
#include "gstafecaps.h"
#include "gstafechanges.h"
#include "gstafedebug.h"
#include "gstafemessages.h"
#include "gstafepreset.h"
#include "gstafeproperties.h"
#include "gstaferestart.h"
#include "gstafestream.h"
#include "gstafeuri.h"

enum {
  PROP_SIGNAL = 1,
  PROP_STATUS,
  PROP_MAX_LATENCY,
  PROP_FIRST_SETTING,
};

struct _GstAfeSrc {
  GstPushSrc parent;

  /* Under the object lock. */
  GstAfeChanges changes;
  gint64 max_latency_ns;
  AfeCapture *capture;
  AfePort *port;
  gboolean flushing, paused, time_was_reset;
  GCond woken;

  GstClockTimeDiff paused_at; /* In running time. Under the state lock. */
  GstAfeStream stream;
};

/* clang-format off */
G_DEFINE_TYPE_WITH_CODE (GstAfeSrc, gst_afe_src, GST_TYPE_PUSH_SRC,
    G_IMPLEMENT_INTERFACE (GST_TYPE_URI_HANDLER, gst_afe_uri_handler_init)
    G_IMPLEMENT_INTERFACE (GST_TYPE_COLOR_BALANCE, gst_afe_color_balance_init)
    G_IMPLEMENT_INTERFACE (GST_TYPE_PRESET, gst_afe_preset_init)
    gst_afe_debug_init ())
/* clang-format on */

/* With any rank autovideosrc would pick it, though it cannot start until a board is named. */
GST_ELEMENT_REGISTER_DEFINE (afesrc, "afesrc", GST_RANK_NONE, GST_TYPE_AFE_SRC);

static const AfeSetting *
setting_of (guint id)
{
  guint n_settings;

  return &afe_settings_table (&n_settings)[id - PROP_FIRST_SETTING];
}

/* With the object lock held. */
static void
wake (GstElement *element)
{
  GstAfeSrc *self = GST_AFE_SRC (element);

  if (self->capture)
    afe_capture_interrupt (self->capture);
  g_cond_signal (&self->woken);
}

static void
gst_afe_src_set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstAfeSrc *self = GST_AFE_SRC (object);

  GST_OBJECT_LOCK (self);
  if (id == PROP_MAX_LATENCY)
    self->max_latency_ns = g_value_get_int64 (value);
  else
    gst_afe_changes_set (&self->changes, setting_of (id), value);
  GST_OBJECT_UNLOCK (self);
}

static void
gst_afe_src_get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GstAfeSrc *self = GST_AFE_SRC (object);
  AfeStatus status = { .reason = "The board is not open. Set the element to PAUSED or PLAYING." };

  GST_OBJECT_LOCK (self);
  if (id == PROP_SIGNAL)
    g_value_set_boolean (value, g_atomic_int_get (&self->stream.has_signal));
  else if (id == PROP_MAX_LATENCY)
    g_value_set_int64 (value, self->max_latency_ns);
  else if (id != PROP_STATUS)
    gst_afe_property_get (setting_of (id), &self->changes.requested, value);
  else if (self->capture)
    status = afe_capture_get_status (self->capture);
  GST_OBJECT_UNLOCK (self);
  if (id == PROP_STATUS)
    g_value_take_boxed (value, gst_afe_status_to_structure (&status));
}

static void
gst_afe_src_adjust (GstAfeSrc *self)
{
  GST_OBJECT_LOCK (self);
  if (self->capture)
    afe_capture_request_adjust (self->capture);
  GST_OBJECT_UNLOCK (self);
}

void
gst_afe_src_use_port (GstAfeSrc *self, AfePort *port)
{
  GST_OBJECT_LOCK (self);
  g_clear_pointer (&self->port, afe_port_unref);
  self->port = afe_port_ref (port);
  GST_OBJECT_UNLOCK (self);
}

/* As the base class's start(), a failure would get a second error that says nothing. */
static gboolean
open_board (GstAfeSrc *self)
{
  AfeCaptureHooks hooks = gst_afe_output_get_hooks (&self->stream.output);
  g_auto (AfeSettings) settings = { 0 };
  g_autoptr (GError) error = NULL;
  AfeCapture *capture;
  gint64 max_latency_ns;

  gst_afe_changes_post_warnings (&self->changes);
  GST_OBJECT_LOCK (self);
  gst_afe_changes_start (&self->changes, &settings);
  max_latency_ns = self->max_latency_ns;
  self->paused = self->time_was_reset = FALSE;
  GST_OBJECT_UNLOCK (self);
  self->paused_at = 0;

  capture = afe_capture_open (&settings, &hooks, self->port, &error);
  if (!capture) {
    gst_afe_post_failure (GST_ELEMENT (self), GST_MESSAGE_ERROR, error);
    return FALSE;
  }
  GST_INFO_OBJECT (self, "opened board %s, device %s", settings.board ?: "unset",
                   settings.device ?: "unset");
  afe_capture_look (capture);
  GST_OBJECT_LOCK (self);
  self->capture = capture;
  GST_OBJECT_UNLOCK (self);
  gst_afe_stream_start (&self->stream, capture,
                        !self->port &&
                            afe_capture_get_view (capture).device->port->has_virtual_clock,
                        max_latency_ns);
  return TRUE;
}

static gboolean
gst_afe_src_stop (GstBaseSrc *src)
{
  GstAfeSrc *self = GST_AFE_SRC (src);
  AfeCapture *capture;

  GST_OBJECT_LOCK (self);
  capture = g_steal_pointer (&self->capture);
  GST_OBJECT_UNLOCK (self);

  /* A value that has not been looked at yet could keep the element from starting again. */
  if (capture)
    gst_afe_changes_apply (&self->changes, capture);
  GST_OBJECT_LOCK (self);
  gst_afe_changes_stop (&self->changes);
  GST_OBJECT_UNLOCK (self);
  gst_afe_stream_clear (&self->stream);
  g_clear_pointer (&capture, afe_capture_free);
  return TRUE;
}

static void
interrupt (GstAfeSrc *self, gboolean *reason)
{
  GST_OBJECT_LOCK (self);
  *reason = TRUE;
  wake (GST_ELEMENT (self));
  GST_OBJECT_UNLOCK (self);
}

static gboolean
gst_afe_src_unlock (GstBaseSrc *src)
{
  GstAfeSrc *self = GST_AFE_SRC (src);

  interrupt (self, &self->flushing);
  return TRUE;
}

static gboolean
gst_afe_src_unlock_stop (GstBaseSrc *src)
{
  GstAfeSrc *self = GST_AFE_SRC (src);

  GST_OBJECT_LOCK (self);
  self->flushing = FALSE;
  GST_OBJECT_UNLOCK (self);
  return TRUE;
}

static GstClockTimeDiff
get_running_time (GstElement *element)
{
  g_autoptr (GstClock) clock = gst_element_get_clock (element);

  return clock ? GST_CLOCK_DIFF (gst_element_get_base_time (element), gst_clock_get_time (clock))
               : 0;
}

/* The streaming thread cannot do this: it is stuck in a sink that was paused while it waited for a
 * frame's time, and that goes on waiting for it. */
static void
flush_if_time_restarted (GstAfeSrc *self)
{
  GstElement *element = GST_ELEMENT (self);

  if (!gst_afe_restart_lies_between (self->paused_at, get_running_time (element)) ||
      !gst_afe_restart_may_flush (element))
    return;
  GST_INFO_OBJECT (self, "flushing, as running time has started again");
  gst_element_send_event (element, gst_event_new_flush_start ());
  gst_element_send_event (element, gst_event_new_flush_stop (FALSE));
}

/* Running time stands still in a pause, so a frame from then has no place on it. */
static GstStateChangeReturn
gst_afe_src_change_state (GstElement *element, GstStateChange transition)
{
  GstAfeSrc *self = GST_AFE_SRC (element);
  gboolean starting = transition == GST_STATE_CHANGE_READY_TO_PAUSED;
  GstStateChangeReturn result = GST_STATE_CHANGE_FAILURE;

  if (!starting || open_board (self))
    result = GST_ELEMENT_CLASS (gst_afe_src_parent_class)->change_state (element, transition);
  if (starting && result == GST_STATE_CHANGE_FAILURE)
    gst_afe_src_stop (GST_BASE_SRC (self));
  if (transition == GST_STATE_CHANGE_PAUSED_TO_PLAYING) {
    flush_if_time_restarted (self);
    self->paused_at = 0;
  }
  if (transition == GST_STATE_CHANGE_PLAYING_TO_PAUSED) {
    self->paused_at = get_running_time (element);
    interrupt (self, &self->paused);
  }
  return result;
}

static void
note_flush (GstAfeSrc *self, GstEvent *event)
{
  gboolean reset;

  if (GST_EVENT_TYPE (event) != GST_EVENT_FLUSH_STOP)
    return;
  gst_event_parse_flush_stop (event, &reset);
  GST_OBJECT_LOCK (self);
  self->paused = TRUE;
  self->time_was_reset |= reset;
  GST_OBJECT_UNLOCK (self);
}

static gboolean
gst_afe_src_send_event (GstElement *element, GstEvent *event)
{
  note_flush (GST_AFE_SRC (element), event);
  return GST_ELEMENT_CLASS (gst_afe_src_parent_class)->send_event (element, event);
}

static gboolean
gst_afe_src_event (GstBaseSrc *src, GstEvent *event)
{
  note_flush (GST_AFE_SRC (src), event);
  return GST_BASE_SRC_CLASS (gst_afe_src_parent_class)->event (src, event);
}

static void
wait_until_woken (GstAfeSrc *self)
{
  GST_OBJECT_LOCK (self);
  while (!self->flushing && !self->paused && !gst_afe_changes_are_due (&self->changes))
    g_cond_wait (&self->woken, GST_OBJECT_GET_LOCK (self));
  GST_OBJECT_UNLOCK (self);
}

static GstFlowReturn
gst_afe_src_create (GstPushSrc *src, GstBuffer **buffer)
{
  GstAfeSrc *self = GST_AFE_SRC (src);
  GstFlowReturn flow = GST_FLOW_OK;

  if (gst_object_has_active_control_bindings (GST_OBJECT (self))) {
    GstClockTime pts = gst_afe_stream_get_next_pts (&self->stream);

    gst_object_sync_values (GST_OBJECT (self), GST_CLOCK_TIME_IS_VALID (pts) ? pts : 0);
  }

  for (*buffer = NULL; flow == GST_FLOW_OK && !*buffer;) {
    gboolean flushing, paused, time_was_reset, changed;

    GST_OBJECT_LOCK (self);
    flushing = self->flushing;
    paused = self->paused;
    time_was_reset = self->time_was_reset;
    changed = gst_afe_changes_are_due (&self->changes);
    if (!flushing)
      self->paused = self->time_was_reset = FALSE;
    GST_OBJECT_UNLOCK (self);

    if (flushing)
      return GST_FLOW_FLUSHING;
    if (paused) {
      flow = gst_base_src_wait_playing (GST_BASE_SRC (self));
      gst_afe_stream_resume (&self->stream, time_was_reset);
      continue;
    }
    if (changed && gst_afe_stream_admit_changes (&self->stream))
      gst_afe_changes_apply (&self->changes, self->stream.capture);
    flow = gst_afe_stream_next (&self->stream, buffer);
    if (flow == GST_AFE_FLOW_IDLE) {
      wait_until_woken (self);
      flow = GST_FLOW_OK;
    }
  }
  return flow;
}

static GstCaps *
gst_afe_src_get_caps (GstBaseSrc *src, GstCaps *filter)
{
  return gst_afe_negotiation_get_caps (&GST_AFE_SRC (src)->stream.output.negotiation, filter);
}

static gboolean
gst_afe_src_negotiate (GstBaseSrc *src)
{
  return gst_afe_negotiation_run (&GST_AFE_SRC (src)->stream.output.negotiation);
}

static gboolean
gst_afe_src_decide_allocation (GstBaseSrc *src, GstQuery *query)
{
  gst_afe_output_decide_allocation (&GST_AFE_SRC (src)->stream.output, query);
  return TRUE;
}

static gboolean
gst_afe_src_query (GstBaseSrc *src, GstQuery *query)
{
  GstClockTime min, max;

  if (GST_QUERY_TYPE (query) != GST_QUERY_LATENCY)
    return GST_BASE_SRC_CLASS (gst_afe_src_parent_class)->query (src, query);
  gst_afe_stream_get_latency (&GST_AFE_SRC (src)->stream, &min, &max);
  gst_query_set_latency (query, TRUE, min, max);
  return TRUE;
}

static void
gst_afe_src_finalize (GObject *object)
{
  GstAfeSrc *self = GST_AFE_SRC (object);

  gst_afe_changes_clear (&self->changes);
  g_clear_pointer (&self->port, afe_port_unref);
  g_cond_clear (&self->woken);
  G_OBJECT_CLASS (gst_afe_src_parent_class)->finalize (object);
}

static void
gst_afe_src_class_init (GstAfeSrcClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstBaseSrcClass *src_class = GST_BASE_SRC_CLASS (klass);
  g_autoptr (GstCaps) caps = gst_afe_caps_new_template ();

  object_class->set_property = gst_afe_src_set_property;
  object_class->get_property = gst_afe_src_get_property;
  object_class->finalize = gst_afe_src_finalize;
  element_class->change_state = gst_afe_src_change_state;
  element_class->send_event = gst_afe_src_send_event;
  src_class->event = gst_afe_src_event;
  src_class->get_caps = gst_afe_src_get_caps;
  src_class->stop = gst_afe_src_stop;
  src_class->unlock = gst_afe_src_unlock;
  src_class->unlock_stop = gst_afe_src_unlock_stop;
  src_class->negotiate = gst_afe_src_negotiate;
  src_class->decide_allocation = gst_afe_src_decide_allocation;
  src_class->query = gst_afe_src_query;
  GST_PUSH_SRC_CLASS (klass)->create = gst_afe_src_create;

  gst_afe_properties_install (object_class, PROP_FIRST_SETTING);
  g_object_class_install_property (
      object_class, PROP_MAX_LATENCY,
      g_param_spec_int64 ("max-latency", "Maximum latency",
                          "How long frames can wait for downstream, in nanoseconds. The grabber "
                          "gets a buffer for each (-1 = automatic: 0.2 s, or four frames)",
                          AFE_AUTOMATIC, G_MAXINT64, AFE_AUTOMATIC,
                          G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY));
  g_object_class_install_property (
      object_class, PROP_SIGNAL,
      g_param_spec_boolean ("signal", "Signal", "Whether there is a signal that can be captured",
                            FALSE, G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));
  g_object_class_install_property (
      object_class, PROP_STATUS,
      g_param_spec_boxed ("status", "Status",
                          "State, mode and applied settings, as in the afe-status message",
                          GST_TYPE_STRUCTURE, G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));

  /**
   * GstAfeSrc::adjust:
   *
   * Runs the adjustment again. The stream pauses for about ten frames.
   */
  g_signal_new_class_handler ("adjust", G_TYPE_FROM_CLASS (klass),
                              G_SIGNAL_RUN_LAST | G_SIGNAL_ACTION, G_CALLBACK (gst_afe_src_adjust),
                              NULL, NULL, NULL, G_TYPE_NONE, 0);

  gst_element_class_set_static_metadata (
      element_class, "Analog video source", "Source/Video/Hardware",
      "Captures VGA and component video through an analog front end and a V4L2 grabber",
      "The gst-afe developers");
  gst_element_class_add_pad_template (
      element_class, gst_pad_template_new ("src", GST_PAD_SRC, GST_PAD_ALWAYS, caps));
}

static void
gst_afe_src_init (GstAfeSrc *self)
{
  gst_afe_changes_init (&self->changes, GST_ELEMENT (self), wake);
  self->max_latency_ns = AFE_AUTOMATIC;
  gst_afe_color_balance_attach (GST_COLOR_BALANCE (self));
  g_cond_init (&self->woken);
  gst_afe_stream_init (&self->stream, GST_BASE_SRC (self));
  gst_base_src_set_live (GST_BASE_SRC (self), TRUE);
  gst_base_src_set_format (GST_BASE_SRC (self), GST_FORMAT_TIME);
}
