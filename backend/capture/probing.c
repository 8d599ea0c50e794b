/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "capture/probing.h"

#include "common/log.h"
#include "tune/calibration.h"

struct AfeProbing {
  AfeSource *source;
  AfeAdjuster *adjuster;
  AfeAdjustReport report;
  AfeProbingResult result;

  AfeCalibration *calibration;
  char *path;
  gboolean unsaved;
};

AfeProbing *
afe_probing_new (AfeSource *source)
{
  AfeProbing *self = g_new0 (AfeProbing, 1);

  self->source = source;
  self->calibration = afe_calibration_new ();
  return self;
}

void
afe_probing_free (AfeProbing *self)
{
  g_clear_pointer (&self->adjuster, afe_adjuster_free);
  afe_calibration_save (self->calibration, NULL);
  afe_calibration_free (self->calibration);
  g_free (self->path);
  g_free (self);
}

const AfeProbingResult *
afe_probing_get_result (const AfeProbing *self)
{
  return &self->result;
}

/* Only what was found with everything left to the picture is worth keeping for another time. */
static gboolean
uses_memory (const AfeSource *source)
{
  return (source->flags & AFE_ADJUST_DEFAULT) == AFE_ADJUST_DEFAULT &&
         !source->conditions.forced_mode && !source->conditions.settings->h_total;
}

/* A mode file may have changed what this sync stands for. */
static gboolean
recall (const AfeProbing *self, AfeTuning *tuning)
{
  const AfeSource *source = self->source;
  const AfeCandidates *candidates = &source->candidates;
  gboolean outranked = source->standard.origin == AFE_MODE_USER;

  if (!uses_memory (source) || !afe_calibration_recall (self->calibration, source->signal.input,
                                                        &source->signal.sync, tuning))
    return FALSE;
  for (guint i = 0; i < candidates->count; i++)
    outranked &= !g_str_equal (candidates->items[i].mode.name, tuning->mode.name) ||
                 candidates->items[i].mode.origin != AFE_MODE_USER;
  tuning->mode.pixel_clock_hz = tuning->mode.h_total * source->signal.sync.line_rate_hz;
  return !outranked && !tuning->mode.interlaced == !source->standard.interlaced &&
         tuning->mode.height < source->signal.sync.lines;
}

AfeStart
afe_probing_take_source (AfeProbing *self)
{
  AfeSource *source = self->source;
  AfeEvidence wanted = afe_source_wanted (source, source->flags), levels = AFE_EVIDENCE_LEVELS;
  AfeTuning known;

  self->result = (AfeProbingResult){ .sought = wanted };
  if (!wanted)
    return AFE_START_NOMINAL;
  if (!recall (self, &known) || (known.evidence & levels & ~wanted) ||
      !afe_source_tune (source, &known, NULL))
    return AFE_START_UNTUNED;

  /* One picture cannot check levels, so those are measured again, with the old ones to fall back
   * on. */
  if ((wanted & levels) || ((known.evidence ^ wanted) & AFE_EVIDENCE_BLACK)) {
    if (!(known.evidence & levels))
      afe_source_tune (source, &source->nominal, NULL);
    return AFE_START_UNTUNED;
  }
  self->result.adjustment = AFE_ADJUSTMENT_REMEMBERED;
  source->aside_pixels = afe_source_blind_spot (source);
  return AFE_START_REMEMBERED;
}

const AfeProbe *
afe_probing_begin (AfeProbing *self, gboolean fixed_window)
{
  AfeSource *source = self->source;
  AfeAdjustJob job;

  afe_source_tune (source, &source->tuning, NULL);
  self->result.n_frames = 0;
  self->result.sought = afe_source_wanted (source, source->flags);
  if (!(source->tuning.evidence & AFE_EVIDENCE_PHASE))
    self->result.adjustment = AFE_ADJUSTMENT_NOMINAL;

  job = afe_source_plan_job (source, fixed_window);
  job.attempt = self->result.failed_attempts;
  g_clear_pointer (&self->adjuster, afe_adjuster_free);
  self->adjuster = afe_adjuster_new (&job);
  return afe_adjuster_probe (self->adjuster);
}

const AfeProbe *
afe_probing_feed (AfeProbing *self, const AfeImage *image, const AfeProbeView *view)
{
  const AfeTuning *tuning = &self->source->tuning, before = *tuning;
  const AfeAdjustReport *report = afe_adjuster_feed (self->adjuster, image, view);
  AfeProbingResult *result = &self->result;

  result->n_frames++;
  if (!report)
    return afe_adjuster_probe (self->adjuster);

  self->report = *report;
  result->report = &self->report;
  g_clear_pointer (&self->adjuster, afe_adjuster_free);
  if (!afe_source_tune (self->source, &self->report.tuning, NULL))
    AFE_LOG (CAPTURE, "cannot sample %.1f pixels a line", self->report.tuning.mode.h_total);
  result->adjustment = tuning->evidence & (AFE_EVIDENCE_PHASE | AFE_EVIDENCE_LEVELS)
                           ? AFE_ADJUSTMENT_MEASURED
                           : AFE_ADJUSTMENT_NOMINAL;
  if ((tuning->evidence & ~before.evidence & ~AFE_EVIDENCE_BLACK) ||
      tuning->mode.h_total != before.mode.h_total)
    result->failed_attempts = 0;
  else
    result->failed_attempts++;
  return NULL;
}

void
afe_probing_give_up (AfeProbing *self)
{
  g_clear_pointer (&self->adjuster, afe_adjuster_free);
  self->result.adjustment = AFE_ADJUSTMENT_NOMINAL;
}

void
afe_probing_remember (AfeProbing *self)
{
  const AfeSource *source = self->source;

  if (!uses_memory (source) || !(source->tuning.evidence & AFE_EVIDENCE_PHASE))
    return;
  afe_calibration_remember (self->calibration, source->signal.input, &source->signal.sync,
                            &source->tuning);
  self->unsaved = TRUE;
}

gboolean
afe_probing_attach_file (AfeProbing *self, const char *path, GError **error)
{
  if (g_strcmp0 (path, self->path) == 0)
    return TRUE;
  g_free (self->path);
  self->path = g_strdup (path);
  self->unsaved = TRUE;
  return afe_calibration_attach (self->calibration, path, error);
}

gboolean
afe_probing_save (AfeProbing *self, GError **error)
{
  if (!self->unsaved)
    return TRUE;
  self->unsaved = FALSE;
  return afe_calibration_save (self->calibration, error);
}
