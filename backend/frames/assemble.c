/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "frames/assemble.h"

#include <string.h>

#include "pixels/pixels.h"

gboolean
afe_parts_are_picture (const AfeParts *parts)
{
  return parts->kind == AFE_PARTS_WHOLE && parts->factor == 1 && !parts->starts_on_v;
}

static const guint8 *
sample_at (const AfeParts *parts, guint plane, guint x, guint row)
{
  guint part = parts->kind == AFE_PARTS_FIELDS  ? row % 2
               : parts->kind == AFE_PARTS_LANES ? x % 2
                                                : 0;
  const AfeLayout *layout = &parts->layouts[part];

  row /= parts->kind == AFE_PARTS_FIELDS ? 2 : 1;
  x /= parts->kind == AFE_PARTS_LANES ? 2 : 1;
  return parts->data[part] + layout->offset[plane] + row * layout->stride +
         (gsize) x * layout->format->step;
}

/* Each pair of pixels takes its chroma from its first sample and the one after that. */
static void
gather_pairs (const AfeParts *parts, const AfeFormat *format, guint8 *out, const guint8 *in,
              guint width)
{
  gsize step = format->step, chroma = format->n_planes == 1 ? 1 - format->bytes[1] : 0;
  gsize places[4] = { 0, 1, parts->factor * step, parts->factor * step + 1 };

  places[chroma] = chroma + (parts->starts_on_v ? step : 0);
  places[chroma + step] = chroma + (parts->starts_on_v ? 0 : step);
  afe_pixels_gather (out, in, places, 2 * step, 2 * step * parts->factor, width / 2);
}

static void
assemble_line (const AfeParts *parts, guint plane, guint row, guint8 *out, const AfeLayout *layout)
{
  const AfeFormat *format = layout->format;
  const guint8 *in = sample_at (parts, plane, parts->x, row);
  gboolean lanes = parts->kind == AFE_PARTS_LANES;
  guint factor = lanes ? parts->factor / 2 : parts->factor;
  gboolean has_chroma = format->chroma_422 && plane == format->n_planes - 1;

  if (has_chroma && (factor > 1 || parts->starts_on_v))
    gather_pairs (parts, format, out, in, layout->width);
  else if (factor == 0)
    afe_pixels_interleave (out, in, sample_at (parts, plane, parts->x + 1, row), format->step,
                           layout->width);
  else if (factor > 1)
    afe_pixels_decimate (out, in, format->step, factor, layout->width);
  else
    memcpy (out, in, (gsize) layout->width * format->step);
}

void
afe_assemble (const AfeParts *parts, guint8 *data, const AfeLayout *layout)
{
  for (guint plane = 0; plane < layout->format->n_planes; plane++) {
    for (guint y = 0; y < layout->height; y++)
      assemble_line (parts, plane, parts->row + y,
                     data + layout->offset[plane] + y * layout->stride, layout);
  }
}
