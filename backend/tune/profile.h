/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Where along the line a picture changes level.
 *
 * A source changes level only at its pixel boundaries. Three frames a third of a sample apart show
 * that on a grid three times finer than the samples, in one of two ways. */

#pragma once

#include "tune/survey.h"

typedef struct {
  /* Each series has one value a sample, from its origin on. */
  float *series[AFE_SURVEY_MAX_FRAMES];
  double origins[AFE_SURVEY_MAX_FRAMES];
  guint n_series, length;
  gboolean from_splits;
} AfeProfile;

void afe_profile_clear (AfeProfile *profile);

/* Interleaves the last three frames and adds the steps between them, for the lines that stood
 * still. Returns the share of the picture's detail that moved, and so was left out. */
double afe_profile_add_steps (AfeProfile *profile, const AfeSurvey *survey);

/* Adds the samples that caught a transition, within each of the last three frames. It is the
 * noisier way, but motion does not disturb it. */
void afe_profile_add_splits (AfeProfile *profile, const AfeSurvey *survey);

/* Whether a profile of steps has detail, and yet shows frames that are alike at every phase. */
gboolean afe_profile_is_unresponsive (const AfeProfile *profile);

/* Sums the profile over the pixels of a line of @total, which has @samples samples, into @n_bins
 * places within the pixel. The largest is 1. */
void afe_profile_fold (const AfeProfile *profile, double samples, double total, double *bins,
                       guint n_bins);
