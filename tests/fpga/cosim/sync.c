/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Sync pulses, half a line at a time: BT.470 and BT.1700 for the vertical interval of bi-level
 * sync, and SMPTE 274 for tri-level sync, of which a slicer passes only what lies below blanking.
 * A line starts at the leading edge of its pulse. */

#include "sync.h"

#include <math.h>

/* In widths of a lobe, from its leading edge. */
#define TRILEVEL_BROAD_START 4
#define SPIKE_EVERY_HALF_LINES 397

static void
add_pulse (Sync *sync, double from_ns, double to_ns)
{
  sync->edges_ns[sync->n_edges++] = from_ns;
  sync->edges_ns[sync->n_edges++] = to_ns;
}

/* @in_field counts half lines from VSYNC. A pulse may go on into the next half. */
static void
plan_pulses (Sync *sync, guint in_field, gboolean starts_line)
{
  const AfeSimSource *source = sync->source;
  const AfeMode *mode = &source->mode;
  double half_ns = source->line_ns / 2, width_ns = source->line_ns * mode->h_sync / mode->h_total;
  guint equalizing = 2 * source->keys.equalizing_lines, broad = 2 * mode->v_sync;
  gboolean twice_a_line = mode->interlaced || equalizing > 0;
  gboolean begins = starts_line || twice_a_line, ends = !starts_line || twice_a_line;
  double broad_end_ns = ends && source->keys.serrations ? half_ns - width_ns : half_ns;

  if (source->keys.sync == AFE_SIM_SYNC_SEPARATE || in_field >= 2 * equalizing + broad) {
    if (starts_line)
      add_pulse (sync, 0, width_ns);
  } else if (in_field < equalizing || in_field >= equalizing + broad) {
    add_pulse (sync, 0, width_ns / 2);
  } else if (source->keys.sync == AFE_SIM_SYNC_TRILEVEL && begins) {
    add_pulse (sync, 0, width_ns);
    add_pulse (sync, MIN (TRILEVEL_BROAD_START * width_ns, half_ns / 2), broad_end_ns);
  } else {
    add_pulse (sync, 0, broad_end_ns);
  }

  if (sync->kind.unstable && sync->n_edges == 0 && sync->half_line % SPIKE_EVERY_HALF_LINES == 0)
    add_pulse (sync, 0, width_ns);
}

static gboolean
in_vsync (const Sync *sync, guint in_field)
{
  guint line = in_field / 2;

  return line < afe_sim_source_vsync_lines (sync->source) ||
         (sync->kind.second_vsync &&
          line == (guint) afe_sim_source_second_vsync_line (sync->source));
}

static double
half_line_start_ns (const Sync *sync, gint64 half_line)
{
  return (double) sync->source->origin_ns + (double) half_line * sync->source->line_ns / 2;
}

static void
begin_half_line (Sync *sync, gint64 half_line)
{
  const AfeMode *mode = &sync->source->mode;
  gint64 per_frame = 2 * (gint64) mode->v_total;
  guint in_frame = (half_line % per_frame + per_frame) % per_frame;
  guint in_field = mode->interlaced ? in_frame % mode->v_total : in_frame;

  sync->half_line = half_line;
  sync->n_edges = sync->edge = 0;
  if (sync->kind.has_hsync)
    plan_pulses (sync, in_field, in_frame % 2 == 0);
  sync->vsync = sync->has_vsync_pin && in_vsync (sync, in_field) == sync->kind.v_positive;
}

/* Takes all the edges up to @offset_ns into the half line, and finds the next. */
static void
pass_edges (Sync *sync, double offset_ns)
{
  double half_ns = sync->source->line_ns / 2;

  while (sync->edge < sync->n_edges && sync->edges_ns[sync->edge] <= offset_ns)
    sync->edge++;
  sync->hsync = sync->kind.has_hsync && (gboolean) (sync->edge % 2) == sync->kind.h_positive;
  if (sync->edge < sync->n_edges && sync->edges_ns[sync->edge] < half_ns) {
    sync->next_ns = half_line_start_ns (sync, sync->half_line) + sync->edges_ns[sync->edge];
  } else {
    sync->n_edges = 0;
    sync->next_ns = half_line_start_ns (sync, sync->half_line + 1);
  }
}

void
sync_step (Sync *sync)
{
  if (sync->n_edges > 0) {
    pass_edges (sync, sync->edges_ns[sync->edge]);
  } else {
    begin_half_line (sync, sync->half_line + 1);
    pass_edges (sync, 0);
  }
}

void
sync_start (Sync *sync, const AfeSimView *view, gboolean separated, double time_ns)
{
  const AfeSimSource *source = view->source;

  *sync = (Sync){ .next_ns = INFINITY, .source = source, .kind = view->samplers[0].sync };
  if (!source)
    return;
  sync->has_vsync_pin =
      sync->kind.has_vsync && (separated || source->keys.sync == AFE_SIM_SYNC_SEPARATE);
  begin_half_line (sync,
                   (gint64) floor ((time_ns - (double) source->origin_ns) * 2 / source->line_ns));
  pass_edges (sync, time_ns - half_line_start_ns (sync, sync->half_line));
}
