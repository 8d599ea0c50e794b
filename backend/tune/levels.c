/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tune/levels.h"

#include <math.h>

#define MIN_SAMPLES 16
#define CLUSTER_PASSES 3

/* Set-up is 7.5 % where it is used at all; darkest greys beyond this are picture. */
#define MAX_SET_UP 0.12
#define MAX_CHANNEL_RATIO 1.25

/* The middle of the outermost cluster, which noise has spread: from the top if @direction is -1. */
static double
outer_level (const guint histogram[256], guint total, int direction, double noise)
{
  int code = direction < 0 ? 255 : 0, reach = (int) ceil (2.5 * noise) + 1;
  double level;

  for (guint seen = histogram[code]; seen < MAX (MIN_SAMPLES, total / 2000);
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

gboolean
afe_levels_find (const AfeSurvey *survey, guint left, guint right, AfeRange *range)
{
  guint total = right > left ? survey->n_rows * (right - left) : 0;
  double least = G_MAXDOUBLE, most = 0;

  if (total < MIN_SAMPLES)
    return FALSE;
  for (guint c = 0; c < 3; c++) {
    guint histogram[256] = { 0 };
    double blanking = survey->black[c], darkest;

    for (guint row = 0; row < survey->n_rows; row++) {
      const guint8 *line = afe_survey_row (survey, 0, row) + survey->shape.bytes[c];

      for (gsize x = left; x < right; x++)
        histogram[line[x * survey->shape.step]]++;
    }
    range->white[c] = outer_level (histogram, total, -1, survey->noise);
    darkest = outer_level (histogram, total, 1, survey->noise);
    range->black[c] =
        darkest - blanking < MAX_SET_UP * (range->white[c] - blanking) && darkest > blanking + 1
            ? darkest
            : blanking;
    least = MIN (least, range->white[c] - range->black[c]);
    most = MAX (most, range->white[c] - range->black[c]);
  }
  return least > 0 && most <= MAX_CHANNEL_RATIO * least;
}
