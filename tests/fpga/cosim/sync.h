/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The waveforms on the grabber's HSYNC and VSYNC pins, for a source of the virtual board. */

#pragma once

#include "sim/chip/view.h"

#define SYNC_MAX_EDGES 5

typedef struct {
  gboolean hsync, vsync; /* The levels now. */
  double next_ns;        /* When sync_step() is due. */

  /* Private. */
  const AfeSimSource *source;
  AfeSimSync kind;
  gboolean has_vsync_pin;
  gint64 half_line;
  guint n_edges, edge;
  double edges_ns[SYNC_MAX_EDGES]; /* Of this half line: HSYNC begins, ends, begins... */
} Sync;

/* Goes on from @time_ns with the sync of @view, whose source must stay alive. With @separated, a
 * chip makes VSYNC from composite sync; otherwise that pin is then idle. */
void sync_start (Sync *sync, const AfeSimView *view, gboolean separated, double time_ns);

void sync_step (Sync *sync);
