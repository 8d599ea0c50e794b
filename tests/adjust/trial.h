/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Captures one source of the benchmark, and judges what comes. */

#pragma once

#include "compare.h"
#include "subject.h"

#define TRIAL_MOVING_FRAMES 60

typedef struct {
  AfeStatus status;
  Likeness likeness;
  gboolean clock_exact, searched_twice;
  gboolean exact;     /* The clock, the pixels, and the position where edges show. */
  double phase_steps; /* From the best, in 64ths of a pixel. */
  double frames;      /* From the plug to the arrival of this frame. */
} Verdict;

typedef struct {
  Verdict first;      /* Of a moving picture, the first that is exact. */
  Verdict remembered; /* Stills only: after another source has been there. */
  gboolean moved;     /* Without evidence: a frame had not the window of auto-adjust=none. */
  gboolean paused;    /* With evidence: the stream stopped to adjust again. */
} Outcome;

Outcome trial_run (const Subject *subject);
