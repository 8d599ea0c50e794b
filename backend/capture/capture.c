/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "capture/machine.h"
#include "common/error.h"
#include "common/log.h"

/* The chip is checked for a reset, and the signal for a change that no event told of. */
#define ROUND_NS (500 * AFE_MILLISECOND)

#define STALL_NS AFE_SECOND
#define OVERDUE_FRAMES 2
#define STALL_FRAMES 8

/* Whole frames that a write has spoilt show that the grabber is alive, but not for ever. */
#define MAX_PASSING_FRAMES 32

#define MAX_FAILURES 3
#define RETRY_NS (10 * AFE_MILLISECOND)

typedef enum {
  REQUEST_SETTINGS = 1 << 0,
  REQUEST_ADJUST = 1 << 1,
  REQUEST_INTERRUPT = 1 << 2,
} Request;

static void
save_calibration (AfeCapture *self)
{
  g_autoptr (GError) error = NULL;

  self->unsaved = FALSE;
  if (!afe_calibration_save (self->calibration, &error))
    afe_report_failure (self, AFE_EVENT_WARNING, error);
}

static void
attach_calibration (AfeCapture *self)
{
  g_autoptr (GError) error = NULL;

  if (!afe_calibration_attach (self->calibration, self->device->settings.calibration_file, &error))
    afe_report_failure (self, AFE_EVENT_WARNING, error);
}

AfeCapture *
afe_capture_open (const AfeSettings *settings, const AfeCaptureHooks *hooks, AfePort *port,
                  GError **error)
{
  g_autoptr (AfeDevice) device = afe_device_new (settings, port, error);
  AfeSyncDetector detector;
  AfeCapture *self;

  if (!device || !afe_device_open (device, error) || !afe_frontend_start (device->frontend, error))
    return NULL;
  afe_sync_detector_init (&detector, device);
  if (!afe_sync_detector_park (&detector, error))
    return NULL;

  self = g_new0 (AfeCapture, 1);
  self->device = self->stream.device = g_steal_pointer (&device);
  self->detector = detector;
  self->hooks = hooks ? *hooks : self->hooks;
  self->calibration = afe_calibration_new ();
  self->status.levels = self->device->frontend->applied.levels;
  self->published = self->status;
  self->next_round_ns = afe_machine_now (self) + ROUND_NS;
  g_mutex_init (&self->lock);
  afe_settings_copy (&self->wishes, settings);
  afe_settings_copy (&self->seen, settings);
  attach_calibration (self);
  return self;
}

void
afe_capture_free (AfeCapture *self)
{
  afe_lock_stop (self);
  save_calibration (self);
  afe_device_free (self->device);
  afe_calibration_free (self->calibration);
  afe_source_clear (&self->source);
  afe_monitor_clear (&self->delivery.monitor);
  afe_report_clear (self);
  afe_settings_clear (&self->wishes);
  afe_settings_clear (&self->seen);
  g_free (self->following.refusal);
  g_mutex_clear (&self->lock);
  g_free (self);
}

static void
request (AfeCapture *self, Request what)
{
  g_atomic_int_or (&self->requests, what);
  self->device->port->ops->wake (self->device->port);
}

void
afe_capture_update (AfeCapture *self, const AfeSettings *settings)
{
  g_mutex_lock (&self->lock);
  afe_settings_copy (&self->wishes, settings);
  g_mutex_unlock (&self->lock);
  request (self, REQUEST_SETTINGS);
}

void
afe_capture_request_adjust (AfeCapture *self)
{
  request (self, REQUEST_ADJUST);
}

void
afe_capture_interrupt (AfeCapture *self)
{
  request (self, REQUEST_INTERRUPT);
}

AfeStatus
afe_capture_get_status (AfeCapture *self)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  return self->published;
}

gint64
afe_capture_now (AfeCapture *self)
{
  return afe_machine_now (self);
}

gboolean
afe_capture_is_flowing (const AfeCapture *self)
{
  return self->stage == AFE_STAGE_STREAMING && !self->following.in_doubt;
}

const AfeAdjustReport *
afe_capture_get_report (const AfeCapture *self)
{
  return self->locking.has_report ? &self->locking.report : NULL;
}

void
afe_capture_flush (AfeCapture *self)
{
  afe_deliver_cancel (self);
  if (self->stream.queue)
    afe_stream_await (&self->stream, 0, TRUE);
  self->progress_ns = afe_machine_now (self);
  self->next_round_ns = 0;
}

void
afe_capture_reformat (AfeCapture *self)
{
  afe_follow_let_go (self);
}

void
afe_capture_copy (AfeCapture *self, AfeFrame *frame)
{
  AfePicture picture = { frame->slot, frame->layout };

  afe_stream_copy (&self->stream, &picture);
  frame->slot = picture.slot;
  frame->layout = picture.layout;
  frame->can_keep = TRUE;
}

gboolean
afe_capture_export (AfeCapture *self, const AfeFrame *frame, GError **error)
{
  return afe_queue_export (self->stream.queue, frame->slot, error);
}

gboolean
afe_capture_import (AfeCapture *self, const AfeImport *imports, guint n_imports, gsize stride,
                    GError **error)
{
  if (self->hooks.retire_slots)
    self->hooks.retire_slots (self->hooks.user_data);
  afe_stream_stop (&self->stream);
  self->delivery.continuous = FALSE;
  self->progress_ns = afe_machine_now (self);
  if (afe_window_set_stride (&self->stream.window, self->device, stride, error)) {
    if (afe_stream_start (&self->stream, imports, n_imports, error))
      return TRUE;
  } else {
    for (guint i = 0; i < n_imports; i++)
      imports[i].release (imports[i].owner);
  }
  afe_follow_let_go (self);
  return FALSE;
}

/* A wish that does not suit the board earns a warning, and the stream goes on as it was. */
static gboolean
take_wishes (AfeCapture *self, GError **error)
{
  g_auto (AfeSettings) wishes = { 0 };
  guint n_settings;
  const AfeSetting *table = afe_settings_table (&n_settings);
  AfeEffect effects = 0;

  g_mutex_lock (&self->lock);
  afe_settings_copy (&wishes, &self->wishes);
  g_mutex_unlock (&self->lock);

  for (const AfeSetting *setting = table; setting < table + n_settings; setting++) {
    g_autoptr (GError) refusal = NULL;

    if (setting->effect == AFE_EFFECT_WIRING || afe_setting_equal (setting, &wishes, &self->seen))
      continue;
    afe_setting_copy (setting, &self->seen, &wishes);
    if (!afe_device_change (self->device, setting, &wishes, &refusal)) {
      afe_report_warning (self, "%s The previous %s stays.", refusal->message, setting->name);
      continue;
    }
    effects |= setting->effect;
    if (setting->offset == G_STRUCT_OFFSET (AfeSettings, calibration_file)) {
      attach_calibration (self);
      self->unsaved = TRUE;
    }
  }

  if (effects & AFE_EFFECT_MODE)
    afe_follow_let_go (self);
  if (effects & AFE_EFFECT_ROUTE)
    afe_follow_doubt (self);
  return !(effects & AFE_EFFECT_SAMPLING) || afe_lock_refresh (self, error);
}

/* Asked for by name, the adjustment runs even where it is not automatic. */
static gboolean
adjust_again (AfeCapture *self, GError **error)
{
  AfeLocking *locking = &self->locking;

  if (self->stage == AFE_STAGE_SEEKING)
    return TRUE;
  locking->flags = locking->flags ? locking->flags : AFE_ADJUST_DEFAULT;
  return afe_probe_run (self, &self->source.tuning, error);
}

static gboolean
mend_reset (AfeCapture *self, GError **error)
{
  g_autoptr (GError) warning = g_error_new (
      AFE_ERROR, AFE_ERROR_IO, "The %s has been reset, and is programmed again. Check its supply.",
      self->device->model->name);

  afe_report_failure (self, AFE_EVENT_WARNING, warning);
  afe_follow_let_go (self);
  return afe_sync_detector_park (&self->detector, error);
}

static gboolean
make_round (AfeCapture *self, GError **error)
{
  AfeDevice *device = self->device;
  gboolean was_reset, locked = TRUE;

  if (!afe_frontend_check_reset (device->frontend, &was_reset, error))
    return FALSE;
  if (was_reset)
    return mend_reset (self, error);
  if (self->stage == AFE_STAGE_SEEKING || self->following.in_doubt)
    return TRUE;
  if (!self->locking.awaiting_pll && !afe_frontend_check_lock (device->frontend, &locked, error))
    return FALSE;
  if (!locked)
    afe_follow_doubt (self);
  return afe_follow_check (self, error);
}

/* A grabber that cannot measure has no other way to tell of a missing signal. */
static gboolean
check_progress (AfeCapture *self, gint64 now_ns, GError **error)
{
  const AfeDevice *device = self->device;
  const AfeSync none = { 0 };

  if (now_ns - self->progress_ns < STALL_NS + STALL_FRAMES * self->stream.timestamps.period_ns)
    return TRUE;
  if (device->grabber->has_timings || device->model->family->has_sync_processor)
    return afe_fail (error, AFE_ERROR_IO,
                     "%s has sync but delivers no good frame. Check the pixel clock with "
                     "'afe-ctl check'.",
                     device->board->device);
  afe_report_no_picture (
      self, AFE_STATE_NO_SIGNAL, &none,
      "No signal: no frames arrive. Check the cable, and that the source is on.");
  afe_follow_let_go (self);
  return TRUE;
}

static gboolean
needs_measuring (const AfeCapture *self, gint64 now_ns)
{
  const AfeGrabber *grabber = self->device->grabber;

  return grabber->has_timings && (self->stage != AFE_STAGE_STREAMING || !grabber->has_events ||
                                  now_ns < self->following.vigilant_until_ns);
}

static gboolean
take_frame (AfeCapture *self, GError **error)
{
  AfePicture picture = { 0 };
  AfeTaken taken;
  gboolean done, was_reset = FALSE;
  gint64 now_ns;

  if (!afe_stream_take (&self->stream, &taken, &picture, error))
    return FALSE;
  now_ns = afe_machine_now (self);
  if (taken == AFE_TAKEN_NOTHING)
    return TRUE;

  done = !needs_measuring (self, now_ns) || afe_follow_check (self, error);
  if (done && !self->following.in_doubt && self->stream.lane != self->locking.lane)
    done = afe_lock_program (self, FALSE, error);
  /* What was found on a chip that has been reset must be neither shown nor remembered. */
  if (done && taken == AFE_TAKEN_PICTURE && self->stage == AFE_STAGE_VERIFYING)
    done = afe_frontend_check_reset (self->device->frontend, &was_reset, error);
  if (!done || was_reset || self->following.in_doubt) {
    if (taken == AFE_TAKEN_PICTURE)
      afe_slot_give_back (picture.slot);
    return done && (!was_reset || mend_reset (self, error));
  }
  if (taken == AFE_TAKEN_PASSING && self->stream.n_passing <= MAX_PASSING_FRAMES)
    self->progress_ns = now_ns;
  if (taken != AFE_TAKEN_PICTURE)
    return afe_lock_pass (self, error) && check_progress (self, now_ns, error);

  self->progress_ns = now_ns;
  self->following.troubled = FALSE;
  if (self->stage == AFE_STAGE_PROBING)
    return afe_probe_feed (self, &picture, error);
  self->failures = 0;
  return afe_deliver (self, &picture, error);
}

static gboolean
stream (AfeCapture *self, gint64 now_ns, gint64 deadline_ns, GError **error)
{
  gint64 overdue_ns = now_ns + OVERDUE_FRAMES * self->stream.timestamps.period_ns;
  gint64 pll_due_ns = afe_lock_pll_due_ns (self);
  gboolean draining = afe_stream_is_draining (&self->stream);
  AfeReady ready;

  if (!afe_queue_refill (self->stream.queue, now_ns, error) ||
      !afe_grabber_wait (self->device->grabber, TRUE,
                         draining ? 0 : MIN (deadline_ns, MIN (overdue_ns, pll_due_ns)), &ready,
                         error))
    return FALSE;
  if (ready & AFE_READY_SOURCE_CHANGE) {
    afe_follow_doubt (self);
    return TRUE;
  }
  if (ready || draining)
    return take_frame (self, error);

  now_ns = afe_machine_now (self);
  if (now_ns >= pll_due_ns)
    return afe_lock_pass (self, error);
  if (now_ns - self->progress_ns < OVERDUE_FRAMES * self->stream.timestamps.period_ns)
    return TRUE;
  return (!self->device->grabber->has_timings || afe_follow_check (self, error)) &&
         (self->following.in_doubt || check_progress (self, now_ns, error));
}

static gboolean
seek (AfeCapture *self, gint64 now_ns, gint64 deadline_ns, GError **error)
{
  AfeFollowing *following = &self->following;
  AfeReady ready;

  if (now_ns >= following->next_look_ns)
    return afe_follow_look (self, error);
  if (!afe_grabber_wait (self->device->grabber, FALSE, MIN (deadline_ns, following->next_look_ns),
                         &ready, error))
    return FALSE;
  if (ready)
    following->next_look_ns = 0;
  return TRUE;
}

static gboolean
step (AfeCapture *self, Request requests, gint64 deadline_ns, GError **error)
{
  gint64 now_ns = afe_machine_now (self);

  if (!afe_deliver_reflect (self, error))
    return FALSE;
  if ((requests & REQUEST_SETTINGS) && !take_wishes (self, error))
    return FALSE;
  if ((requests & REQUEST_ADJUST) && !adjust_again (self, error))
    return FALSE;
  if (now_ns >= self->next_round_ns) {
    self->next_round_ns = now_ns + ROUND_NS;
    if (self->unsaved)
      save_calibration (self);
    if (!make_round (self, error))
      return FALSE;
  }
  if (self->stage == AFE_STAGE_SEEKING || self->following.in_doubt)
    return seek (self, now_ns, deadline_ns, error);
  return stream (self, now_ns, deadline_ns, error);
}

/* Some drivers fail their queue whenever the source changes, which is no fault to speak of. */
static gboolean
is_part_of_change (AfeCapture *self)
{
  if (self->stage == AFE_STAGE_SEEKING || !self->device->grabber->has_timings)
    return FALSE;
  return afe_machine_now (self) < self->following.vigilant_until_ns ||
         (afe_follow_check (self, NULL) && self->following.in_doubt);
}

static void
recover (AfeCapture *self, GError *error)
{
  if (error->code == AFE_ERROR_UNSUPPORTED) {
    afe_follow_refuse (self, error->message);
    return;
  }
  if (error->code != AFE_ERROR_IO || ++self->failures > MAX_FAILURES) {
    afe_follow_let_go (self);
    afe_report_failure (self, AFE_EVENT_ERROR, error);
    return;
  }
  if (self->failures == 1 && !is_part_of_change (self)) {
    g_prefix_error (&error, "Starting over after a fault: ");
    afe_report_failure (self, AFE_EVENT_WARNING, error);
  }
  afe_follow_let_go (self);
  self->following.next_look_ns = afe_machine_now (self) + (RETRY_NS << self->failures);
}

AfeEventType
afe_capture_next (AfeCapture *self, gint64 deadline_ns, AfeEvent *event)
{
  AfeFrame *frame = &self->delivery.frame;

  for (gboolean stepped = FALSE;; stepped = TRUE) {
    g_autoptr (GError) error = NULL;
    Request requests;

    if (afe_report_pop (self, event))
      return event->type;
    if (frame->slot) {
      event->frame = *frame;
      frame->slot = NULL;
      return event->type = AFE_EVENT_FRAME;
    }
    if (stepped && deadline_ns != AFE_NEVER && afe_machine_now (self) >= deadline_ns)
      return event->type = AFE_EVENT_TIMEOUT;

    requests = g_atomic_int_get (&self->requests) ? g_atomic_int_and (&self->requests, 0) : 0;
    if (requests & REQUEST_INTERRUPT) {
      g_atomic_int_or (&self->requests, requests & ~REQUEST_INTERRUPT);
      return event->type = AFE_EVENT_INTERRUPTED;
    }
    if (!step (self, requests, deadline_ns, &error))
      recover (self, error);
  }
}
