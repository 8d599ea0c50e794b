/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "capture/probing.h"

#include <string.h>

#include "common/log.h"
#include "tune/calibration.h"
#include "tune/place.h"

/* Before a first picture. */
#define MAX_SEARCHES 2

#define MAX_EARLIER 4

struct AfeProbing {
  AfeSource *source;
  AfeAdjuster *adjuster;
  AfeAdjustJob job;
  AfeAdjustReport report;
  AfeProbingResult result;
  guint n_searches;      /* Since a picture was last accepted. */
  guint failed_attempts; /* Adjustments in a row that found nothing new. */

  /* The last tuning for each of the clocks that the present source has had. */
  AfeTuning earlier[MAX_EARLIER];
  guint n_earlier;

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
  self->n_searches = self->failed_attempts = self->n_earlier = 0;
  if (!wanted)
    return AFE_START_NOMINAL;
  if (!recall (self, &known) || (known.evidence & levels & ~wanted) ||
      !afe_source_tune (source, &known, NULL))
    return AFE_START_UNTUNED;

  /* One picture cannot check levels, so those are measured again, with the old ones to fall back
   * on. */
  if ((wanted & levels) || afe_source_lacks_black (source)) {
    if (!(known.evidence & levels))
      afe_source_tune (source, &source->nominal, NULL);
    return AFE_START_UNTUNED;
  }
  self->result.adjustment = AFE_ADJUSTMENT_REMEMBERED;
  source->aside_pixels = afe_source_blind_spot (source);
  return AFE_START_REMEMBERED;
}

/* A clamp that is being set by hand does not pause the picture at each step. */
gboolean
afe_probing_is_behind (const AfeProbing *self)
{
  const AfeSource *source = self->source;
  gboolean by_hand = source->conditions.settings->clamp_width >= 0 && source->tuning.black_duty > 0;

  return (afe_source_wanted (source, source->flags) & ~self->result.sought & ~AFE_EVIDENCE_BLACK) ||
         (afe_source_lacks_black (source) && !by_hand);
}

/* A search that may have found an alias first has its picture looked at. */
static gboolean
needs_wider_search (const AfeProbing *self)
{
  return self->n_searches > 0 && self->n_searches < MAX_SEARCHES && self->report.reach > 0 &&
         !self->report.clock_is_certain;
}

gboolean
afe_probing_is_unfinished (const AfeProbing *self)
{
  return needs_wider_search (self) || afe_source_lacks_black (self->source);
}

const AfeProbe *
afe_probing_begin (AfeProbing *self, gboolean resumes, gboolean fixed_window)
{
  AfeSource *source = self->source;
  AfeEvidence wanted = afe_source_wanted (source, source->flags);
  AfeAdjustJob *job = &self->job;
  gboolean only_black = resumes && !needs_wider_search (self) &&
                        !(wanted & ~self->result.sought & ~AFE_EVIDENCE_BLACK);

  afe_source_tune (source, &source->tuning, NULL);
  self->result.n_frames = 0;
  self->result.sought = wanted;
  if (!(source->tuning.evidence & AFE_EVIDENCE_PHASE))
    self->result.adjustment = AFE_ADJUSTMENT_NOMINAL;
  if (fixed_window && (only_black || self->n_searches))
    return NULL;

  *job = afe_source_plan_job (source, fixed_window);
  job->earlier = self->earlier;
  job->n_earlier = self->n_earlier;
  job->attempt = self->failed_attempts + self->n_searches;
  if (self->n_searches)
    job->reach = self->report.reach
                     ?: (afe_place_is_listed (job, job->start.mode.h_total) ? 0 : AFE_FULL_REACH);
  job->black_samples = only_black ? source->sampling.samples : 0;
  g_clear_pointer (&self->adjuster, afe_adjuster_free);
  self->adjuster = afe_adjuster_new (job);
  return afe_adjuster_probe (self->adjuster);
}

static void
note_black (AfeProbing *self, AfeTuning *tuning, double duty)
{
  AfeSource *source = self->source;

  tuning->black_duty = duty;
  if (!(tuning->evidence & AFE_EVIDENCE_BLACK) && !source->caveat && !self->result.report)
    source->caveat = g_strdup_printf (
        "The %s's black is not trimmed, as the grabber shows no blanking, and may be 30 codes off. "
        "Set offset-red, offset-green and offset-blue, or window=raster if it stores from the sync "
        "edge.",
        source->conditions.model->name);
}

/* A clamp that lay on the picture took some of that for black, and may have hidden its edge. */
static void
doubt_clamp (const AfeSource *source, AfeTuning *found, guint samples)
{
  const AfeClamp clamp = afe_source_clamp (source, samples, TRUE);
  const AfeMode *mode = &found->mode;
  double scale = mode->h_total * afe_lanes_count (source->sampling.lanes) / samples;
  double start = clamp.start * scale - (source->tri_level ? mode->h_sync : 0) - mode->h_back;

  if (start + MAX (clamp.width, clamp.black_width) * scale <= 1 || start >= mode->width ||
      afe_span_is_empty (found->seen.columns))
    return;
  found->evidence &= ~(AFE_EVIDENCE_POSITION | AFE_EVIDENCE_BLACK);
  found->seen = (AfeBox){ 0 };
  found->black_duty = 0;
}

static void
take_report (AfeProbing *self, const AfeAdjustReport *report, guint samples)
{
  AfeSource *source = self->source;
  const AfeTuning *tuning = &source->tuning, before = *tuning;
  AfeTuning found = report->tuning;

  if (self->job.find_black || (found.evidence & AFE_EVIDENCE_BLACK))
    note_black (self, &found, afe_source_clamp_duty (source, samples));
  if (self->job.black_samples) {
    afe_source_tune (source, &found, NULL);
    return;
  }

  doubt_clamp (source, &found, samples);
  if (!afe_source_tune (source, &found, NULL)) {
    AFE_LOG (CAPTURE, "cannot sample %.1f pixels a line", found.mode.h_total);
    source->tuning.black_duty = found.black_duty;
  }
  source->unresponsive = report->unresponsive;
  self->report = *report;
  self->result.report = &self->report;
  self->result.adjustment = tuning->evidence & (AFE_EVIDENCE_PHASE | AFE_EVIDENCE_LEVELS)
                                ? AFE_ADJUSTMENT_MEASURED
                                : AFE_ADJUSTMENT_NOMINAL;
  if ((tuning->evidence & ~before.evidence & ~AFE_EVIDENCE_BLACK) ||
      tuning->mode.h_total != before.mode.h_total)
    self->failed_attempts = 0;
  else if (self->n_searches == 0)
    self->failed_attempts++;

  /* An alias moves with the divider, so two searches that agree have found the clock itself. */
  self->report.repeated =
      self->n_searches++ && report->clock_is_certain && tuning->mode.h_total == before.mode.h_total;
}

const AfeProbe *
afe_probing_feed (AfeProbing *self, const AfeImage *image, const AfeProbeView *view)
{
  const AfeAdjustReport *report = afe_adjuster_feed (self->adjuster, image, view);
  const AfeProbe *probe = afe_adjuster_probe (self->adjuster);

  self->result.n_frames++;
  if (!report)
    return probe;
  take_report (self, report, probe->samples);
  g_clear_pointer (&self->adjuster, afe_adjuster_free);
  return NULL;
}

void
afe_probing_give_up (AfeProbing *self)
{
  AfeSource *source = self->source;

  g_clear_pointer (&self->adjuster, afe_adjuster_free);
  self->report.reach = 0;
  self->job.find_clock = FALSE;
  self->failed_attempts++;
  if (afe_source_lacks_black (source))
    note_black (self, &source->tuning, afe_source_clamp_duty (source, source->sampling.samples));
}

AfeGrounds
afe_probing_get_grounds (const AfeProbing *self)
{
  return (AfeGrounds){ self->n_searches ? &self->report : NULL, self->failed_attempts,
                       self->n_searches < MAX_SEARCHES && self->job.find_clock };
}

static void
add_earlier (AfeProbing *self, const AfeTuning *tuning)
{
  guint i = 0;

  while (i < self->n_earlier && self->earlier[i].mode.h_total != tuning->mode.h_total)
    i++;
  i = MIN (i, MAX_EARLIER - 1);
  self->n_earlier = MAX (self->n_earlier, i + 1);
  memmove (self->earlier + 1, self->earlier, i * sizeof *tuning);
  self->earlier[0] = *tuning;
}

void
afe_probing_accept (AfeProbing *self)
{
  const AfeSource *source = self->source;

  self->n_searches = 0;
  if (!(source->tuning.evidence & AFE_EVIDENCE_PHASE))
    return;
  if (self->result.adjustment == AFE_ADJUSTMENT_NOMINAL)
    self->result.adjustment = AFE_ADJUSTMENT_MEASURED;
  add_earlier (self, &source->tuning);
  if (!uses_memory (source))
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
