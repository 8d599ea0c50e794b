/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Builds each line's pulses from its two halves, which is how the standards count. */

#include "waveform.h"

/* SMPTE 274 at 1080i60, in lines, counted from the start of the negative lobe. */
#define TRILEVEL_BROAD_FROM (176 / 2200.0)
#define TRILEVEL_BROAD_TO (1056 / 2200.0)

static int
equalizing_halves (const Timing *timing)
{
  return timing->kind == SYNC_EQUALIZED ? timing->v_sync_halves : 0;
}

int
waveform_vsync_halves (const Timing *timing)
{
  return timing->v_sync_halves + (timing->separated ? 2 * equalizing_halves (timing) : 0);
}

/* Half lines since the start of the field. */
static int
in_field (const Timing *timing, int half)
{
  int halves = timing->interlaced ? timing->v_total : 2 * timing->v_total;

  return (half % halves + halves) % halves;
}

/* Half lines since the first equalizing pulse, or the first broad one if there is none. */
static int
in_interval (const Timing *timing, int half)
{
  return in_field (timing, half + (timing->separated ? 0 : equalizing_halves (timing)));
}

static int
interval_halves (const Timing *timing)
{
  return timing->v_sync_halves + 2 * equalizing_halves (timing);
}

static gboolean
has_false_pulses (const Timing *timing, int half)
{
  int after = in_interval (timing, half) - interval_halves (timing);

  return half % 2 == 0 && after >= 0 && after < 2 * timing->false_lines;
}

gboolean
waveform_is_irregular (const Timing *timing, int half)
{
  return timing->kind != SYNC_SEPARATE &&
         (in_interval (timing, half) < interval_halves (timing) || has_false_pulses (timing, half));
}

/* Pulses that touch become one. */
static void
add (Pulses *pulses, double from, double to)
{
  if (pulses->count == 0 || pulses->at[pulses->count - 1].to < from)
    pulses->at[pulses->count++].from = from;
  pulses->at[pulses->count - 1].to = to;
}

static void
add_broad_half (const Timing *timing, gboolean first, Pulses *hsync)
{
  double start = first ? 0 : 0.5, end = start + 0.5;
  double width = (double) timing->h_sync / timing->h_total;
  gboolean twice = timing->interlaced || timing->kind == SYNC_EQUALIZED;

  if (timing->kind == SYNC_OR) {
    add (hsync, start, end);
  } else if (timing->kind == SYNC_XOR) {
    add (hsync, first ? width : start, end);
  } else if (timing->kind != SYNC_TRILEVEL) {
    add (hsync, start, twice || !first ? end - width : end);
  } else if (twice || first) {
    add (hsync, start, start + width);
    add (hsync, start + TRILEVEL_BROAD_FROM, twice ? start + TRILEVEL_BROAD_TO : end);
  } else {
    add (hsync, start, start + TRILEVEL_BROAD_TO);
  }
}

static void
add_hsync_half (const Timing *timing, int half, Pulses *hsync)
{
  double start = half % 2 * 0.5, width = (double) timing->h_sync / timing->h_total;
  int broad = in_interval (timing, half) - equalizing_halves (timing);

  if (timing->kind == SYNC_SEPARATE || in_interval (timing, half) >= interval_halves (timing)) {
    if (half % 2 == 0)
      add (hsync, 0, width);
    for (int i = 0; i < 4 && has_false_pulses (timing, half); i++)
      add (hsync, 0.14 + 0.1 * i, 0.14 + 0.1 * i + width / 2);
  } else if (broad < 0 || broad >= timing->v_sync_halves) {
    add (hsync, start, start + width / 2);
  } else {
    add_broad_half (timing, half % 2 == 0, hsync);
  }
}

/* The VSYNC pin during @half, which a delay may move into the line that starts with @first_half. */
static void
add_vsync_half (const Timing *timing, int half, int first_half, Pulses *vsync)
{
  int at = in_field (timing, half), halves = waveform_vsync_halves (timing);
  double from = (half - first_half) * 0.5 + timing->v_delay, to = from + 0.5;

  if (at == 0 && timing->v_jitter > 0)
    from += g_test_rand_double_range (0, timing->v_jitter);
  if (at < halves && to > 0 && from < 1)
    add (vsync, MAX (from, 0), MIN (to, 1));
}

void
waveform_line (const Timing *timing, int line, Pulses *hsync, Pulses *vsync)
{
  hsync->count = vsync->count = 0;
  add_hsync_half (timing, 2 * line, hsync);
  add_hsync_half (timing, 2 * line + 1, hsync);
  if (timing->kind == SYNC_SEPARATE || timing->separated)
    for (int half = 2 * line - 2; half < 2 * line + 4; half++)
      add_vsync_half (timing, half, 2 * line, vsync);
}
