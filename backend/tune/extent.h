/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The part of the raster that is not black. */

#pragma once

#include "tune/box.h"
#include "tune/stats.h"

typedef struct {
  AfeSpan
      columns;  /* Pixels from the sync edge. They pass the total if HSYNC overlaps the picture. */
  AfeSpan firm; /* Less the dim outer columns, which may be ghosts of their neighbours. */
  AfeSpan rows; /* Frame rows from VSYNC. */
  gboolean solid;  /* No row or column within is black, as on a desktop and unlike text. */
  gboolean filled; /* Most of its area is lit, too. */
  gboolean cut;    /* It is lit down to the last row that was stored, so it may go on. */
  int rim;         /* This many columns on either side have one colour throughout. */
} AfeExtent;

/* How the samples of some frames lie on the source's raster. */
typedef struct {
  double samples, total; /* Per line: the frames' samples and the source's pixels. */
  double middle;         /* Of pixel 0, in pixels from the sync edge. */
  double h_sync;         /* Pixels. */
  int first_row, fields;
} AfeGrid;

/* Returns FALSE if all is black. */
gboolean afe_extent_find (const AfeStats *stats, const AfeGrid *grid, AfeExtent *extent);

/* The lit columns, with as many of the dim ones as make them @width, or else a round number. */
AfeSpan afe_extent_columns (const AfeExtent *extent, guint width);
