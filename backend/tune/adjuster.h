/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The adjustment: asks for probe frames, one at a time, until it has a tuning. */

#pragma once

#include "tune/place.h"

#define AFE_CURVE_POINTS 32

typedef struct {
  AfeSync sync;
  AfeCandidates candidates;
  AfeTuning start; /* What stands wherever the picture says nothing. */

  gboolean find_clock, find_black, find_levels;
  AfePlacing placing;
  guint attempt; /* How many adjustments have just been in vain. */

  /* The samples per line that a probe can have, and the phase steps in each. */
  guint min_samples, max_samples, samples_step, phase_steps;
  double max_total; /* Pixels per line. */
} AfeAdjustJob;

/* How the next frame is to be sampled. */
typedef struct {
  guint samples; /* Per line; the same for every probe of a job. */
  double phase_turns;
  double gain[3], offset[3];
  gboolean analog_offset; /* The chip's black-level loop is to be off. */
} AfeProbe;

/* Where a probe frame lies on the raster. */
typedef struct {
  int x, y;                  /* Samples from the sync edge, and frame rows from VSYNC. */
  gboolean has_margin;       /* It reaches into the blanking on every side. */
  double gain[3], offset[3]; /* As the chip rounded them. */
} AfeProbeView;

typedef struct {
  AfeTuning tuning;
  gboolean unresponsive; /* The frames do not follow the chip. */
  gboolean changing;     /* The picture did, so another try may see more. */
  gboolean detailed;
  double settled; /* Roughly, the share of each pixel that is; 0 if unknown. */
  gboolean has_curve;
  double curve[AFE_CURVE_POINTS]; /* How much the level moves at each phase, from 0°; at most 1. */
} AfeAdjustReport;

typedef struct AfeAdjuster AfeAdjuster;

AfeAdjuster *afe_adjuster_new (const AfeAdjustJob *job);
void afe_adjuster_free (AfeAdjuster *self);

const AfeProbe *afe_adjuster_probe (const AfeAdjuster *self);

/* Takes the frame that was asked for. Returns the report once no more are needed, else NULL. */
const AfeAdjustReport *afe_adjuster_feed (AfeAdjuster *self, const AfeImage *image,
                                          const AfeProbeView *view);
