/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* VESA Generalized Timing Formula, on its default curve. */

#include "mode/formula.h"

#include <math.h>

#define V_FRONT_LINES 1
#define V_SYNC_LINES 3
#define MIN_SYNC_AND_BACK_US 550.0
#define H_SYNC_SHARE 0.08

static guint
nearest_cell (double pixels)
{
  return (guint) round (pixels / AFE_CELL_PIXELS) * AFE_CELL_PIXELS;
}

gboolean
afe_gtf (guint width, guint height, double rate_hz, AfeMode *mode)
{
  if (!afe_formula_accepts (width, height, rate_hz))
    return FALSE;

  double estimate_us = (1e6 / rate_hz - MIN_SYNC_AND_BACK_US) / (height + V_FRONT_LINES);
  guint sync_and_back = (guint) round (MIN_SYNC_AND_BACK_US / estimate_us);
  guint v_total = height + V_FRONT_LINES + sync_and_back;
  double share = afe_formula_blanking_share (1e6 / (rate_hz * v_total));

  if (share <= 0 || sync_and_back < V_SYNC_LINES)
    return FALSE;

  guint cell_width = afe_formula_cell_width (width);
  guint h_back = nearest_cell (cell_width * share / (1 - share) / 2);
  guint h_total = cell_width + 2 * h_back;

  *mode = (AfeMode){
    .origin = AFE_MODE_GTF,
    .pixel_clock_hz = rate_hz * v_total * h_total,
    .width = width,
    .h_sync = nearest_cell (h_total * H_SYNC_SHARE),
    .h_back = (int) h_back,
    .h_total = h_total,
    .height = height,
    .v_total = v_total,
    .v_sync = V_SYNC_LINES,
    .v_back = sync_and_back - V_SYNC_LINES,
    .h_polarity = AFE_POLARITY_NEGATIVE,
    .v_polarity = AFE_POLARITY_POSITIVE,
  };
  return afe_formula_finish (mode, rate_hz, "-gtf");
}
