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

void
afe_glance_clear (AfeGlance *glance)
{
  g_free (glance->line);
  g_free (glance->floor);
  g_free (glance->sums);
  g_free (glance->steps);
  g_free (glance->splits);
  *glance = (AfeGlance){ 0 };
}

static void
prepare (AfeGlance *glance, const AfeImage *image)
{
  static const guint8 floors[] = { NOISE_FLOOR, NOISE_FLOOR, NOISE_FLOOR };
  gsize size = afe_image_line_size (image);

  if (glance->shape.width != image->width || glance->shape.step != image->step) {
    afe_glance_clear (glance);
    glance->line = g_malloc (size);
    glance->floor = g_malloc (size);
    glance->sums = g_new (guint32, 2 * size);
    glance->steps = g_new (float, image->width);
    glance->splits = g_new (float, image->width);
  }
  glance->shape = *image;
  afe_image_fill_floor (image, floors, glance->floor);
  memset (glance->sums, 0, 2 * size * sizeof *glance->sums);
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

void
afe_glance_take (AfeGlance *glance, const AfeImage *image, guint n_lines, guint turn)
{
  gsize step = image->step, size = afe_image_line_size (image);
  /* The golden ratio spreads successive turns evenly between the lines of the first. */
  double shift = fmod (0.5 + turn * 0.618034, 1), steps = 0, splits = 0;
  guint left = 0, middle = 0, right = 0;

  prepare (glance, image);
  glance->bright = glance->dark = 0;
  for (guint i = 0; i < n_lines; i++) {
    double place = i == 0 ? 0 : i == n_lines - 1 ? 1 : (i - 1 + shift) / (n_lines - 2);
    const guint8 *line =
        memcpy (glance->line, afe_image_line (image, lround (place * (image->height - 1))), size);

    if (image->width > 2) {
      afe_pixels_add_steps (line, line + step, glance->floor, glance->sums, size - step);
      afe_pixels_add_splits (line, line + step, line + 2 * step, glance->floor, glance->sums + size,
                             size - 2 * step);
    }
    left += is_lit (glance, 0);
    middle += is_lit (glance, image->width / 4 + image->width / 2 * i / n_lines);
    right += is_lit (glance, image->width - 1);
    if (i == 0 || i == n_lines - 1)
      judge_line (glance, i == 0 ? AFE_SIDE_TOP : AFE_SIDE_BOTTOM);
  }
  judge_side (glance, AFE_SIDE_LEFT, left, n_lines);
  judge_side (glance, AFE_SIDE_MIDDLE, middle, n_lines);
  judge_side (glance, AFE_SIDE_RIGHT, right, n_lines);

  afe_image_fold (image, glance->sums, glance->steps);
  afe_image_fold (image, glance->sums + size, glance->splits);
  for (guint x = 0; x < image->width; x++) {
    steps += glance->steps[x];
    splits += glance->splits[x];
  }
  glance->detail = steps / (64 * 64);
  glance->softness = splits / (steps + 1);
}

double
afe_glance_beat (const AfeGlance *glance, gboolean of_splits, double cycles_per_pixel)
{
  const float *values = of_splits ? glance->splits : glance->steps;
  double omega = 2 * G_PI * cycles_per_pixel, twice_cosine = 2 * cos (omega);
  double last = 0, before_last = 0, sum = 1, squares = 0, by_chance;

  afe_pixels_resonate (values, glance->shape.width, &twice_cosine, &last, &before_last, 1);
  for (guint x = 0; x < glance->shape.width; x++) {
    sum += values[x];
    squares += (double) values[x] * values[x];
  }
  by_chance = sqrt (squares);
  return MAX (cabs (last - cexp (I * omega) * before_last) - 2 * by_chance, 0) / sum;
}
