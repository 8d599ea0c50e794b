/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The codes of a picture's black and white. */

#pragma once

#include "tune/stats.h"

typedef struct {
  double black[3], white[3];
} AfeRange;

/* Looks at the kept lines of the first frame in @stats, from column @left to before @right. Black
 * is that of the blanking unless the picture has one a little above it. Returns FALSE if no
 * colour is the brightest in every channel, as white is. */
gboolean afe_levels_find (const AfeStats *stats, guint left, guint right, AfeRange *range);
