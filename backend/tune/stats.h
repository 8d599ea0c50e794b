/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads whole frames, each once and in order, and keeps what the other algorithms need of them. */

#pragma once

#include "tune/image.h"

#define AFE_STATS_MAX_FRAMES 6
#define AFE_STATS_MAX_ROWS 96

typedef struct {
  double origin;      /* When its first column was sampled, in samples from the sync edge. */
  guint8 *column_max; /* By byte, above black. */
  guint lit_rows;
} AfeStatsFrame;

typedef struct {
  AfeImage shape; /* Of every frame, less the skipped columns; it has no data. */
  guint skipped;  /* Columns on the left, where sync shows in the video. */
  AfeStatsFrame frames[AFE_STATS_MAX_FRAMES];
  guint n_frames;

  double black[3], noise; /* In codes; noise is rms. */
  guint8 lit_threshold;   /* Above black. */
  guint8 *black_floor;
  guint8 *noise_floor;  /* Most differences below it are noise. */
  guint8 *detail_floor; /* Neither noise nor a gentle slope reaches it. */
  guint8 *row_max;      /* Above black, over all frames. */

  /* Copies of some lines that are not black, from the last three frames. */
  guint n_rows;
  guint row_numbers[AFE_STATS_MAX_ROWS];
  guint8 *rows;

  /* What afe_stats_compare() has found in them. */
  gboolean still[AFE_STATS_MAX_ROWS];
  double moving; /* The share of the detail that is on lines which did not stand still. */
  guint detailed_columns;
} AfeStats;

/* If @starts_in_blanking, the first line of @image gives black and noise. The first @sync_columns
 * are then left out if they are not black there, as with tri-level sync or crosstalk. */
AfeStats *afe_stats_new (const AfeImage *image, gboolean starts_in_blanking, double sync_columns);
void afe_stats_free (AfeStats *stats);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (AfeStats, afe_stats_free)

/* @image has the shape of the one that @stats were made for. The first three frames come in the
 * order of their origins, and the next three in reverse. */
void afe_stats_add (AfeStats *stats, const AfeImage *image, double origin);

/* Compares the last three frames, which are a third of a sample apart. */
void afe_stats_compare (AfeStats *stats);

/* Detail that is far finer than the samples looks like motion in three frames. A fourth, @image, a
 * sixth of a sample after the third, tells them apart. */
gboolean afe_stats_is_too_fine (const AfeStats *stats, const AfeImage *image);

/* Whether the picture has more to show than a few edges and gentle slopes. */
gboolean afe_stats_is_detailed (const AfeStats *stats);

/* Kept line @row of one of the last three frames. */
guint8 *afe_stats_row (const AfeStats *stats, guint frame, guint row);
