/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "capture/monitoring.h"

#include <math.h>

#include "tune/monitor.h"
#include "tune/tracker.h"

/* A round takes its lines from as many pictures, so that none of them waits long. */
#define ROUND_NS (500 * AFE_MILLISECOND)
#define LINE_NS (ROUND_NS / AFE_MONITOR_LINES)
#define MAX_BACKOFF_DOUBLINGS 2
#define MAX_RETRIES 2

/* Shares of a pixel. */
#define MIN_SETTLED 0.2
#define MIN_SETTLED_ASIDE 0.25

struct AfeMonitoring {
  AfeSource *source;
  AfeGrounds grounds;
  AfeMonitor monitor;
  gint64 next_line_ns;
  AfeTracker tracker;
};

AfeMonitoring *
afe_monitoring_new (AfeSource *source)
{
  AfeMonitoring *self = g_new0 (AfeMonitoring, 1);

  self->source = source;
  return self;
}

void
afe_monitoring_free (AfeMonitoring *self)
{
  afe_monitor_clear (&self->monitor);
  afe_tracker_clear (&self->tracker);
  g_free (self);
}

void
afe_monitoring_forget (AfeMonitoring *self)
{
  afe_monitor_clear (&self->monitor);
  self->grounds = (AfeGrounds){ 0 };
}

void
afe_monitoring_interrupt (AfeMonitoring *self)
{
  const AfeChipModel *model = self->source->conditions.model;
  const AfeAdjustReport *report = self->grounds.report;

  afe_tracker_clear (&self->tracker);
  if (model)
    afe_tracker_init (&self->tracker, 1.0 / model->family->phase_steps,
                      MAX (report ? report->settled : 0, MIN_SETTLED));
  self->source->tracking_pixels = 0;
}

/* Video has no pixels to find, and a pause in it would be seen. */
static void
restart (AfeMonitoring *self, const AfePicture *picture, const AfeGrounds *grounds)
{
  const AfeSource *source = self->source;
  AfeEvidence wanted =
      afe_source_wanted (source, source->conditions.settings->auto_adjust) & ~AFE_EVIDENCE_BLACK;

  self->grounds = *grounds;
  afe_monitoring_interrupt (self);
  if (grounds->fixed_window)
    wanted &= AFE_EVIDENCE_PHASE;
  if (source->ypbpr || (grounds->report && grounds->report->unresponsive))
    wanted = 0;
  afe_monitor_aim (&self->monitor, &source->tuning, wanted, &source->candidates);
  self->next_line_ns =
      picture->time_ns + LINE_NS - ROUND_NS +
      (ROUND_NS << MIN (MAX (grounds->failed_attempts, 1) - 1, MAX_BACKOFF_DOUBLINGS));
}

void
afe_monitoring_begin (AfeMonitoring *self, const AfePicture *picture, const AfeGrounds *grounds)
{
  AfeImage image = afe_picture_image (picture);

  restart (self, picture, grounds);
  if (!afe_source_wanted (self->source, self->source->flags))
    return;
  afe_slot_begin_read (picture->slot);
  self->source->tuning.softness =
      afe_monitor_begin (&self->monitor, &image, grounds->failed_attempts > 0);
  afe_slot_end_read (picture->slot);
  if (grounds->report && grounds->failed_attempts <= MAX_RETRIES)
    afe_monitor_reconsider (&self->monitor, grounds->report);
}

gboolean
afe_monitoring_confirm (AfeMonitoring *self, const AfePicture *picture, const AfeGrounds *grounds)
{
  AfeImage image = afe_picture_image (picture);
  gboolean confirmed;

  restart (self, picture, grounds);
  if (!afe_source_wanted (self->source, self->source->flags))
    return TRUE;
  afe_slot_begin_read (picture->slot);
  confirmed = afe_monitor_confirms (&self->monitor, &image, &self->source->tuning);
  afe_slot_end_read (picture->slot);
  return confirmed;
}

static AfeVerdict
track (AfeMonitoring *self, const AfeImage *image, double phase_turns)
{
  AfeSource *source = self->source;
  AfeTuning *tuning = &source->tuning;
  double offset = self->tracker.offset, move;

  if (source->conditions.settings->phase_degrees >= 0 || !(tuning->evidence & AFE_EVIDENCE_PHASE))
    return AFE_VERDICT_NONE;
  move = afe_tracker_feed (&self->tracker, image, phase_turns);
  tuning->edge_delay += move;
  if (fabs (tuning->edge_delay) > 1) {
    int whole = (int) tuning->edge_delay;

    if ((int) tuning->mode.h_back + whole >= 0) {
      tuning->mode.h_back += whole;
      tuning->edge_delay -= whole;
    }
  }
  source->carry = (int) floor (tuning->edge_delay + 0.5);
  source->tracking_pixels = self->tracker.offset;
  return move == 0 && self->tracker.offset == offset ? AFE_VERDICT_NONE : AFE_VERDICT_CORRECTED;
}

AfeVerdict
afe_monitoring_read (AfeMonitoring *self, const AfePicture *picture, double phase_turns)
{
  const AfeTuning *tuning = &self->source->tuning;
  gboolean tracks = afe_source_is_tracked (self->source);
  gboolean line_due = picture->time_ns >= self->next_line_ns && self->tracker.offset == 0 &&
                      afe_monitor_is_needed (&self->monitor, tuning);
  AfeVerdict verdict = AFE_VERDICT_NONE;
  AfeImage image;

  if (!picture->current || !(tracks || line_due))
    return verdict;
  image = afe_picture_image (picture);
  afe_slot_begin_read (picture->slot);
  if (line_due) {
    afe_monitor_read (&self->monitor, &image, tuning);
    self->next_line_ns = MAX (self->next_line_ns + LINE_NS, picture->time_ns);
  }
  if (tracks)
    verdict = track (self, &image, phase_turns);
  afe_slot_end_read (picture->slot);
  return verdict;
}

/* Every other round is taken from the side, if that leaves the picture as it is. */
static gboolean
look_aside (AfeMonitoring *self)
{
  const AfeAdjustReport *report = self->grounds.report;
  AfeSource *source = self->source;
  double before = source->aside_pixels;

  source->aside_pixels = 0;
  if (self->monitor.turn % 2 && (!report || report->settled >= MIN_SETTLED_ASIDE))
    source->aside_pixels = afe_source_blind_spot (source);
  return source->aside_pixels != before;
}

AfeVerdict
afe_monitoring_judge (AfeMonitoring *self)
{
  AfeTuning *tuning = &self->source->tuning;
  AfeEvidence before = tuning->evidence;

  if (afe_monitor_doubts (&self->monitor, tuning))
    return AFE_VERDICT_CONTRADICTED;
  if (self->monitor.n_beats && !afe_sampled_lines_is_under_way (&self->monitor.lines) &&
      look_aside (self))
    return AFE_VERDICT_CORRECTED;
  return tuning->evidence != before ? AFE_VERDICT_PROVEN : AFE_VERDICT_NONE;
}
