/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "cli/snapshot.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>

#include "common/error.h"

#if AFE_HAS_PNG

#include <png.h>

/* The codes of the red, green and blue wires. In 4:2:2 a pair of pixels has Cb and then Cr. */
static void
read_wires (const AfeFrame *frame, guint x, guint y, guint8 wires[3])
{
  const AfeLayout *layout = &frame->layout;
  const AfeFormat *format = layout->format;
  const guint8 *line = frame->slot->data + y * layout->stride, *chroma;

  for (guint c = 0; c < 3; c++) {
    if (format->bytes[c] >= 0)
      wires[c] = line[layout->offset[0] + x * format->step + format->bytes[c]];
  }
  if (!format->chroma_422)
    return;
  chroma =
      line + (format->n_planes > 1 ? layout->offset[1] : layout->offset[0] + !format->bytes[1]);
  wires[2] = chroma[(x & ~1U) * format->step];
  wires[0] = chroma[MIN (x | 1, layout->width - 1) * format->step];
}

static void
convert_to_rgb (guint8 pixel[3], gboolean hdtv)
{
  double kr = hdtv ? 0.2126 : 0.299, kb = hdtv ? 0.0722 : 0.114;
  double luma = (pixel[1] - 16) / 219.0;
  double red = luma + 2 * (1 - kr) * (pixel[0] - 128) / 224;
  double blue = luma + 2 * (1 - kb) * (pixel[2] - 128) / 224;
  const double rgb[] = { red, (luma - kr * red - kb * blue) / (1 - kr - kb), blue };

  for (guint c = 0; c < 3; c++)
    pixel[c] = (guint8) lround (255 * CLAMP (rgb[c], 0, 1));
}

static guint8 *
read_rgb (const AfeFrame *frame)
{
  const AfeLayout *layout = &frame->layout;
  guint8 *rgb = g_malloc0_n (layout->height, (gsize) layout->width * 3), *pixel = rgb;

  for (guint y = 0; y < layout->height; y++) {
    for (guint x = 0; x < layout->width; x++, pixel += 3) {
      read_wires (frame, x, y, pixel);
      if (layout->format->ypbpr)
        convert_to_rgb (pixel, frame->video.hdtv);
    }
  }
  return rgb;
}

gboolean
afe_snapshot_save (const AfeFrame *frame, const char *path, GError **error)
{
  g_autofree guint8 *rgb = read_rgb (frame);
  png_image image = {
    .version = PNG_IMAGE_VERSION,
    .width = frame->layout.width,
    .height = frame->layout.height,
    .format = PNG_FORMAT_RGB,
  };
  FILE *file = fopen (path, "wbe");
  gboolean written = file && png_image_write_to_stdio (&image, file, FALSE, rgb, 0, NULL);
  int failure = errno;

  if (file && fclose (file) != 0 && written) {
    written = FALSE;
    failure = errno;
  }
  return written || afe_fail (error, AFE_ERROR_IO, "Cannot write %s: %s. Give --png another path.",
                              path, g_strerror (failure));
}

#else

gboolean
afe_snapshot_save (const AfeFrame *frame, const char *path, GError **error)
{
  return afe_fail (error, AFE_ERROR_SETTINGS,
                   "Cannot write %s: this build has no libpng. Use afesrc and pngenc, or build "
                   "again with -Dvirtual-board=enabled.",
                   path);
}

#endif
