/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-afesrc
 * @title: afesrc
 *
 * Captures analog video (VGA, component, old computers and consoles) through an Intersil X980xx or
 * Fairchild FMS9874A front end and a V4L2 grabber. It detects the mode, finds clock, phase and
 * position from the picture, and follows the source through changes.
 *
 * ## Example launch lines
 * |[
 * gst-launch-1.0 afesrc device=sim ! videoconvert ! autovideosink
 * ]| Shows the virtual board's test card.
 * |[
 * gst-launch-1.0 afesrc chip=x98021 i2c-device=/dev/i2c-1 num-buffers=1 ! videoconvert ! pngenc \
 *     ! filesink location=screen.png
 * ]| Takes a screenshot of whatever is plugged in.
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

#include "gstafebalance.h"
#include "gstafecaps.h"
#include "gstafedebug.h"
#include "gstafemessages.h"
#include "gstafepreset.h"
#include "gstafeproperties.h"
#include "gstafestream.h"
#include "gstafeuri.h"

/* So many frames can wait in the grabber before one is lost. */
#define QUEUED_FRAMES 4

enum {
  PROP_SIGNAL = 1,
  PROP_STATUS,
  PROP_FIRST_SETTING,
};

struct _GstAfeSrc {
  GstPushSrc parent;

  /* Under the object lock. */
  AfeSettings settings;
  AfeCapture *capture;
  AfePort *port;
  gboolean flushing, paused;
  guint open_changes;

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
pass_on_settings (GstAfeSrc *self, gboolean may_move_deadline)
{
  if (!self->capture || self->open_changes)
    return;
  afe_capture_update (self->capture, &self->settings);
  if (may_move_deadline)
    afe_capture_interrupt (self->capture);
}

static void
gst_afe_src_set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstAfeSrc *self = GST_AFE_SRC (object);
  const AfeSetting *setting = setting_of (id);

  GST_OBJECT_LOCK (self);
  gst_afe_property_set (setting, &self->settings, value);
  pass_on_settings (self, setting->effect == AFE_EFFECT_ELSEWHERE);
  GST_OBJECT_UNLOCK (self);
}

void
gst_afe_src_begin_changes (GstAfeSrc *self)
{
  g_object_freeze_notify (G_OBJECT (self));
  GST_OBJECT_LOCK (self);
  self->open_changes++;
  GST_OBJECT_UNLOCK (self);
}

void
gst_afe_src_end_changes (GstAfeSrc *self)
{
  GST_OBJECT_LOCK (self);
  self->open_changes--;
  pass_on_settings (self, TRUE);
  GST_OBJECT_UNLOCK (self);
  g_object_thaw_notify (G_OBJECT (self));
}

static void
gst_afe_src_get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GstAfeSrc *self = GST_AFE_SRC (object);
  AfeStatus status = { 0 };

  GST_OBJECT_LOCK (self);
  if (id == PROP_SIGNAL)
    g_value_set_boolean (value, g_atomic_int_get (&self->stream.has_signal));
  else if (id != PROP_STATUS)
    gst_afe_property_get (setting_of (id), &self->settings, value);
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

gboolean
gst_afe_src_select_board (GstAfeSrc *self, const char *board)
{
  gboolean capturing;

  GST_OBJECT_LOCK (self);
  capturing = self->capture != NULL;
  GST_OBJECT_UNLOCK (self);
  if (!capturing)
    g_object_set (self, "board", board, "device", NULL, "timing-device", NULL, "chip", NULL,
                  "i2c-device", NULL, "i2c-address", 0, NULL);
  return !capturing;
}

void
gst_afe_src_copy_settings (GstAfeSrc *self, AfeSettings *settings)
{
  GST_OBJECT_LOCK (self);
  afe_settings_copy (settings, &self->settings);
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

  gst_afe_src_copy_settings (self, &settings);
  capture = afe_capture_open (&settings, &hooks, self->port, &error);
  if (!capture) {
    gst_afe_post_failure (GST_ELEMENT (self), GST_MESSAGE_ERROR, error);
    return FALSE;
  }
  GST_INFO_OBJECT (self, "opened board %s, device %s", settings.board ?: "unset",
                   settings.device ?: "unset");
  self->stream.output.capture = capture;
  self->stream.output.io_mode = settings.io_mode;
  gst_afe_stream_start (&self->stream);

  /* A property may have been set while the board was being opened. */
  GST_OBJECT_LOCK (self);
  self->capture = capture;
  pass_on_settings (self, FALSE);
  GST_OBJECT_UNLOCK (self);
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
  gst_afe_stream_clear (&self->stream);
  g_clear_pointer (&capture, afe_capture_free);
  return TRUE;
}

static void
interrupt (GstAfeSrc *self, gboolean *reason)
{
  GST_OBJECT_LOCK (self);
  *reason = TRUE;
  if (self->capture)
    afe_capture_interrupt (self->capture);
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

/* Running time stands still in a pause, so a frame from then has no place on it. */
static GstStateChangeReturn
gst_afe_src_change_state (GstElement *element, GstStateChange transition)
{
  GstAfeSrc *self = GST_AFE_SRC (element);
  gboolean starting = transition == GST_STATE_CHANGE_READY_TO_PAUSED;
  GstStateChangeReturn result;

  if (starting && !open_board (self))
    return GST_STATE_CHANGE_FAILURE;
  result = GST_ELEMENT_CLASS (gst_afe_src_parent_class)->change_state (element, transition);
  if (starting && result == GST_STATE_CHANGE_FAILURE)
    gst_afe_src_stop (GST_BASE_SRC (self));
  if (transition == GST_STATE_CHANGE_PLAYING_TO_PAUSED)
    interrupt (self, &self->paused);
  return result;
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
    gboolean flushing, paused;
    AfeNoSignal action;
    guint64 timeout_ns;

    GST_OBJECT_LOCK (self);
    flushing = self->flushing;
    paused = self->paused;
    self->paused = paused && flushing;
    action = self->settings.no_signal;
    timeout_ns = self->settings.timeout_ns;
    GST_OBJECT_UNLOCK (self);

    if (flushing)
      return GST_FLOW_FLUSHING;
    if (paused) {
      flow = gst_base_src_wait_playing (GST_BASE_SRC (self));
      gst_afe_stream_resume (&self->stream);
    } else {
      flow = gst_afe_stream_next (&self->stream, action, timeout_ns, buffer);
    }
  }
  return flow;
}

static gboolean
gst_afe_src_negotiate (GstBaseSrc *src)
{
  return gst_afe_output_negotiate (&GST_AFE_SRC (src)->stream.output);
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
  GstClockTime duration;

  if (GST_QUERY_TYPE (query) != GST_QUERY_LATENCY)
    return GST_BASE_SRC_CLASS (gst_afe_src_parent_class)->query (src, query);
  duration = gst_afe_stream_get_frame_duration (&GST_AFE_SRC (src)->stream);
  gst_query_set_latency (query, TRUE, duration, QUEUED_FRAMES * duration);
  return TRUE;
}

static void
gst_afe_src_finalize (GObject *object)
{
  GstAfeSrc *self = GST_AFE_SRC (object);

  afe_settings_clear (&self->settings);
  g_clear_pointer (&self->port, afe_port_unref);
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
  src_class->stop = gst_afe_src_stop;
  src_class->unlock = gst_afe_src_unlock;
  src_class->unlock_stop = gst_afe_src_unlock_stop;
  src_class->negotiate = gst_afe_src_negotiate;
  src_class->decide_allocation = gst_afe_src_decide_allocation;
  src_class->query = gst_afe_src_query;
  GST_PUSH_SRC_CLASS (klass)->create = gst_afe_src_create;

  gst_afe_properties_install (object_class, PROP_FIRST_SETTING);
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
      "Captures VGA and component video through an X980xx or FMS9874A and a V4L2 grabber",
      "The gst-afe developers");
  gst_element_class_add_pad_template (
      element_class, gst_pad_template_new ("src", GST_PAD_SRC, GST_PAD_ALWAYS, caps));
}

static void
gst_afe_src_init (GstAfeSrc *self)
{
  afe_settings_init (&self->settings);
  gst_afe_color_balance_attach (GST_COLOR_BALANCE (self));
  self->stream.output.src = GST_BASE_SRC (self);
  gst_base_src_set_live (GST_BASE_SRC (self), TRUE);
  gst_base_src_set_format (GST_BASE_SRC (self), GST_FORMAT_TIME);
}
