/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tune/sampled-blocks.h"

#define MAX_LINES 4
#define MAX_BLOCKS 40
#define NOISE_FLOOR 5

/* A sum has changed if it differs by this factor, and by more than one faint edge. */
#define CHANGE 1.4
#define FAINT_EDGE 24
#define STEPS_PER_SPLIT 100

/* Of 2³², the steps of a sequence that covers the plane evenly (from the plastic number). */
#define ACROSS 3242174889U
#define DOWN 2447445414U

enum {
  STEPS,
  SPLITS
};

static void
read_set (const AfeSampledBlocks *self, const AfeImage *image, guint set, guint32 sums[2])
{
  guint block = AFE_PIXELS_BLOCK / image->step, last = image->width - block - 2;
  guint32 first = set * self->n_blocks, x = first * ACROSS, y = first * DOWN;

  sums[STEPS] = sums[SPLITS] = 0;
  for (guint i = 0; i < self->n_blocks; i++, x += ACROSS, y += DOWN) {
    /* The ends of the line get their full share, since text begins there. */
    int column = (int) ((guint64) x * (last + 2 * block) >> 32) - (int) block;

    afe_pixels_sum_edges (afe_image_line (image, (guint64) y * image->height >> 32) +
                              (gsize) CLAMP (column, 0, (int) last) * image->step,
                          image->step, self->floor, sums);
  }
}

static gboolean
is_sharp (const guint32 sums[2])
{
  return sums[SPLITS] <= FAINT_EDGE + sums[STEPS] / STEPS_PER_SPLIT;
}

static gboolean
exceeds (guint32 a, guint32 b)
{
  return a > CHANGE * b + FAINT_EDGE;
}

void
afe_sampled_blocks_learn (AfeSampledBlocks *self, const AfeImage *image)
{
  static const guint8 floors[] = { NOISE_FLOOR, NOISE_FLOOR, NOISE_FLOOR };
  gsize size = afe_image_line_size (image), block_size = AFE_PIXELS_BLOCK + 2 * image->step;
  AfeImage block = *image;

  block.width = AFE_PIXELS_BLOCK / image->step;
  afe_image_fill_floor (&block, floors, self->floor);
  self->n_blocks = size < block_size ? 0 : MIN (MAX_LINES * size / block_size, MAX_BLOCKS);
  self->sharp = TRUE;
  for (guint set = 0; set < AFE_SAMPLED_BLOCKS_SETS; set++) {
    read_set (self, image, set, self->sums[set]);
    self->sharp &= is_sharp (self->sums[set]);
    self->most_steps[set] = MAX (self->most_steps[set], self->sums[set][STEPS]);
  }
}

/* While the picture is sharp, a soft edge is news wherever it is. Every other picture is then read
 * in new places, so that even the smallest is met in the end. */
AfeChange
afe_sampled_blocks_compare (AfeSampledBlocks *self, const AfeImage *image)
{
  guint turn = ++self->turn, set = (self->sharp ? turn / 2 : turn) % AFE_SAMPLED_BLOCKS_SETS;
  gboolean roams = self->sharp && turn % 2;
  const guint32 *before = self->sums[set];
  guint32 sums[2];

  read_set (self, image, roams ? AFE_SAMPLED_BLOCKS_SETS + turn / 2 : set, sums);
  if (!is_sharp (sums) &&
      (self->sharp || exceeds (sums[SPLITS], before[SPLITS]) ||
       exceeds (before[SPLITS], sums[SPLITS]) || exceeds (sums[STEPS], before[STEPS]) ||
       exceeds (before[STEPS], sums[STEPS])))
    return AFE_CHANGE_SOFT;
  if (roams)
    return AFE_CHANGE_NONE;
  if (exceeds (sums[STEPS], self->most_steps[set]))
    return AFE_CHANGE_MORE_DETAIL;
  return exceeds (before[STEPS], sums[STEPS]) || exceeds (sums[STEPS], before[STEPS])
             ? AFE_CHANGE_OTHER_DETAIL
             : AFE_CHANGE_NONE;
}
