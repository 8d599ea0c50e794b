/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "mode/sync.h"

#include <math.h>

/* A slicer's threshold moves the edges of HSYNC a little from one measurement to the next. */
#define H_SYNC_TOLERANCE 0.03

#define NTSC_LINE_RATE_HZ (4.5e6 / 286)
#define PAL_LINE_RATE_HZ 15625.0

/* A field that is short by no more than this is only a console's. */
#define FIELD_TOLERANCE_LINES 5
/* Macrovision's pulses lie in the vertical blanking, within this share of a field from VSYNC. */
#define MACROVISION_REACH 0.1

const char *
afe_sync_source_name (AfeSyncSource source)
{
  static const char *const names[] = {
    [AFE_SYNC_AUTO] = "auto",
    [AFE_SYNC_SEPARATE] = "separate",
    [AFE_SYNC_COMPOSITE] = "composite",
    [AFE_SYNC_GREEN] = "green",
  };

  return names[source];
}

gboolean
afe_sync_is_combined (const AfeSync *sync)
{
  return sync->source == AFE_SYNC_COMPOSITE || sync->source == AFE_SYNC_GREEN;
}

AfeSync
afe_sync_from_mode (const AfeMode *mode, AfeSyncSource source)
{
  AfeSync sync = {
    .source = source,
    .line_rate_hz = afe_mode_line_rate_hz (mode),
    .lines = mode->v_total,
    .h_sync_share = mode->h_sync / mode->h_total,
    .v_sync_lines = mode->v_sync,
    .interlaced = mode->interlaced,
  };

  if (!afe_sync_is_combined (&sync)) {
    sync.h_polarity = mode->h_polarity;
    sync.v_polarity = mode->v_polarity;
  }
  return sync;
}

gboolean
afe_polarities_conflict (AfePolarity a, AfePolarity b)
{
  return a != AFE_POLARITY_UNKNOWN && b != AFE_POLARITY_UNKNOWN && a != b;
}

gboolean
afe_sync_equal (const AfeSync *a, const AfeSync *b, double rate_tolerance)
{
  /* The slack keeps rounding from refusing a difference of exactly one count. */
  double count = fmax (a->rate_resolution, b->rate_resolution) * 1.001;
  double share = fmax (a->h_sync_share, b->h_sync_share);
  gboolean combined = afe_sync_is_combined (a);

  if (a->source != b->source || a->lines != b->lines || !a->interlaced != !b->interlaced)
    return FALSE;
  if (!(fabs (a->line_rate_hz - b->line_rate_hz) <=
        fmax (a->line_rate_hz, b->line_rate_hz) * (count + rate_tolerance)))
    return FALSE;
  if (a->h_sync_share > 0 && b->h_sync_share > 0 &&
      fabs (a->h_sync_share - b->h_sync_share) > 2 * count + share * H_SYNC_TOLERANCE)
    return FALSE;

  /* A separated VSYNC may be a half line long, and then counts as either neighbour. */
  if (a->v_sync_lines && b->v_sync_lines &&
      fabs ((double) a->v_sync_lines - b->v_sync_lines) > (combined ? 1 : 0))
    return FALSE;
  return combined || !(afe_polarities_conflict (a->h_polarity, b->h_polarity) ||
                       afe_polarities_conflict (a->v_polarity, b->v_polarity));
}

guint
afe_sync_early_half_lines (const AfeSync *sync, const AfeMode *mode)
{
  if (!afe_sync_is_combined (sync) || sync->v_sync_lines < mode->v_sync + 2)
    return 0;

  guint extra = sync->v_sync_lines - mode->v_sync;

  /* Five equalising pulses, five broad ones and five more: 7.5 lines. */
  if (mode->interlaced && mode->v_total == 625 &&
      (sync->v_sync_lines == 7 || sync->v_sync_lines == 8))
    return 5;

  /* These have no equalising pulses as a rule. Macrovision widens their VSYNC, but at its end. */
  if (mode->television && !mode->interlaced && afe_mode_line_rate_hz (mode) >= 31e3 && extra != 6 &&
      extra != 2 * mode->v_sync)
    return 0;
  return 2 * MIN (extra / 2, MAX (3, mode->v_sync));
}

gboolean
afe_sync_has_second_vsync (const AfeSync *sync)
{
  /* Many computer modes have line rates near those of progressive television. */
  static const struct {
    double line_rate_hz, rate_tolerance, field_lines;
  } systems[] = {
    { NTSC_LINE_RATE_HZ, 0.01, 262.5 },
    { PAL_LINE_RATE_HZ, 0.01, 312.5 },
    { 2 * NTSC_LINE_RATE_HZ, 0.003, 525 },
    { 2 * PAL_LINE_RATE_HZ, 0.003, 625 },
  };
  double counted = sync->interlaced ? sync->lines / 2.0 : sync->lines;

  for (guint i = 0; sync->source == AFE_SYNC_GREEN && i < G_N_ELEMENTS (systems); i++) {
    double whole = systems[i].field_lines, reach = whole * MACROVISION_REACH;

    if (fabs (sync->line_rate_hz / systems[i].line_rate_hz - 1) > systems[i].rate_tolerance)
      continue;
    /* A grabber counts the short interval or the long one, or takes the two for a frame. */
    if (counted <= reach || (counted >= whole - reach && counted < whole - FIELD_TOLERANCE_LINES) ||
        (sync->interlaced && fabs (sync->lines - whole) <= FIELD_TOLERANCE_LINES))
      return TRUE;
  }
  return FALSE;
}

char *
afe_sync_describe (const AfeSync *sync)
{
  char line_rate[G_ASCII_DTOSTR_BUF_SIZE], field_rate[G_ASCII_DTOSTR_BUF_SIZE];
  double fields = afe_sync_fields (sync);

  g_ascii_formatd (line_rate, sizeof line_rate, "%.2f", sync->line_rate_hz / 1e3);
  g_ascii_formatd (field_rate, sizeof field_rate, "%.2f",
                   sync->lines ? fields * sync->line_rate_hz / sync->lines : 0);
  return g_strdup_printf ("%s kHz, %u lines%s, %s Hz", line_rate, sync->lines,
                          sync->interlaced ? " interlaced" : "", field_rate);
}
