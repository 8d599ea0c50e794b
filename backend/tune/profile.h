/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Where along the line a picture changes level.
 *
 * A source changes level only at its pixel boundaries. Frames taken a third of a sample apart show
 * that on a grid three times finer than the samples, in one of three ways. */

#pragma once

#include "tune/stats.h"

typedef enum {
  AFE_PROFILE_STEPS,   /* From one frame to the next. The sharpest, but only for still lines. */
  AFE_PROFILE_SPLITS,  /* Samples that caught a transition. For graphics in motion. */
  AFE_PROFILE_STRIDES, /* From one sample to the next. For textures in motion. */
} AfeProfileKind;

typedef struct {
  AfeProfileKind kind;
  /* Each series has one value a sample, from its origin on. */
  float *series[AFE_STATS_MAX_FRAMES];
  double origins[AFE_STATS_MAX_FRAMES];
  guint n_series, length;
} AfeProfile;

void afe_profile_clear (AfeProfile *profile);

/* Adds a series for each of the last three frames in @stats. */
void afe_profile_add (AfeProfile *profile, const AfeStats *stats);

/* Whether a profile of steps has detail, and yet shows frames that are alike at every phase.
 * One edge is enough if that is @suspected already. */
gboolean afe_profile_is_unresponsive (const AfeProfile *profile, gboolean suspected);

/* Sums the profile over the pixels of a line of @total, which has @samples samples, into @n_bins
 * places within the pixel. The largest is 1. */
void afe_profile_fold (const AfeProfile *profile, double samples, double total, double *bins,
                       guint n_bins);
