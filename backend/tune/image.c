/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tune/image.h"

#include <string.h>

void
afe_image_fill_floor (const AfeImage *image, const guint8 levels[3], guint8 *floor)
{
  gsize size = afe_image_line_size (image);

  memset (floor, 0xff, image->step);
  for (guint c = 0; c < 3; c++) {
    if (image->bytes[c] >= 0)
      floor[image->bytes[c]] = levels[c];
  }
  for (gsize done = image->step; done < size; done *= 2)
    memcpy (floor + done, floor, MIN (done, size - done));
}

void
afe_image_fold (const AfeImage *image, const guint32 *sums, float *per_pixel)
{
  for (guint x = 0; x < image->width; x++) {
    guint32 sum = 0;

    for (guint byte = 0; byte < image->step; byte++)
      sum += *sums++;
    per_pixel[x] = (float) sum;
  }
}
