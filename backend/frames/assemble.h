/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Puts a picture together from what the grabber stored, where it cannot be used as it lies. */

#pragma once

#include "grabber/format.h"

typedef enum {
  AFE_PARTS_WHOLE,
  AFE_PARTS_FIELDS, /* The even rows, and the odd ones. */
  AFE_PARTS_LANES,  /* The even samples, and the odd ones. */
} AfePartsKind;

typedef struct {
  AfePartsKind kind;
  const guint8 *data[2];
  AfeLayout layouts[2];

  guint x, row; /* Of the picture's first pixel, as if the parts were one. */
  guint factor;
  gboolean starts_on_v; /* That pixel's sample carries V, not U. */
} AfeParts;

/* Whether cropping is enough. */
gboolean afe_parts_are_picture (const AfeParts *parts);

void afe_assemble (const AfeParts *parts, guint8 *data, const AfeLayout *layout);
