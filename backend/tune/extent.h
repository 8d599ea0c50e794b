/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The part of the raster that is not black. */

#pragma once

#include "tune/clock.h"

typedef struct {
  int start, end; /* The end is just past it. */
} AfeSpan;

typedef struct {
  AfeSpan columns; /* In pixels from the sync edge. */
  AfeSpan firm;    /* Less the dim outer columns, which may be ghosts of their neighbours. */
  AfeSpan rows;    /* Of the stats's frames. */
  gboolean solid;  /* Lit throughout, as a desktop is and text is not. */
} AfeExtent;

/* @samples is the stats's per line. Returns FALSE if all is black. */
gboolean afe_extent_find (const AfeStats *stats, double samples, const AfeClock *clock,
                          AfeExtent *extent);

/* The lit columns, with as many of the dim ones as make them @width, or else a round number. */
AfeSpan afe_extent_columns (const AfeExtent *extent, guint width);
