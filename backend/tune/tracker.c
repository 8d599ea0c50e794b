/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tune/tracker.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define LINES 16
#define REST_PICTURES 20
#define QUIET_LOOKS 128

#define MIN_REACH (3 / 64.0)
#define MAX_REACH (28 / 64.0)
#define GROWTH (2 / 64.0)
#define MAX_MOVE (4 / 64.0)

/* A move that was needed goes into the pace as if it had built up over at least this long. */
#define PACE_PICTURES 60

#define EDGE 40 /* Codes between neighbours. */
#define FLAT 10
#define CHANGED 24
#define MAX_CHANGE 0.25             /* Of the edges' power. More is motion. */
#define MIN_WEIGHT (16 * 128 * 128) /* Sixteen edges of half the range. */
#define LEAK 0.006                  /* The share of a neighbour that counts as showing. */
#define LEAK_SLOPE 1.5              /* Roughly, per pixel of phase, at the foot of a transition. */

void
afe_tracker_init (AfeTracker *tracker, double step)
{
  *tracker = (AfeTracker){ .step = step, .reach = MAX (MIN_REACH, step) };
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
  guint n_moved = 0;

  for (guint index = 0; index < LINES; index++) {
    const guint8 *middle = tracker->lines + index * size, *line = line_of (tracker, image, index);
    double line_leaked = 0, line_possible = 0, line_changed = 0;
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
      }
    }
    moved |= line_changed > MAX_CHANGE * line_possible;
    n_moved += moved;
    leaked += moved ? 0 : line_leaked;
    possible += moved ? 0 : line_possible;
  }
  return possible >= MIN_WEIGHT && n_moved <= LINES / 4 ? MAX (leaked / possible, 0) : -1;
}

static double
measure_leak (const AfeTracker *tracker, const AfeImage *image, int side)
{
  double leak = measure_change (tracker, image, side), before;

  if (leak >= 0)
    return leak;
  /* Runs that are spoilt even in the middle belong to a picture with soft edges of its own. */
  before = measure_runs (tracker, image, TRUE, side);
  return before >= 0 && before < LEAK ? measure_runs (tracker, image, FALSE, side) : -1;
}

/* One move may be chance. Two in a row the same way are drift. */
static void
learn_pace (AfeTracker *tracker, double move)
{
  if (move * tracker->trend > 0)
    tracker->pace += move / (PACE_PICTURES + tracker->since_move);
  else if (move * tracker->pace < 0)
    tracker->pace *= 0.8;
  tracker->trend = move;
  tracker->since_move = 0;
}

static double
decide (AfeTracker *tracker, double early, double late)
{
  double imbalance = early - late, move = 0;

  if (early < LEAK && late < LEAK) {
    /* The settled part may have grown, or the reach may have shrunk by mishap. */
    tracker->found_edge &= ++tracker->quiet_looks % QUIET_LOOKS != 0;
    if (!tracker->found_edge && tracker->reach < MAX_REACH) {
      tracker->reach += tracker->step;
      tracker->rest = tracker->next_rest = 0;
    }
    return 0;
  }

  if (fabs (imbalance) > LEAK) {
    move = copysign (CLAMP (fabs (imbalance) / LEAK_SLOPE, tracker->step, MAX_MOVE), imbalance);
    tracker->rest = tracker->next_rest = 0;
  }
  if (!tracker->found_edge || MIN (early, late) >= LEAK ||
      (move * tracker->trend < 0 && tracker->quiet_looks == 0))
    tracker->reach = MAX (tracker->reach - GROWTH, MAX (MIN_REACH, tracker->step));
  tracker->found_edge = TRUE;
  tracker->quiet_looks = 0;
  if (move != 0)
    learn_pace (tracker, move);
  return move;
}

/* A side with little room is judged from the other one: if the edge there has drawn back from
 * just beyond reach, then the edge here has come closer. */
static void
look_at (AfeTracker *tracker, int side, double phase_turns)
{
  double room = side < 0 ? phase_turns : 1 - tracker->step - phase_turns;

  tracker->side = side;
  if (room >= tracker->reach / 2)
    tracker->offset = side * MIN (tracker->reach, room);
  else
    tracker->offset = -side * (tracker->reach + (tracker->found_edge ? GROWTH : 0));
}

static double
keep_pace (AfeTracker *tracker)
{
  double move = tracker->pace * tracker->elapsed;

  tracker->elapsed = 0;
  return move;
}

double
afe_tracker_feed (AfeTracker *tracker, const AfeImage *image, double phase_turns)
{
  gsize size = afe_image_line_size (image);
  double leak, move;

  tracker->elapsed++;
  tracker->since_move++;
  if (tracker->side == 0 && tracker->rest > 0) {
    tracker->rest--;
    return keep_pace (tracker);
  }
  if (tracker->side == 0) {
    if (!tracker->lines)
      tracker->lines = g_malloc (LINES * size);
    tracker->turn++;
    for (guint index = 0; index < LINES; index++)
      memcpy (tracker->lines + index * size, line_of (tracker, image, index), size);
    look_at (tracker, -1, phase_turns);
    return 0;
  }

  leak = measure_leak (tracker, image, tracker->offset < 0 ? -1 : 1);
  if (leak >= 0 && tracker->offset * tracker->side < 0)
    leak = tracker->found_edge && leak < LEAK ? 3 * LEAK : 0;
  if (tracker->side < 0 && leak >= 0) {
    tracker->early_leak = leak;
    look_at (tracker, 1, phase_turns);
    return 0;
  }
  tracker->side = 0;
  tracker->offset = 0;
  /* The longer the phase has stood, the longer it is left alone. */
  tracker->rest = tracker->next_rest = MIN (tracker->next_rest + 2, REST_PICTURES);
  if (leak < 0)
    tracker->pace = 0;
  move = keep_pace (tracker);
  return leak < 0 ? move : move + decide (tracker, tracker->early_leak, leak);
}
