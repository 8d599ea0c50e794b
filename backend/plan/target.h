/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Which samples of the raster to store, for a source's picture and for a probe. */

#pragma once

#include "plan/source.h"

typedef struct {
  AfeRegion region;     /* The samples that make up the picture. */
  int first_sample;     /* That of pixel 0, at the leading edge of HSYNC. */
  double phase_turns;   /* Of a sample. */
  double phase_degrees; /* Of a pixel. */
  gboolean clamped;     /* The user's position leads off the raster. */
} AfeTarget;

AfeTarget afe_target_plan (const AfeSource *source, gboolean chroma_422);

/* The least that a probe with @samples per line must take in. */
AfeRegion afe_target_probe (const AfeSource *source, guint samples);

/* Rows by which the grabber's VSYNC comes before the mode's. */
int afe_target_early_rows (const AfeSource *source);

/* A row that is blank whatever the porches are, and that has no part of the picture above it. */
int afe_target_blank_row (const AfeSource *source);

/* The row after the standard picture, whose last line a separated VSYNC may begin in. */
int afe_target_standard_end (const AfeSource *source);

/* The directions in which the picture's edges are unproven, so that it needs a margin. */
AfeEvidence afe_target_margins (const AfeSource *source);
