/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Follows phase drift without stopping the stream.
 *
 * It samples now and then a little early and a little late, within the settled part of the pixel,
 * and moves away from the side on which a neighbouring pixel begins to show. The transition creeps
 * up on those samples, and is never sought, so that the pictures stay fit to be delivered. */

#pragma once

#include "tune/image.h"

typedef struct {
  double offset; /* Where the next picture is to be sampled, in pixels from the middle. */

  /*< private >*/
  double step;
  double room; /* From the middle to a transition. */
  int side;    /* Being looked at: -1 for early, 1 for late, or 0. */
  guint rest, turn;
  double early_leak, early_offset;
  guint8 *lines; /* Sampled in the middle, and kept for as long as the picture stands still. */
  gboolean has_lines;
} AfeTracker;

/* The chip's phase @step and the length of the @settled part are in pixels. */
void afe_tracker_init (AfeTracker *tracker, double step, double settled);
void afe_tracker_clear (AfeTracker *tracker);

/* Takes a picture sampled at the tracker's offset, which it then updates. The middle lies at
 * @phase_turns, and the offset never takes that past 0 or 1: the phase register would wrap, and
 * shift the rest of that frame by a pixel. The pictures must keep one shape. Returns how far the
 * middle has moved, in pixels. */
double afe_tracker_feed (AfeTracker *tracker, const AfeImage *image, double phase_turns);
