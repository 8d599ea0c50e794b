/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tune/glance.h"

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
afe_glance_clear (AfeGlance *glance)
{
  g_free (glance->line);
  g_free (glance->floor);
  g_free (glance->peaks);
  g_free (glance->sums);
  g_free (glance->steps);
  g_free (glance->splits);
  *glance = (AfeGlance){ 0 };
}

void
afe_glance_begin (AfeGlance *glance, const AfeImage *image, AfeGlanceDepth depth, guint n_lines,
                  guint turn)
{
  gsize size = afe_image_line_size (image);

  if (glance->shape.width != image->width || glance->shape.step != image->step) {
    afe_glance_clear (glance);
    glance->line = g_malloc (size);
    glance->floor = g_malloc (size);
    glance->peaks = g_malloc0 (size);
    glance->sums = g_new (guint32, 2 * size);
    glance->steps = g_new (float, image->width);
    glance->splits = g_new (float, image->width);
  }
  glance->shape = *image;
  /* The golden ratio spreads successive turns evenly between the lines of the first. */
  glance->progress = (AfeGlanceProgress){ depth, n_lines, fmod (0.5 + turn * 0.618034, 1) };
  glance->bright = glance->dark = 0;
  glance->sharp_columns = 0;
}

gboolean
afe_glance_is_under_way (const AfeGlance *glance)
{
  return glance->progress.done < glance->progress.n_lines;
}

void
afe_glance_read (AfeGlance *glance, const AfeImage *image)
{
  AfeGlanceProgress *progress = &glance->progress;
  guint i = progress->done, last = progress->n_lines - 1;
  double place = i == 0 ? 0 : i == last ? 1 : (i - 1 + progress->shift) / (last - 1);

  memcpy (glance->line, afe_image_line (image, lround (place * (image->height - 1))),
          afe_image_line_size (image));
  progress->has_line = TRUE;
}

static gboolean
is_lit (const AfeGlance *glance, gsize x)
{
  const AfeImage *shape = &glance->shape;

  for (guint c = 0; c < 3; c++) {
    if (shape->bytes[c] >= 0 &&
        glance->line[x * shape->step + shape->bytes[c]] > shape->black + LIT_THRESHOLD)
      return TRUE;
  }
  return FALSE;
}

static void
judge_side (AfeGlance *glance, AfeSides side, guint lit, guint count)
{
  if (lit > BRIGHT_SHARE * count)
    glance->bright |= side;
  if (lit == 0)
    glance->dark |= side;
}

static void
judge_line (AfeGlance *glance, AfeSides side)
{
  guint lit = 0;

  for (gsize i = 0; i < EDGE_SAMPLES; i++)
    lit += is_lit (glance, i * glance->shape.width / EDGE_SAMPLES);
  judge_side (glance, side, lit, EDGE_SAMPLES);
}

/* Most lines of a picture that is waiting for detail are black, and those cost little. */
static void
add_steps (AfeGlance *glance)
{
  static const guint8 floors[] = { NOISE_FLOOR, NOISE_FLOOR, NOISE_FLOOR };
  AfeGlanceProgress *progress = &glance->progress;
  gsize step = glance->shape.step, size = afe_image_line_size (&glance->shape);
  const guint8 *line = glance->line;

  if (progress->done == 0)
    afe_image_fill_floor (&glance->shape, floors, glance->floor);
  if (glance->shape.width <= 2 ||
      afe_pixels_scan (line, glance->floor, glance->peaks, size) <= LIT_THRESHOLD - NOISE_FLOOR)
    return;
  if (progress->depth == AFE_GLANCE_DETAIL) {
    progress->steps += afe_pixels_sum_steps (line, line + step, glance->floor, size - step);
    return;
  }
  if (!progress->has_sums)
    memset (glance->sums, 0, 2 * size * sizeof *glance->sums);
  progress->has_sums = TRUE;
  afe_pixels_add_steps (line, line + step, glance->floor, glance->sums, size - step);
  afe_pixels_add_splits (line, line + step, line + 2 * step, glance->floor, glance->sums + size,
                         size - 2 * step);
}

static void
conclude (AfeGlance *glance)
{
  const AfeGlanceProgress *progress = &glance->progress;
  const AfeImage *shape = &glance->shape;
  double steps = progress->steps, splits = 0;

  judge_side (glance, AFE_SIDE_LEFT, progress->left, progress->n_lines);
  judge_side (glance, AFE_SIDE_MIDDLE, progress->middle, progress->n_lines);
  judge_side (glance, AFE_SIDE_RIGHT, progress->right, progress->n_lines);
  if (progress->has_sums) {
    afe_image_fold (shape, glance->sums, glance->steps);
    afe_image_fold (shape, glance->sums + afe_image_line_size (shape), glance->splits);
    for (guint x = 0; x < shape->width; x++) {
      steps += glance->steps[x];
      splits += glance->splits[x];
      glance->sharp_columns += glance->steps[x] >= TALL_STEP;
    }
    /* A few tall edges would drown the rhythm of a texture. */
    for (guint x = 0; x < shape->width; x++)
      glance->steps[x] = MIN (glance->steps[x], (float) (LOUDEST * steps / shape->width));
  }
  glance->detail = steps / (64 * 64);
  glance->softness = splits / (steps + 1);
}

gboolean
afe_glance_digest (AfeGlance *glance)
{
  AfeGlanceProgress *progress = &glance->progress;
  guint i = progress->done, width = glance->shape.width;

  if (!progress->has_line)
    return FALSE;
  progress->has_line = FALSE;
  if (progress->depth != AFE_GLANCE_EDGES)
    add_steps (glance);
  progress->left += is_lit (glance, 0);
  progress->middle += is_lit (glance, width / 4 + width / 2 * i / progress->n_lines);
  progress->right += is_lit (glance, width - 1);
  if (i == 0 || i == progress->n_lines - 1)
    judge_line (glance, i == 0 ? AFE_SIDE_TOP : AFE_SIDE_BOTTOM);
  if (++progress->done < progress->n_lines)
    return FALSE;
  conclude (glance);
  return TRUE;
}

void
afe_glance_take (AfeGlance *glance, const AfeImage *image, guint n_lines, guint turn)
{
  afe_glance_begin (glance, image, AFE_GLANCE_RHYTHM, n_lines, turn);
  do
    afe_glance_read (glance, image);
  while (!afe_glance_digest (glance));
}

double
afe_glance_beat (const AfeGlance *glance, gboolean of_splits, double cycles_per_pixel)
{
  const float *values = of_splits ? glance->splits : glance->steps;
  double omega = 2 * G_PI * cycles_per_pixel, twice_cosine = 2 * cos (omega);
  double last = 0, before_last = 0, sum = 1, squares = 0, by_chance;

  if (!glance->progress.has_sums)
    return 0;
  afe_pixels_resonate (values, glance->shape.width, &twice_cosine, &last, &before_last, 1);
  for (guint x = 0; x < glance->shape.width; x++) {
    sum += values[x];
    squares += (double) values[x] * values[x];
  }
  by_chance = sqrt (squares);
  return MAX (cabs (last - cexp (I * omega) * before_last) - 2 * by_chance, 0) / sum;
}
