/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Fuzzes the virtual source's reader of PNG files. */

#include "target.h"

#include "sim/source/image.h"

#define SIGNATURE_BYTES 8
#define CHUNK_FRAME_BYTES 12 /* Length, type and checksum. */

static guint32
checksum (const guint8 *bytes, gsize length)
{
  guint32 crc = G_MAXUINT32;

  for (gsize i = 0; i < length; i++) {
    crc ^= bytes[i];
    for (guint bit = 0; bit < 8; bit++)
      crc = crc >> 1 ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc;
}

/* Otherwise libpng would refuse nearly every mutation at once. */
static void
mend_checksums (guint8 *png, gsize size)
{
  for (gsize at = SIGNATURE_BYTES; at + CHUNK_FRAME_BYTES <= size;) {
    guint32 word;

    memcpy (&word, png + at, sizeof word);
    gsize length = GUINT32_FROM_BE (word);
    if (length > size - at - CHUNK_FRAME_BYTES)
      return;
    word = g_htonl (checksum (png + at + 4, length + 4));
    at += length + CHUNK_FRAME_BYTES;
    memcpy (png + at - sizeof word, &word, sizeof word);
  }
}

int
LLVMFuzzerTestOneInput (const uint8_t *data, size_t size)
{
  g_autofree guint8 *png = g_memdup2 (data, size);
  g_autoptr (GError) error = NULL;
  AfeSimCanvas image, canvas;

  mend_checksums (png, size);
  gboolean accepted = afe_sim_image_decode (png, size, ORIGIN, &image, &error);
  check_outcome (accepted, error);
  if (!accepted)
    return 0;

  g_assert_true (image.width > 0 && image.width <= AFE_SIM_MAX_SIZE);
  g_assert_true (image.height > 0 && image.height <= AFE_SIM_MAX_SIZE);
  afe_sim_canvas_init (&canvas, 37, 23);
  afe_sim_image_draw (&image, &canvas);
  afe_sim_canvas_clear (&canvas);
  afe_sim_canvas_clear (&image);
  return 0;
}
