/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A source and the AFE behind it: sync pins, sample clock, HSOUT and samples, and their faults. */

#pragma once

#include "model.h"
#include "waveform.h"

typedef struct {
  const Model *model;
  Timing timing;
  double origin_ns, line_ns;
  guint32 picture; /* Tells this source's samples from the last one's. */

  /* Faults, which a test may set at any time. */
  gboolean hsync_stuck, vsync_stuck; /* The pin is left as the test sets it. */
  gboolean black;                    /* As when the cable is pulled. */
  gboolean clock_stopped;
  gboolean drop_hsout; /* In the next line. */
  int clocks_short;    /* The next line has this many fewer. */
  int divider;         /* Samples in a line. */

  /* Bus clocks, for the test to clear and read. */
  int coasted, not_coasted; /* The second counts only where the PLL would be thrown. */

  /* Lines count from origin_ns, which is a frame's start. */
  int sync_line, sample_line;
  Pulses hsync, vsync;
  gboolean irregular[2];
  int clock, clocks;
  gboolean has_hsout;
  double next_edge_ns;
} Afe;

/* Plugs in a source, which is at a random place in its frame. */
void afe_plug (Afe *afe, const Timing *timing, double time_ns);

void afe_drive_sync (Afe *afe, Pins *pins, double time_ns);

/* Gives the sample clock's edge at next_edge_ns. */
void afe_clock (Afe *afe, Pins *pins);

/* Red, green and blue, from the top. @x may lie beyond the end of @line. */
guint32 afe_sample (const Afe *afe, int line, int x);
