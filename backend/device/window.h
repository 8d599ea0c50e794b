/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Gets the grabber to store a region of the raster, and says what it really stores. */

#pragma once

#include "device/device.h"
#include "grabber/pixfmt.h"
#include "grabber/timings.h"
#include "plan/sampling.h"

typedef struct {
  /* The caller's. */
  AfeSync sync;
  AfeSampling sampling;
  const AfeFormat *format;
  gboolean within_line; /* The grabber has shown that it cannot store across the end of a line. */

  AfeRegion held; /* Its width is in samples. */
  AfeBufferFormat buffers;
  gboolean fixed;        /* The grabber put the window where it liked. */
  gboolean crosses_line; /* Each stored row runs on into the next line. */
} AfeWindow;

/* Room around a region. G_MAXINT reaches to the end of the line or the frame on that side. */
typedef struct {
  guint left, right; /* Samples. */
  guint top, bottom; /* Rows. */
} AfeMargins;

/* These need a grabber without buffers, and fail with AFE_ERROR_UNSUPPORTED if it refuses. A size
 * that can never suit a named mode is AFE_ERROR_SETTINGS. */

/* Asks for @samples, whose width is in samples, and accepts what comes close. */
gboolean afe_window_try (AfeWindow *self, AfeDevice *device, const AfeRegion *samples,
                         GError **error);

/* The same of a receiver, whatever the board file says: as much of the raster as it grants. */
gboolean afe_window_store_raster (AfeWindow *self, AfeDevice *device, const AfeRegion *samples,
                                  GError **error);

/* Asks for a window that holds @region and @margins, which together are never more than a line and
 * a frame. Both may begin before the HSYNC edge or cross the end of the line. If the grabber
 * refuses, this tries small margins, then none, then the nominal window of @standard. A receiver
 * stores its whole raster. Fails if what is stored has no room for the picture. */
gboolean afe_window_place (AfeWindow *self, AfeDevice *device, const AfeRegion *region,
                           const AfeMargins *margins, const AfeMode *standard, GError **error);

gboolean afe_window_place_standard (AfeWindow *self, AfeDevice *device, const AfeMode *standard,
                                    GError **error);

/* Asks for lines @stride bytes apart in the same window. */
gboolean afe_window_set_stride (AfeWindow *self, AfeDevice *device, gsize stride, GError **error);

gboolean afe_window_covers (const AfeWindow *self, const AfeRegion *region);

/* Moves, and if need be shrinks, @region into what is held. */
AfeRegion afe_window_confine (const AfeWindow *self, const AfeRegion *region);
