/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The source's pulses with their jitter, and samples that tell their own line and place. */

#include "afe.h"

#include <math.h>

#define PIPELINE_SAMPLES 7
#define HSOUT_CLOCKS 4

static double
line_start_ns (const Afe *afe, int line)
{
  return afe->origin_ns + line * afe->line_ns;
}

/* An X980xx locks to HSYNC's trailing edge, unless it is told otherwise. */
static double
sample_0_ns (const Afe *afe, int line)
{
  int delay = PIPELINE_SAMPLES + (afe->model->separator ? 0 : afe->timing.h_sync);

  return line_start_ns (afe, line) + delay * afe->timing.sample_ns;
}

void
afe_plug (Afe *afe, const Timing *timing, double time_ns)
{
  double lines_in = g_test_rand_double_range (0, timing->v_total);

  *afe = (Afe){
    .model = afe->model,
    .timing = *timing,
    .line_ns = timing->h_total * timing->sample_ns,
    .picture = g_test_rand_int (),
    .divider = timing->h_total,
    .sync_line = -1,
    .sample_line = (int) lines_in,
  };
  afe->timing.separated = timing->kind != SYNC_SEPARATE && !afe->model->separator;
  if (timing->kind != SYNC_SEPARATE)
    afe->timing.v_positive = TRUE;
  afe->origin_ns = time_ns - lines_in * afe->line_ns;
  afe->next_edge_ns = sample_0_ns (afe, afe->sample_line + 1);
}

static gboolean
is_active (const Pulses *pulses, double at)
{
  for (int i = 0; i < pulses->count; i++)
    if (at >= pulses->at[i].from && at < pulses->at[i].to)
      return TRUE;
  return FALSE;
}

static void
begin_sync_line (Afe *afe, int line)
{
  gboolean was_active = afe->hsync.count > 0 && afe->hsync.at[afe->hsync.count - 1].to >= 1;
  double jitter = afe->timing.jitter_ns / afe->line_ns;

  afe->sync_line = line;
  waveform_line (&afe->timing, line, &afe->hsync, &afe->vsync);
  for (int i = 0; i < afe->hsync.count; i++) {
    if (afe->hsync.at[i].from > 0 || !was_active)
      afe->hsync.at[i].from += jitter * g_test_rand_double ();
    afe->hsync.at[i].to += jitter * g_test_rand_double ();
  }
  for (int half = 0; half < 2; half++)
    afe->irregular[half] = waveform_is_irregular (&afe->timing, 2 * line + half);
}

void
afe_drive_sync (Afe *afe, Pins *pins, double time_ns)
{
  double lines = (time_ns - afe->origin_ns) / afe->line_ns, at = lines - (int) lines;

  if ((int) lines != afe->sync_line)
    begin_sync_line (afe, (int) lines);
  if (!afe->hsync_stuck)
    pins->hsync = is_active (&afe->hsync, at) == afe->timing.h_positive;
  if (!afe->vsync_stuck)
    pins->vsync = is_active (&afe->vsync, at) == afe->timing.v_positive;

  afe->coasted += pins->coast;
  afe->not_coasted += !pins->coast && afe->irregular[at >= 0.5];
}

guint32
afe_sample (const Afe *afe, int line, int x)
{
  guint32 hash = (line + x / afe->divider) * 0x10001u + x % afe->divider + afe->picture;

  hash *= 0x9e3779b1u;
  hash ^= hash >> 15;
  return hash * 0x85ebca6bu >> 8;
}

/* The FMS9874A may give no HSOUT while it coasts. Without the grabber's COAST, VSYNC does that. */
static gboolean
hides_hsout (const Afe *afe, const Pins *pins)
{
  if (!afe->model->separator || !afe->model->hsout_rising)
    return FALSE;
  if (afe->model->coast)
    return pins->coast;
  return afe->timing.v_delay == 0 && !afe->vsync_stuck && is_active (&afe->vsync, 0.25);
}

static void
begin_sample_line (Afe *afe, const Pins *pins)
{
  afe->sample_line++;
  afe->clock = 0;
  afe->clocks = afe->divider / afe->model->samples - afe->clocks_short;
  afe->has_hsout = !afe->drop_hsout && !hides_hsout (afe, pins);
  afe->clocks_short = 0;
  afe->drop_hsout = FALSE;
}

void
afe_clock (Afe *afe, Pins *pins)
{
  const Model *model = afe->model;

  if (afe->clock == afe->clocks)
    begin_sample_line (afe, pins);

  pins->hsout = (afe->has_hsout && afe->clock < HSOUT_CLOCKS) == model->hsout_rising;
  pins->red = pins->green = pins->blue = 0;
  for (int i = 0; i < model->samples && !afe->black; i++) {
    guint32 sample = afe_sample (afe, afe->sample_line, afe->clock * model->samples + i);

    pins->red |= (sample >> 16) << 8 * i;
    pins->green |= (sample >> 8 & 0xff) << 8 * i;
    pins->blue |= (sample & 0xff) << 8 * i;
  }
  if (!afe->clock_stopped)
    model->sample_edge (pins, afe->next_edge_ns);

  afe->clock++;
  afe->next_edge_ns = sample_0_ns (afe, afe->sample_line) + afe->line_ns * afe->clock / afe->clocks;
}
