/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tune/survey.h"

#include <math.h>
#include <string.h>

#include "pixels/pixels.h"

#define ASSUMED_NOISE 1.5
#define BLACK_SPREAD 12 /* Codes either side of the median; beyond lie data and sync pulses. */

/* So many lit lines are kept at once, so that one line of text on black is not stepped over. */
#define EAGER_ROWS 16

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

AfeSurvey *
afe_survey_new (const AfeImage *image, gboolean starts_in_blanking)
{
  AfeSurvey *survey = g_new0 (AfeSurvey, 1);
  gsize size = afe_image_line_size (image);
  guint8 black[3], noise[3];

  survey->shape = *image;
  survey->shape.data = NULL;
  survey->noise = starts_in_blanking ? 0 : ASSUMED_NOISE;
  for (guint c = 0; c < 3; c++) {
    survey->black[c] = image->black;
    if (starts_in_blanking && image->bytes[c] >= 0)
      measure_channel (image, image->bytes[c], &survey->black[c], &survey->noise);
    black[c] = lround (survey->black[c]);
  }

  /* One sample in a million must stay under the first, and most differences under the second. */
  survey->lit_threshold = lround (MAX (10, 4 + 7 * survey->noise));
  memset (noise, (int) lround (MAX (5, 1 + 3 * G_SQRT2 * survey->noise)), sizeof noise);

  survey->black_floor = g_malloc (size);
  survey->noise_floor = g_malloc (size);
  afe_image_fill_floor (image, black, survey->black_floor);
  afe_image_fill_floor (image, noise, survey->noise_floor);
  survey->row_max = g_malloc0 (image->height);
  survey->rows = g_malloc (size * 3 * AFE_SURVEY_MAX_ROWS);
  return survey;
}

void
afe_survey_free (AfeSurvey *survey)
{
  for (guint i = 0; i < survey->n_frames; i++)
    g_free (survey->frames[i].column_max);
  g_free (survey->black_floor);
  g_free (survey->noise_floor);
  g_free (survey->row_max);
  g_free (survey->rows);
  g_free (survey);
}

guint8 *
afe_survey_row (const AfeSurvey *survey, guint frame, guint row)
{
  return survey->rows + (row * 3 + frame % 3) * afe_image_line_size (&survey->shape);
}

void
afe_survey_add (AfeSurvey *survey, const AfeImage *image, double origin)
{
  guint frame = survey->n_frames, row = 0;
  gsize size = afe_image_line_size (image);
  guint8 *column_max;

  g_return_if_fail (frame < AFE_SURVEY_MAX_FRAMES);

  column_max = g_malloc0 (size);
  survey->frames[survey->n_frames++] = (AfeSurveyFrame){ origin, column_max };
  for (guint y = 0; y < image->height; y++) {
    const guint8 *line = afe_image_line (image, y);
    guint allowance = EAGER_ROWS + y * (AFE_SURVEY_MAX_ROWS - EAGER_ROWS) / image->height;
    gboolean keep =
        frame == 0 ? row < allowance : row < survey->n_rows && survey->row_numbers[row] == y;
    guint8 line_max;

    if (keep)
      line = memcpy (afe_survey_row (survey, frame, row), line, size);
    line_max = afe_pixels_scan (line, survey->black_floor, column_max, size);
    survey->row_max[y] = MAX (survey->row_max[y], line_max);
    if (keep && (frame > 0 || line_max > survey->lit_threshold))
      survey->row_numbers[row++] = y;
  }
  survey->n_rows = row;
}
