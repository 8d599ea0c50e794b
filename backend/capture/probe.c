/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include <math.h>

#include "capture/machine.h"
#include "common/error.h"
#include "common/log.h"
#include "plan/setup.h"

/* A probe looks from just after sync, or else at least this far around the nominal window. */
#define SYNC_CLEARANCE 2
#define NEAR_PIXELS 24
#define NEAR_LINES 6
#define NEAR_ALIGNMENT 32

static AfeRegion
probe_region (const AfeCapture *self, gboolean wide)
{
  const AfeSource *source = &self->source;
  const AfeSync *sync = &source->signal.sync;
  const AfeMode *mode = &source->tuning.mode;
  int samples = (int) self->stream.window.sampling.samples, fields = sync->interlaced ? 2 : 1;
  double scale = samples / mode->h_total, left = mode->h_sync + mode->h_back;
  int top = (int) (mode->v_sync + mode->v_back) * fields + afe_source_early_rows (source);
  int x = (int) ceil (mode->h_sync * scale) + SYNC_CLEARANCE, end = samples - 1;
  int row = MIN ((int) MAX (sync->v_sync_lines, mode->v_sync) * fields, top - fields);
  int last_row = (int) sync->lines - 1;

  end -= MAX (self->device->board->h_delay, 0);
  if (!wide) {
    x = MAX (x, (int) ((left - NEAR_PIXELS) * scale));
    end = MIN (end, (int) ((left + mode->width + NEAR_PIXELS) * scale));
    x = MAX (end - (end - x + NEAR_ALIGNMENT - 1) / NEAR_ALIGNMENT * NEAR_ALIGNMENT, 0);
    row = MAX (row, top - NEAR_LINES * fields);
    last_row = MIN (last_row, top + (int) mode->height + NEAR_LINES * fields);
  }
  x += x % 2;
  return (AfeRegion){ x, MAX (end - x, 2) & ~1, row, MAX (last_row - row, 2) / fields * fields };
}

static gboolean
place_probe (AfeCapture *self, gboolean fixed, GError **error)
{
  const AfeSource *source = &self->source;
  AfeWindow *window = &self->stream.window;
  AfeAdjustJob job = afe_source_plan_job (source, self->device, self->locking.flags, fixed);

  job.attempt = self->delivery.fruitless;
  g_clear_pointer (&self->locking.adjuster, afe_adjuster_free);
  self->locking.adjuster = afe_adjuster_new (&job);
  window->sampling = (AfeSampling){ source->sampling.lanes,
                                    afe_adjuster_probe (self->locking.adjuster)->samples, 1 };
  if (fixed)
    return afe_window_place_standard (window, self->device, &source->standard, error);

  for (int wide = TRUE; wide >= FALSE; wide--) {
    AfeRegion region = probe_region (self, wide);
    g_autoptr (GError) failure = NULL;

    if (afe_window_try (window, self->device, &region, &failure))
      return TRUE;
    if (failure->code != AFE_ERROR_UNSUPPORTED || !wide) {
      g_propagate_error (error, g_steal_pointer (&failure));
      break;
    }
  }
  return FALSE;
}

gboolean
afe_probe_run (AfeCapture *self, const AfeTuning *start, GError **error)
{
  AfeLocking *locking = &self->locking;
  const AfeRegion *held = &self->stream.window.held;
  g_autoptr (GError) failure = NULL;

  if (self->stage == AFE_STAGE_STREAMING)
    locking->began_ns = afe_machine_now (self);
  afe_lock_stop (self);
  self->stage = AFE_STAGE_PROBING;
  locking->n_probes = 0;
  locking->needs_proof = FALSE;
  locking->sought = afe_source_wanted (&self->source, self->device, locking->flags);
  if (!afe_source_tune (&self->source, self->device, locking->flags, start, error))
    return FALSE;
  locking->target = afe_source_aim (&self->source, self->device, locking->flags);
  if (!(start->evidence & AFE_EVIDENCE_PHASE))
    locking->adjustment = AFE_ADJUSTMENT_NOMINAL;

  if (!place_probe (self, FALSE, &failure) && failure->code == AFE_ERROR_UNSUPPORTED) {
    g_clear_error (&failure);
    place_probe (self, TRUE, &failure);
  }
  if (failure && failure->code == AFE_ERROR_UNSUPPORTED) {
    locking->adjustment = AFE_ADJUSTMENT_NOMINAL;
    return afe_lock_show (self, error);
  }
  if (failure) {
    g_propagate_error (error, g_steal_pointer (&failure));
    return FALSE;
  }
  self->stream.region = afe_window_confine (&self->stream.window, held);
  return afe_lock_start (self, error);
}

static AfeProbeView
view_of_probe (const AfeCapture *self)
{
  const AfeSource *source = &self->source;
  const AfeMode *mode = &source->tuning.mode;
  const AfeLevels *applied = &self->device->frontend->applied.levels;
  AfeLevels nominal = afe_setup_nominal_levels (source->ypbpr);
  AfeProbeView view = {
    .x = self->stream.region.x,
    .y = self->stream.region.row - afe_source_early_rows (source),
  };

  view.has_margin = !self->stream.window.fixed &&
                    view.y < (int) (mode->v_sync + mode->v_back) * (mode->interlaced ? 2 : 1);
  for (guint c = 0; c < AFE_N_CHANNELS; c++) {
    view.gain[c] = applied->gain[c] / nominal.gain[c];
    view.offset[c] = applied->offset[c] - nominal.offset[c];
  }
  return view;
}

gboolean
afe_probe_feed (AfeCapture *self, const AfePicture *picture, GError **error)
{
  AfeLocking *locking = &self->locking;
  AfeSource *source = &self->source;
  AfeImage image = afe_picture_image (picture);
  AfeProbeView view = view_of_probe (self);
  AfeEvidence before = source->tuning.evidence;
  const AfeAdjustReport *report = afe_adjuster_feed (locking->adjuster, &image, &view);
  double total = source->tuning.mode.h_total;

  afe_slot_give_back (picture->slot);
  if (locking->n_probes++ == 0)
    afe_report_signal (self, AFE_STATE_ADJUSTING);
  afe_report_progress (self);
  if (!report)
    return afe_lock_program (self, TRUE, error);

  locking->report = *report;
  locking->has_report = TRUE;
  if (!afe_source_tune (source, self->device, locking->flags, &report->tuning, NULL))
    AFE_LOG (CAPTURE, "cannot sample %.1f pixels a line", report->tuning.mode.h_total);
  locking->adjustment = source->tuning.evidence & (AFE_EVIDENCE_PHASE | AFE_EVIDENCE_LEVELS)
                            ? AFE_ADJUSTMENT_MEASURED
                            : AFE_ADJUSTMENT_NOMINAL;
  if ((source->tuning.evidence & ~before & ~AFE_EVIDENCE_BLACK) ||
      source->tuning.mode.h_total != total)
    self->delivery.fruitless = 0;
  else
    self->delivery.fruitless++;
  return afe_lock_choose_format (self, error) && afe_lock_show (self, error);
}

/* Only what was found with everything left to the picture is worth keeping for another time. */
static gboolean
uses_memory (const AfeCapture *self)
{
  const AfeDevice *device = self->device;

  return (self->locking.flags & AFE_ADJUST_DEFAULT) == AFE_ADJUST_DEFAULT &&
         !device->mode_is_forced && !device->settings.h_total;
}

void
afe_probe_remember (AfeCapture *self)
{
  const AfeSource *source = &self->source;

  if (!uses_memory (self) || !(source->tuning.evidence & AFE_EVIDENCE_PHASE))
    return;
  afe_calibration_remember (self->calibration, source->signal.input, &source->signal.sync,
                            &source->tuning);
  self->unsaved = TRUE;
}

/* A mode file may have changed what this sync stands for. */
static gboolean
recall (AfeCapture *self, AfeTuning *tuning)
{
  const AfeSource *source = &self->source;
  const AfeCandidates *candidates = &source->candidates;
  gboolean outranked = source->standard.origin == AFE_MODE_USER;

  if (!uses_memory (self) || !afe_calibration_recall (self->calibration, source->signal.input,
                                                      &source->signal.sync, tuning))
    return FALSE;
  for (guint i = 0; i < candidates->count; i++)
    outranked &= !g_str_equal (candidates->items[i].mode.name, tuning->mode.name) ||
                 candidates->items[i].mode.origin != AFE_MODE_USER;
  tuning->mode.pixel_clock_hz = tuning->mode.h_total * source->signal.sync.line_rate_hz;
  return !outranked && !tuning->mode.interlaced == !source->standard.interlaced &&
         tuning->mode.height < source->signal.sync.lines;
}

gboolean
afe_probe_begin (AfeCapture *self, const AfeSignal *signal, GError **error)
{
  AfeLocking *locking = &self->locking;
  AfeSource *source = &self->source;
  AfeEvidence wanted, levels = AFE_EVIDENCE_LEVELS;
  AfeTuning known;

  *locking = (AfeLocking){ .flags = self->device->settings.auto_adjust,
                           .began_ns = afe_machine_now (self),
                           .excess = locking->excess };
  self->delivery.fruitless = 0;
  afe_monitor_clear (&self->delivery.monitor);
  self->stream.window.sync = signal->sync;
  if (!afe_source_identify (source, self->device, signal, error) ||
      !afe_lock_choose_format (self, error))
    return FALSE;
  AFE_LOG (CAPTURE, "input %u has %s", signal->input, source->standard.name);
  locking->nominal = source->tuning;
  locking->sought = wanted = afe_source_wanted (source, self->device, locking->flags);
  if (!wanted)
    return afe_lock_show (self, error);

  /* A glance cannot check levels, so those are measured again, with the old ones to fall back on.
   */
  if (!recall (self, &known) || (known.evidence & levels & ~wanted) ||
      !afe_source_tune (source, self->device, locking->flags, &known, NULL))
    return afe_probe_run (self, &locking->nominal, error);
  if ((wanted & levels) || ((known.evidence ^ wanted) & AFE_EVIDENCE_BLACK))
    return afe_probe_run (self, known.evidence & levels ? &known : &locking->nominal, error);
  locking->adjustment = AFE_ADJUSTMENT_REMEMBERED;
  locking->needs_proof = TRUE;
  source->aside_pixels = afe_source_blind_spot (source, self->device, locking->flags);
  return afe_lock_show (self, error);
}

/* The sync is the same after a disturbance, but the machine behind it need not be. */
gboolean
afe_probe_resume (AfeCapture *self, GError **error)
{
  AfeLocking *locking = &self->locking;

  self->progress_ns = afe_machine_now (self);
  if (self->stage == AFE_STAGE_PROBING && locking->n_probes > 0)
    return afe_probe_run (self, &self->source.tuning, error);
  if (self->stage == AFE_STAGE_STREAMING) {
    self->stage = AFE_STAGE_VERIFYING;
    locking->began_ns = self->progress_ns;
    locking->needs_proof = locking->sought != 0;
    self->source.aside_pixels = afe_source_blind_spot (&self->source, self->device, locking->flags);
    locking->target.phase_turns =
        afe_source_aim (&self->source, self->device, locking->flags).phase_turns;
  }
  self->device->frontend->relocking = TRUE;
  return afe_lock_program (self, TRUE, error);
}
