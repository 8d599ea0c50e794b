/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tune/profile.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "pixels/pixels.h"

/* One edge in three lies between the last frame and the first by chance. */
#define MIN_EDGES 7
#define MIN_EDGE 400
#define MIN_RESPONSE 0.05

/* Samples either way that one edge can reach. */
#define EDGE_REACH 2
#define LOUD_SHARE (1 / 6.0)

void
afe_profile_clear (AfeProfile *profile)
{
  for (guint i = 0; i < profile->n_series; i++)
    g_free (profile->series[i]);
  *profile = (AfeProfile){ profile->kind };
}

static void
add_row (const AfeProfile *profile, const AfeStats *stats, guint frame, guint row, guint32 *sums)
{
  const guint8 *floor = afe_stats_is_detailed (stats) ? stats->noise_floor : stats->detail_floor;
  const guint8 *line = afe_stats_row (stats, frame, row);
  gsize step = stats->shape.step, size = afe_image_line_size (&stats->shape);

  if (profile->kind == AFE_PROFILE_SPLITS)
    afe_pixels_add_splits (line, line + step, line + 2 * step, floor, sums + step, size - 2 * step);
  else if (profile->kind == AFE_PROFILE_STRIDES)
    afe_pixels_add_steps (line, line + step, floor, sums, size - step);
  else if (stats->still[row])
    afe_pixels_add_steps (line, afe_stats_row (stats, frame + 1, row) + (frame == 2 ? step : 0),
                          floor, sums, size - step);
}

static int
compare_descending (const void *a, const void *b)
{
  float first = *(const float *) a, second = *(const float *) b;

  return (first < second) - (first > second);
}

/* A few tall edges, such as the picture's own, would drown the many faint ones that tell the clock.
 * The gain is constant across each edge, so that none is moved. */
static void
quieten_loudest (float *const series[3], guint length, guint n_loud)
{
  g_autofree float *peaks = g_new0 (float, length), *sorted = NULL;

  for (guint x = EDGE_REACH; x + EDGE_REACH < length; x++) {
    float energy = 0;

    for (guint i = 0; i < 3; i++)
      energy += series[i][x - 1] + series[i][x] + series[i][x + 1];
    for (guint near = x - EDGE_REACH; near <= x + EDGE_REACH; near++)
      peaks[near] = MAX (peaks[near], energy);
  }
  sorted = g_memdup2 (peaks, length * sizeof *peaks);
  qsort (sorted, length, sizeof *sorted, compare_descending);
  for (guint x = 0; x < length && sorted[n_loud] > 0; x++) {
    for (guint i = 0; i < 3 && peaks[x] > sorted[n_loud]; i++)
      series[i][x] *= sorted[n_loud] / peaks[x];
  }
}

void
afe_profile_add (AfeProfile *profile, const AfeStats *stats)
{
  const AfeStatsFrame *frames = &stats->frames[stats->n_frames - 3];
  gsize size = afe_image_line_size (&stats->shape);
  g_autofree guint32 *sums = g_new (guint32, size);

  profile->length = stats->shape.width;
  for (guint i = 0; i < 3; i++) {
    double gap = (i < 2 ? frames[i + 1].origin : frames[0].origin + 1) - frames[i].origin;
    const double spans[] = { [AFE_PROFILE_STEPS] = gap, [AFE_PROFILE_STRIDES] = 1 };
    /* Phase steps do not divide by three. A sharp step's square grows as the gap that holds it,
     * and a slow one's as the gap's square. */
    float weight = profile->kind == AFE_PROFILE_STEPS ? (float) pow (3 * gap, -1.5) : 1;
    float *series = g_new (float, profile->length);

    memset (sums, 0, size * sizeof *sums);
    for (guint row = 0; row < stats->n_rows; row++)
      add_row (profile, stats, i, row, sums);
    afe_image_fold (&stats->shape, sums, series);
    for (guint x = 0; x < profile->length; x++)
      series[x] *= weight;
    profile->origins[profile->n_series] = frames[i].origin + spans[profile->kind] / 2;
    profile->series[profile->n_series++] = series;
  }
  if (afe_stats_is_detailed (stats))
    quieten_loudest (&profile->series[profile->n_series - 3], profile->length,
                     MIN (stats->detailed_columns, (guint) (profile->length * LOUD_SHARE)));
}

gboolean
afe_profile_is_unresponsive (const AfeProfile *profile, gboolean suspected)
{
  double between_frames = 0, between_samples = 0;
  guint edges = 0;

  for (guint x = 0; x < profile->length; x++) {
    for (guint i = 0; i < profile->n_series; i += 3) {
      between_frames += profile->series[i][x] + profile->series[i + 1][x];
      between_samples += profile->series[i + 2][x];
    }
    edges += profile->series[2][x] > MIN_EDGE;
  }
  return edges >= (suspected ? 1 : MIN_EDGES) && between_frames < MIN_RESPONSE * between_samples;
}

void
afe_profile_fold (const AfeProfile *profile, double samples, double total, double *bins,
                  guint n_bins)
{
  double largest = G_MINDOUBLE;

  memset (bins, 0, n_bins * sizeof *bins);
  for (guint i = 0; i < profile->n_series; i++) {
    for (guint x = 0; x < profile->length; x++) {
      double pixel = (profile->origins[i] + x) * total / samples;

      bins[(guint) ((pixel - floor (pixel)) * n_bins) % n_bins] += profile->series[i][x];
    }
  }
  for (guint bin = 0; bin < n_bins; bin++)
    largest = MAX (largest, bins[bin]);
  for (guint bin = 0; bin < n_bins; bin++)
    bins[bin] /= largest;
}
