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

/* How much a glance finds out. Each costs several times the one before. */
typedef enum {
  AFE_GLANCE_EDGES,
  AFE_GLANCE_DETAIL,
  AFE_GLANCE_RHYTHM, /* Softness and beats too. */
} AfeGlanceDepth;

typedef struct {
  AfeGlanceDepth depth;
  guint n_lines;
  double shift, steps;
  guint done, left, middle, right;
  gboolean has_line, has_sums;
} AfeGlanceProgress;

typedef struct {
  double detail;       /* In steps of 64 codes. */
  double softness;     /* Near 0 if transitions fall between the samples. */
  guint sharp_columns; /* With a tall step on some line. Only in full depth. */
  AfeSides bright;     /* Lit nearly throughout, as no text is. */
  AfeSides dark;       /* Not lit anywhere that was read. */

  /*< private >*/
  AfeImage shape;
  AfeGlanceProgress progress;
  guint8 *line, *floor, *peaks;
  guint32 *sums;
  float *steps, *splits;
} AfeGlance;

void afe_glance_clear (AfeGlance *glance);

/* Of @n_lines: the first, the last, and others that differ with @turn. Allocates only when the
 * picture's shape changes. */
void afe_glance_begin (AfeGlance *glance, const AfeImage *image, AfeGlanceDepth depth,
                       guint n_lines, guint turn);
gboolean afe_glance_is_under_way (const AfeGlance *glance);

/* Copies the next line, from any picture of the shape that the glance began with. */
void afe_glance_read (AfeGlance *glance, const AfeImage *image);

/* Works through the line that has been read, if any. TRUE if that has completed the glance. */
gboolean afe_glance_digest (AfeGlance *glance);

/* A whole glance at one picture, in full depth. */
void afe_glance_take (AfeGlance *glance, const AfeImage *image, guint n_lines, guint turn);

/* How much of the steps, or of the splits, keeps to a rhythm of @cycles_per_pixel: 0 to 1. */
double afe_glance_beat (const AfeGlance *glance, gboolean of_splits, double cycles_per_pixel);
