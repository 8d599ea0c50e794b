/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Gets the grabber to store a region of the raster, and says what it really stores. */

#pragma once

#include "capture/rig.h"
#include "capture/sampling.h"
#include "grabber/pixfmt.h"
#include "grabber/timings.h"

typedef struct {
  /* The caller's. */
  AfeSync sync;
  AfeSampling sampling;
  const AfeFormat *format;

  AfeRegion held; /* Its width is in samples. */
  AfeBufferFormat buffers;
  gboolean fixed; /* The grabber put the window where it liked. */
} AfeFraming;

/* These need a grabber without buffers, and fail with AFE_ERROR_UNSUPPORTED if it refuses. */

/* Asks for @samples, whose width is in samples, and accepts what comes close. */
gboolean afe_framing_try (AfeFraming *self, AfeRig *rig, const AfeRegion *samples, GError **error);

/* Asks for a window that holds @region and, if there is room, @margin samples on each side. Falls
 * back on the nominal window of @standard. */
gboolean afe_framing_place (AfeFraming *self, AfeRig *rig, const AfeRegion *region, guint margin,
                            const AfeMode *standard, GError **error);

gboolean afe_framing_place_standard (AfeFraming *self, AfeRig *rig, const AfeMode *standard,
                                     GError **error);

/* Asks for lines @stride bytes apart in the same window. */
gboolean afe_framing_set_stride (AfeFraming *self, AfeRig *rig, gsize stride, GError **error);

gboolean afe_framing_covers (const AfeFraming *self, const AfeRegion *region);

/* Moves, and if need be shrinks, @region into what is held. */
AfeRegion afe_framing_confine (const AfeFraming *self, const AfeRegion *region);
