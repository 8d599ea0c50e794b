/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What is to be found out about a source, and within what limits. */

#pragma once

#include "mode/match.h"
#include "tune/result.h"

/* Below this are television, consoles, home computers and arcade boards. */
#define AFE_SLOW_LINE_RATE_HZ 20e3

typedef struct {
  AfeSync sync;
  AfeCandidates candidates;
  AfeTuning start; /* What stands wherever the picture says nothing. */

  /* Results for other clocks that this source has had under the same sync. */
  const AfeTuning *earlier;
  guint n_earlier;

  gboolean find_clock, find_position, find_black, find_levels;
  gboolean ypbpr; /* Pixels come in pairs, and standard video moves only if both edges show. */
  guint attempt;  /* Successive attempts use different dividers. */
  double reach;   /* A total that the search must reach, beyond its usual range. */

  /* If not 0, only black is measured, with this many samples per line. */
  guint black_samples;

  /* The samples per line that a probe can have, and the phase steps in each. */
  guint min_samples, max_samples, samples_step, phase_steps;
  double max_total; /* Pixels per line. */
} AfeAdjustJob;
