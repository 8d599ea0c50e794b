/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* VESA's formulas for progressive timings. Each names its result as afe_mode_lookup() takes it,
 * and returns FALSE where the formula gives no valid timing. */

#pragma once

#include "mode/mode.h"

/* Both count the line in character cells. A width between two cells gets the timing of the larger,
 * and the rest as front porch. */
#define AFE_CELL_PIXELS 8

typedef gboolean (*AfeFormula) (guint width, guint height, double rate_hz, AfeMode *mode);

gboolean afe_cvt (guint width, guint height, double rate_hz, AfeMode *mode);
gboolean afe_cvt_reduced (guint width, guint height, double rate_hz, AfeMode *mode);
gboolean afe_gtf (guint width, guint height, double rate_hz, AfeMode *mode);

/* For the formulas themselves. */

/* Whether the request is within the range where their arithmetic holds. */
gboolean afe_formula_accepts (guint width, guint height, double rate_hz);

/* @width, rounded up to whole cells. */
guint afe_formula_cell_width (guint width);

/* The share of a line that is blanking, on the default curve that GTF and CVT have in common. */
double afe_formula_blanking_share (double line_period_us);

/* Names @mode and validates it. */
gboolean afe_formula_finish (AfeMode *mode, double rate_hz, const char *suffix);
