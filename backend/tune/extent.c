/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tune/extent.h"

#include <math.h>
#include <stdlib.h>

/* How much of a pixel's level a cable's tail or ringing leaves in its neighbour. */
#define USUAL_GHOST 0.06
#define WORST_GHOST 0.35

#define SOLID_SHARE 0.97
#define FILLED_SHARE 0.5
#define FILL_COLUMNS 32
#define MAX_RIM 12

typedef struct {
  const AfeStats *stats;
  const AfeGrid *grid;
  gboolean wraps; /* What lies beyond the end of the line is at the start of the next. */
} Frames;

/* The column of @frame at the middle of @pixel. */
static double
position_of (const Frames *frames, guint frame, int pixel)
{
  const AfeGrid *grid = frames->grid;
  const AfeStats *stats = frames->stats;
  double position =
      (pixel + grid->middle) * grid->samples / grid->total - stats->frames[frame].origin;

  return frames->wraps && position > grid->samples - 1 ? position - grid->samples : position;
}

/* The brightest that @pixel's column gets, in the sample nearest its middle on one @side of that:
 * -1 for the left, 1 for the right. The neighbour on the other side cannot leak into it. */
static guint
column_level (const Frames *frames, int pixel, int side)
{
  const AfeStats *stats = frames->stats;
  double nearest = G_MAXDOUBLE;
  guint level = 0;

  for (guint i = 0; i < stats->n_frames; i++) {
    double position = position_of (frames, i, pixel);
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
is_lit (const Frames *frames, int pixel, int side, double ghost_share)
{
  guint level = column_level (frames, pixel, side);

  return level > frames->stats->lit_threshold &&
         level > ghost_share * column_level (frames, pixel - side, side);
}

static AfeSpan
trim (const Frames *frames, AfeSpan columns, double ghost_share)
{
  while (columns.start < columns.end && !is_lit (frames, columns.start, -1, ghost_share))
    columns.start++;
  while (columns.start < columns.end && !is_lit (frames, columns.end - 1, 1, ghost_share))
    columns.end--;
  return columns;
}

static AfeSpan
longest_gap (const Frames *frames, AfeSpan columns)
{
  AfeSpan longest = { 0 }, gap = { columns.start, columns.start };

  for (int x = columns.start; x < columns.end; x++) {
    gap = (AfeSpan){ is_lit (frames, x, -1, 0) ? x + 1 : gap.start, x + 1 };
    if (afe_span_length (gap) > afe_span_length (longest))
      longest = gap;
  }
  return longest;
}

/* A picture that runs on into HSYNC shows at both ends of the line, with the blanking between. */
static AfeSpan
find_columns (Frames *frames)
{
  const AfeGrid *grid = frames->grid;
  double scale = grid->total / grid->samples, origin = frames->stats->frames[0].origin;
  AfeSpan line = { (int) floor (origin * scale - grid->middle),
                   (int) ceil ((origin + frames->stats->shape.width) * scale) + 1 };
  AfeSpan columns = trim (frames, line, USUAL_GHOST), gap = longest_gap (frames, columns);
  int total = (int) ceil (grid->total);

  if (afe_span_is_empty (gap) || gap.start > grid->h_sync ||
      afe_span_length (gap) <= total - afe_span_length (columns))
    return columns;
  frames->wraps = TRUE;
  return trim (frames, (AfeSpan){ gap.end, gap.start + total + 1 }, USUAL_GHOST);
}

static const guint8 *
kept_pixel (const Frames *frames, guint row, int pixel)
{
  const AfeStats *stats = frames->stats;
  guint frame = stats->n_frames > 3 ? 3 : 0;
  long column = lround (position_of (frames, frame, pixel));

  return afe_stats_row (stats, frame, row) +
         CLAMP (column, 0, (long) stats->shape.width - 1) * stats->shape.step;
}

static gboolean
differs (const AfeStats *stats, const guint8 *a, const guint8 *b)
{
  for (guint c = 0; c < 3; c++) {
    gint8 byte = stats->shape.bytes[c];

    if (byte >= 0 && abs (a[byte] - b[byte]) > stats->lit_threshold)
      return TRUE;
  }
  return FALSE;
}

static gboolean
is_filled (const Frames *frames, AfeSpan columns)
{
  const AfeStats *stats = frames->stats;
  guint lit = 0;

  for (guint row = 0; row < stats->n_rows; row++) {
    for (int i = 0; i < FILL_COLUMNS; i++) {
      int pixel = columns.start + (2 * i + 1) * afe_span_length (columns) / (2 * FILL_COLUMNS);

      lit += differs (stats, kept_pixel (frames, row, pixel), stats->black_floor);
    }
  }
  return lit >= FILLED_SHARE * stats->n_rows * FILL_COLUMNS;
}

/* The outermost columns are not compared, as a sample there may have caught the transition. */
static int
measure_rim (const Frames *frames, AfeSpan columns)
{
  const AfeStats *stats = frames->stats;
  const guint8 *colour = kept_pixel (frames, 0, columns.start + 1);

  if (!stats->n_rows || !differs (stats, colour, stats->black_floor))
    return 0;
  for (int rim = 1; rim < MAX_RIM; rim++) {
    for (guint row = 0; row < stats->n_rows; row++) {
      if (differs (stats, kept_pixel (frames, row, columns.start + rim), colour) ||
          differs (stats, kept_pixel (frames, row, columns.end - 1 - rim), colour))
        return rim;
    }
  }
  return MAX_RIM;
}

gboolean
afe_extent_find (const AfeStats *stats, const AfeGrid *grid, AfeExtent *extent)
{
  Frames frames = { stats, grid };
  AfeSpan columns = find_columns (&frames), rows = { 0, (int) stats->shape.height };
  int lit_columns = 0, lit_rows = 0;

  while (rows.start < rows.end && stats->row_max[rows.start] <= stats->lit_threshold)
    rows.start++;
  while (rows.start < rows.end && stats->row_max[rows.end - 1] <= stats->lit_threshold)
    rows.end--;
  if (frames.wraps && rows.end < (int) stats->shape.height)
    rows.end -= grid->fields;

  for (int x = columns.start; x < columns.end; x++)
    lit_columns += is_lit (&frames, x, -1, 0);
  for (int y = rows.start; y < rows.end; y++)
    lit_rows += stats->row_max[y] > stats->lit_threshold;
  if (lit_columns == 0 || lit_rows == 0)
    return FALSE;

  *extent = (AfeExtent){
    .columns = columns,
    .firm = trim (&frames, columns, WORST_GHOST),
    .rows = afe_span_shift (rows, grid->first_row),
    .solid = lit_columns >= SOLID_SHARE * afe_span_length (columns) &&
             lit_rows >= SOLID_SHARE * afe_span_length (rows),
    .cut = rows.end == (int) stats->shape.height,
    .rim = measure_rim (&frames, columns),
  };
  extent->filled = extent->solid && is_filled (&frames, columns);
  return TRUE;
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
