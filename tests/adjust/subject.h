/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The benchmark's sources, each drawn from a seed and classed before it is captured. */

#pragma once

#include "chip/model.h"
#include "mode/mode.h"

typedef enum {
  CLASS_STILL,
  CLASS_MOVING,
  CLASS_NO_EVIDENCE,
  N_CLASSES,
} SubjectClass;

typedef enum {
  TIMING_TABLE,
  TIMING_PORCHES, /* The table's clock. */
  TIMING_NEAR,    /* Up to 16 pixels more or fewer in the line. */
  TIMING_FAR,     /* Up to 15 %. */
  TIMING_UNLISTED,
  N_TIMINGS,
} SubjectTiming;

typedef struct {
  SubjectClass class;
  SubjectTiming timing;
  const char *pattern;
  const AfeChipModel *model;
  AfeMode mode;
  double noise_codes;
  char options[200], source[400]; /* For the virtual board. */
} Subject;

/* Modes with more than @max_pixels in the picture are left out. */
Subject subject_draw (guint32 seed, guint number, guint max_pixels);
