/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tune/sampled-lines.h"

#include <complex.h>
#include <math.h>
#include <string.h>

#include "pixels/pixels.h"

#define NOISE_FLOOR 5
#define BRIGHT_SHARE 0.8
#define LIT_THRESHOLD 16
#define EDGE_SAMPLES 64
#define TALL_STEP 1000
#define LOUDEST 3 /* Times the mean column. */

void
afe_sampled_lines_clear (AfeSampledLines *lines)
{
  g_free (lines->line);
  g_free (lines->floor);
  g_free (lines->peaks);
  g_free (lines->sums);
  g_free (lines->steps);
  g_free (lines->splits);
  *lines = (AfeSampledLines){ 0 };
}

void
afe_sampled_lines_begin (AfeSampledLines *lines, const AfeImage *image, AfeSampledLinesDepth depth,
                         guint n_lines, guint turn)
{
  gsize size = afe_image_line_size (image);

  if (lines->shape.width != image->width || lines->shape.step != image->step) {
    afe_sampled_lines_clear (lines);
    lines->line = g_malloc (size);
    lines->floor = g_malloc (size);
    lines->peaks = g_malloc0 (size);
    lines->sums = g_new (guint32, 2 * size);
    lines->steps = g_new (float, image->width);
    lines->splits = g_new (float, image->width);
  }
  lines->shape = *image;
  /* The golden ratio spreads successive turns evenly between the lines of the first. */
  lines->progress = (AfeSampledLinesProgress){ depth, n_lines, fmod (0.5 + turn * 0.618034, 1) };
  lines->bright = lines->dark = 0;
  lines->sharp_columns = 0;
}

gboolean
afe_sampled_lines_is_under_way (const AfeSampledLines *lines)
{
  return lines->progress.done < lines->progress.n_lines;
}

void
afe_sampled_lines_read (AfeSampledLines *lines, const AfeImage *image)
{
  AfeSampledLinesProgress *progress = &lines->progress;
  guint i = progress->done, last = progress->n_lines - 1;
  double place = i == 0 ? 0 : i == last ? 1 : (i - 1 + progress->shift) / (last - 1);

  memcpy (lines->line, afe_image_line (image, lround (place * (image->height - 1))),
          afe_image_line_size (image));
  progress->has_line = TRUE;
}

static gboolean
is_lit (const AfeSampledLines *lines, gsize x)
{
  const AfeImage *shape = &lines->shape;

  for (guint c = 0; c < 3; c++) {
    if (shape->bytes[c] >= 0 &&
        lines->line[x * shape->step + shape->bytes[c]] > shape->black + LIT_THRESHOLD)
      return TRUE;
  }
  return FALSE;
}

static void
judge_side (AfeSampledLines *lines, AfeSides side, guint lit, guint count)
{
  if (lit > BRIGHT_SHARE * count)
    lines->bright |= side;
  if (lit == 0)
    lines->dark |= side;
}

static void
judge_line (AfeSampledLines *lines, AfeSides side)
{
  guint lit = 0;

  for (gsize i = 0; i < EDGE_SAMPLES; i++)
    lit += is_lit (lines, i * lines->shape.width / EDGE_SAMPLES);
  judge_side (lines, side, lit, EDGE_SAMPLES);
}

/* Most lines of a picture that is waiting for detail are black, and those cost little. */
static void
add_steps (AfeSampledLines *lines)
{
  static const guint8 floors[] = { NOISE_FLOOR, NOISE_FLOOR, NOISE_FLOOR };
  AfeSampledLinesProgress *progress = &lines->progress;
  gsize step = lines->shape.step, size = afe_image_line_size (&lines->shape);
  const guint8 *line = lines->line;

  if (progress->done == 0)
    afe_image_fill_floor (&lines->shape, floors, lines->floor);
  if (lines->shape.width <= 2 ||
      afe_pixels_scan (line, lines->floor, lines->peaks, size) <= LIT_THRESHOLD - NOISE_FLOOR)
    return;
  if (progress->depth == AFE_SAMPLED_LINES_DETAIL) {
    progress->steps += afe_pixels_sum_steps (line, line + step, lines->floor, size - step);
    return;
  }
  if (!progress->has_sums)
    memset (lines->sums, 0, 2 * size * sizeof *lines->sums);
  progress->has_sums = TRUE;
  afe_pixels_add_steps (line, line + step, lines->floor, lines->sums, size - step);
  afe_pixels_add_splits (line, line + step, line + 2 * step, lines->floor, lines->sums + size,
                         size - 2 * step);
}

static void
conclude (AfeSampledLines *lines)
{
  const AfeSampledLinesProgress *progress = &lines->progress;
  const AfeImage *shape = &lines->shape;
  double steps = progress->steps, splits = 0;

  judge_side (lines, AFE_SIDE_LEFT, progress->left, progress->n_lines);
  judge_side (lines, AFE_SIDE_MIDDLE, progress->middle, progress->n_lines);
  judge_side (lines, AFE_SIDE_RIGHT, progress->right, progress->n_lines);
  if (progress->has_sums) {
    afe_image_fold (shape, lines->sums, lines->steps);
    afe_image_fold (shape, lines->sums + afe_image_line_size (shape), lines->splits);
    for (guint x = 0; x < shape->width; x++) {
      steps += lines->steps[x];
      splits += lines->splits[x];
      lines->sharp_columns += lines->steps[x] >= TALL_STEP;
    }
    /* A few tall edges would drown the rhythm of a texture. */
    for (guint x = 0; x < shape->width; x++)
      lines->steps[x] = MIN (lines->steps[x], (float) (LOUDEST * steps / shape->width));
  }
  lines->detail = steps / (64 * 64);
  lines->softness = splits / (steps + 1);
}

gboolean
afe_sampled_lines_digest (AfeSampledLines *lines)
{
  AfeSampledLinesProgress *progress = &lines->progress;
  guint i = progress->done, width = lines->shape.width;

  if (!progress->has_line)
    return FALSE;
  progress->has_line = FALSE;
  if (progress->depth != AFE_SAMPLED_LINES_EDGES)
    add_steps (lines);
  progress->left += is_lit (lines, 0);
  progress->middle += is_lit (lines, width / 4 + width / 2 * i / progress->n_lines);
  progress->right += is_lit (lines, width - 1);
  if (i == 0 || i == progress->n_lines - 1)
    judge_line (lines, i == 0 ? AFE_SIDE_TOP : AFE_SIDE_BOTTOM);
  if (++progress->done < progress->n_lines)
    return FALSE;
  conclude (lines);
  return TRUE;
}

void
afe_sampled_lines_take (AfeSampledLines *lines, const AfeImage *image, guint n_lines, guint turn)
{
  afe_sampled_lines_begin (lines, image, AFE_SAMPLED_LINES_RHYTHM, n_lines, turn);
  do
    afe_sampled_lines_read (lines, image);
  while (!afe_sampled_lines_digest (lines));
}

double
afe_sampled_lines_beat (const AfeSampledLines *lines, gboolean of_splits, double cycles_per_pixel)
{
  const float *values = of_splits ? lines->splits : lines->steps;
  double omega = 2 * G_PI * cycles_per_pixel, twice_cosine = 2 * cos (omega);
  double last = 0, before_last = 0, sum = 1, squares = 0, by_chance;

  if (!lines->progress.has_sums)
    return 0;
  afe_pixels_resonate (values, lines->shape.width, &twice_cosine, &last, &before_last, 1);
  for (guint x = 0; x < lines->shape.width; x++) {
    sum += values[x];
    squares += (double) values[x] * values[x];
  }
  by_chance = sqrt (squares);
  return MAX (cabs (last - cexp (I * omega) * before_last) - 2 * by_chance, 0) / sum;
}
