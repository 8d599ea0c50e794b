/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tune/tracker.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define LINES 16
#define REST_PICTURES 6

/* Of the way from the middle to a transition, which is only known roughly. */
#define REACH_SHARE 0.7

#define EDGE 40 /* Codes between neighbours. */
#define FLAT 10
#define CHANGED 24
/* Change that no leak explains is motion, beyond this power per sample and share of the edges'. */
#define MAX_NOISE 20
#define MAX_JITTER 0.002
#define MIN_WEIGHT (16 * 128 * 128) /* Sixteen edges of half the range. */
#define SOFT_RUNS 0.04
#define LEAK 0.005 /* The share of a neighbour that counts as showing. */

void
afe_tracker_init (AfeTracker *tracker, double step, double settled)
{
  *tracker = (AfeTracker){ .step = step, .room = settled / 2 };
}

void
afe_tracker_clear (AfeTracker *tracker)
{
  g_clear_pointer (&tracker->lines, g_free);
}

static const guint8 *
line_of (const AfeTracker *tracker, const AfeImage *image, guint index)
{
  guint band = MAX (image->height / LINES, 1);

  return afe_image_line (image, MIN (index * band + tracker->turn % band, image->height - 1));
}

/* Graphics have runs of one level, whose end on @side is spoilt first. This needs no second
 * picture, and so suits one that moves. Returns -1 if there are too few runs. */
static double
measure_runs (const AfeTracker *tracker, const AfeImage *image, gboolean of_middle, int side)
{
  gssize step = image->step, size = (gssize) afe_image_line_size (image);
  gint64 leaked = 0, possible = 0;

  for (guint index = 0; index < LINES; index++) {
    const guint8 *line =
        of_middle ? tracker->lines + index * size : line_of (tracker, image, index);

    for (gssize i = 2 * step + image->bytes[1]; i < size - 2 * step; i += step) {
      int run = line[i - side * step];
      gint64 change = line[i] - run, edge = line[i + side * step] - run;

      if (ABS (edge) >= EDGE && 2 * ABS (change) < ABS (edge) &&
          abs (line[i - 2 * side * step] - run) < FLAT) {
        leaked += change * edge;
        possible += edge * edge;
      }
    }
  }
  return possible >= MIN_WEIGHT ? MAX ((double) leaked / (double) possible, 0) : -1;
}

/* How much of the neighbour on @side shows in @image, on the lines that have stood still.
 * Returns -1 if they have too little detail. */
static double
measure_change (const AfeTracker *tracker, const AfeImage *image, int side)
{
  gssize step = image->step, size = (gssize) afe_image_line_size (image);
  double leaked = 0, possible = 0;
  double changed = 0;
  guint n_moved = 0, n_edges = 0;

  for (guint index = 0; index < LINES; index++) {
    const guint8 *middle = tracker->lines + index * size, *line = line_of (tracker, image, index);
    double line_leaked = 0, line_possible = 0, line_changed = 0;
    guint line_edges = 0;
    gboolean moved = FALSE;

    for (gssize i = step + image->bytes[1]; i < size - step; i += step) {
      /* Taken from the mean of both pictures, the edge shares no noise with the change. */
      int change = line[i] - middle[i];
      double edge = middle[i + side * step] - (line[i] + middle[i]) / 2.0;

      moved |= abs (middle[i + step] - middle[i]) < FLAT &&
               abs (middle[i - step] - middle[i]) < FLAT && abs (change) > CHANGED;
      if (fabs (edge) >= FLAT) {
        line_leaked += change * edge;
        line_possible += edge * edge;
        line_changed += change * change;
        line_edges++;
      }
    }
    moved |= line_changed - line_leaked * line_leaked / (line_possible + 1) >
             MAX_NOISE * line_edges + MAX_JITTER * line_possible;
    n_moved += moved;
    if (moved)
      continue;
    leaked += line_leaked;
    possible += line_possible;
    changed += line_changed;
    n_edges += line_edges;
  }
  if (possible < MIN_WEIGHT || n_moved > LINES / 4)
    return -1;
  /* Less what noise could have made of nothing. */
  return MAX (leaked / possible - 3 * sqrt (changed / n_edges / possible), 0);
}

static double
measure_leak (AfeTracker *tracker, const AfeImage *image)
{
  double leak = measure_change (tracker, image, tracker->side), before;

  if (leak >= 0)
    return leak;
  tracker->has_lines = FALSE;

  /* Runs that are spoilt even in the middle belong to a picture with soft edges of its own. */
  before = measure_runs (tracker, image, TRUE, tracker->side);
  if (before < 0 || before > SOFT_RUNS)
    return 0;
  return measure_runs (tracker, image, FALSE, tracker->side) -
         (tracker->offset != 0 ? 2 * before : SOFT_RUNS);
}

static double
decide (AfeTracker *tracker, double late_leak)
{
  gboolean early = tracker->early_leak >= LEAK, late = late_leak >= LEAK;
  double distance = early ? -tracker->early_offset : tracker->offset;

  if (early && late) {
    tracker->room *= REACH_SHARE;
    return fabs (tracker->early_leak - late_leak) < LEAK
               ? 0
               : copysign (tracker->step, tracker->early_leak - late_leak);
  }
  return (early - late) * MAX (tracker->room - distance, tracker->step);
}

static void
look_at (AfeTracker *tracker, int side, double phase_turns)
{
  double unwrapped = side < 0 ? phase_turns : 1 - tracker->step - phase_turns;
  double reach = MAX (floor (REACH_SHARE * tracker->room / tracker->step), 1) * tracker->step;

  tracker->side = side;
  tracker->offset = side * MIN (reach, unwrapped);
}

static void
keep_lines (AfeTracker *tracker, const AfeImage *image)
{
  gsize size = afe_image_line_size (image);

  if (!tracker->lines)
    tracker->lines = g_malloc (LINES * size);
  tracker->turn++;
  for (guint index = 0; index < LINES; index++)
    memcpy (tracker->lines + index * size, line_of (tracker, image, index), size);
  tracker->has_lines = TRUE;
}

double
afe_tracker_feed (AfeTracker *tracker, const AfeImage *image, double phase_turns)
{
  double move = 0;

  if (tracker->side < 0) {
    tracker->early_leak = measure_leak (tracker, image);
    tracker->early_offset = tracker->offset;
    look_at (tracker, 1, phase_turns);
  } else if (tracker->side > 0) {
    move = decide (tracker, measure_leak (tracker, image));
    tracker->side = 0;
    tracker->offset = 0;
    tracker->rest = move != 0 ? 0 : REST_PICTURES;
  } else if (tracker->rest > 0) {
    tracker->rest--;
  } else {
    if (!tracker->has_lines)
      keep_lines (tracker, image);
    look_at (tracker, -1, phase_turns);
  }
  return move;
}
