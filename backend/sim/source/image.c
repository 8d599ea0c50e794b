/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "sim/source/image.h"

#include <png.h>

#include "common/error.h"

static gboolean
refuse (png_image *png, const char *origin, GError **error)
{
  afe_fail (error, AFE_ERROR_SETTINGS, "Cannot read the image %s: %s. Give an intact PNG file.",
            origin, png->message);
  png_image_free (png);
  return FALSE;
}

static void
drop_alpha (AfeSimCanvas *image)
{
  for (gsize i = 0; i < (gsize) image->width * image->height; i++) {
    guint32 rgba = be32toh (image->pixels[i]);
    guint alpha = rgba & 0xff;

    image->pixels[i] = afe_sim_pixel (afe_sim_blend (0x000000, rgba >> 8, alpha + alpha / 128));
  }
}

gboolean
afe_sim_image_decode (const void *data, gsize length, const char *origin, AfeSimCanvas *image,
                      GError **error)
{
  png_image png = { .version = PNG_IMAGE_VERSION };

  if (length == 0)
    return afe_fail (error, AFE_ERROR_SETTINGS, "The image %s is empty. Give a PNG file.", origin);
  if (!png_image_begin_read_from_memory (&png, data, length))
    return refuse (&png, origin, error);
  if (png.width > AFE_SIM_MAX_SIZE || png.height > AFE_SIM_MAX_SIZE) {
    afe_fail (error, AFE_ERROR_SETTINGS,
              "The image %s is %ux%u; the limit is %dx%d. Scale it down.", origin, png.width,
              png.height, AFE_SIM_MAX_SIZE, AFE_SIM_MAX_SIZE);
    png_image_free (&png);
    return FALSE;
  }

  png.format = PNG_FORMAT_RGBA;
  png.flags |= PNG_IMAGE_FLAG_16BIT_sRGB;
  afe_sim_canvas_init (image, png.width, png.height);
  if (!png_image_finish_read (&png, NULL, image->pixels, 0, NULL)) {
    afe_sim_canvas_clear (image);
    return refuse (&png, origin, error);
  }
  drop_alpha (image);
  return TRUE;
}

gboolean
afe_sim_image_load (const char *path, AfeSimCanvas *image, GError **error)
{
  g_autoptr (GMappedFile) file = NULL;
  g_autoptr (GError) cause = NULL;

  /* Opening a pipe would wait for its writer. */
  if (!g_file_test (path, G_FILE_TEST_IS_REGULAR))
    return afe_fail (error, AFE_ERROR_NOT_FOUND, "No such image file: %s. Check image.", path);
  file = g_mapped_file_new (path, FALSE, &cause);
  if (!file)
    return afe_fail (error, AFE_ERROR_SETTINGS, "%s. Check image.", cause->message);
  return afe_sim_image_decode (g_mapped_file_get_contents (file), g_mapped_file_get_length (file),
                               path, image, error);
}

void
afe_sim_image_draw (const AfeSimCanvas *image, AfeSimCanvas *canvas)
{
  for (int y = 0; y < canvas->height; y++) {
    gsize nearest_y = (2 * y + 1) * image->height / (2 * canvas->height);
    const guint32 *from = image->pixels + nearest_y * image->width;
    guint32 *row = afe_sim_canvas_row (canvas, y);

    for (int x = 0; x < canvas->width; x++)
      row[x] = from[(2 * x + 1) * image->width / (2 * canvas->width)];
  }
}
