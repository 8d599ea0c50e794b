/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The chip's pixel bus: its clock, HSOUT, and the samples that the virtual board renders. */

#pragma once

#include "sim/grabber/render.h"

typedef struct {
  double next_ns; /* Of the next clock edge; infinite while the clock is stopped. */

  /* Private. */
  guint per_clock;
  gboolean external_coast;
  const AfeSimView *view;
  gint64 line; /* Counted from the source's origin. */
  double period_ns;
  guint clock, n_clocks, hsout_from, hsout_clocks;
  const guint8 *row;

  guint coasted_before, coasted_after; /* Lines, around the last vertical interval. */
  double bend_pixels;

  AfeSimRenderer *renderer;
  GByteArray *frame;
  guint frame_width;
  gint64 rendered_frame;
} Samples;

/* With @external_coast the chip is an FMS9874A, whose PLL the grabber has to coast. */
void samples_init (Samples *samples, guint per_clock, gboolean external_coast);

/* Follows @view, which must stay alive, from the next line on. With @restart that is the first
 * line after @time_ns, and the one in progress is cut off. */
void samples_follow (Samples *samples, const AfeSimView *view, gboolean restart, double time_ns);

void samples_begin_line (Samples *samples, gboolean coast, gboolean wanted);

/* Returns what is on the bus at the edge at next_ns, and moves on to the next one. Unless they
 * are @wanted, the samples are not worked out. */
static inline const guint8 *
samples_step (Samples *samples, gboolean coast, gboolean wanted, gboolean *hsout)
{
  if (samples->clock == samples->n_clocks)
    samples_begin_line (samples, coast, wanted);
  *hsout = samples->clock - samples->hsout_from < samples->hsout_clocks;
  samples->next_ns += samples->period_ns;
  return samples->row + (gsize) 4 * samples->per_clock * samples->clock++;
}
