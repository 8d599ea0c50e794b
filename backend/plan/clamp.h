/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Where on the line the chip is to take its black from. */

#pragma once

#include "chip/model.h"
#include "mode/mode.h"

typedef struct {
  const AfeFamily *family;
  const AfeMode *mode;
  guint divider;
  gboolean tri_level, sync_on_green;
  gboolean wary;       /* The porches are only a guess. */
  gboolean for_levels; /* They are to be measured. */
  gboolean trimmed;    /* Black is measured and trimmed, and not left to the chip's loop. */
} AfeClampNeeds;

typedef struct {
  guint start, width; /* Samples, from the trailing edge of HSYNC. */
  guint black_width;  /* Black samples from that start, for the chip's loop; 0 if it has no room. */
} AfeClamp;

AfeClamp afe_clamp_place (const AfeClampNeeds *needs);

/* Whether the chip has a black-level loop, and a porch has room for it. */
gboolean afe_clamp_has_loop (const AfeClampNeeds *needs);
