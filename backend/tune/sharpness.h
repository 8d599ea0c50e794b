/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What a picture says of how well it is sampled. */

#pragma once

#include "tune/box.h"
#include "tune/stats.h"

typedef struct {
  double detail;       /* In steps of 64 codes. */
  double softness;     /* Near 0 if transitions fall between the samples. */
  guint sharp_columns; /* With a tall step on some line. */

  /*< private >*/
  const AfeStats *stats;
  AfeSpan columns;
  float *steps, *splits;
} AfeSharpness;

/* Looks at @columns of the kept lines of the one frame in @stats, which must outlive it. */
void afe_sharpness_init (AfeSharpness *self, const AfeStats *stats, AfeSpan columns);
void afe_sharpness_clear (AfeSharpness *self);

/* How much of the steps, or of the splits, keeps to one rhythm: 0 to 1. The best of @count rhythms
 * counts, from @first cycles per pixel on and @spacing apart. */
double afe_sharpness_beat (const AfeSharpness *self, gboolean of_splits, double first,
                           double spacing, guint count);

/* Whether edges go from one level to the other in one pixel, in every part of the line that has
 * edges. Smoothed text may have many that do not, but a wrong phase leaves none that do. If so,
 * @share is how much of the line's length lies between the outermost of them. */
gboolean afe_sharpness_is_clean (const AfeSharpness *self, double *share);
