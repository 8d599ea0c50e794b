/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Follows phase drift without stopping the stream.
 *
 * It samples now and then a little early and a little late, as far out as the picture stays
 * unchanged, and moves away from the side on which a neighbouring pixel begins to show. */

#pragma once

#include "tune/image.h"

typedef struct {
  double step;   /* The chip's phase step, in pixels. */
  double reach;  /* How far from the middle it samples. */
  double offset; /* Where the next picture is to be sampled, from the middle. */

  /*< private >*/
  int side; /* Being looked at: -1 for early, 1 for late, or 0. */
  gboolean found_edge;
  guint rest, next_rest, turn, quiet_looks;
  double early_leak, trend;
  double pace;               /* Of the drift, in pixels a picture. */
  guint elapsed, since_move; /* Pictures since the pace was applied, and since it proved wrong. */
  guint8 *lines;             /* Sampled in the middle. */
} AfeTracker;

void afe_tracker_init (AfeTracker *tracker, double step);
void afe_tracker_clear (AfeTracker *tracker);

/* Takes a picture sampled at the tracker's offset, which it then updates. The middle lies at
 * @phase_turns, and the offset never takes that past 0 or 1: the phase register would wrap, and
 * shift the rest of that frame by a pixel. The pictures must keep one shape. Returns how far the
 * middle has moved, in pixels. */
double afe_tracker_feed (AfeTracker *tracker, const AfeImage *image, double phase_turns);
