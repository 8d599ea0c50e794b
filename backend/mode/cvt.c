/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* VESA Coordinated Video Timings, with CRT blanking and with the first reduced blanking. */

#include "mode/formula.h"

#include <math.h>

#define CLOCK_STEP_HZ 250e3
#define V_FRONT_LINES 3
#define MIN_V_BACK_LINES 7 /* As V4L2 and edid-decode have it; the cvt program allows 6. */

#define MIN_SYNC_AND_BACK_US 550.0
#define MIN_BLANKING_SHARE 0.2
#define H_SYNC_PERCENT 8

#define REDUCED_MIN_V_BLANK_US 460.0
#define REDUCED_H_BLANK 160
#define REDUCED_H_SYNC 32

/* The width of VSYNC announces the picture's shape. */
static guint
v_sync_lines (guint width, guint height)
{
  static const struct {
    guint across, down, lines;
  } shapes[] = { { 4, 3, 4 }, { 16, 9, 5 }, { 16, 10, 6 }, { 5, 4, 7 }, { 15, 9, 7 } };

  for (guint i = 0; i < G_N_ELEMENTS (shapes); i++) {
    if (width * shapes[i].down == height * shapes[i].across)
      return shapes[i].lines;
  }
  return 10;
}

static double
step_down (double clock_hz)
{
  return floor (clock_hz / CLOCK_STEP_HZ) * CLOCK_STEP_HZ;
}

gboolean
afe_cvt (guint width, guint height, double rate_hz, AfeMode *mode)
{
  if (!afe_formula_accepts (width, height, rate_hz))
    return FALSE;

  guint cell_width = afe_formula_cell_width (width), v_sync = v_sync_lines (width, height);
  double period_us = (1e6 / rate_hz - MIN_SYNC_AND_BACK_US) / (height + V_FRONT_LINES);
  guint sync_and_back =
      MAX ((guint) (MIN_SYNC_AND_BACK_US / period_us) + 1, v_sync + MIN_V_BACK_LINES);
  double share = fmax (afe_formula_blanking_share (period_us), MIN_BLANKING_SHARE);
  guint h_back =
      (guint) (cell_width * share / (1 - share) / (2 * AFE_CELL_PIXELS) + 1e-9) * AFE_CELL_PIXELS;
  guint h_total = cell_width + 2 * h_back;

  *mode = (AfeMode){
    .origin = AFE_MODE_CVT,
    .pixel_clock_hz = step_down (h_total / period_us * 1e6),
    .width = width,
    .h_sync = h_total * H_SYNC_PERCENT / 100 / AFE_CELL_PIXELS * AFE_CELL_PIXELS,
    .h_back = (int) h_back,
    .h_total = h_total,
    .height = height,
    .v_total = height + V_FRONT_LINES + sync_and_back,
    .v_sync = v_sync,
    .v_back = sync_and_back - v_sync,
    .h_polarity = AFE_POLARITY_NEGATIVE,
    .v_polarity = AFE_POLARITY_POSITIVE,
  };
  return afe_formula_finish (mode, rate_hz, "-cvt");
}

gboolean
afe_cvt_reduced (guint width, guint height, double rate_hz, AfeMode *mode)
{
  if (!afe_formula_accepts (width, height, rate_hz))
    return FALSE;

  guint h_total = afe_formula_cell_width (width) + REDUCED_H_BLANK;
  guint v_sync = v_sync_lines (width, height);
  double period_us = (1e6 / rate_hz - REDUCED_MIN_V_BLANK_US) / height;
  guint v_blank = MAX ((guint) (REDUCED_MIN_V_BLANK_US / period_us) + 1,
                       V_FRONT_LINES + v_sync + MIN_V_BACK_LINES);

  *mode = (AfeMode){
    .origin = AFE_MODE_CVT,
    .pixel_clock_hz = step_down (rate_hz * (height + v_blank) * h_total),
    .width = width,
    .h_sync = REDUCED_H_SYNC,
    .h_back = REDUCED_H_BLANK / 2,
    .h_total = h_total,
    .height = height,
    .v_total = height + v_blank,
    .v_sync = v_sync,
    .v_back = v_blank - V_FRONT_LINES - v_sync,
    .h_polarity = AFE_POLARITY_POSITIVE,
    .v_polarity = AFE_POLARITY_NEGATIVE,
  };
  return afe_formula_finish (mode, rate_hz, "-cvt-rb");
}
