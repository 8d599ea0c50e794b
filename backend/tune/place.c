/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tune/place.h"

#include <math.h>

/* VGA can draw a coloured border of 8 or 9 pixels around the picture. */
#define MAX_BORDER 20
#define MAX_SMEAR 1
#define CELL_PIXELS 8

/* Less than this of the line or the frame is a window on black, not a picture. */
#define MIN_WIDTH_SHARE 0.6
#define MIN_HEIGHT_SHARE 0.7

typedef struct {
  gboolean may_move, may_grow;
  gboolean filled; /* What is lit can pass for the whole picture. */
  int overhang;    /* This much of it may lie outside the window. */
} Freedom;

static int
length_of (AfeSpan span)
{
  return span.end - span.start;
}

void
afe_place_on_total (AfeMode *mode, const AfeSync *sync, double total)
{
  double scale = total / mode->h_total;
  guint whole = (guint) total;

  if (total != mode->h_total) {
    mode->h_sync = lround (sync->h_sync_share ? sync->h_sync_share * total : mode->h_sync * scale);
    if (afe_place_is_guessed (mode) || mode->width + mode->h_sync + mode->h_back / 2 >= whole) {
      mode->width = MAX (lround (mode->width * scale / CELL_PIXELS), 1) * CELL_PIXELS;
      mode->h_back = lround (mode->h_back * scale);
    }
    mode->width = MIN (mode->width, whole - 1);
    mode->h_sync = CLAMP (mode->h_sync, 1, whole - mode->width);
    mode->h_back = MIN ((int) mode->h_back, (int) (whole - mode->width - mode->h_sync));
  }
  mode->h_total = total;
  mode->pixel_clock_hz = total * sync->line_rate_hz;
}

const AfeMode *
afe_place_choose (const AfeCandidates *candidates, double total, const AfeExtent *extent)
{
  const AfeMode *best = &candidates->items[0].mode;
  double best_score = -1;

  for (guint i = 0; i < candidates->count; i++) {
    const AfeMode *mode = &candidates->items[i].mode;
    int width = extent ? length_of (afe_extent_columns (extent, mode->width)) : 0;
    gboolean same_width = width == (int) mode->width;
    gboolean same_height = extent && length_of (extent->rows) == (int) mode->height;
    double score = 4 * same_width + 2 * same_height + 3 * (mode->h_total == total) +
                   (width <= (int) mode->width) - fabs (log (mode->h_total / total));

    if ((candidates->items[i].twin || (same_width && same_height)) && score > best_score) {
      best = mode;
      best_score = score;
    }
  }
  return best;
}

/* Returns whether both edges showed. Text does not show where its cells end, so a window that has
 * to grow for it does so by whole ones. */
static gboolean
place_span (AfeSpan *window, AfeSpan lit, const Freedom *freedom, gboolean size_is_open)
{
  int size = length_of (*window), spare = size - length_of (lit), start;
  gboolean grows = freedom->may_grow && spare < -freedom->overhang;

  if (spare == 0 || (freedom->filled && (size_is_open || grows))) {
    *window = lit;
    return TRUE;
  }
  if (grows) {
    size = (length_of (lit) + CELL_PIXELS - 1) / CELL_PIXELS * CELL_PIXELS;
    *window = (AfeSpan){ lit.start, lit.start + size };
    return FALSE;
  }
  if (!freedom->may_move || spare < -MAX_BORDER)
    return FALSE;

  /* Dark borders are no evidence: move no further than it takes to lose nothing. */
  start = spare < 0 ? lit.start - spare / 2 : CLAMP (window->start, lit.end - size, lit.start);
  *window = (AfeSpan){ start, start + size };
  return FALSE;
}

static void
pull_back (AfeSpan *window, int limit)
{
  int excess = MAX (window->end - limit, 0);

  *window = (AfeSpan){ window->start - excess, window->end - excess };
}

static void
set_porch (guint *sync, guint *back, guint start)
{
  *sync = MIN (*sync, start);
  *back = start - *sync;
}

gboolean
afe_place_is_guessed (const AfeMode *mode)
{
  return mode->origin == AFE_MODE_CVT || mode->origin == AFE_MODE_GTF ||
         mode->origin == AFE_MODE_GENERIC;
}

/* On another clock, a source may fill the time of the listed picture rather than its pixels. */
static gboolean
belies_width (const AfeMode *listed, double total, int width)
{
  double stretched = listed->width * total / listed->h_total;

  return fabs (stretched - listed->width) > CELL_PIXELS &&
         fabs (width - stretched) < fabs (width - (double) listed->width) / 2;
}

void
afe_place_picture (AfeTuning *tuning, const AfeMode *listed, const AfeExtent *extent,
                   AfePlacing placing)
{
  AfeMode *mode = &tuning->mode;
  int fields = mode->interlaced ? 2 : 1;
  int x = (int) (mode->h_sync + mode->h_back);
  int y = (int) (mode->v_sync + mode->v_back) * fields - tuning->row_early;
  AfeSpan columns = { x, x + (int) mode->width }, rows = { y, y + (int) mode->height };
  gboolean may_grow = placing == AFE_PLACE_FREELY && (tuning->evidence & AFE_EVIDENCE_CLOCK);
  AfeSpan lit = afe_extent_columns (extent, mode->width);
  gboolean bordered =
      length_of (lit) > (int) mode->width && length_of (extent->rows) > (int) mode->height;
  const Freedom freedom = {
    .may_move = placing == AFE_PLACE_FREELY,
    .may_grow = may_grow,
    .filled = may_grow && extent->solid && length_of (lit) >= MIN_WIDTH_SHARE * mode->h_total &&
              length_of (extent->rows) >= MIN_HEIGHT_SHARE * mode->v_total,
    .overhang = bordered && !afe_place_is_guessed (listed) ? MAX_BORDER : MAX_SMEAR,
  };
  gboolean unknown_size = listed->origin == AFE_MODE_GENERIC ||
                          fabs (log (mode->h_total / listed->h_total)) > log (AFE_TABLE_ERROR) ||
                          (afe_place_is_guessed (listed) && listed->h_total != mode->h_total);
  gboolean unknown_width = unknown_size || mode->width != listed->width ||
                           belies_width (listed, mode->h_total, length_of (lit));
  gboolean h_shows, v_shows;

  if (placing == AFE_PLACE_FIXED)
    return;
  h_shows = place_span (&columns, lit, &freedom, unknown_width);
  v_shows = place_span (&rows, extent->rows, &freedom, unknown_size);

  pull_back (&columns, (int) mode->h_total);
  pull_back (&rows, (int) mode->v_total);
  if (columns.start > 0 && columns.end <= mode->h_total) {
    mode->h_sync = MIN (mode->h_sync, (guint) columns.start);
    mode->h_back = columns.start - (int) mode->h_sync;
    mode->width = length_of (columns);
    tuning->evidence |= h_shows ? AFE_EVIDENCE_H_POSITION : 0;
  }
  if (rows.start > 0 && rows.end <= (int) mode->v_total && length_of (rows) % fields == 0 &&
      (v_shows || (rows.start - y) % fields == 0)) {
    tuning->row_early = rows.start % fields;
    set_porch (&mode->v_sync, &mode->v_back, (rows.start + tuning->row_early) / fields);
    mode->height = length_of (rows);
    tuning->evidence |= v_shows ? AFE_EVIDENCE_V_POSITION : 0;
  }
}
