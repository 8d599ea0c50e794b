/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tune/settle.h"

#include <math.h>
#include <stdlib.h>

#define BINS 32
#define PASSES 3
#define TALL_EDGE 48 /* Codes. */
#define MIN_EDGES_PER_BIN 24

/* Within this share of its step, a level counts as settled. */
#define SETTLED 0.02

/* The shape is measured less finely than its middle, so less skew than this is ignored. */
#define MIN_SKEW (1.5 / BINS)
#define MAX_SKEW 0.3

/* The mean transition, from 0 to 1, between the middles of two pixels. */
typedef struct {
  double products[BINS], squares[BINS];
  guint counts[BINS];
} Shape;

typedef struct {
  const guint8 *column; /* In the first kept line. */
  double pixel;
} Sample;

/* Counts through the samples of the last three frames in the order of time. */
static Sample
sample_at (const AfeStats *stats, double pixels_per_sample, guint index)
{
  const AfeImage *shape = &stats->shape;
  guint frame = stats->n_frames - 3 + index % 3, x = index / 3;

  return (Sample){ afe_stats_row (stats, frame, 0) + (gsize) x * shape->step + shape->bytes[1],
                   (stats->frames[frame].origin + x) * pixels_per_sample };
}

static void
add_edges (Shape *shape, const AfeStats *stats, const Sample *before, const Sample *sample,
           const Sample *after, guint bin)
{
  gsize pitch = 3 * afe_image_line_size (&stats->shape);

  for (guint row = 0; row < stats->n_rows; row++) {
    int from = before->column[row * pitch], step = after->column[row * pitch] - from;

    if (abs (step) < TALL_EDGE || !stats->still[row])
      continue;
    shape->products[bin] += (sample->column[row * pitch] - from) * step;
    shape->squares[bin] += step * step;
    shape->counts[bin]++;
  }
}

/* The sample nearest to each pixel's @middle stands for its level. */
static void
measure_shape (Shape *shape, const AfeStats *stats, double pixels_per_sample, double middle)
{
  double half_gap = pixels_per_sample / 6, pixel = -G_MAXDOUBLE;
  Sample before = { 0 };
  guint first = 0;

  for (guint index = 0; index < 3 * stats->shape.width; index++) {
    Sample after = sample_at (stats, pixels_per_sample, index);
    double reached = floor (after.pixel + half_gap - middle);

    if (reached <= pixel)
      continue;
    for (guint i = first; before.column && i <= index; i++) {
      Sample sample = sample_at (stats, pixels_per_sample, i);
      double place = sample.pixel - middle - pixel;

      if (place >= 0 && place < 1)
        add_edges (shape, stats, &before, &sample, &after, (guint) (place * BINS));
    }
    before = after;
    first = index;
    pixel = reached;
  }
}

/* How far in from one end of @errors the level first leaves its rest. */
static double
settled_length (const double *errors, int first, int direction)
{
  double last = 0;

  for (int i = 0; i < BINS; i++) {
    double error = errors[first + i * direction];

    if (error > SETTLED)
      return (i + 0.5 - (error - SETTLED) / (error - last)) / BINS;
    last = error;
  }
  return 1;
}

double
afe_settle_find_skew (const AfeStats *stats, double samples, const AfeClock *clock)
{
  double skew = 0;

  for (guint pass = 0; pass < PASSES; pass++) {
    Shape shape = { 0 };
    double from_start[BINS], from_end[BINS];

    measure_shape (&shape, stats, clock->total / samples, clock->edge_delay + 0.5 + skew);
    for (guint bin = 0; bin < BINS; bin++) {
      if (shape.counts[bin] < MIN_EDGES_PER_BIN)
        return skew;
      /* In text the edge before mostly ran the other way, and its tail is not this one's onset. */
      from_start[bin] = shape.products[bin] / shape.squares[bin];
      from_end[bin] = fabs (1 - shape.products[bin] / shape.squares[bin]);
    }
    skew += (settled_length (from_start, 0, 1) - settled_length (from_end, BINS - 1, -1)) / 2;
    if (skew < MIN_SKEW)
      return 0;
    skew = MIN (skew, MAX_SKEW);
  }
  return skew;
}
