/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "capture/digitizer.h"

#include <math.h>

#include "common/error.h"
#include "plan/setup.h"

/* A probe looks from just after sync, or else at least this far around the nominal window. */
#define SYNC_CLEARANCE 2
#define NEAR_PIXELS 24
#define NEAR_LINES 6
#define NEAR_ALIGNMENT 32

/* Tracking can follow a drift of this many pixels before the window has to move. */
#define TRACKING_MARGIN 8

/* This far from its middle, a pixel with ordinary edges is still settled. */
#define SETTLED_PIXELS 0.2

#define OVERDUE_FRAMES 2
#define STALL_NS AFE_SECOND
#define STALL_FRAMES 8
#define RECOUNT_FRAMES 12

/* Whole frames that a write has spoilt show that the grabber is alive, but not for ever. */
#define MAX_PASSING_FRAMES 32

typedef enum {
  EXCESS_GAIN,
  EXCESS_OFFSET,
  EXCESS_POSITION,
  EXCESS_CLAMP,
} Excess;

struct AfeDigitizer {
  AfeDevice *device;
  const AfeSource *source;
  const AfeCaptureHooks *hooks;
  AfeStream stream;
  AfeProbe probe; /* It has no samples while the stream is on the picture. */
  AfeTarget target;
  guint lane;

  gboolean awaiting_pll, pll_is_slow;
  gint64 pll_due_ns, progress_ns, reserved_ns;
  guint excess, warned; /* A bit for each Excess. */
};

AfeDigitizer *
afe_digitizer_new (AfeDevice *device, const AfeSource *source, const AfeCaptureHooks *hooks)
{
  AfeDigitizer *self = g_new0 (AfeDigitizer, 1);

  self->device = self->stream.device = device;
  self->source = source;
  self->hooks = hooks;
  return self;
}

void
afe_digitizer_free (AfeDigitizer *self)
{
  afe_digitizer_stop (self);
  g_free (self);
}

const AfeStream *
afe_digitizer_get_stream (const AfeDigitizer *self)
{
  return &self->stream;
}

const AfeTarget *
afe_digitizer_get_target (const AfeDigitizer *self)
{
  return &self->target;
}

static gint64
now_of (const AfeDigitizer *self)
{
  return afe_port_now (self->device->port);
}

static void
note_excess (AfeDigitizer *self)
{
  const AfeDevice *device = self->device;
  const AfeChipApplied *applied = &device->frontend->applied;
  gboolean late_clamp = device->settings.clamp_start > (int) device->model->family->max_clamp_start;

  self->excess = !!applied->gain_clamped << EXCESS_GAIN |
                 !!applied->offset_clamped << EXCESS_OFFSET |
                 !!self->target.clamped << EXCESS_POSITION | late_clamp << EXCESS_CLAMP;
  self->warned &= self->excess;
}

char *
afe_digitizer_take_warning (AfeDigitizer *self)
{
  static const char *const names[] = { "gain", "offset", "position", "clamp-start" };
  int excess = g_bit_nth_lsf (self->excess & ~self->warned, -1);

  if (excess < 0)
    return NULL;
  self->warned |= 1U << excess;
  return g_strdup_printf ("The %s is beyond the range of the %s, and has been clamped.",
                          names[excess],
                          excess == EXCESS_POSITION ? "mode" : self->device->model->name);
}

/* Returns the phase, in turns of a sample. */
static double
configure_levels (const AfeDigitizer *self, AfeChipConfig *config)
{
  const AfeSource *source = self->source;
  const AfeProbe *probe = &self->probe;

  if (!probe->samples) {
    config->levels = afe_setup_levels (&self->device->settings, &source->tuning, source->ypbpr);
    if (source->tuning.evidence & AFE_EVIDENCE_BLACK)
      config->black_width = 0;
    return self->target.phase_turns + source->tracking_pixels;
  }

  config->levels = afe_setup_nominal_levels (source->ypbpr);
  for (guint c = 0; c < AFE_N_CHANNELS; c++) {
    config->levels.gain[c] *= probe->gain[c];
    config->levels.offset[c] += probe->offset[c];
  }
  if (probe->analog_offset)
    config->black_width = 0;
  return probe->phase_turns;
}

static gboolean
program (AfeDigitizer *self, gboolean discard_earlier, GError **error)
{
  const AfeSource *source = self->source;
  const AfeWindow *window = &self->stream.window;
  AfeFrontend *frontend = self->device->frontend;
  AfeChipConfig *config = &frontend->config;
  AfeLanes lanes = window->sampling.lanes;

  config->h_polarity = source->signal.sync.h_polarity;
  config->tri_level = source->tri_level;
  config->ypbpr = source->ypbpr;
  config->chroma_422 = window->format->chroma_422;
  afe_setup_timing (config, self->device->model->family, &self->device->settings, &window->sync,
                    &source->tuning.mode, &window->sampling, self->probe.samples > 0);
  self->lane = self->stream.lane;
  config->phase_turns = (configure_levels (self, config) + self->lane) / afe_lanes_count (lanes);
  frontend->obey_invert_pin = lanes == AFE_LANES_BY_PIN;

  if (!afe_frontend_apply (frontend, error))
    return FALSE;
  afe_stream_await (&self->stream, frontend->relocking ? 1 : 0,
                    discard_earlier || frontend->relocking || lanes == AFE_LANES_BY_PHASE);
  if (frontend->relocking) {
    self->awaiting_pll = TRUE;
    self->pll_due_ns = self->stream.barrier.after_ns;
    afe_stream_break (&self->stream);
  }
  frontend->relocking = FALSE;
  if (!self->probe.samples)
    note_excess (self);
  return TRUE;
}

void
afe_digitizer_stop (AfeDigitizer *self)
{
  if (self->stream.queue && self->hooks->retire_slots)
    self->hooks->retire_slots (self->hooks->user_data);
  afe_stream_stop (&self->stream);
}

static void
prepare (AfeDigitizer *self, const AfeFormat *format, AfeSampling sampling)
{
  AfeWindow *window = &self->stream.window;

  afe_digitizer_stop (self);
  if (!afe_sync_equal (&window->sync, &self->source->signal.sync, 0))
    self->awaiting_pll = self->pll_is_slow = FALSE;
  window->sync = self->source->signal.sync;
  window->format = format;
  window->sampling = sampling;
}

static gint64
buffer_period_ns (const AfeDigitizer *self)
{
  const AfeStream *stream = &self->stream;

  return stream->timestamps.period_ns /
         (stream->window.buffers.fields == AFE_FIELDS_ALTERNATE ? 2 : 1);
}

void
afe_digitizer_reserve (AfeDigitizer *self, gint64 wait_ns)
{
  self->reserved_ns = wait_ns;
  if (self->stream.queue && !self->probe.samples)
    afe_queue_reserve (self->stream.queue, wait_ns, buffer_period_ns (self));
}

gint64
afe_digitizer_get_max_wait_ns (const AfeDigitizer *self)
{
  return self->stream.queue
             ? afe_queue_get_max_wait_ns (self->stream.queue, buffer_period_ns (self))
             : 0;
}

static gboolean
start (AfeDigitizer *self, const AfeRegion *region, GError **error)
{
  self->stream.region = afe_window_confine (&self->stream.window, region);
  if (!program (self, TRUE, error) || !afe_stream_start (&self->stream, NULL, 0, error))
    return FALSE;
  afe_digitizer_reserve (self, self->reserved_ns);
  self->progress_ns = now_of (self);
  return TRUE;
}

static AfeRegion
probe_region (const AfeDigitizer *self, gboolean wide)
{
  const AfeSource *source = self->source;
  const AfeSync *sync = &source->signal.sync;
  const AfeMode *mode = &source->tuning.mode;
  int samples = (int) self->probe.samples, fields = sync->interlaced ? 2 : 1;
  double scale = samples / mode->h_total, left = mode->h_sync + mode->h_back;
  int top = (int) (mode->v_sync + mode->v_back) * fields + afe_source_early_rows (source);
  int x = (int) ceil (mode->h_sync * scale) + SYNC_CLEARANCE, end = samples - 1;
  int row = MIN ((int) MAX (sync->v_sync_lines, mode->v_sync) * fields, top - fields);
  int last_row = (int) sync->lines - 1;

  end -= MAX (self->device->board->h_delay, 0);
  if (!wide) {
    x = MAX (x, (int) ((left - NEAR_PIXELS) * scale));
    end = MIN (end, (int) ((left + mode->width + NEAR_PIXELS) * scale));
    x = MAX (end - (end - x + NEAR_ALIGNMENT - 1) / NEAR_ALIGNMENT * NEAR_ALIGNMENT, 0);
    row = MAX (row, top - NEAR_LINES * fields);
    last_row = MIN (last_row, top + (int) mode->height + NEAR_LINES * fields);
  }
  x += x % 2;
  return (AfeRegion){ x, MAX (end - x, 2) & ~1, row, MAX (last_row - row, 2) / fields * fields };
}

static gboolean
place_probe (AfeDigitizer *self, GError **error)
{
  const AfeRegion wide = probe_region (self, TRUE), near = probe_region (self, FALSE);
  g_autoptr (GError) failure = NULL;

  if (afe_window_try (&self->stream.window, self->device, &wide, &failure))
    return TRUE;
  if (failure->code == AFE_ERROR_UNSUPPORTED)
    return afe_window_try (&self->stream.window, self->device, &near, error);
  g_propagate_error (error, g_steal_pointer (&failure));
  return FALSE;
}

gboolean
afe_digitizer_start_probe (AfeDigitizer *self, const AfeFormat *format, const AfeProbe *probe,
                           gboolean standard_window, GError **error)
{
  const AfeSource *source = self->source;
  AfeWindow *window = &self->stream.window;

  prepare (self, format, (AfeSampling){ source->sampling.lanes, probe->samples, 1 });
  self->probe = *probe;
  self->target = afe_source_target (source);
  if (standard_window ? !afe_window_place_standard (window, self->device, &source->standard, error)
                      : !place_probe (self, error))
    return FALSE;
  return start (self, &window->held, error);
}

gboolean
afe_digitizer_next_probe (AfeDigitizer *self, const AfeProbe *probe, GError **error)
{
  self->probe = *probe;
  return program (self, TRUE, error);
}

AfeProbeView
afe_digitizer_view_probe (const AfeDigitizer *self)
{
  const AfeSource *source = self->source;
  const AfeMode *mode = &source->tuning.mode;
  const AfeLevels *applied = &self->device->frontend->applied.levels;
  AfeLevels nominal = afe_setup_nominal_levels (source->ypbpr);
  AfeProbeView view = {
    .x = self->stream.region.x,
    .y = self->stream.region.row - afe_source_early_rows (source),
  };

  view.has_margin = !self->stream.window.fixed &&
                    view.y < (int) (mode->v_sync + mode->v_back) * (mode->interlaced ? 2 : 1);
  for (guint c = 0; c < AFE_N_CHANNELS; c++) {
    view.gain[c] = applied->gain[c] / nominal.gain[c];
    view.offset[c] = applied->offset[c] - nominal.offset[c];
  }
  return view;
}

/* In 4:2:2 an odd start costs a copy of every frame, which only a seen edge or a setting is worth.
 */
static AfeTarget
plan_target (const AfeDigitizer *self)
{
  const AfeSource *source = self->source;
  AfeTarget target = afe_source_target (source);

  if (self->stream.window.format->chroma_422 && source->sampling.factor == 1 &&
      !(source->tuning.evidence & AFE_EVIDENCE_H_POSITION) && !self->device->settings.h_position)
    target.region.x &= ~1;
  return target;
}

/* A window that cannot move would shift the picture, where the best phase has only just wrapped. */
static void
keep_target_in_fixed_window (AfeDigitizer *self)
{
  const AfeWindow *window = &self->stream.window;
  AfeTarget *target = &self->target;
  double last_turns = 1 - 1.0 / self->device->model->family->phase_steps;
  double wanted = target->region.x - window->held.x + target->phase_turns;
  double nearest = CLAMP (wanted, 0, last_turns);

  if (!window->fixed || self->device->settings.phase_degrees >= 0 ||
      fabs (wanted - nearest) > SETTLED_PIXELS)
    return;
  target->phase_turns = nearest;
  target->phase_degrees = 360 * nearest;
}

gboolean
afe_digitizer_start_picture (AfeDigitizer *self, const AfeFormat *format, GError **error)
{
  const AfeSource *source = self->source;
  guint factor = source->sampling.factor;
  guint margin = afe_source_is_tracked (source) ? TRACKING_MARGIN : factor > 1 ? factor : 0;

  prepare (self, format, source->sampling);
  self->probe.samples = 0;
  self->target = plan_target (self);
  if (!afe_window_place (&self->stream.window, self->device, &self->target.region,
                         &(AfeMargins){ margin, margin }, &source->standard, error))
    return FALSE;
  keep_target_in_fixed_window (self);
  return start (self, &self->target.region, error);
}

gboolean
afe_digitizer_holds_picture (const AfeDigitizer *self)
{
  const AfeRegion region = plan_target (self).region;

  return (region.x == self->target.region.x && region.row == self->target.region.row) ||
         self->stream.window.fixed || afe_window_covers (&self->stream.window, &region);
}

gboolean
afe_digitizer_refresh (AfeDigitizer *self, GError **error)
{
  AfeRegion confined;

  if (self->probe.samples)
    return program (self, TRUE, error);
  self->target = plan_target (self);
  keep_target_in_fixed_window (self);
  if (!program (self, FALSE, error))
    return FALSE;
  confined = afe_window_confine (&self->stream.window, &self->target.region);
  afe_stream_move (&self->stream, &confined);
  return TRUE;
}

gboolean
afe_digitizer_relock (AfeDigitizer *self, GError **error)
{
  self->progress_ns = now_of (self);
  self->device->frontend->relocking = TRUE;
  return afe_digitizer_refresh (self, error);
}

AfeWoken
afe_digitizer_wait (AfeDigitizer *self, gint64 now_ns, gint64 deadline_ns, GError **error)
{
  gint64 overdue_ns = OVERDUE_FRAMES * self->stream.timestamps.period_ns;
  gint64 pll_due_ns = self->awaiting_pll && !self->pll_is_slow ? self->pll_due_ns : G_MAXINT64;
  gboolean draining = afe_stream_is_draining (&self->stream);
  AfeReady ready;

  deadline_ns = draining ? 0 : MIN (deadline_ns, MIN (now_ns + overdue_ns, pll_due_ns));
  if (!afe_queue_refill (self->stream.queue, now_ns, error) ||
      !afe_grabber_wait (self->device->grabber, TRUE, deadline_ns, &ready, error))
    return AFE_WOKEN_FAULT;
  if (ready & AFE_READY_SOURCE_CHANGE)
    return AFE_WOKEN_SOURCE_CHANGE;
  if (ready || draining)
    return AFE_WOKEN_FRAME;

  now_ns = now_of (self);
  if (now_ns >= pll_due_ns)
    return AFE_WOKEN_PLL_DUE;
  return now_ns - self->progress_ns < overdue_ns ? AFE_WOKEN_IDLE : AFE_WOKEN_OVERDUE;
}

gboolean
afe_digitizer_take (AfeDigitizer *self, AfeTaken *taken, AfePicture *picture, GError **error)
{
  if (!afe_stream_take (&self->stream, taken, picture, error))
    return FALSE;
  if (*taken == AFE_TAKEN_PICTURE ||
      (*taken == AFE_TAKEN_PASSING && self->stream.n_passing <= MAX_PASSING_FRAMES))
    self->progress_ns = now_of (self);
  return TRUE;
}

gboolean
afe_digitizer_switch_lane (AfeDigitizer *self, GError **error)
{
  return self->stream.lane == self->lane || program (self, FALSE, error);
}

gboolean
afe_digitizer_await_pll (AfeDigitizer *self, gboolean *locked, GError **error)
{
  *locked = TRUE;
  if (!self->awaiting_pll)
    return TRUE;
  if (!afe_frontend_check_lock (self->device->frontend, locked, error))
    return FALSE;
  /* A PLL that is slower than allowed for may have locked only within the frame under way. */
  if (!*locked || self->pll_is_slow)
    afe_stream_await (&self->stream, 0, TRUE);
  self->awaiting_pll = !*locked;
  if (!*locked) {
    self->progress_ns = now_of (self);
    self->pll_is_slow |= self->progress_ns >= self->pll_due_ns;
  }
  return TRUE;
}

gboolean
afe_digitizer_check_pll (AfeDigitizer *self, gboolean *locked, GError **error)
{
  *locked = TRUE;
  return self->awaiting_pll || afe_frontend_check_lock (self->device->frontend, locked, error);
}

gboolean
afe_digitizer_is_recounting (const AfeDigitizer *self)
{
  return now_of (self) - self->pll_due_ns < RECOUNT_FRAMES * self->stream.timestamps.period_ns;
}

gboolean
afe_digitizer_is_stalled (const AfeDigitizer *self)
{
  return now_of (self) - self->progress_ns >=
         STALL_NS + STALL_FRAMES * self->stream.timestamps.period_ns;
}

void
afe_digitizer_flush (AfeDigitizer *self)
{
  if (self->stream.queue)
    afe_stream_await (&self->stream, 0, TRUE);
  afe_stream_break (&self->stream);
  self->progress_ns = now_of (self);
}

void
afe_digitizer_copy (AfeDigitizer *self, AfeFrame *frame)
{
  AfePicture picture = { frame->slot, frame->layout };

  afe_stream_copy (&self->stream, &picture);
  frame->slot = picture.slot;
  frame->layout = picture.layout;
  frame->can_keep = TRUE;
}

gboolean
afe_digitizer_import (AfeDigitizer *self, const AfeImport *imports, guint n_imports, gsize stride,
                      GError **error)
{
  afe_digitizer_stop (self);
  self->progress_ns = now_of (self);
  if (afe_window_set_stride (&self->stream.window, self->device, stride, error))
    return afe_stream_start (&self->stream, imports, n_imports, error);
  for (guint i = 0; i < n_imports; i++)
    imports[i].release (imports[i].owner);
  return FALSE;
}
