/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tune/stats.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "pixels/pixels.h"

#define ASSUMED_NOISE 1.5
#define SYNC_CLEARANCE 2
#define BLACK_SPREAD 12 /* Codes either side of the median; beyond lie data and sync pulses. */

/* So many lit lines are kept at once, so that one line of text on black is not stepped over. */
#define EAGER_ROWS 16

/* Cutting a still line's steps finer makes their squares smaller, or at worst leaves them. Steps
 * between frames that differ make them three times larger or more. */
#define MAX_STILL_RATIO 1.6
#define STILL_ALLOWANCE 400

/* Half the gap leaves this much of the squared steps between two frames of a still picture. */
#define MIN_HALF_GAP_RATIO 0.2
#define MAX_HALF_GAP_RATIO 0.65

#define COLUMN_DETAIL 64
#define MIN_DETAILED_COLUMNS 48

#define CACHE_LINE 64

static guint8 *
new_lines (gsize size)
{
  guint8 *lines = aligned_alloc (CACHE_LINE, (size + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE);

  if (!lines)
    g_error ("Cannot allocate %" G_GSIZE_FORMAT " bytes", size);
  return lines;
}

static guint8 *
new_floor (const AfeImage *image, double red, double green, double blue)
{
  const guint8 levels[] = { lround (MIN (red, 255)), lround (MIN (green, 255)),
                            lround (MIN (blue, 255)) };
  guint8 *floor = new_lines (afe_image_line_size (image));

  afe_image_fill_floor (image, levels, floor);
  return floor;
}

/* Noise is taken from above the median alone, because black is often clipped below. */
static void
measure_channel (const AfeImage *image, guint byte, double *black, double *noise)
{
  guint histogram[256] = { 0 };
  guint median = 0, count = 0;
  double sum = 0, squares = 0;

  for (guint x = 0; x < image->width; x++)
    histogram[image->data[x * image->step + byte]]++;
  for (guint below = histogram[0]; 2 * below < image->width; below += histogram[median])
    median++;
  for (guint code = MAX (median, BLACK_SPREAD) - BLACK_SPREAD;
       code <= MIN (median + BLACK_SPREAD, 255); code++) {
    double above = code > median ? code - median : 0;

    count += histogram[code];
    sum += (double) code * histogram[code];
    squares += above * above * histogram[code];
  }
  *black = median ? sum / count : 0;
  *noise = MAX (*noise, sqrt (2 * squares / count));
}

static void
skip_sync (AfeStats *stats, const AfeImage *image, double sync_columns)
{
  guint count = (guint) CLAMP (ceil (sync_columns) + SYNC_CLEARANCE, 0, image->width / 2.0);

  if (afe_image_line_size (image) >= AFE_PIXELS_COLUMN &&
      afe_pixels_peak (image->data, (gsize) count * image->step, 0, 1, stats->black_floor) >
          stats->lit_threshold) {
    stats->skipped = count;
    stats->shape.width -= count;
  }
}

AfeStats *
afe_stats_new (const AfeImage *image, gboolean starts_in_blanking, double sync_columns)
{
  AfeStats *stats = g_new0 (AfeStats, 1);
  gsize size = afe_image_line_size (image);
  double noise, detail;

  stats->shape = *image;
  stats->shape.data = NULL;
  stats->noise = starts_in_blanking ? 0 : ASSUMED_NOISE;
  for (guint c = 0; c < 3; c++) {
    stats->black[c] = image->black;
    if (starts_in_blanking && image->bytes[c] >= 0)
      measure_channel (image, image->bytes[c], &stats->black[c], &stats->noise);
  }

  /* Not one sample in a million may reach it by noise. */
  stats->lit_threshold = lround (MAX (10, 4 + 7 * stats->noise));
  noise = MAX (2, 1 + G_SQRT2 * stats->noise);
  detail = MAX (7 + 2 * stats->noise, 3.5 * G_SQRT2 * stats->noise);

  stats->black_floor = new_floor (image, stats->black[0], stats->black[1], stats->black[2]);
  stats->noise_floor = new_floor (image, noise, noise, noise);
  stats->detail_floor = new_floor (image, detail, detail, detail);
  stats->row_max = g_malloc0 (image->height);
  stats->rows = new_lines (size * 3 * AFE_STATS_MAX_ROWS);
  if (starts_in_blanking)
    skip_sync (stats, image, sync_columns);
  return stats;
}

void
afe_stats_free (AfeStats *stats)
{
  for (guint i = 0; i < AFE_STATS_MAX_FRAMES; i++)
    free (stats->frames[i].column_max);
  free (stats->black_floor);
  free (stats->noise_floor);
  free (stats->detail_floor);
  free (stats->rows);
  g_free (stats->row_max);
  g_free (stats);
}

guint8 *
afe_stats_row (const AfeStats *stats, guint frame, guint row)
{
  return stats->rows + (row * 3 + frame % 3) * afe_image_line_size (&stats->shape);
}

void
afe_stats_add (AfeStats *stats, const AfeImage *image, double origin)
{
  guint frame = stats->n_frames < 3 ? stats->n_frames : 8 - stats->n_frames, row = 0;
  gsize size = afe_image_line_size (&stats->shape);
  guint8 *column_max;

  g_return_if_fail (stats->n_frames < AFE_STATS_MAX_FRAMES);

  column_max = memset (new_lines (size), 0, size);
  stats->frames[frame] = (AfeStatsFrame){ origin + stats->skipped, column_max };
  stats->n_frames++;
  for (guint y = 0; y < image->height; y++) {
    const guint8 *line = afe_image_line (image, y) + (gsize) stats->skipped * image->step;
    guint allowance = EAGER_ROWS + y * (AFE_STATS_MAX_ROWS - EAGER_ROWS) / image->height;
    gboolean keep =
        frame == 0 ? row < allowance : row < stats->n_rows && stats->row_numbers[row] == y;
    guint8 line_max;

    if (keep)
      line = memcpy (afe_stats_row (stats, frame, row), line, size);
    line_max = afe_pixels_scan (line, stats->black_floor, column_max, size);
    stats->row_max[y] = MAX (stats->row_max[y], line_max);
    stats->frames[frame].lit_rows += line_max > stats->lit_threshold;
    if (keep && (frame > 0 || line_max > stats->lit_threshold))
      stats->row_numbers[row++] = y;
  }
  stats->n_rows = row;
}

static guint
count_detailed_columns (const AfeStats *stats)
{
  gsize step = stats->shape.step, size = afe_image_line_size (&stats->shape);
  g_autofree guint32 *sums = g_new0 (guint32, size);
  g_autofree float *columns = g_new (float, stats->shape.width);
  guint count = 0;

  for (guint row = 0; row < stats->n_rows; row++) {
    const guint8 *line = afe_stats_row (stats, 2, row);

    afe_pixels_add_steps (line, line + step, stats->detail_floor, sums, size - step);
  }
  afe_image_fold (&stats->shape, sums, columns);
  for (guint x = 0; x < stats->shape.width; x++)
    count += columns[x] >= COLUMN_DETAIL;
  return count;
}

void
afe_stats_compare (AfeStats *stats)
{
  gsize step = stats->shape.step, n = afe_image_line_size (&stats->shape) - step;
  double moved = 0, all = 1;

  for (guint row = 0; row < stats->n_rows; row++) {
    const guint8 *lines[] = { afe_stats_row (stats, 0, row), afe_stats_row (stats, 1, row),
                              afe_stats_row (stats, 2, row), afe_stats_row (stats, 0, row) + step };
    double coarse = 0, fine = 0;

    for (guint i = 0; i < 3; i++) {
      coarse += afe_pixels_sum_steps (lines[i], lines[i] + step, stats->detail_floor, n) / 3.0;
      fine += afe_pixels_sum_steps (lines[i], lines[i + 1], stats->detail_floor, n);
    }
    stats->still[row] = fine <= MAX_STILL_RATIO * coarse + STILL_ALLOWANCE;
    moved += stats->still[row] ? 0 : coarse;
    all += coarse;
  }
  stats->moving = moved / all;
  stats->detailed_columns = count_detailed_columns (stats);
}

gboolean
afe_stats_is_too_fine (const AfeStats *stats, const AfeImage *image)
{
  gsize size = afe_image_line_size (&stats->shape);
  double thirds[2] = { 0 }, sixth = 0;

  for (guint row = 0; row < stats->n_rows; row++) {
    const guint8 *fourth =
        afe_image_line (image, stats->row_numbers[row]) + (gsize) stats->skipped * image->step;

    for (guint i = 0; i < 2; i++)
      thirds[i] +=
          afe_pixels_sum_steps (afe_stats_row (stats, i, row), afe_stats_row (stats, i + 1, row),
                                stats->detail_floor, size);
    sixth +=
        afe_pixels_sum_steps (afe_stats_row (stats, 2, row), fourth, stats->detail_floor, size);
  }
  return sixth < MAX_HALF_GAP_RATIO * MIN (thirds[0], thirds[1]) &&
         sixth > MIN_HALF_GAP_RATIO * MAX (thirds[0], thirds[1]);
}

gboolean
afe_stats_is_detailed (const AfeStats *stats)
{
  return stats->detailed_columns >= MIN_DETAILED_COLUMNS;
}
