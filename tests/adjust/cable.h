/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A second, much smaller model of an analog signal, with the edge shapes and the pictures that the
 * virtual board lacks. It feeds the adjuster directly. */

#pragma once

#include "tune/adjuster.h"

#define CABLE_HEIGHT 100

typedef enum {
  EDGE_RAMP,    /* Straight, for the rise time. */
  EDGE_TAIL,    /* One pole, within 2 % after the rise time. */
  EDGE_RINGING, /* A ramp that overshoots by a tenth, and dies away within the next pixel. */
} EdgeShape;

/* Returns a grey level. */
typedef int (*Painter) (guint32 seed, int x, int y, int frame);

typedef struct {
  guint total, left, width; /* Of the source's line. The table says 1056, 216 and 800. */
  Painter paint;
  EdgeShape shape;
  double delay_pixels, rise_pixels, noise_codes;
  guint phase_steps, max_samples;
  gboolean unlisted; /* The table's mode is a mere guess. */
  guint32 seed;
} Cable;

guint32 cable_hash (guint32 seed, int x, int y);

AfeAdjustReport cable_adjust (const Cable *cable);

/* Half way from the end of one transition to the start of the next. */
double cable_best_phase_pixels (const Cable *cable);
