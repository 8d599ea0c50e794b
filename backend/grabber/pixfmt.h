/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Agreeing on the buffers' format. */

#pragma once

#include "grabber/grabber.h"

typedef struct {
  AfeLayout layout; /* Of one field, where they alternate. */
  AfeFields fields;
  gsize size;
} AfeBufferFormat;

/* Asks for frames of @wish, whose stride may be 0, and checks what the driver answers. */
gboolean afe_grabber_set_format (AfeGrabber *grabber, const AfeLayout *wish, AfeFields fields,
                                 AfeBufferFormat *got, GError **error);
