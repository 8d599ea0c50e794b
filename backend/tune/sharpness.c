/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tune/sharpness.h"

#include <math.h>
#include <stdlib.h>

#include "pixels/pixels.h"

#define NOISE_FLOOR 5
#define TALL_STEP 1000
#define LOUDEST 3 /* Times the mean column. */

#define ZONES 16
#define TALL_EDGE 40 /* Codes. */
#define MIN_EDGES 4
#define SOFT_PER_CLEAN 3

typedef struct {
  guint clean; /* Flat on both sides. */
  guint thin;  /* The side of a stroke that is one pixel wide. */
  guint soft;  /* Next to a step in the same direction. */
} Edges;

static const guint8 *
line_of (const AfeSharpness *self, guint row)
{
  return afe_stats_row (self->stats, 0, row) +
         (gsize) self->columns.start * self->stats->shape.step;
}

void
afe_sharpness_init (AfeSharpness *self, const AfeStats *stats, AfeSpan columns)
{
  static const guint8 floors[] = { NOISE_FLOOR, NOISE_FLOOR, NOISE_FLOOR };
  AfeImage shape = stats->shape;
  gsize step = shape.step, size;
  g_autofree guint32 *sums = NULL;
  g_autofree guint8 *floor = NULL;
  double steps = 0, splits = 0;

  *self = (AfeSharpness){ .stats = stats };
  columns = afe_span_intersect (columns, (AfeSpan){ 0, (int) shape.width });
  if (afe_span_length (columns) < ZONES)
    return;
  self->columns = columns;
  shape.width = afe_span_length (columns);
  size = afe_image_line_size (&shape);
  sums = g_new0 (guint32, 2 * size);
  floor = g_malloc (size);
  afe_image_fill_floor (&shape, floors, floor);
  for (guint row = 0; row < stats->n_rows; row++) {
    const guint8 *line = line_of (self, row);

    afe_pixels_add_steps (line, line + step, floor, sums, size - step);
    afe_pixels_add_splits (line, line + step, line + 2 * step, floor, sums + size, size - 2 * step);
  }

  self->steps = g_new (float, shape.width);
  self->splits = g_new (float, shape.width);
  afe_image_fold (&shape, sums, self->steps);
  afe_image_fold (&shape, sums + size, self->splits);
  for (guint x = 0; x < shape.width; x++) {
    steps += self->steps[x];
    splits += self->splits[x];
    self->sharp_columns += self->steps[x] >= TALL_STEP;
  }
  /* A few tall edges would drown the rhythm of a texture. */
  for (guint x = 0; x < shape.width; x++)
    self->steps[x] = MIN (self->steps[x], (float) (LOUDEST * steps / shape.width));
  self->detail = steps / (64 * 64);
  self->softness = splits / (steps + 1);
}

void
afe_sharpness_clear (AfeSharpness *self)
{
  g_clear_pointer (&self->steps, g_free);
  g_clear_pointer (&self->splits, g_free);
}

double
afe_sharpness_beat (const AfeSharpness *self, gboolean of_splits, double first, double spacing,
                    guint count)
{
  const float *values = of_splits ? self->splits : self->steps;
  int width = afe_span_length (self->columns);
  g_autofree double *twice_cosines = g_new0 (double, 3 * (gsize) count + 1);
  double *last = twice_cosines + count, *before = last + count;
  double sum = 1, squares = 0, power = 0;

  for (guint i = 0; i < count; i++)
    twice_cosines[i] = 2 * cos (2 * G_PI * (first + i * spacing));
  afe_pixels_resonate (values, width, twice_cosines, last, before, count);
  for (guint i = 0; i < count; i++)
    power = fmax (power, last[i] * last[i] + before[i] * (before[i] - twice_cosines[i] * last[i]));
  for (int x = 0; x < width; x++) {
    sum += values[x];
    squares += (double) values[x] * values[x];
  }
  /* Less what chance could have made. */
  return fmax (sqrt (power) - 2 * sqrt (squares), 0) / sum;
}

static void
count_edges (const guint8 *channel, gssize step, int width, int tolerance, Edges zones[ZONES])
{
  for (gssize x = 1; x + 2 < width; x++) {
    const guint8 *at = channel + x * step;
    int edge = at[step] - at[0], sign = edge > 0 ? 1 : -1, before, after;
    Edges *zone;

    if (abs (edge) < TALL_EDGE)
      continue;
    zone = &zones[x * ZONES / width];
    before = sign * (at[0] - at[-step]);
    after = sign * (at[2 * step] - at[step]);
    if (MAX (before, after) > tolerance)
      zone->soft++;
    else if (MIN (before, after) >= -tolerance)
      zone->clean++;
    else
      zone->thin++;
  }
}

gboolean
afe_sharpness_is_clean (const AfeSharpness *self, double *share)
{
  const AfeStats *stats = self->stats;
  int tolerance = (int) (1.5 + 3 * stats->noise);
  Edges zones[ZONES] = { 0 };
  AfeSpan proof = { 0 };

  for (guint row = 0; row < stats->n_rows; row++) {
    for (guint c = 0; c < 3; c++) {
      if (stats->shape.bytes[c] >= 0)
        count_edges (line_of (self, row) + stats->shape.bytes[c], stats->shape.step,
                     afe_span_length (self->columns), tolerance, zones);
    }
  }
  for (int i = 0; i < ZONES; i++) {
    const Edges *zone = &zones[i];
    guint good = zone->clean + (zone->thin > 10 * zone->soft ? zone->thin : 0);

    if (zone->soft >= SOFT_PER_CLEAN * good + MIN_EDGES)
      return FALSE;
    if (good >= MIN_EDGES)
      proof = afe_span_join (proof, (AfeSpan){ i, i + 1 });
  }
  *share = (double) afe_span_length (proof) / ZONES;
  return *share > 0;
}
