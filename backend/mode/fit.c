/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "mode/fit.h"

#include "common/text.h"

#include <math.h>
#include <stdlib.h>

#define MAX_RATE_OFF 0.01
#define MAX_LINES_OFF 4
#define MAX_V_SYNC_OFF 1
/* A source whose clock is 15 % off the table often keeps the table's pixels of sync. */
#define MAX_H_SYNC_OFF 0.25

/* Rate and HSYNC each cost 1 at their limit. */
#define LINE_COST 0.5
#define V_SYNC_COST 0.5
#define POLARITY_COST 1.0
/* A coarse count lets a rate fit from well beyond its limit. */
#define MAX_RATE_COST 2.0

/* Machines of one kind differ by this much among themselves. */
#define SAME_SYNC_RATE 0.006
#define SAME_SYNC_H_SYNC 0.15
#define SAME_SYNC_LINES 1

static double
beyond (double off, double resolution)
{
  return copysign (fdim (fabs (off), resolution), off);
}

static double
rate_off (const AfeSync *sync, const AfeMode *mode)
{
  double own = sync->line_rate_hz / afe_mode_line_rate_hz (mode) - 1;
  double other = sync->line_rate_hz / afe_mode_ntsc_line_rate_hz (mode) - 1;

  return fabs (other) < fabs (own) ? other : own;
}

static void
compare_v_sync (AfeFit *fit, const AfeSync *sync, const AfeMode *mode)
{
  guint blanking = (mode->v_total - mode->height) / (mode->interlaced ? 2 : 1);

  if (sync->v_sync_lines == 0)
    return;
  fit->v_sync_off = (int) MIN (sync->v_sync_lines, G_MAXINT16) - (int) mode->v_sync;
  fit->v_sync_widened =
      afe_sync_is_combined (sync) && fit->v_sync_off > 0 && sync->v_sync_lines <= blanking + 1;
}

AfeFit
afe_fit (const AfeSync *sync, const AfeMode *mode)
{
  double share = mode->h_sync / mode->h_total, raw_rate_off = rate_off (sync, mode);

  /* Half a count is rounding, and free. The limit allows a whole one. */
  AfeFit fit = {
    .rate_off = beyond (raw_rate_off, sync->rate_resolution / 2),
    .lines_off = (int) MIN (sync->lines, G_MAXINT16) - (int) mode->v_total,
    .wrong_scan = !sync->interlaced != !mode->interlaced,
  };

  if (sync->h_sync_share > 0)
    fit.h_sync_off = beyond (sync->h_sync_share - share, sync->rate_resolution) / share;
  compare_v_sync (&fit, sync, mode);
  if (!afe_sync_is_combined (sync))
    fit.wrong_polarities = afe_polarities_conflict (sync->h_polarity, mode->h_polarity) +
                           afe_polarities_conflict (sync->v_polarity, mode->v_polarity);

  fit.fits = !fit.wrong_scan &&
             fabs (raw_rate_off) <= MAX_RATE_OFF + sync->rate_resolution + 1e-9 &&
             abs (fit.lines_off) <= MAX_LINES_OFF && fabs (fit.h_sync_off) <= MAX_H_SYNC_OFF &&
             (fit.v_sync_widened || abs (fit.v_sync_off) <= MAX_V_SYNC_OFF);
  fit.cost = fmin (fabs (fit.rate_off) / MAX_RATE_OFF, MAX_RATE_COST) +
             fabs (fit.h_sync_off) / MAX_H_SYNC_OFF + abs (fit.lines_off) * LINE_COST +
             (fit.v_sync_off ? V_SYNC_COST : 0) + fit.wrong_polarities * POLARITY_COST;
  return fit;
}

gboolean
afe_fit_is_exact (const AfeFit *fit, double rate_tolerance, double h_sync_tolerance)
{
  return fit->fits && !fit->lines_off && (!fit->v_sync_off || fit->v_sync_widened) &&
         !fit->wrong_polarities && fabs (fit->rate_off) <= rate_tolerance &&
         fabs (fit->h_sync_off) <= h_sync_tolerance;
}

gboolean
afe_fit_is_as_good (const AfeFit *fit, const AfeFit *best)
{
  return fit->wrong_polarities <= best->wrong_polarities &&
         (!fit->v_sync_off || best->v_sync_off) &&
         abs (fit->lines_off) <= abs (best->lines_off) + SAME_SYNC_LINES &&
         fabs (fit->rate_off) <= fabs (best->rate_off) + SAME_SYNC_RATE &&
         fabs (fit->h_sync_off) <= fabs (best->h_sync_off) + SAME_SYNC_H_SYNC;
}

static void
describe_figure (GString *text, const char *what, double off, guint decimals, const char *unit)
{
  if (fabs (off) < 0.5 * pow (10, -(int) decimals))
    return;
  g_string_append_printf (text, "%s%s %s", text->len ? ", " : "", what, off > 0 ? "+" : "");
  afe_text_append_double (text, off, decimals);
  g_string_append (text, unit);
}

void
afe_fit_describe (const AfeFit *fit, GString *text)
{
  g_autoptr (GString) faults = g_string_new (fit->wrong_scan ? "other interlace" : NULL);

  describe_figure (faults, "line rate", fit->rate_off * 100, 2, " %");
  describe_figure (faults, "line count", fit->lines_off, 0, "");
  describe_figure (faults, "HSYNC width", fit->h_sync_off * 100, 0, " %");
  describe_figure (faults, "VSYNC lines", fit->v_sync_off, 0,
                   fit->v_sync_widened ? " (a sync separator widens it)" : "");
  if (fit->wrong_polarities)
    g_string_append_printf (faults, "%s%s", faults->len ? ", " : "",
                            fit->wrong_polarities == 1 ? "one polarity differs"
                                                       : "both polarities differ");
  if (faults->len)
    g_string_append_printf (text, "%s: %s", fit->fits ? "fits" : "does not fit", faults->str);
  else
    g_string_append (text, "fits exactly");
}
