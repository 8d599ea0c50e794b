/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A captured frame against the source's own picture. */

#pragma once

#include "capture/capture.h"

typedef struct {
  gboolean h_edges_show, v_edges_show; /* In the source's picture. */
  gboolean h_exact, v_exact;           /* The same size, and in the same place. */
  gboolean whole;                      /* Nothing that is lit is cut off. */
  double rms_codes;                    /* Of what is lit, once laid on top of the source's. */
} Likeness;

/* @truth is packed RGB of @mode's size. */
Likeness compare_frame (const AfeFrame *frame, const guint8 *truth, const AfeMode *mode);
