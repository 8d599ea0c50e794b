/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds a source's pixels per line, and where its transitions lie, in the spectrum of a profile:
 * there is a peak at exactly that many cycles per line, and its angle is their place. */

#pragma once

#include "tune/profile.h"

#define AFE_CLOCK_MAX_KNOWN 20

typedef struct {
  double samples;     /* Per line, in the profile. */
  guint low, high;    /* The totals to look among. */
  gboolean any_total; /* Else only a known one may be the answer. */
  guint max_samples;  /* A fractional total needs a whole multiple within this. */
  gboolean detailed;
  gboolean moving; /* The frames differ by more than their phase. */

  /* Totals to prefer where the picture allows them, likeliest first. They may be fractional. */
  double known[AFE_CLOCK_MAX_KNOWN];
  guint n_known;
} AfeClockSearch;

typedef struct {
  double total;
  double edge_delay; /* Pixels from a boundary to mid-transition. */
  double strength;   /* The share of the profile that agrees with them. */
  gboolean certain;  /* The picture rules out other totals, and does not merely allow this one. */
} AfeClock;

/* Returns FALSE if the profile holds no evidence. @clock is then zero, or an ambiguous peak. */
gboolean afe_clock_find (const AfeProfile *profile, const AfeClockSearch *search, AfeClock *clock);

/* The same from the two profiles that motion does not disturb. Returns the one that told. */
const AfeProfile *afe_clock_find_in_motion (const AfeProfile *splits, const AfeProfile *strides,
                                            const AfeClockSearch *search, AfeClock *clock);
