/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Watches the raster around a picture for anything lit. Each frame gives a few lines' worth of
 * pixels, and most of them come from close to the picture, where a cut shows first. */

#pragma once

#include "pixels/pixels.h"
#include "tune/box.h"
#include "tune/stats.h"

#define AFE_MARGIN_ZONES 8

typedef struct {
  AfeBox box;
  guint period; /* One row in this many is read. */
  guint phase, phase_step;
  guint limit; /* Above black. */
} AfeMarginZone;

typedef struct {
  /*< private >*/
  AfeBox inner;
  AfeMarginZone zones[AFE_MARGIN_ZONES];
  guint8 black[AFE_PIXELS_COLUMN];
} AfeMargin;

/* Watches @outer less @inner, in frames like @image. Whatever is lit there in @image is put up
 * with from now on. @stats are those of @image. */
void afe_margin_aim (AfeMargin *self, const AfeImage *image, const AfeStats *stats, AfeBox outer,
                     AfeBox inner);

gboolean afe_margin_is_lit (AfeMargin *self, const AfeImage *image);
