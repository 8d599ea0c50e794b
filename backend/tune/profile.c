/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tune/profile.h"

#include <math.h>
#include <string.h>

#include "pixels/pixels.h"

/* Cutting a still line's steps finer makes their squares smaller, or at worst leaves them. Steps
 * between frames that differ make them three times larger or more. */
#define MAX_STILL_RATIO 1.6
#define STILL_ALLOWANCE 400

#define MIN_DETAIL 10000
#define MIN_RESPONSE 0.05

void
afe_profile_clear (AfeProfile *profile)
{
  for (guint i = 0; i < profile->n_series; i++)
    g_free (profile->series[i]);
  *profile = (AfeProfile){ 0 };
}

static void
add_series (AfeProfile *profile, const AfeSurvey *survey, const guint32 *sums, double origin,
            float weight)
{
  float *series = g_new (float, survey->shape.width);

  afe_image_fold (&survey->shape, sums, series);
  for (guint x = 0; x < survey->shape.width; x++)
    series[x] *= weight;
  profile->length = survey->shape.width;
  profile->origins[profile->n_series] = origin;
  profile->series[profile->n_series++] = series;
}

double
afe_profile_add_steps (AfeProfile *profile, const AfeSurvey *survey)
{
  const AfeSurveyFrame *frames = &survey->frames[survey->n_frames - 3];
  const guint8 *floor = survey->noise_floor;
  gsize step = survey->shape.step, size = afe_image_line_size (&survey->shape), n = size - step;
  g_autofree guint32 *sums = g_new0 (guint32, 3 * size);
  double moved = 0, all = 1;

  for (guint row = 0; row < survey->n_rows; row++) {
    const guint8 *lines[] = { afe_survey_row (survey, 0, row), afe_survey_row (survey, 1, row),
                              afe_survey_row (survey, 2, row),
                              afe_survey_row (survey, 0, row) + step };
    double coarse = afe_pixels_sum_steps (lines[0], lines[3], floor, n), fine = 0;

    for (guint i = 0; i < 3; i++)
      fine += afe_pixels_sum_steps (lines[i], lines[i + 1], floor, n);
    all += coarse;
    if (fine > MAX_STILL_RATIO * coarse + STILL_ALLOWANCE) {
      moved += coarse;
      continue;
    }
    for (guint i = 0; i < 3; i++)
      afe_pixels_add_steps (lines[i], lines[i + 1], floor, sums + i * size, n);
  }

  /* Phase steps do not divide by three. A sharp step's square grows as the gap that holds it, and
   * a slow one's as the gap's square. */
  for (guint i = 0; i < 3; i++) {
    double gap = (i < 2 ? frames[i + 1].origin : frames[0].origin + 1) - frames[i].origin;

    add_series (profile, survey, sums + i * size, frames[i].origin + gap / 2,
                (float) pow (3 * gap, -1.5));
  }
  return moved / all;
}

void
afe_profile_add_splits (AfeProfile *profile, const AfeSurvey *survey)
{
  gsize step = survey->shape.step, size = afe_image_line_size (&survey->shape);
  g_autofree guint32 *sums = g_new (guint32, size);

  profile->from_splits = TRUE;
  for (guint frame = survey->n_frames - 3; frame < survey->n_frames; frame++) {
    memset (sums, 0, size * sizeof *sums);
    for (guint row = 0; row < survey->n_rows; row++) {
      const guint8 *line = afe_survey_row (survey, frame, row);

      afe_pixels_add_splits (line, line + step, line + 2 * step, survey->noise_floor, sums + step,
                             size - 2 * step);
    }
    add_series (profile, survey, sums, survey->frames[frame].origin, 1);
  }
}

gboolean
afe_profile_is_unresponsive (const AfeProfile *profile)
{
  double between_frames = 0, between_samples = 0;

  for (guint x = 0; x < profile->length; x++) {
    between_frames += profile->series[0][x] + profile->series[1][x];
    between_samples += profile->series[2][x];
  }
  return between_samples > MIN_DETAIL && between_frames < MIN_RESPONSE * between_samples;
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
