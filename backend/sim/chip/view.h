/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The board's analog side from one change to the next: all that a frame's pixels depend on. */

#pragma once

#include <string.h>

#include "sim/chip/chip.h"

typedef struct {
  gint64 since_ns;
  AfeSimSource *source; /* Owned. On the selected input, or NULL. */
  gboolean delivers;    /* Syncs and clocks reach the grabber. */
  guint n_chips;
  AfeSimSampler samplers[AFE_SIM_MAX_CHIPS];
  gint64 locked_ns[AFE_SIM_MAX_CHIPS];
  double ablc_progress[AFE_SIM_MAX_CHIPS]; /* Time constants that had passed by since_ns. */
  AfeSimOptions options;
} AfeSimView;

static inline double
afe_sim_view_ablc_progress (const AfeSimView *view, guint chip, gint64 time_ns)
{
  const AfeSimSampler *sampler = &view->samplers[chip];

  if (sampler->levels.ablc_width == 0)
    return 0;
  if (!sampler->loop.running || !view->source)
    return view->ablc_progress[chip];
  return view->ablc_progress[chip] + (double) MAX (time_ns - view->since_ns, 0) /
                                         (view->source->line_ns * sampler->levels.ablc_lines);
}

/* For structures that are cleared before they are filled in. */
static inline gboolean
afe_sim_same_bytes (gconstpointer a, gconstpointer b, gsize size)
{
  return memcmp (a, b, size) == 0;
}
