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
  AFE_SAMPLED_LINES_EDGES,
  AFE_SAMPLED_LINES_DETAIL,
  AFE_SAMPLED_LINES_RHYTHM, /* Softness and beats too. */
} AfeSampledLinesDepth;

typedef struct {
  AfeSampledLinesDepth depth;
  guint n_lines;
  double shift, steps;
  guint done, left, middle, right;
  gboolean has_line, has_sums;
} AfeSampledLinesProgress;

typedef struct {
  double detail;       /* In steps of 64 codes. */
  double softness;     /* Near 0 if transitions fall between the samples. */
  guint sharp_columns; /* With a tall step on some line. Only in full depth. */
  AfeSides bright;     /* Lit nearly throughout, as no text is. */
  AfeSides dark;       /* Not lit anywhere that was read. */

  /*< private >*/
  AfeImage shape;
  AfeSampledLinesProgress progress;
  guint8 *line, *floor, *peaks;
  guint32 *sums;
  float *steps, *splits;
} AfeSampledLines;

void afe_sampled_lines_clear (AfeSampledLines *lines);

/* Of @n_lines: the first, the last, and others that differ with @turn. Allocates only when the
 * picture's shape changes. */
void afe_sampled_lines_begin (AfeSampledLines *lines, const AfeImage *image,
                              AfeSampledLinesDepth depth, guint n_lines, guint turn);
gboolean afe_sampled_lines_is_under_way (const AfeSampledLines *lines);

/* Copies the next line, from any picture of the shape that the glance began with. */
void afe_sampled_lines_read (AfeSampledLines *lines, const AfeImage *image);

/* Works through the line that has been read, if any. TRUE if that has completed the glance. */
gboolean afe_sampled_lines_digest (AfeSampledLines *lines);

/* A whole glance at one picture, in full depth. */
void afe_sampled_lines_take (AfeSampledLines *lines, const AfeImage *image, guint n_lines,
                             guint turn);

/* How much of the steps, or of the splits, keeps to a rhythm of @cycles_per_pixel: 0 to 1. */
double afe_sampled_lines_beat (const AfeSampledLines *lines, gboolean of_splits,
                               double cycles_per_pixel);
