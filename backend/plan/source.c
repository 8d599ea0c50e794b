/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "plan/source.h"

#include <math.h>

#include "common/error.h"
#include "mode/fit.h"
#include "tune/monitor.h"

#define MIN_H_TOTAL 64
#define MIN_RATE_DOUBT 0.001

/* A computed mode is taken for the source's own, even beyond the chip, if it fits this well. */
#define EXACT_RATE 0.002
#define EXACT_H_SYNC 0.03

void
afe_source_clear (AfeSource *self)
{
  g_clear_pointer (&self->caveat, g_free);
}

static gboolean
choose_sampling (const AfeSource *self, const AfeMode *mode, AfeSampling *sampling, GError **error)
{
  return afe_sampling_choose (self->conditions.model, self->conditions.board,
                              self->conditions.settings->alternate_sampling, mode,
                              self->signal.sync.line_rate_hz, sampling, error);
}

static guint
most_samples (const AfeSource *self)
{
  AfeLanes lanes = afe_sampling_fastest_lanes (self->conditions.model, self->conditions.board,
                                               self->conditions.settings->alternate_sampling);
  guint least, most;

  afe_sampling_range (self->conditions.model, lanes, self->signal.sync.line_rate_hz, &least, &most);
  return most;
}

static gboolean
take_forced_mode (AfeSource *self, GError **error)
{
  const AfeSync *sync = &self->signal.sync;
  const AfeMode *mode = self->conditions.forced_mode;
  AfeFit fit = afe_fit (sync, mode);
  g_autofree char *figures = afe_sync_describe (sync);

  if (!sync->interlaced != !mode->interlaced || mode->height >= sync->lines)
    return afe_fail (error, AFE_ERROR_UNSUPPORTED,
                     "It cannot be %s. Set mode=auto, or change the source's mode.", mode->name);
  if (!fit.fits)
    self->caveat = g_strdup_printf ("The signal (%s) does not look like %s, and the picture may be "
                                    "wrong. Set mode=auto to detect it.",
                                    figures, mode->name);
  self->candidates = (AfeCandidates){ .items = { { *mode, fit.cost, TRUE } }, .count = 1 };
  return TRUE;
}

static gboolean
is_mere_guess (const AfeCandidate *candidate, const AfeSync *sync)
{
  AfeFit fit = afe_fit (sync, &candidate->mode);

  return (candidate->mode.origin == AFE_MODE_CVT || candidate->mode.origin == AFE_MODE_GTF) &&
         !afe_fit_is_exact (&fit, EXACT_RATE, EXACT_H_SYNC);
}

/* A mode beyond the board gives way to a twin that is not, and a guess to anything. */
static void
match_within_reach (AfeSource *self)
{
  const AfeSync *sync = &self->signal.sync;
  AfeCandidates *candidates = &self->candidates;
  double max_clock_hz = floor (most_samples (self) / AFE_RATE_MARGIN) * sync->line_rate_hz;
  AfeSampling sampling;
  gboolean guessed;

  afe_mode_match (sync, self->conditions.user_modes, max_clock_hz, candidates);
  guessed = is_mere_guess (&candidates->items[0], sync);
  for (guint i = 0; i < candidates->count; i++) {
    AfeCandidate other = candidates->items[i];

    if ((other.twin || guessed) && choose_sampling (self, &other.mode, &sampling, NULL)) {
      candidates->items[i] = candidates->items[0];
      candidates->items[0] = other;
      candidates->items[0].twin = TRUE;
      return;
    }
  }
}

static double
total_by_hand (AfeSource *self)
{
  guint requested = self->conditions.settings->h_total,
        most = MAX (most_samples (self), MIN_H_TOTAL);
  guint total = CLAMP (requested, MIN_H_TOTAL, most);

  if (total != requested && !self->caveat)
    self->caveat = g_strdup_printf ("h-total=%u is beyond the %s at this line rate; using %u.",
                                    requested, self->conditions.model->name, total);
  return total;
}

gboolean
afe_source_identify (AfeSource *self, const AfeConditions *conditions, const AfeSignal *signal,
                     GError **error)
{
  const AfeSettings *settings = conditions->settings;
  gboolean on_green = signal->sync.source == AFE_SYNC_GREEN;
  AfeTuning tuning = { .softness = -1, .gain = { 1, 1, 1 } };

  afe_source_clear (self);
  *self =
      (AfeSource){ .conditions = *conditions, .signal = *signal, .flags = settings->auto_adjust };
  if (afe_sync_has_second_vsync (&signal->sync))
    return afe_fail (error, AFE_ERROR_UNSUPPORTED,
                     "It has a second VSYNC, as PAL or tape Macrovision does. That needs external "
                     "coast: use a board that makes it, and set external-coast in its file.");
  if (!self->conditions.forced_mode)
    match_within_reach (self);
  else if (!take_forced_mode (self, error))
    return FALSE;

  tuning.mode = self->standard = self->candidates.items[0].mode;
  self->tri_level = on_green && (signal->tri_level || afe_mode_is_hdtv (&tuning.mode));
  self->ypbpr = settings->color_space == AFE_COLOR_YPBPR ||
                (settings->color_space == AFE_COLOR_AUTO && on_green && tuning.mode.television &&
                 self->conditions.model->family->has_ypbpr);
  afe_place_on_total (&tuning.mode, &signal->sync,
                      settings->h_total ? total_by_hand (self) : tuning.mode.h_total);
  self->nominal = tuning;
  return afe_source_tune (self, &tuning, error);
}

static gboolean
uses_found_phase (const AfeSource *self)
{
  return self->conditions.settings->phase_degrees < 0 &&
         (self->flags & (AFE_ADJUST_PHASE | AFE_ADJUST_TRACK)) &&
         (self->tuning.evidence & AFE_EVIDENCE_PHASE);
}

static double
phase_by_hand_turns (const AfeSource *self)
{
  return self->conditions.settings->phase_degrees < 0
             ? 0.5
             : self->conditions.settings->phase_degrees / 360;
}

gboolean
afe_source_tune (AfeSource *self, const AfeTuning *tuning, GError **error)
{
  AfeSampling sampling;
  double middle = tuning->edge_delay + 0.5;

  if (!choose_sampling (self, &tuning->mode, &sampling, error))
    return FALSE;
  self->sampling = sampling;
  self->tuning = *tuning;
  self->carry = 0;
  self->aside_pixels = 0;
  if (uses_found_phase (self))
    self->carry = (int) floor (middle);
  else if ((self->flags & AFE_ADJUST_POSITION) && (tuning->evidence & AFE_EVIDENCE_PHASE))
    self->carry = (int) lround (middle - phase_by_hand_turns (self));
  return TRUE;
}

AfeEvidence
afe_source_wanted (const AfeSource *self, AfeAdjustFlags flags)
{
  const AfeSettings *settings = self->conditions.settings;
  AfeEvidence wanted = 0;

  if ((flags & AFE_ADJUST_CLOCK) && !settings->h_total && !self->conditions.forced_mode &&
      !self->standard.television && !self->conditions.board->wiring.external_clock)
    wanted |= AFE_EVIDENCE_CLOCK;
  if ((flags & (AFE_ADJUST_PHASE | AFE_ADJUST_TRACK)) && settings->phase_degrees < 0)
    wanted |= AFE_EVIDENCE_PHASE;
  if ((flags & AFE_ADJUST_POSITION) && !self->conditions.mode_is_modeline)
    wanted |= AFE_EVIDENCE_H_POSITION | AFE_EVIDENCE_V_POSITION;
  if (flags && !self->conditions.model->family->has_black_loop)
    wanted |= AFE_EVIDENCE_BLACK;
  if ((flags & AFE_ADJUST_LEVELS) && !self->ypbpr)
    wanted |= AFE_EVIDENCE_LEVELS;
  return wanted;
}

AfeAdjustJob
afe_source_plan_job (const AfeSource *self, gboolean fixed_window)
{
  AfeEvidence wanted = afe_source_wanted (self, self->flags);
  guint lanes = afe_lanes_count (self->sampling.lanes);

  double doubt = MAX (2 * self->signal.sync.rate_resolution, MIN_RATE_DOUBT);
  AfeAdjustJob job = {
    .sync = self->signal.sync,
    .candidates = self->candidates,
    .start = self->tuning,
    .find_clock = (wanted & AFE_EVIDENCE_CLOCK) && !fixed_window,
    .find_black = (wanted & AFE_EVIDENCE_BLACK) != 0,
    .find_levels = (wanted & AFE_EVIDENCE_LEVELS) != 0,
    .placing = !(wanted & AFE_EVIDENCE_H_POSITION) || fixed_window ? AFE_PLACE_FIXED
               : self->ypbpr                                       ? AFE_PLACE_EXACT
                                                                   : AFE_PLACE_FREELY,
    .samples_step = lanes,
    .phase_steps = self->conditions.model->family->phase_steps / lanes,
    .max_total = most_samples (self),
  };

  afe_sampling_range (self->conditions.model, self->sampling.lanes, job.sync.line_rate_hz,
                      &job.min_samples, &job.max_samples);
  /* The line may be a little faster than measured, and the chip does not lock beyond its margin. */
  job.max_samples = MAX (job.min_samples, (guint) (job.max_samples * (1 - doubt)));
  if (self->conditions.board->wiring.external_clock)
    job.min_samples = job.max_samples = self->sampling.samples;
  return job;
}

int
afe_source_early_rows (const AfeSource *self)
{
  guint half_lines = afe_sync_early_half_lines (&self->signal.sync, &self->standard);

  return (int) (self->standard.interlaced ? half_lines : half_lines / 2);
}

double
afe_source_blind_spot (const AfeSource *self)
{
  if (!uses_found_phase (self) || (self->flags & AFE_ADJUST_TRACK) ||
      !(afe_source_wanted (self, self->flags) & AFE_EVIDENCE_CLOCK) || self->sampling.factor > 1 ||
      self->sampling.lanes != AFE_LANES_ONE)
    return 0;
  return afe_monitor_blind_spot (&self->tuning, &self->candidates);
}

AfeTarget
afe_source_target (const AfeSource *self)
{
  const AfeSettings *settings = self->conditions.settings;
  const AfeMode *mode = &self->tuning.mode;
  int factor = (int) self->sampling.factor, fields = mode->interlaced ? 2 : 1;
  int steps =
      (int) (self->conditions.model->family->phase_steps / afe_lanes_count (self->sampling.lanes));
  int per_pixel = steps * factor;
  int start = (int) (mode->h_sync + mode->h_back) + settings->h_position;
  int place = uses_found_phase (self)
                  ? (int) lround ((self->tuning.edge_delay + 0.5) * per_pixel)
                  : (int) lround (phase_by_hand_turns (self) * per_pixel) % per_pixel +
                        self->carry * per_pixel;
  int within = (place % per_pixel + per_pixel) % per_pixel;
  int x = (start + (place - within) / per_pixel) * factor + within / steps;
  int row = ((int) (mode->v_sync + mode->v_back) + settings->v_position) * fields +
            afe_source_early_rows (self) - (mode->interlaced && self->tuning.row_early);
  int last_x = (int) self->sampling.samples - ((int) mode->width - 1) * factor - 1;
  /* A separated VSYNC may begin within the picture's last line. */
  int last_row = (int) self->signal.sync.lines - (int) mode->height + afe_source_early_rows (self);
  AfeTarget target = {
    .region = { MAX (MIN (x, last_x), 0), mode->width, MAX (MIN (row, last_row), 0), mode->height },
    .phase_turns = (double) (within % steps) / steps,
    .phase_degrees = 360.0 * within / per_pixel,
  };

  /* To the side where the phase does not wrap, so that the window stays. */
  if (uses_found_phase (self))
    target.phase_turns += copysign (self->aside_pixels, 0.5 - target.phase_turns);
  target.clamped = (settings->h_position && target.region.x != x) ||
                   (settings->v_position && target.region.row != row);
  return target;
}
