/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The adjustment: asks for probe frames, one at a time, until it has a tuning. */

#pragma once

#include "tune/image.h"
#include "tune/job.h"

#define AFE_CURVE_POINTS 32
#define AFE_FULL_REACH G_MAXUINT16

/* How the next frame is to be sampled. */
typedef struct {
  guint samples; /* Per line; the same for every probe of a job. */
  double phase_turns;
  double gain[3], offset[3];
  gboolean analog_offset; /* The chip's black-level loop is to be off. */
} AfeProbe;

/* Where a probe frame lies on the raster. */
typedef struct {
  double x;                  /* Samples from the sync edge. */
  int y;                     /* Frame rows from VSYNC. */
  gboolean has_margin;       /* It reaches into the blanking, and its first row is blank. */
  double gain[3], offset[3]; /* As the chip rounded them. */
} AfeProbeView;

typedef struct {
  AfeTuning tuning;
  gboolean unresponsive; /* The frames do not follow the chip. */
  gboolean moving, detailed, clock_is_certain;
  gboolean repeated; /* For the caller to set: the search before found the same clock. */
  gboolean blank;    /* The first frame was, or it had far less on it than the last. */

  /* If not 0, the source's clock may be this high, and a search that reaches it would tell. */
  double reach;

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
