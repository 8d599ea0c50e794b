/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "plan/source.h"

#include <math.h>

#include "common/error.h"
#include "mode/fit.h"
#include "tune/monitor.h"
#include "tune/place.h"

#define MIN_H_TOTAL 64
#define MIN_RATE_DOUBT 0.001

/* Leakage shifts black by a few codes, and this much of that is less than one. */
#define DUTY_TOLERANCE 0.12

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

/* A mode beyond the board gives way to one with the same sync that is not, and a guess to anything.
 */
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

    if ((other.same_sync || guessed) && choose_sampling (self, &other.mode, &sampling, NULL)) {
      candidates->items[i] = candidates->items[0];
      candidates->items[0] = other;
      candidates->items[0].same_sync = TRUE;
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

/* Component video on its standard clock has no pixels to find, and a pause in it would be seen. */
gboolean
afe_source_is_monitored (const AfeSource *self)
{
  return !self->unresponsive && !(self->ypbpr && self->standard.television &&
                                  self->tuning.mode.h_total == self->standard.h_total);
}

gboolean
afe_source_uses_found_phase (const AfeSource *self)
{
  return self->conditions.settings->phase_degrees < 0 &&
         (self->flags & (AFE_ADJUST_PHASE | AFE_ADJUST_TRACK)) &&
         (self->tuning.evidence & AFE_EVIDENCE_PHASE);
}

double
afe_source_delay_samples (const AfeSource *self, guint samples)
{
  /* The grabber counts every other sample of a chip that alternates. */
  guint per_column = afe_lanes_alternate (self->sampling.lanes) ? 2 : 1;
  double fraction;

  afe_board_h_delay (self->conditions.board, samples * self->signal.sync.line_rate_hz / per_column,
                     &fraction);
  return fraction * per_column;
}

double
afe_source_middle (const AfeSource *self)
{
  return self->tuning.edge_delay + 0.5 +
         afe_source_delay_samples (self, self->sampling.samples) / self->sampling.factor;
}

gboolean
afe_source_tune (AfeSource *self, const AfeTuning *tuning, GError **error)
{
  double by_hand = self->conditions.settings->phase_degrees;
  AfeSampling sampling;

  if (!choose_sampling (self, &tuning->mode, &sampling, error))
    return FALSE;
  self->sampling = sampling;
  self->tuning = *tuning;
  self->carry = 0;
  self->aside_pixels = 0;
  if (afe_source_uses_found_phase (self))
    self->carry = (int) floor (afe_source_middle (self));
  else if ((self->flags & AFE_ADJUST_POSITION) && (tuning->evidence & AFE_EVIDENCE_PHASE))
    self->carry = (int) lround (afe_source_middle (self) - (by_hand < 0 ? 0.5 : by_hand / 360));
  return TRUE;
}

static AfeClampNeeds
clamp_needs (const AfeSource *self, guint samples)
{
  return (AfeClampNeeds){
    .family = self->conditions.model->family,
    .mode = &self->tuning.mode,
    .divider = samples / afe_lanes_count (self->sampling.lanes),
    .tri_level = self->tri_level,
    .sync_on_green = self->signal.sync.source == AFE_SYNC_GREEN,
  };
}

AfeEvidence
afe_source_wanted (const AfeSource *self, AfeAdjustFlags flags)
{
  const AfeSettings *settings = self->conditions.settings;
  const AfeClampNeeds needs = clamp_needs (self, self->sampling.samples);
  AfeEvidence wanted = 0;

  if ((flags & AFE_ADJUST_CLOCK) && !settings->h_total && !self->conditions.forced_mode &&
      !self->conditions.board->wiring.external_clock)
    wanted |= AFE_EVIDENCE_CLOCK;
  if ((flags & (AFE_ADJUST_PHASE | AFE_ADJUST_TRACK)) && settings->phase_degrees < 0)
    wanted |= AFE_EVIDENCE_PHASE;
  if ((flags & AFE_ADJUST_POSITION) && !self->conditions.mode_is_modeline)
    wanted |= AFE_EVIDENCE_POSITION;
  if (flags && !afe_clamp_has_loop (&needs))
    wanted |= AFE_EVIDENCE_BLACK;
  if ((flags & AFE_ADJUST_LEVELS) && !self->ypbpr)
    wanted |= AFE_EVIDENCE_LEVELS;
  return wanted;
}

static gboolean
trims_black (const AfeSource *self)
{
  return ((afe_source_wanted (self, self->flags) | self->tuning.evidence) & AFE_EVIDENCE_BLACK) !=
         0;
}

/* Settings count the picture's samples, and a probe has others. */
AfeClamp
afe_source_clamp (const AfeSource *self, guint samples, gboolean probing)
{
  const AfeSettings *settings = self->conditions.settings;
  double scale = (double) samples / self->sampling.samples;
  AfeClampNeeds needs = clamp_needs (self, samples);
  AfeClamp clamp;

  needs.wary = probing;
  needs.for_levels = (self->flags & AFE_ADJUST_LEVELS) != 0;
  needs.trimmed = trims_black (self);
  clamp = afe_clamp_place (&needs);
  if (settings->clamp_start >= 0)
    clamp.start = (guint) lround (settings->clamp_start * scale);
  if (settings->clamp_width >= 0)
    clamp.width = (guint) lround (settings->clamp_width * scale);
  return clamp;
}

double
afe_source_clamp_duty (const AfeSource *self, guint samples)
{
  return (double) MAX (afe_source_clamp (self, samples, TRUE).width, 1) *
         afe_lanes_count (self->sampling.lanes) / samples;
}

gboolean
afe_source_lacks_black (const AfeSource *self)
{
  const AfeTuning *tuning = &self->tuning;

  if (!self->flags || !trims_black (self) || (tuning->evidence & AFE_EVIDENCE_LEVELS))
    return FALSE;
  if (tuning->black_duty == 0)
    return !(tuning->evidence & AFE_EVIDENCE_BLACK);
  return fabs (afe_source_clamp_duty (self, self->sampling.samples) / tuning->black_duty - 1) >
         DUTY_TOLERANCE;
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
    .find_position = (wanted & AFE_EVIDENCE_POSITION) && !fixed_window,
    .find_black = trims_black (self),
    .find_levels = (wanted & AFE_EVIDENCE_LEVELS) != 0,
    .ypbpr = self->ypbpr,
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

double
afe_source_blind_spot (const AfeSource *self)
{
  if (!afe_source_uses_found_phase (self) || (self->flags & AFE_ADJUST_TRACK) ||
      !(afe_source_wanted (self, self->flags) & AFE_EVIDENCE_CLOCK) || self->sampling.factor > 1 ||
      self->sampling.lanes != AFE_LANES_ONE)
    return 0;
  return afe_monitor_blind_spot (&self->tuning, &self->candidates);
}
