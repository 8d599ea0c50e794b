/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Agreeing on the buffers' format with the video node, and with the pads that lead to it. */

#pragma once

#include "grabber/grabber.h"

typedef struct {
  AfeLayout layout; /* Of one field, where they alternate. */
  AfeFields fields;
  gsize size;
} AfeBufferFormat;

/* Asks for frames of @layout, whose stride may be 0, and checks what the driver answers. */
gboolean afe_grabber_set_format (AfeGrabber *grabber, const AfeLayout *layout, AfeFields fields,
                                 AfeBufferFormat *got, GError **error);
