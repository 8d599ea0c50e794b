/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A captured frame against the source's own picture. */

#pragma once

#include "capture/capture.h"

typedef struct {
  gboolean h_edges_show, v_edges_show; /* In the source's picture. */
  gboolean h_exact, v_exact;           /* The same size, and in the same place. */
  gboolean whole;                      /* Nothing that is lit is cut off. */
  double rms_codes;                    /* Of what is lit, once laid on top of the source's. */
  guint worst_codes;
} Likeness;

typedef enum {
  GRADE_EXACT,
  GRADE_INTACT, /* Whole and sharp, but shifted or padded with black. */
  GRADE_DAMAGED,
  N_GRADES,
} Grade;

/* @truth is packed RGB of @mode's size. */
Likeness compare_frame (const AfeFrame *frame, const guint8 *truth, const AfeMode *mode);

/* For a source with up to 0.7 codes of noise. */
Grade compare_grade (const Likeness *likeness);
const char *compare_grade_name (Grade grade);

/* For sorting figures. */
int compare_doubles (gconstpointer a, gconstpointer b);
