/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tune/extent.h"

#include <math.h>

/* A cable's tail or ringing often leaves the first share of a pixel in its neighbour, and at worst
 * the second. */
#define USUAL_GHOST 0.06
#define WORST_GHOST 0.35
#define SOLID_SHARE 0.97

typedef struct {
  const AfeStats *stats;
  const AfeClock *clock;
  double samples_per_pixel;
} Grid;

/* The brightest that @pixel's column gets, in the sample nearest its middle on one @side of that:
 * -1 for the left, 1 for the right. The neighbour on the other side cannot leak into it. */
static guint
column_level (const Grid *grid, int pixel, int side)
{
  const AfeStats *stats = grid->stats;
  double middle = (pixel + grid->clock->edge_delay + 0.5) * grid->samples_per_pixel;
  double nearest = G_MAXDOUBLE;
  guint level = 0;

  for (guint i = 0; i < stats->n_frames; i++) {
    double position = middle - stats->frames[i].origin;
    double column = side < 0 ? floor (position) : ceil (position);

    if (column < 0 || column >= stats->shape.width || fabs (column - position) >= nearest)
      continue;
    nearest = fabs (column - position);
    level = 0;
    for (guint byte = 0; byte < stats->shape.step; byte++)
      level = MAX (level, stats->frames[i].column_max[(gsize) column * stats->shape.step + byte]);
  }
  return nearest < 1 ? level : 0;
}

static gboolean
is_lit (const Grid *grid, int pixel, int side, double ghost_share)
{
  guint level = column_level (grid, pixel, side);

  return level > grid->stats->lit_threshold &&
         level > ghost_share * column_level (grid, pixel - side, side);
}

static AfeSpan
trim (const Grid *grid, AfeSpan columns, double ghost_share)
{
  while (columns.start < columns.end && !is_lit (grid, columns.start, -1, ghost_share))
    columns.start++;
  while (columns.start < columns.end && !is_lit (grid, columns.end - 1, 1, ghost_share))
    columns.end--;
  return columns;
}

gboolean
afe_extent_find (const AfeStats *stats, double samples, const AfeClock *clock, AfeExtent *extent)
{
  const Grid grid = { stats, clock, samples / clock->total };
  AfeSpan columns = trim (&grid, (AfeSpan){ 0, (int) ceil (clock->total) }, USUAL_GHOST);
  AfeSpan rows = { 0, (int) stats->shape.height };
  int lit_columns = 0, lit_rows = 0;
  while (rows.start < rows.end && stats->row_max[rows.start] <= stats->lit_threshold)
    rows.start++;
  while (rows.start < rows.end && stats->row_max[rows.end - 1] <= stats->lit_threshold)
    rows.end--;

  for (int x = columns.start; x < columns.end; x++)
    lit_columns += column_level (&grid, x, -1) > stats->lit_threshold;
  for (int y = rows.start; y < rows.end; y++)
    lit_rows += stats->row_max[y] > stats->lit_threshold;
  *extent = (AfeExtent){
    .columns = columns,
    .firm = trim (&grid, columns, WORST_GHOST),
    .rows = rows,
    .solid = lit_columns >= SOLID_SHARE * (columns.end - columns.start) &&
             lit_rows >= SOLID_SHARE * (rows.end - rows.start),
  };
  return lit_columns > 0 && lit_rows > 0;
}

AfeSpan
afe_extent_columns (const AfeExtent *extent, guint width)
{
  AfeSpan best = extent->columns;
  int best_roundness = 0;

  /* Ghosts trail, so the right side is the first to give way. */
  for (int start = extent->columns.start; start <= extent->firm.start; start++) {
    for (int end = extent->columns.end; end >= extent->firm.end && end > start; end--) {
      int length = end - start;
      int roundness = length == (int) width ? G_MAXINT : MIN (length & -length, 4);

      if (roundness > best_roundness && (extent->solid || length == (int) width)) {
        best = (AfeSpan){ start, end };
        best_roundness = roundness;
      }
    }
  }
  return best;
}
