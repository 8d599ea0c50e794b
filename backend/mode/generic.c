/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "mode/generic.h"

#include <math.h>

#define MIN_LINES 64
#define MIN_LINE_RATE_HZ 5e3
#define MAX_LINE_RATE_HZ 400e3
#define MIN_SAMPLES 128
/* The longest line that every chip's divider can count. */
#define MAX_SAMPLES 4095

/* Television and VGA blank about twice the share of their lines that later monitors do. */
#define SLOW_LINE_RATE_HZ 33e3
#define SLOW_PICTURE_LINES 0.915
#define FAST_PICTURE_LINES 0.955

#define PICTURE_SHARE 0.78
#define USUAL_H_SYNC_SHARE 0.08
#define MAX_H_SYNC_SHARE 0.5
/* A longer HSYNC would leave too little of the line, and is taken to run into the picture. */
#define MAX_CLEAR_H_SYNC_SHARE 0.3
#define MIN_PORCHES_SHARE 0.08
#define USUAL_V_SYNC_LINES 3

/* Unlike CLAMP, this also tames a NaN. */
static double
limit (double value, double low, double high)
{
  return fmin (fmax (value, low), high);
}

static void
set_vertical (AfeMode *mode, const AfeSync *sync, double line_rate_hz)
{
  guint fields = afe_sync_fields (sync);
  double share = line_rate_hz < SLOW_LINE_RATE_HZ ? SLOW_PICTURE_LINES : FAST_PICTURE_LINES;

  mode->v_total = CLAMP (sync->lines, MIN_LINES, AFE_MODE_MAX_TOTAL) | (fields - 1);

  guint field_lines = mode->v_total / fields;
  guint v_sync = sync->v_sync_lines ?: USUAL_V_SYNC_LINES;

  /* A wide separated VSYNC is mostly equalising pulses. */
  if (afe_sync_is_combined (sync) && v_sync > 2 * USUAL_V_SYNC_LINES)
    v_sync = USUAL_V_SYNC_LINES;
  mode->v_sync = MIN (v_sync, field_lines / 4);

  guint picture = MIN ((guint) lround (field_lines * share), field_lines - mode->v_sync - 2) & ~1U;
  guint porches = field_lines - picture - mode->v_sync;

  mode->height = picture * fields;
  mode->v_back = porches - MAX (porches / 6, 1);
}

static void
set_horizontal (AfeMode *mode, const AfeSync *sync, double line_rate_hz, double max_clock_hz)
{
  gboolean known = sync->h_sync_share > 0 && sync->h_sync_share <= MAX_H_SYNC_SHARE;
  double sync_share = known ? sync->h_sync_share : USUAL_H_SYNC_SHARE;
  gboolean overlaps = sync_share > MAX_CLEAR_H_SYNC_SHARE && sync->source != AFE_SYNC_GREEN;
  double share = fmin (PICTURE_SHARE, overlaps ? 1 : 1 - sync_share - MIN_PORCHES_SHARE);
  double least = fmax (MIN_SAMPLES, ceil (AFE_MODE_MIN_CLOCK_HZ / line_rate_hz) + 1);
  double most = max_clock_hz > 0 ? limit (floor (max_clock_hz / line_rate_hz), least, MAX_SAMPLES)
                                 : MAX_SAMPLES;
  double wanted = 8 * round (mode->height * 4.0 / 3 / 8);

  mode->h_total = limit (8 * ceil (wanted / share / 8), least, most);
  mode->width = (guint) (mode->h_total * share + 1e-6) / 8 * 8;
  mode->h_sync = (guint) limit (round (mode->h_total * sync_share), 1, mode->h_total / 2);

  int porches = (int) afe_mode_h_front (mode);

  mode->h_back =
      overlaps ? porches - (int) (mode->h_total * MIN_PORCHES_SHARE / 4) : porches * 3 / 4;
}

AfeMode
afe_mode_generic (const AfeSync *sync, double max_clock_hz)
{
  double line_rate_hz = limit (sync->line_rate_hz, MIN_LINE_RATE_HZ, MAX_LINE_RATE_HZ);
  AfeMode mode = { .origin = AFE_MODE_GENERIC, .interlaced = sync->interlaced != FALSE };

  if (!afe_sync_is_combined (sync)) {
    mode.h_polarity = sync->h_polarity;
    mode.v_polarity = sync->v_polarity;
  }
  set_vertical (&mode, sync, line_rate_hz);
  set_horizontal (&mode, sync, line_rate_hz, max_clock_hz);
  mode.pixel_clock_hz = mode.h_total * line_rate_hz;
  afe_mode_set_default_name (&mode);
  g_strlcat (mode.name, "-generic", sizeof mode.name);
  return mode;
}
