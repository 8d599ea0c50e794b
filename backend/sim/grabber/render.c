/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "sim/grabber/render.h"

#include <math.h>

#include "sim/chip/converter.h"
#include "sim/random.h"

#define SLIDE_PIXELS 24
#define BEND_FADE_LINES 12

/* All that decides a row's bytes, given the source's row. Compared as bytes. */
typedef struct {
  guint source_serial, n_chips;
  int first_sample; /* Of the merged samples. */
  guint stuck_high, stuck_low, swap_channels;
  AfeSimConversion conversions[AFE_SIM_MAX_CHIPS];
} Plan;

typedef struct {
  guint64 plan_serial, version;
  gint64 source_row;
} RowTag;

struct AfeSimRenderer {
  AfeSimRenderer *rest; /* For the columns that lie in the next line; NULL until there are some. */
  AfeSimWaveform wave;
  AfeSimConverter converters[AFE_SIM_MAX_CHIPS];
  Plan plan;
  guint64 plan_serial;

  /* The rows last made, of both fields, and a spare one for those that never repeat. */
  const AfeSimFormat *format;
  guint width, n_rows;
  gsize row_bytes;
  guint8 *rows;
  RowTag *tags;

  AfeSimVolts *volts;
  guint32 *codes[AFE_SIM_MAX_CHIPS], *merged;
};

/* Where a frame's rendering has got to. */
typedef struct {
  const AfeSimShot *shot;
  const AfeSimView *view;
  guint field;
  int line;
  gint64 time_ns;
} Beam;

AfeSimRenderer *
afe_sim_renderer_new (void)
{
  return g_new0 (AfeSimRenderer, 1);
}

static void
free_rows (AfeSimRenderer *self)
{
  g_free (self->rows);
  g_free (self->tags);
  g_free (self->volts);
  g_free (self->merged);
  for (guint chip = 0; chip < AFE_SIM_MAX_CHIPS; chip++)
    g_free (self->codes[chip]);
}

void
afe_sim_renderer_free (AfeSimRenderer *renderer)
{
  while (renderer) {
    AfeSimRenderer *rest = renderer->rest;

    free_rows (renderer);
    afe_sim_waveform_clear (&renderer->wave);
    g_free (renderer);
    renderer = rest;
  }
}

static void
fit_rows (AfeSimRenderer *self, const AfeSimLayout *layout)
{
  guint n_rows = layout->field == V4L2_FIELD_ALTERNATE ? 2 * layout->height : layout->height;
  guint room = layout->width + 8;

  if (self->format == layout->format && self->width == layout->width && self->n_rows == n_rows)
    return;
  free_rows (self);
  self->format = layout->format;
  self->width = layout->width;
  self->n_rows = n_rows;
  self->row_bytes = (gsize) layout->width * layout->format->pixel_bytes * layout->format->n_planes;
  self->rows = g_malloc (self->row_bytes * (n_rows + 1));
  self->tags = g_new0 (RowTag, n_rows);
  self->volts = g_new (AfeSimVolts, room);
  self->merged = g_new (guint32, room);
  for (guint chip = 0; chip < AFE_SIM_MAX_CHIPS; chip++)
    self->codes[chip] = g_new (guint32, room);
}

/* What a grabber shows that ignores the chip. */
static AfeSimSampler
perfect_sampler (AfeSimSource *source, gint64 time_ns)
{
  gboolean ypbpr = source->keys.color_space == AFE_SIM_COLOR_YPBPR;
  AfeSimSampler sampler = {
    .source = source,
    .loop = { source->mode.h_total, .trailing_edge = source->keys.sync == AFE_SIM_SYNC_TRILEVEL },
    .phase_samples = afe_sim_source_lag_pixels (source, time_ns) + 0.5,
    .bandwidth_hz = 1e12,
    .levels.restore = AFE_SIM_RESTORE_EXTERNAL,
    .bus.chroma_422 = ypbpr,
  };

  for (guint c = 0; c < 3; c++) {
    sampler.levels.gain[c] = 255.0 / 700;
    sampler.levels.offset[c] = ypbpr && c != 1 ? 128 : 0;
    sampler.bus.masks[0][c] = sampler.bus.masks[1][c] = 0xff;
  }
  return sampler;
}

static int
floor_divide (int dividend, guint divisor)
{
  return (int) floor ((double) dividend / divisor);
}

static void
make_plan (AfeSimRenderer *self, const AfeSimShot *shot, const AfeSimView *view)
{
  const AfeSimOptions *options = &view->options;
  gboolean responsive = options->driver.responsive;
  Plan plan;

  memset (&plan, 0, sizeof plan);
  plan.source_serial = view->source->serial;
  plan.n_chips = responsive ? view->n_chips : 1;
  plan.first_sample = shot->skip_samples;
  if (responsive)
    plan.first_sample -=
        options->wiring.h_delay + view->samplers[0].hsout_early * (int) plan.n_chips;
  plan.stuck_high = afe_sim_pixel (options->faults.stuck_high);
  plan.stuck_low = afe_sim_pixel (options->faults.stuck_low);
  plan.swap_channels = options->faults.swap_channels;

  afe_sim_waveform_attach (&self->wave, view->source, shot->start_ns);
  for (guint chip = 0; chip < plan.n_chips; chip++) {
    AfeSimSampler sampler =
        responsive ? view->samplers[chip] : perfect_sampler (view->source, shot->start_ns);
    AfeSimConversion *conversion = &plan.conversions[chip];
    int last = floor_divide (plan.first_sample + (int) self->width - 1, plan.n_chips);

    sampler.source = view->source;
    conversion->first = floor_divide (plan.first_sample, plan.n_chips) & ~1;
    conversion->count = (last - conversion->first + 4) & ~3;
    afe_sim_conversion_plan (conversion, &sampler, &self->wave, shot->start_ns, shot->sequence % 2,
                             afe_sim_view_ablc_progress (view, chip, shot->start_ns));
  }

  if (self->plan_serial == 0 || !afe_sim_same_bytes (&plan, &self->plan, sizeof plan)) {
    memcpy (&self->plan, &plan, sizeof plan);
    self->plan_serial++;
  }
}

/* How far a chip's PLL is off on this line, in pixels. */
static double
pll_error (const Beam *beam, guint chip)
{
  const AfeSimView *view = beam->view;
  double bend = view->samplers[chip].bend_pixels;

  if (!view->options.driver.responsive)
    return 0;
  if (beam->time_ns < view->locked_ns[chip])
    return SLIDE_PIXELS * (1.1 + sin ((double) beam->time_ns / (19 * beam->shot->line_ns))) / 2;
  if (bend == 0)
    return 0;
  bend *= exp (-MAX (beam->line - (int) afe_sim_source_vsync_lines (view->source), 0) /
               (BEND_FADE_LINES + view->source->mode.v_back / 4.0));
  return bend * AFE_SIM_TAP_PHASES < 1 ? 0 : bend;
}

static void
break_wires (const Plan *plan, guint32 *pixels, guint width)
{
  static const guint8 swaps[][2] = { { 0, 0 }, { 0, 1 }, { 0, 2 }, { 1, 2 } };
  const guint8 *pair = swaps[plan->swap_channels];

  for (guint x = 0; x < width; x++) {
    guint8 *channels = (guint8 *) &pixels[x];
    guint8 first = channels[pair[0]];

    channels[pair[0]] = channels[pair[1]];
    channels[pair[1]] = first;
    pixels[x] = (pixels[x] | plan->stuck_high) & ~plan->stuck_low;
  }
}

static void
convert_row (AfeSimRenderer *self, const Beam *beam, const double *shifts, guint8 *row)
{
  const Plan *plan = &self->plan;
  int lead = plan->first_sample - plan->conversions[0].first * (int) plan->n_chips;
  guint32 dice = afe_sim_random (beam->view->options.seed + beam->view->source->keys.seed,
                                 (guint32) beam->time_ns);
  guint32 *pixels = self->codes[0] + lead;

  for (guint chip = 0; chip < plan->n_chips; chip++)
    afe_sim_converter_run (&self->converters[chip], &plan->conversions[chip], &self->wave,
                           shifts[chip], dice + chip, self->volts, (guint8 *) self->codes[chip]);
  if (plan->n_chips == 2) {
    pixels = self->merged;
    for (guint x = 0; x < self->width; x++)
      pixels[x] = self->codes[(lead + x) % 2][(lead + x) / 2];
  }
  if (plan->stuck_high || plan->stuck_low || plan->swap_channels)
    break_wires (plan, pixels, self->width);
  self->format->pack ((const guint8 *) pixels, self->width, row);
}

/* The lines by which the grabber's count is ahead of the source's. */
static int
line_error (const AfeSimView *view)
{
  const AfeSimSampler *sampler = &view->samplers[0];
  int vsync_lines = afe_sim_source_vsync_lines (view->source);

  if (!view->options.driver.responsive)
    return 0;
  return (sampler->vsout_late ? vsync_lines : 0) +
         (sampler->sync.second_vsync ? afe_sim_source_second_vsync_line (view->source) : 0) -
         view->options.wiring.v_delay;
}

/* @slot is the row's place in the cache. */
static const guint8 *
make_row (AfeSimRenderer *self, const Beam *beam, guint slot)
{
  const AfeSimView *view = beam->view;
  int source_row =
      afe_sim_source_row_of_line (view->source, beam->field, beam->line + line_error (view));
  RowTag tag = { self->plan_serial, 0, source_row };
  double shifts[AFE_SIM_MAX_CHIPS] = { 0 };
  gboolean repeats = TRUE;

  for (guint chip = 0; chip < self->plan.n_chips; chip++) {
    const AfeSimConversion *conversion = &self->plan.conversions[chip];

    shifts[chip] = pll_error (beam, chip);
    repeats &= shifts[chip] == 0 && conversion->noise_codes == 0 &&
               conversion->jitter_pixels == 0 && !conversion->bus.unsteady[0] &&
               !conversion->bus.unsteady[1];
  }
  if (source_row >= 0)
    tag.version = afe_sim_source_row_version (view->source, source_row);

  if (!repeats)
    slot = self->n_rows;
  else if (afe_sim_same_bytes (&tag, &self->tags[slot], sizeof tag))
    return self->rows + slot * self->row_bytes;
  else
    self->tags[slot] = tag;
  afe_sim_waveform_load (&self->wave, source_row);
  convert_row (self, beam, shifts, self->rows + slot * self->row_bytes);
  return self->rows + slot * self->row_bytes;
}

static void
follow_views (AfeSimRenderer *self, Beam *beam)
{
  const AfeSimView *first = (const AfeSimView *) beam->shot->views->data;
  const AfeSimView *last = first + beam->shot->views->len - 1;
  const AfeSimView *view = beam->view ? beam->view : first;

  while (view < last && view[1].since_ns <= beam->time_ns)
    view++;
  if (view != beam->view && view->delivers)
    make_plan (self, beam->shot, view);
  beam->view = view;
}

/* A @row of NULL is lost. */
static void
store_row (const AfeSimLayout *layout, const guint8 *row, guint y, guint8 *buffer)
{
  gsize length = (gsize) layout->width * layout->format->pixel_bytes;

  for (guint plane = 0; plane < layout->format->n_planes; plane++) {
    guint8 *out =
        buffer + layout->data_offset + (gsize) (plane * layout->height + y) * layout->stride;

    if (row)
      memcpy (out, row + plane * length, length);
    else
      memset (out, 0, length);
  }
}

static void
render_columns (AfeSimRenderer *renderer, const AfeSimShot *shot, const AfeSimLayout *layout,
                guint8 *buffer)
{
  guint n_fields = afe_sim_layout_is_woven (layout) ? 2 : 1;
  gboolean alternate = layout->field == V4L2_FIELD_ALTERNATE;
  guint bottom_first = layout->field == V4L2_FIELD_INTERLACED_BT;
  Beam beam = { shot };

  fit_rows (renderer, layout);
  for (guint pass = 0; pass < n_fields; pass++) {
    guint lines_before = shot->two_fields ? pass * shot->field_lines : 0;

    guint parity = pass ^ bottom_first;

    beam.field = shot->two_fields ? parity : shot->field;
    beam.line = shot->skip_lines[alternate ? shot->field : parity];
    for (guint y = parity; y < layout->height; y += n_fields, beam.line++) {
      const guint8 *row = NULL;

      beam.time_ns = shot->start_ns + (gint64) ((lines_before + beam.line) * shot->line_ns);
      follow_views (renderer, &beam);
      if (beam.view->delivers && beam.time_ns >= shot->first_ns && beam.time_ns < shot->last_ns)
        row = make_row (renderer, &beam, alternate ? 2 * y + shot->field : y);
      store_row (layout, row, y, buffer);
    }
  }
}

/* A window that crosses the end of the line goes on with the first samples of the next. */
void
afe_sim_render (AfeSimRenderer *renderer, const AfeSimShot *shot, const AfeSimLayout *layout,
                guint8 *buffer)
{
  const AfeSimView *view = &g_array_index (shot->views, AfeSimView, 0);
  int line = (int) lround (view->samplers[0].loop.divider) * (int) view->n_chips;
  int in_line = line - shot->skip_samples + view->options.wiring.h_delay;
  AfeSimLayout part = *layout;
  AfeSimShot next = *shot;

  if (!view->options.driver.responsive || in_line >= (int) layout->width) {
    render_columns (renderer, shot, layout, buffer);
    return;
  }
  part.width = MAX (in_line, 0);
  if (part.width)
    render_columns (renderer, shot, &part, buffer);
  next.skip_samples += (int) part.width - line;
  next.skip_lines[0]++;
  next.skip_lines[1]++;
  part.data_offset += part.width * layout->format->pixel_bytes;
  part.width = layout->width - part.width;
  if (!renderer->rest)
    renderer->rest = afe_sim_renderer_new ();
  render_columns (renderer->rest, &next, &part, buffer);
}
