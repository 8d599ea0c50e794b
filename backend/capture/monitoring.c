/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "capture/monitoring.h"

#include <math.h>

#include "tune/tracker.h"

/* Shares of a pixel. */
#define MIN_SETTLED 0.2
#define MIN_SETTLED_ASIDE 0.25

#define ASIDE_PICTURES 3

struct AfeMonitoring {
  AfeSource *source;
  const AfeDigitizer *digitizer;
  AfeMonitor monitor;
  AfeTracker tracker;
  AfePicture kept; /* Its slot is NULL if there is none. */
  guint n_watched;
  double settled; /* The share of a pixel, as the last adjustment found it; -1 if there was none. */
};

AfeMonitoring *
afe_monitoring_new (AfeSource *source, const AfeDigitizer *digitizer)
{
  AfeMonitoring *self = g_new0 (AfeMonitoring, 1);

  self->source = source;
  self->digitizer = digitizer;
  return self;
}

void
afe_monitoring_free (AfeMonitoring *self)
{
  afe_tracker_clear (&self->tracker);
  g_free (self);
}

void
afe_monitoring_forget (AfeMonitoring *self)
{
  self->monitor = (AfeMonitor){ 0 };
  self->settled = -1;
}

void
afe_monitoring_interrupt (AfeMonitoring *self)
{
  const AfeChipModel *model = self->source->conditions.model;

  self->kept.slot = NULL;
  afe_tracker_clear (&self->tracker);
  if (model)
    afe_tracker_init (&self->tracker, 1.0 / model->family->phase_steps,
                      MAX (self->settled, MIN_SETTLED));
  self->source->tracking_pixels = 0;
}

/* Returns whether the first picture is to be looked at. */
static gboolean
aim (AfeMonitoring *self)
{
  const AfeSource *source = self->source;
  gboolean fixed = afe_digitizer_get_stream (self->digitizer)->window.fixed;
  const AfeAdjustJob job = afe_source_plan_job (source, fixed);
  AfeEvidence wanted =
      afe_source_wanted (source, source->conditions.settings->auto_adjust) & ~AFE_EVIDENCE_BLACK;

  afe_monitoring_interrupt (self);
  if (fixed)
    wanted &= AFE_EVIDENCE_PHASE;
  if (!afe_source_is_monitored (source))
    wanted = 0;
  afe_monitor_aim (&self->monitor, &job, wanted, &source->tuning);
  return afe_source_wanted (source, source->flags) != 0;
}

AfeOutcome
afe_monitoring_verify (AfeMonitoring *self, const AfePicture *picture, const AfeGrounds *grounds)
{
  const AfeSurround surround = afe_digitizer_view_picture (self->digitizer, picture);
  AfeSource *source = self->source;
  AfeEvidence before = source->tuning.evidence;
  AfeOutcome outcome;

  if (grounds->report)
    self->settled = grounds->report->settled;
  if (!aim (self))
    return AFE_OUTCOME_NONE;
  afe_slot_begin_read (picture->slot);
  outcome = afe_monitor_verify (&self->monitor, &source->tuning, &surround, grounds);
  afe_slot_end_read (picture->slot);
  if ((before & ~source->tuning.evidence & AFE_EVIDENCE_CLOCK) && !source->caveat)
    source->caveat =
        g_strdup_printf ("No pixel clock within the %s's range fits this picture, so it "
                         "is blurred. Lower the source's mode, or name it in mode.",
                         source->conditions.model->name);
  return outcome;
}

AfeOutcome
afe_monitoring_confirm (AfeMonitoring *self, const AfePicture *picture)
{
  const AfeSurround surround = afe_digitizer_view_picture (self->digitizer, picture);
  AfeOutcome outcome;

  if (!aim (self))
    return AFE_OUTCOME_NONE;
  afe_slot_begin_read (picture->slot);
  outcome = afe_monitor_confirm (&self->monitor, &self->source->tuning, &surround);
  afe_slot_end_read (picture->slot);
  return outcome;
}

gboolean
afe_monitoring_keep (AfeMonitoring *self, const AfePicture *picture)
{
  if (!picture->current || !(afe_source_is_tracked (self->source) ||
                             afe_monitor_is_needed (&self->monitor, &self->source->tuning)))
    return FALSE;
  self->kept = *picture;
  return TRUE;
}

static AfeOutcome
track (AfeMonitoring *self, const AfePicture *picture)
{
  const AfeImage image = afe_stream_image (picture->slot, &picture->layout);
  AfeSource *source = self->source;
  AfeTuning *tuning = &source->tuning;
  double offset = self->tracker.offset, move;

  if (!afe_source_is_tracked (source) || !afe_source_uses_found_phase (source)) {
    if (offset != 0)
      afe_monitoring_interrupt (self);
    return AFE_OUTCOME_NONE;
  }
  move = afe_tracker_feed (&self->tracker, &image,
                           afe_digitizer_get_target (self->digitizer)->phase_turns);
  tuning->edge_delay += move;
  if (fabs (tuning->edge_delay) > 1) {
    int whole = (int) tuning->edge_delay;

    if (tuning->mode.h_back + whole >= MIN (tuning->mode.h_back, 0)) {
      tuning->mode.h_back += whole;
      tuning->seen.columns = afe_span_shift (tuning->seen.columns, whole);
      tuning->edge_delay -= whole;
    }
  }
  source->carry = (int) floor (afe_source_middle (source));
  source->tracking_pixels = self->tracker.offset;
  return move == 0 && self->tracker.offset == offset ? AFE_OUTCOME_NONE : AFE_OUTCOME_STEERED;
}

/* Some pictures are sampled off the middle, if that leaves them as they are. */
static AfeOutcome
look_aside (AfeMonitoring *self)
{
  AfeSource *source = self->source;
  double before = source->aside_pixels;

  if (++self->n_watched % ASIDE_PICTURES || !self->monitor.has_blind_spot)
    return AFE_OUTCOME_NONE;
  source->aside_pixels = 0;
  if (before == 0 && (self->settled < 0 || self->settled >= MIN_SETTLED_ASIDE))
    source->aside_pixels = afe_source_blind_spot (source);
  return source->aside_pixels != before ? AFE_OUTCOME_STEERED : AFE_OUTCOME_NONE;
}

AfeOutcome
afe_monitoring_judge (AfeMonitoring *self)
{
  AfeTuning *tuning = &self->source->tuning;
  AfeOutcome outcome = AFE_OUTCOME_NONE;
  AfeSlot *slot = self->kept.slot;

  if (!slot)
    return outcome;
  afe_slot_begin_read (slot);
  if (self->tracker.offset == 0 && afe_monitor_is_needed (&self->monitor, tuning)) {
    const AfeSurround surround = afe_digitizer_view_picture (self->digitizer, &self->kept);

    outcome = afe_monitor_watch (&self->monitor, tuning, &surround) ?: look_aside (self);
  }
  if (outcome == AFE_OUTCOME_CORRECTED)
    afe_monitoring_interrupt (self);
  outcome = outcome ?: track (self, &self->kept);
  afe_slot_end_read (slot);
  self->kept.slot = NULL;
  return outcome;
}
