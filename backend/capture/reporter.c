/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "capture/reporter.h"

#include "common/error.h"
#include "common/log.h"

#define LASTING_NS (100 * AFE_MILLISECOND)
#define LASTING_UNSTABLE_NS (250 * AFE_MILLISECOND)
#define LASTING_MIXED_NS (500 * AFE_MILLISECOND)

typedef struct {
  AfeEventType type;
  AfeStatus status;
  GError *error;
} Notice;

struct AfeReporter {
  const AfeDevice *device;
  AfeStatus status, announced;
  gboolean has_announced;
  GQueue notices;
  Notice *notice; /* The one that the caller is looking at. */

  AfeState lack;
  gint64 lack_began_ns, lack_changed_ns; /* The first is -1 since the last picture. */

  GMutex lock;
  AfeStatus published; /* Under the lock. */
};

static void
notice_free (gpointer data)
{
  Notice *notice = data;

  g_clear_error (&notice->error);
  g_free (notice);
}

AfeReporter *
afe_reporter_new (const AfeDevice *device)
{
  AfeReporter *self = g_new0 (AfeReporter, 1);

  self->device = device;
  self->status.levels = device->frontend->applied.levels;
  self->published = self->status;
  self->lack_began_ns = -1;
  g_mutex_init (&self->lock);
  return self;
}

void
afe_reporter_free (AfeReporter *self)
{
  g_clear_pointer (&self->notice, notice_free);
  g_queue_clear_full (&self->notices, notice_free);
  g_mutex_clear (&self->lock);
  g_free (self);
}

AfeStatus
afe_reporter_get_status (AfeReporter *self)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  return self->published;
}

AfeStatus *
afe_reporter_edit (AfeReporter *self)
{
  return &self->status;
}

void
afe_reporter_publish (AfeReporter *self)
{
  g_mutex_lock (&self->lock);
  self->published = self->status;
  g_mutex_unlock (&self->lock);
}

static void
announce (AfeReporter *self)
{
  AFE_LOG (CAPTURE, "%s: %s%s", afe_state_name (self->status.state), self->status.mode.name,
           self->status.reason);
  self->announced = self->status;
  self->has_announced = TRUE;
  afe_reporter_publish (self);
  afe_reporter_post (self, AFE_EVENT_STATUS, NULL);
}

void
afe_reporter_signal (AfeReporter *self, AfeState state, guint frames_to_lock)
{
  AfeStatus *status = &self->status;
  const AfeStatus *before = &self->announced;

  status->state = state;
  status->reason[0] = '\0';
  if (self->has_announced && state == before->state && status->input == before->input &&
      afe_sync_equal (&status->sync, &before->sync, 0) &&
      g_str_equal (status->mode.name, before->mode.name) &&
      status->mode.h_total == before->mode.h_total) {
    afe_reporter_publish (self);
    return;
  }
  status->frames_to_lock = frames_to_lock;
  announce (self);
}

void
afe_reporter_no_picture (AfeReporter *self, AfeState state, const AfeSync *sync, const char *reason)
{
  AfeStatus *status = &self->status;
  gboolean told =
      self->has_announced && state == self->announced.state &&
      (state != AFE_STATE_UNSUPPORTED || g_str_has_prefix (reason, self->announced.reason));

  *status = (AfeStatus){
    .state = state,
    .input = self->device->frontend->config.input,
    .sync = *sync,
    .levels = status->levels,
    .dropped = status->dropped,
  };
  g_strlcpy (status->reason, reason, sizeof status->reason);
  if (told)
    afe_reporter_publish (self);
  else
    announce (self);
}

void
afe_reporter_no_picture_yet (AfeReporter *self, AfeState state, const AfeSync *sync,
                             const char *reason)
{
  gint64 now_ns = afe_port_now (self->device->port);
  gboolean told = self->has_announced && !afe_state_has_signal (self->announced.state);

  if (self->lack_began_ns < 0 || state != self->lack)
    self->lack_changed_ns = now_ns;
  if (self->lack_began_ns < 0)
    self->lack_began_ns = now_ns;
  self->lack = state;

  if (now_ns - self->lack_changed_ns >=
      (state == AFE_STATE_UNSTABLE ? LASTING_UNSTABLE_NS : LASTING_NS))
    afe_reporter_no_picture (self, state, sync, reason);
  else if (!told && now_ns - self->lack_began_ns >= LASTING_MIXED_NS)
    afe_reporter_no_picture (self, AFE_STATE_UNSTABLE, sync, AFE_REASON_CHANGING);
}

void
afe_reporter_restart_wait (AfeReporter *self)
{
  self->lack_changed_ns = afe_port_now (self->device->port);
}

void
afe_reporter_picture_arrived (AfeReporter *self)
{
  self->lack_began_ns = -1;
}

void
afe_reporter_post (AfeReporter *self, AfeEventType type, const GError *error)
{
  Notice notice = { type, self->status, error ? g_error_copy (error) : NULL };

  if (error)
    AFE_LOG (CAPTURE, "%s", error->message);
  g_queue_push_tail (&self->notices, g_memdup2 (&notice, sizeof notice));
}

void
afe_reporter_warn (AfeReporter *self, const char *text)
{
  g_autoptr (GError) warning = g_error_new_literal (AFE_ERROR, AFE_ERROR_SETTINGS, text);

  afe_reporter_post (self, AFE_EVENT_WARNING, warning);
}

gboolean
afe_reporter_pop (AfeReporter *self, AfeEvent *event)
{
  Notice *notice = g_queue_pop_head (&self->notices);

  g_clear_pointer (&self->notice, notice_free);
  self->notice = notice;
  if (notice)
    *event = (AfeEvent){ notice->type, .status = &notice->status, .error = notice->error };
  return notice != NULL;
}

gboolean
afe_reporter_has_news (const AfeReporter *self)
{
  return self->notices.length > 0;
}
