/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "capture/machine.h"
#include "common/error.h"
#include "common/log.h"
#include "plan/setup.h"

typedef struct {
  AfeEventType type;
  AfeStatus status;
  GError *error;
} Notice;

static void
notice_free (gpointer data)
{
  Notice *notice = data;

  g_clear_error (&notice->error);
  g_free (notice);
}

static void
post (AfeCapture *self, AfeEventType type, GError *error)
{
  Notice notice = { type, self->status, error };

  g_queue_push_tail (&self->notices, g_memdup2 (&notice, sizeof notice));
}

static void
publish (AfeCapture *self)
{
  g_mutex_lock (&self->lock);
  self->published = self->status;
  g_mutex_unlock (&self->lock);
}

static void
announce (AfeCapture *self)
{
  AFE_LOG (CAPTURE, "%s: %s%s", afe_state_name (self->status.state), self->status.mode.name,
           self->status.reason);
  self->announced = TRUE;
  publish (self);
  post (self, AFE_EVENT_STATUS, NULL);
}

static void
describe_source (AfeCapture *self)
{
  const AfeSource *source = &self->source;
  AfeStatus *status = &self->status;

  status->reason[0] = '\0';
  status->input = source->signal.input;
  status->sync = source->signal.sync;
  status->mode = source->tuning.mode;
  status->phase_degrees = self->locking.target.phase_degrees;
  status->adjustment = self->locking.adjustment;
  status->evidence = source->tuning.evidence;
  if (self->stage != AFE_STAGE_PROBING)
    status->levels = afe_setup_explain_levels (&self->device->frontend->applied.levels,
                                               &source->tuning, source->ypbpr);
}

void
afe_report_update (AfeCapture *self)
{
  if (self->stage == AFE_STAGE_STREAMING)
    describe_source (self);
  publish (self);
}

void
afe_report_signal (AfeCapture *self, AfeState state)
{
  AfeStatus *status = &self->status;
  const AfeStatus before = *status;
  gint64 period_ns = self->stream.timestamps.period_ns;

  describe_source (self);
  status->state = state;
  if (self->announced && state == before.state && status->input == before.input &&
      afe_sync_equal (&status->sync, &before.sync, 0) &&
      g_str_equal (status->mode.name, before.mode.name) &&
      status->mode.h_total == before.mode.h_total) {
    publish (self);
    return;
  }
  status->frames_to_lock = 0;
  if (state == AFE_STATE_LOCKED)
    status->frames_to_lock =
        (afe_machine_now (self) - self->locking.began_ns + period_ns / 2) / period_ns;
  announce (self);
}

void
afe_report_no_picture (AfeCapture *self, AfeState state, const AfeSync *sync, const char *reason)
{
  AfeStatus *status = &self->status;

  if (self->announced && state == status->state &&
      (state != AFE_STATE_UNSUPPORTED || g_str_has_prefix (reason, status->reason)))
    return;
  *status = (AfeStatus){
    .state = state,
    .input = self->device->frontend->config.input,
    .sync = *sync,
    .levels = status->levels,
    .dropped = status->dropped,
  };
  g_strlcpy (status->reason, reason, sizeof status->reason);
  announce (self);
}

void
afe_report_progress (AfeCapture *self)
{
  post (self, AFE_EVENT_PROGRESS, NULL);
}

void
afe_report_failure (AfeCapture *self, AfeEventType type, const GError *error)
{
  AFE_LOG (CAPTURE, "%s", error->message);
  post (self, type, g_error_copy (error));
}

void
afe_report_warning (AfeCapture *self, const char *format, ...)
{
  g_autoptr (GError) warning = NULL;
  va_list args;

  va_start (args, format);
  warning = g_error_new_valist (AFE_ERROR, AFE_ERROR_SETTINGS, format, args);
  va_end (args);
  afe_report_failure (self, AFE_EVENT_WARNING, warning);
}

gboolean
afe_report_pop (AfeCapture *self, AfeEvent *event)
{
  Notice *notice = g_queue_pop_head (&self->notices);

  g_clear_pointer (&self->notice, notice_free);
  self->notice = notice;
  if (notice)
    *event = (AfeEvent){ notice->type, .status = &notice->status, .error = notice->error };
  return notice != NULL;
}

void
afe_report_clear (AfeCapture *self)
{
  g_clear_pointer (&self->notice, notice_free);
  g_queue_clear_full (&self->notices, notice_free);
}
