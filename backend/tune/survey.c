/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tune/survey.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "pixels/pixels.h"

#define ASSUMED_NOISE 1.5
#define BLACK_SPREAD 12 /* Codes either side of the median; beyond lie data and sync pulses. */

/* So many lit lines are kept at once, so that one line of text on black is not stepped over. */
#define EAGER_ROWS 16

/* Cutting a still line's steps finer makes their squares smaller, or at worst leaves them. Steps
 * between frames that differ make them three times larger or more. */
#define MAX_STILL_RATIO 1.6
#define STILL_ALLOWANCE 400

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

AfeSurvey *
afe_survey_new (const AfeImage *image, gboolean starts_in_blanking)
{
  AfeSurvey *survey = g_new0 (AfeSurvey, 1);
  gsize size = afe_image_line_size (image);
  double noise, detail;

  survey->shape = *image;
  survey->shape.data = NULL;
  survey->noise = starts_in_blanking ? 0 : ASSUMED_NOISE;
  for (guint c = 0; c < 3; c++) {
    survey->black[c] = image->black;
    if (starts_in_blanking && image->bytes[c] >= 0)
      measure_channel (image, image->bytes[c], &survey->black[c], &survey->noise);
  }

  /* Not one sample in a million may reach it by noise. */
  survey->lit_threshold = lround (MAX (10, 4 + 7 * survey->noise));
  noise = MAX (2, 1 + G_SQRT2 * survey->noise);
  detail = MAX (7 + 2 * survey->noise, 3.5 * G_SQRT2 * survey->noise);

  survey->black_floor = new_floor (image, survey->black[0], survey->black[1], survey->black[2]);
  survey->noise_floor = new_floor (image, noise, noise, noise);
  survey->detail_floor = new_floor (image, detail, detail, detail);
  survey->row_max = g_malloc0 (image->height);
  survey->rows = new_lines (size * 3 * AFE_SURVEY_MAX_ROWS);
  return survey;
}

void
afe_survey_free (AfeSurvey *survey)
{
  for (guint i = 0; i < AFE_SURVEY_MAX_FRAMES; i++)
    free (survey->frames[i].column_max);
  free (survey->black_floor);
  free (survey->noise_floor);
  free (survey->detail_floor);
  free (survey->rows);
  g_free (survey->row_max);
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
  guint frame = survey->n_frames < 3 ? survey->n_frames : 8 - survey->n_frames, row = 0;
  gsize size = afe_image_line_size (image);
  guint8 *column_max;

  g_return_if_fail (survey->n_frames < AFE_SURVEY_MAX_FRAMES);

  column_max = memset (new_lines (size), 0, size);
  survey->frames[frame] = (AfeSurveyFrame){ origin, column_max };
  survey->n_frames++;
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
    survey->frames[frame].lit_rows += line_max > survey->lit_threshold;
    if (keep && (frame > 0 || line_max > survey->lit_threshold))
      survey->row_numbers[row++] = y;
  }
  survey->n_rows = row;
}

static guint
count_detailed_columns (const AfeSurvey *survey)
{
  gsize step = survey->shape.step, size = afe_image_line_size (&survey->shape);
  g_autofree guint32 *sums = g_new0 (guint32, size);
  g_autofree float *columns = g_new (float, survey->shape.width);
  guint count = 0;

  for (guint row = 0; row < survey->n_rows; row++) {
    const guint8 *line = afe_survey_row (survey, 2, row);

    afe_pixels_add_steps (line, line + step, survey->detail_floor, sums, size - step);
  }
  afe_image_fold (&survey->shape, sums, columns);
  for (guint x = 0; x < survey->shape.width; x++)
    count += columns[x] >= COLUMN_DETAIL;
  return count;
}

void
afe_survey_compare (AfeSurvey *survey)
{
  gsize step = survey->shape.step, n = afe_image_line_size (&survey->shape) - step;
  double moved = 0, all = 1;

  for (guint row = 0; row < survey->n_rows; row++) {
    const guint8 *lines[] = { afe_survey_row (survey, 0, row), afe_survey_row (survey, 1, row),
                              afe_survey_row (survey, 2, row),
                              afe_survey_row (survey, 0, row) + step };
    double coarse = 0, fine = 0;

    for (guint i = 0; i < 3; i++) {
      coarse += afe_pixels_sum_steps (lines[i], lines[i] + step, survey->detail_floor, n) / 3.0;
      fine += afe_pixels_sum_steps (lines[i], lines[i + 1], survey->detail_floor, n);
    }
    survey->still[row] = fine <= MAX_STILL_RATIO * coarse + STILL_ALLOWANCE;
    moved += survey->still[row] ? 0 : coarse;
    all += coarse;
  }
  survey->moving = moved / all;
  survey->detailed_columns = count_detailed_columns (survey);
}

gboolean
afe_survey_is_detailed (const AfeSurvey *survey)
{
  return survey->detailed_columns >= MIN_DETAILED_COLUMNS;
}
