/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A captured picture, as the algorithms see it. */

#pragma once

#include <glib.h>

typedef struct {
  const guint8 *data;
  gsize stride;
  guint width, height;
  guint step;     /* Bytes per pixel. */
  gint8 bytes[3]; /* Within a pixel, of each channel; -1 for one that is not to be looked at. */
  guint8 black;   /* The code that black should have. */
} AfeImage;

static inline const guint8 *
afe_image_line (const AfeImage *image, guint y)
{
  return image->data + y * image->stride;
}

static inline gsize
afe_image_line_size (const AfeImage *image)
{
  return (gsize) image->width * image->step;
}

/* Fills a line of floors for the pixel loops: @levels for the channels, 255 for other bytes. */
void afe_image_fill_floor (const AfeImage *image, const guint8 levels[3], guint8 *floor);

/* Adds up the bytes of each pixel in a line of @sums. */
void afe_image_fold (const AfeImage *image, const guint32 *sums, float *per_pixel);
