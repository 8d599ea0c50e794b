/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What a few lines of a delivered picture say of how well it is sampled. */

#pragma once

#include "tune/image.h"

typedef enum {
  AFE_SIDE_LEFT = 1 << 0,
  AFE_SIDE_RIGHT = 1 << 1,
  AFE_SIDE_TOP = 1 << 2,
  AFE_SIDE_BOTTOM = 1 << 3,
  AFE_SIDE_MIDDLE = 1 << 4,
} AfeSides;

typedef struct {
  double detail;   /* In steps of 64 codes. */
  double softness; /* Near 0 if transitions fall between the samples. */
  AfeSides bright; /* Lit nearly throughout, as no text is. */
  AfeSides dark;   /* Not lit anywhere that was read. */

  /*< private >*/
  AfeImage shape;
  guint8 *line, *floor;
  guint32 *sums;
  float *steps, *splits;
} AfeGlance;

void afe_glance_clear (AfeGlance *glance);

/* Reads @n_lines: the first, the last, and others that differ with @turn. Allocates only when the
 * picture's shape changes. */
void afe_glance_take (AfeGlance *glance, const AfeImage *image, guint n_lines, guint turn);

/* How much of the steps, or of the splits, keeps to a rhythm of @cycles_per_pixel: 0 to 1. */
double afe_glance_beat (const AfeGlance *glance, gboolean of_splits, double cycles_per_pixel);
