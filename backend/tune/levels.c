/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tune/levels.h"

#include <math.h>
#include <string.h>

#include "common/log.h"

#define MIN_SAMPLES 16
#define CLUSTER_PASSES 3

/* Set-up is 7.5 % where it is used at all; darkest greys beyond this are picture. */
#define MAX_SET_UP 0.12
#define NEUTRAL 0.01

/* Within this share of its swing, a channel counts as black or white. */
#define PURE_SHARE 0.03
#define WHITE 7

/* The middle of the outermost cluster, which noise has spread: from the top if @direction is -1. */
static double
outer_level (const guint histogram[256], guint total, int direction, double noise)
{
  int code = direction < 0 ? 255 : 0, reach = (int) ceil (2.5 * noise) + 1;
  double level;

  for (guint seen = histogram[code]; seen < MAX (MIN_SAMPLES, total / 20000);
       seen += histogram[code])
    code += direction;
  level = code;
  for (guint pass = 0; pass < CLUSTER_PASSES; pass++) {
    double sum = 0, weight = 0;

    /* Squared counts favour the plateau over the slopes that lead to it. */
    for (int i = MAX ((int) lround (level) - reach, 0); i <= MIN (lround (level) + reach, 255);
         i++) {
      sum += (double) i * histogram[i] * histogram[i];
      weight += (double) histogram[i] * histogram[i];
    }
    level = weight > 0 ? sum / weight : level;
  }
  return level;
}

/* Counts the samples whose channels are all at their black or their white, by which are white. */
static void
count_pure_colors (const AfeStats *stats, guint left, guint right, const AfeRange *range,
                   guint counts[8])
{
  const AfeImage *shape = &stats->shape;
  double slack[3];

  for (guint c = 0; c < 3; c++)
    slack[c] = PURE_SHARE * (range->white[c] - range->black[c]) + stats->noise;
  for (guint row = 0; row < stats->n_rows; row++) {
    for (gsize x = left; x < right; x++) {
      const guint8 *pixel = afe_stats_row (stats, 0, row) + x * shape->step;
      guint white = 0, black = 0;

      for (guint c = 0; c < 3; c++) {
        white |= (pixel[shape->bytes[c]] >= range->white[c] - slack[c]) << c;
        black |= (pixel[shape->bytes[c]] <= range->black[c] + slack[c]) << c;
      }
      counts[white] += (white | black) == WHITE;
    }
  }
}

/* The darkest colour of a picture without black is mostly tinted, and no set-up. Saturated colours
 * prove that it is one. */
static gboolean
is_set_up (const AfeStats *stats, const AfeRange *range, const guint counts[8])
{
  double least = 1, most = 0;
  guint saturated = 0;

  for (guint c = 0; c < 3; c++) {
    double share = (range->black[c] - stats->black[c]) / (range->white[c] - stats->black[c] + 1);

    least = MIN (least, share);
    most = MAX (most, share);
  }
  for (guint color = 1; color < WHITE; color++)
    saturated += counts[color];
  return most < MAX_SET_UP && (most - least < NEUTRAL || saturated >= MIN_SAMPLES);
}

gboolean
afe_levels_find (const AfeStats *stats, guint left, guint right, AfeRange *range)
{
  guint total = right > left ? stats->n_rows * (right - left) : 0;
  guint counts[8] = { 0 };

  if (total < MIN_SAMPLES)
    return FALSE;
  for (guint c = 0; c < 3; c++) {
    guint histogram[256] = { 0 };
    double blanking = stats->black[c], darkest;

    for (guint row = 0; row < stats->n_rows; row++) {
      const guint8 *line = afe_stats_row (stats, 0, row) + stats->shape.bytes[c];

      for (gsize x = left; x < right; x++)
        histogram[line[x * stats->shape.step]]++;
    }
    range->white[c] = outer_level (histogram, total, -1, stats->noise);
    darkest = outer_level (histogram, total, 1, stats->noise);
    range->black[c] = darkest > blanking + 1 ? darkest : blanking;
    AFE_LOG (TUNE, "channel %u: blanking %.1f, darkest %.1f, white %.1f", c, blanking, darkest,
             range->white[c]);
  }
  count_pure_colors (stats, left, right, range, counts);
  if (!is_set_up (stats, range, counts))
    memcpy (range->black, stats->black, sizeof range->black);
  return counts[WHITE] >= MIN_SAMPLES;
}
