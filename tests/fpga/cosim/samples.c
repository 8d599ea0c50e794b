/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Lines of samples. HSOUT begins a little after the edge that the PLL locks to. A line starts with
 * its sample 0: at HSOUT's leading edge on the FMS9874A, and at its trailing edge on the X980xx. */

#include "samples.h"

#include <math.h>

#define HSOUT_SAMPLES 16
#define PIPELINE_NS 100
#define MIN_SAMPLES (2 * HSOUT_SAMPLES)
#define MAX_SAMPLES 16384
#define NO_FRAME G_MININT64

typedef struct {
  gint64 frame;
  guint field, line;
} Place;

void
samples_init (Samples *samples, guint per_clock, gboolean external_coast)
{
  *samples = (Samples){
    .next_ns = INFINITY,
    .per_clock = per_clock,
    .external_coast = external_coast,
    .renderer = afe_sim_renderer_new (),
    .frame = g_byte_array_new (),
  };
}

static double
divider (const Samples *samples)
{
  return CLAMP (samples->view->samplers[0].loop.divider, MIN_SAMPLES, MAX_SAMPLES);
}

static double
line_start_ns (const Samples *samples, gint64 line)
{
  const AfeSimSource *source = samples->view->source;
  double lock_edge =
      samples->view->samplers[0].loop.trailing_edge * source->mode.h_sync / source->mode.h_total;
  double hsout = samples->external_coast ? 0 : HSOUT_SAMPLES / divider (samples);

  return (double) source->origin_ns + ((double) line + lock_edge + hsout) * source->line_ns +
         PIPELINE_NS;
}

void
samples_follow (Samples *samples, const AfeSimView *view, gboolean restart, double time_ns)
{
  const AfeSimSampler *sampler = &view->samplers[0];

  samples->view = view;
  samples->rendered_frame = NO_FRAME;
  if (!sampler->loop.running || !sampler->framed || view->options.faults.no_clock) {
    samples->next_ns = INFINITY;
  } else if (restart || isinf (samples->next_ns)) {
    samples->line = (gint64) floor ((time_ns - line_start_ns (samples, 0)) / view->source->line_ns);
    samples->next_ns = line_start_ns (samples, samples->line + 1);
    samples->clock = samples->n_clocks = 0;
  }
}

/* The PLL is thrown unless it coasts from the first line of the vertical interval until its
 * pulses are regular again. */
static void
watch_coast (Samples *samples, guint line_in_field, gboolean coast)
{
  const AfeSimSource *source = samples->view->source;
  guint interval = afe_sim_source_vsync_lines (source);
  double bend_pixels;

  if (line_in_field == 0) {
    samples->coasted_before = coast;
    samples->coasted_after = 0;
  } else if (line_in_field < interval) {
    samples->coasted_before &= coast;
  } else if (line_in_field == interval + samples->coasted_after && coast) {
    samples->coasted_after++;
  } else {
    bend_pixels = afe_sim_bend_pixels (source, samples->coasted_before, samples->coasted_after);
    if (bend_pixels != samples->bend_pixels)
      samples->rendered_frame = NO_FRAME;
    samples->bend_pixels = bend_pixels;
  }
}

/* A picture may run on over the next VSYNC, so a rendered field begins with its picture. */
static int
lines_above_picture (const AfeSimSource *source)
{
  return source->keys.equalizing_lines + (int) (source->mode.v_sync + source->mode.v_back);
}

/* Where @line is, counted from a line with which a frame begins. */
static Place
locate (const AfeMode *mode, gint64 line)
{
  Place place = { (gint64) floor ((double) line / mode->v_total) };

  place.line = line - place.frame * mode->v_total;
  place.field = mode->interlaced && place.line >= mode->v_total / 2;
  place.line -= place.field * (mode->v_total / 2);
  return place;
}

/* Renders the frame from the current line to its end, with the fields woven. */
static void
render (Samples *samples, gint64 frame)
{
  const AfeSimSource *source = samples->view->source;
  const AfeMode *mode = &source->mode;
  g_autoptr (GArray) views = g_array_new (FALSE, FALSE, sizeof (AfeSimView));
  AfeSimView view = *samples->view;
  AfeSimLayout layout = {
    .format = afe_sim_formats,
    .width = samples->frame_width,
    .height = mode->v_total + mode->interlaced,
    .field = mode->interlaced ? V4L2_FIELD_INTERLACED_TB : V4L2_FIELD_NONE,
    .stride = 4 * samples->frame_width,
  };
  AfeSimShot shot = {
    .start_ns = source->origin_ns + llround ((double) frame * source->frame_ns),
    .line_ns = source->line_ns,
    .field_lines = mode->v_total / 2,
    .two_fields = mode->interlaced,
    .skip_lines = { lines_above_picture (source), lines_above_picture (source) },
    .first_ns = llround (samples->next_ns - 2 * source->line_ns),
    .last_ns = G_MAXINT64,
    .views = views,
  };

  while (layout.format->fourcc != V4L2_PIX_FMT_RGBX32)
    layout.format++;
  if (samples->external_coast)
    view.samplers[0].bend_pixels = samples->bend_pixels;
  g_array_append_val (views, view);
  g_byte_array_set_size (samples->frame, layout.stride * layout.height);
  afe_sim_render (samples->renderer, &shot, &layout, samples->frame->data);
  samples->rendered_frame = frame;
}

void
samples_begin_line (Samples *samples, gboolean coast, gboolean wanted)
{
  static const guint8 blank[4 * MAX_SAMPLES];
  const AfeSimSource *source = samples->view->source;
  const AfeMode *mode = &source->mode;
  Place in_sync = locate (mode, ++samples->line);
  Place in_picture = locate (mode, samples->line - lines_above_picture (source));

  samples->clock = 0;
  samples->n_clocks = (guint) ceil (divider (samples) / samples->per_clock);
  samples->period_ns =
      (line_start_ns (samples, samples->line + 1) - samples->next_ns) / samples->n_clocks;
  samples->hsout_clocks = samples->external_coast && coast ? 0 : HSOUT_SAMPLES / samples->per_clock;
  samples->hsout_from = samples->external_coast ? 0 : samples->n_clocks - samples->hsout_clocks;

  /* The second field's interval begins in the middle of its line 0. */
  if (samples->external_coast && in_sync.line >= in_sync.field)
    watch_coast (samples, in_sync.line - in_sync.field, coast);

  samples->row = blank;
  if (!wanted)
    return;
  samples->frame_width = samples->n_clocks * samples->per_clock;
  if (in_picture.frame != samples->rendered_frame)
    render (samples, in_picture.frame);
  samples->row =
      samples->frame->data +
      (gsize) 4 * samples->frame_width * ((in_picture.line << mode->interlaced) + in_picture.field);
}
