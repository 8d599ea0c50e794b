/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Tells, from a few lines' worth of pixels scattered over each picture, when the screen has changed
 * so much that it is worth a whole look. */

#pragma once

#include "pixels/pixels.h"
#include "tune/image.h"

/* So many sets of places are taken in turn. */
#define AFE_SAMPLED_BLOCKS_SETS 8

typedef enum {
  AFE_CHANGE_NONE,
  AFE_CHANGE_OTHER_DETAIL, /* With sharp edges. */
  AFE_CHANGE_MORE_DETAIL,  /* Likewise, and more than any picture before. */
  AFE_CHANGE_SOFT,         /* Samples lie between their neighbours, as they do on a transition. */
} AfeChange;

typedef struct {
  /*< private >*/
  guint8 floor[AFE_PIXELS_BLOCK];
  guint n_blocks, turn;
  guint32 sums[AFE_SAMPLED_BLOCKS_SETS][2], most_steps[AFE_SAMPLED_BLOCKS_SETS];
  gboolean sharp;
} AfeSampledBlocks;

/* Makes @image the one that later pictures, of the same shape, are compared with. */
void afe_sampled_blocks_learn (AfeSampledBlocks *self, const AfeImage *image);

AfeChange afe_sampled_blocks_compare (AfeSampledBlocks *self, const AfeImage *image);
