/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The source being captured: its mode and tuning, and what is left to find out. */

#pragma once

#include "plan/clamp.h"
#include "plan/sampling.h"
#include "settings/settings.h"
#include "tune/job.h"

/* What a source is captured with. All of it must outlive the source. */
typedef struct {
  const AfeChipModel *model;
  const AfeBoard *board;
  const AfeSettings *settings;
  const GArray *user_modes;   /* Or NULL. */
  const AfeMode *forced_mode; /* Or NULL. */
  gboolean mode_is_modeline;
} AfeConditions;

typedef struct {
  AfeConditions conditions;
  AfeSignal signal;
  AfeCandidates candidates;
  AfeMode standard; /* As its table or modeline has it. */
  gboolean ypbpr, tri_level;
  AfeAdjustFlags flags;
  gboolean unresponsive; /* The grabber's frames do not follow the chip. */

  AfeTuning nominal, tuning;
  AfeSampling sampling; /* For the tuning's mode. */
  int carry;            /* Whole pixels to add to a phase that is not the picture's own. */

  /* By how much to miss the middle of the pixel, for the monitor and for the tracker. */
  double aside_pixels, tracking_pixels;

  char *caveat; /* Worth a warning; NULL if there is nothing to say. */
} AfeSource;

void afe_source_clear (AfeSource *self);

/* Chooses the mode from sync alone, and gives it nominal tuning. Fails with
 * AFE_ERROR_UNSUPPORTED. */
gboolean afe_source_identify (AfeSource *self, const AfeConditions *conditions,
                              const AfeSignal *signal, GError **error);

/* Leaves the source as it was if the board cannot sample that mode. */
gboolean afe_source_tune (AfeSource *self, const AfeTuning *tuning, GError **error);

/* What @flags ask of the picture, less what is set by hand or by a standard. */
AfeEvidence afe_source_wanted (const AfeSource *self, AfeAdjustFlags flags);

AfeAdjustJob afe_source_plan_job (const AfeSource *self, gboolean fixed_window);

/* The aside_pixels at which a switch to another mode with the same sync would show; mostly 0. */
double afe_source_blind_spot (const AfeSource *self);

/* Whether its pictures are worth checking against the tuning. */
gboolean afe_source_is_monitored (const AfeSource *self);

/* Whether the phase is the picture's own, rather than nominal or set by hand. */
gboolean afe_source_uses_found_phase (const AfeSource *self);

/* The part of the board's delay that is less than a sample, in a line of @samples. */
double afe_source_delay_samples (const AfeSource *self, guint samples);

/* The middle of the pixel, in pixels from its nominal start, as the grabber receives it. */
double afe_source_middle (const AfeSource *self);

/* For a line of @samples, with what is set by hand. */
AfeClamp afe_source_clamp (const AfeSource *self, guint samples, gboolean probing);

/* The share of the line that this clamp takes. */
double afe_source_clamp_duty (const AfeSource *self, guint samples);

/* Whether black is to be trimmed, and has not been measured under a clamp like the present one. */
gboolean afe_source_lacks_black (const AfeSource *self);

/* Whether the phase is to be tracked while streaming. */
static inline gboolean
afe_source_is_tracked (const AfeSource *self)
{
  return (self->flags & AFE_ADJUST_TRACK) && !self->ypbpr && self->sampling.factor == 1 &&
         self->sampling.lanes == AFE_LANES_ONE;
}
