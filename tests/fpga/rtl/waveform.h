/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The pulses of every kind of sync, a line at a time. The standards' proportions are kept on
 * rasters of any size. */

#pragma once

#include <glib.h>

typedef enum {
  SYNC_SEPARATE,
  SYNC_OR,        /* HSYNC or VSYNC: one long pulse without serrations. */
  SYNC_XOR,       /* HSYNC is inverted during VSYNC. */
  SYNC_SERRATED,  /* A broad pulse in each line of VSYNC, as in BT.1358's 480p. */
  SYNC_EQUALIZED, /* BT.470: equalizing, broad and equalizing pulses, as many of each. */
  SYNC_TRILEVEL,  /* SMPTE 274, as a slicer passes it. */
} SyncKind;

typedef struct {
  SyncKind kind;
  int h_total, h_sync; /* In samples. */
  int v_total;         /* Lines of a frame. */
  int v_sync_halves;   /* Half lines of VSYNC, or of broad pulses. */
  gboolean interlaced, h_positive, v_positive;
  double sample_ns;

  double jitter_ns;   /* Every edge is late by up to this. */
  double v_delay;     /* In lines, of separate VSYNC after HSYNC. Less than 1. */
  double v_jitter;    /* In lines, added to that. */
  int false_lines;    /* Lines after the interval that have Macrovision's four false pulses. */
  gboolean separated; /* An X980xx makes a VSYNC that spans the equalizing pulses. */
} Timing;

#define MAX_PULSES 6

/* Active from one fraction of the line to another. */
typedef struct {
  int count;
  struct {
    double from, to;
  } at[MAX_PULSES];
} Pulses;

/* Line 0 is the one with which the first field's VSYNC starts, as the grabber gets it. */
void waveform_line (const Timing *timing, int line, Pulses *hsync, Pulses *vsync);

/* Whether a PLL must coast in this half of a line. */
gboolean waveform_is_irregular (const Timing *timing, int half);

/* The half lines of VSYNC that the grabber should find. */
int waveform_vsync_halves (const Timing *timing);
