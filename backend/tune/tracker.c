/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tune/tracker.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define LINES 16
#define REST_PICTURES 20

#define MIN_REACH (3 / 64.0)
#define MAX_REACH (28 / 64.0)
#define GROWTH (2 / 64.0)
#define MAX_MOVE (4 / 64.0)

#define EDGE 40 /* Codes between neighbours. */
#define FLAT 10
#define CHANGED 24
#define MIN_EDGES 16
#define LEAK 0.006     /* The share of a neighbour that counts as showing. */
#define LEAK_SLOPE 1.5 /* Roughly, per pixel of phase, at the foot of a transition. */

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

/* How much of the neighbour on @side shows in @image, on the lines that have stood still.
 * Returns -1 if they have too little detail. */
static double
measure_leak (const AfeTracker *tracker, const AfeImage *image, int side)
{
  gssize step = image->step, size = (gssize) afe_image_line_size (image);
  double leaked = 0, possible = 0;

  for (guint index = 0; index < LINES; index++) {
    const guint8 *middle = tracker->lines + index * size, *line = line_of (tracker, image, index);
    gint64 line_leaked = 0, line_possible = 0;
    gboolean moved = FALSE;

    for (gssize i = step + image->bytes[1]; i < size - step; i += step) {
      int change = line[i] - middle[i], edge = middle[i + side * step] - middle[i];

      moved |= abs (edge) < FLAT && abs (middle[i - side * step] - middle[i]) < FLAT &&
               abs (change) > CHANGED;
      if (abs (edge) >= EDGE) {
        line_leaked += (gint64) change * edge;
        line_possible += (gint64) edge * edge;
      }
    }
    leaked += moved ? 0 : (double) line_leaked;
    possible += moved ? 0 : (double) line_possible;
  }
  return possible >= MIN_EDGES * 128 * 128 ? MAX (leaked / possible, 0) : -1;
}

static double
decide (AfeTracker *tracker, double early, double late)
{
  double imbalance = early - late, move = 0;

  if (early < LEAK && late < LEAK) {
    tracker->last_move = 0;
    if (!tracker->found_edge && tracker->reach < MAX_REACH) {
      tracker->reach += GROWTH;
      tracker->rest = 0;
    }
    return 0;
  }

  if (fabs (imbalance) > LEAK) {
    move = copysign (CLAMP (fabs (imbalance) / LEAK_SLOPE, tracker->step, MAX_MOVE), imbalance);
    tracker->rest = 0;
  }
  if (!tracker->found_edge || MIN (early, late) >= LEAK || move * tracker->last_move < 0)
    tracker->reach = MAX (tracker->reach - GROWTH, MAX (MIN_REACH, tracker->step));
  tracker->found_edge = TRUE;
  tracker->last_move = move;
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

double
afe_tracker_feed (AfeTracker *tracker, const AfeImage *image, double phase_turns)
{
  gsize size = afe_image_line_size (image);
  double leak;

  if (tracker->side == 0 && tracker->rest > 0) {
    tracker->rest--;
    return 0;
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
  tracker->rest = REST_PICTURES;
  return leak < 0 ? 0 : decide (tracker, tracker->early_leak, leak);
}
