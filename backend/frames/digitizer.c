/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "frames/digitizer.h"

#include <math.h>
#include <string.h>

#include "common/error.h"
#include "plan/setup.h"

/* Tracking can follow a drift of this many pixels before the window has to move. */
#define TRACKING_MARGIN 8

/* This far from its middle, a pixel with ordinary edges is still settled. */
#define SETTLED_PIXELS 0.2

/* Doing without a margin takes a restart, which loses a frame or two. So that waits until a boot's
 * quick run of screens is likely to be over. */
#define SPARE_MARGIN_NS (5 * AFE_SECOND)

#define LOCK_BIT_LAG_NS (2 * AFE_MILLISECOND)
#define MAX_DAMAGED_AT_START 4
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
  EXCESS_FIXED_WINDOW,
  EXCESS_LEVELS,
} Excess;

struct AfeDigitizer {
  AfeDevice *device;
  const AfeSource *source;
  void (*retire_slots) (gpointer);
  gpointer user_data;
  AfeStream stream;
  AfeProbe probe; /* It has no samples while the stream is on the picture. */
  AfeTarget target;
  guint lane;

  AfeEvidence margins;     /* The directions in which the window has a margin. */
  gint64 margin_needed_ns; /* When a margin was last needed. */
  gboolean copies;         /* The caller has copied frames, as it takes no stride. */
  guint n_damaged;         /* Since the start; G_MAXUINT once a frame has been whole. */

  gboolean awaiting_pll, pll_is_slow;
  gint64 pll_due_ns, progress_ns, reserved_ns;
  guint excess, warned; /* A bit for each Excess. */
};

AfeDigitizer *
afe_digitizer_new (AfeDevice *device, const AfeSource *source, void (*retire_slots) (gpointer),
                   gpointer user_data)
{
  AfeDigitizer *self = g_new0 (AfeDigitizer, 1);

  self->device = self->stream.device = device;
  self->source = source;
  self->retire_slots = retire_slots;
  self->user_data = user_data;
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
  gboolean moves = device->settings.h_position || device->settings.v_position;
  gboolean fixed = self->stream.window.fixed;
  gboolean off_raster =
      self->target.clamped || !afe_window_covers (&self->stream.window, &self->target.region);

  self->excess = !!applied->gain_clamped << EXCESS_GAIN |
                 !!applied->offset_clamped << EXCESS_OFFSET |
                 (moves && !fixed && off_raster) << EXCESS_POSITION | late_clamp << EXCESS_CLAMP |
                 (moves && fixed) << EXCESS_FIXED_WINDOW |
                 (fixed && (device->settings.auto_adjust & AFE_ADJUST_LEVELS)) << EXCESS_LEVELS;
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
  if (excess >= EXCESS_FIXED_WINDOW)
    return g_strdup_printf ("%s cannot move its window, so %s nothing. If it stores from the sync "
                            "edge, set window=raster in the board file.",
                            self->device->board->device,
                            excess == EXCESS_LEVELS ? "auto-adjust=levels does"
                                                    : "h-position and v-position do");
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
    return self->target.phase_turns +
           (afe_source_uses_found_phase (source) ? source->tracking_pixels : 0);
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
  const AfeWindow *window = &self->stream.window;
  AfeFrontend *frontend = self->device->frontend;
  AfeChipConfig *config = &frontend->config;
  AfeLanes lanes = window->sampling.lanes;

  config->chroma_422 = window->format->chroma_422;
  afe_setup_timing (config, self->source, &window->sampling, self->probe.samples > 0);
  self->lane = self->stream.lane;
  config->phase_turns = (configure_levels (self, config) + self->lane) / afe_lanes_count (lanes);
  frontend->obey_invert_pin = lanes == AFE_LANES_BY_PIN;

  if (!afe_frontend_apply (frontend, error))
    return FALSE;
  afe_stream_await (&self->stream, frontend->relocking ? 1 : 0,
                    discard_earlier || frontend->relocking || lanes == AFE_LANES_BY_PHASE);
  if (frontend->relocking) {
    self->awaiting_pll = TRUE;
    self->pll_due_ns = self->stream.barrier.after_ns + LOCK_BIT_LAG_NS;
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
  if (self->stream.queue && self->retire_slots)
    self->retire_slots (self->user_data);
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
  self->stream.margin_row = G_MAXINT;
  self->margins = 0;
  self->copies = FALSE;
  self->n_damaged = 0;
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
  self->stream.region = *region;
  if (!program (self, TRUE, error) || !afe_stream_start (&self->stream, NULL, 0, error))
    return FALSE;
  afe_digitizer_reserve (self, self->reserved_ns);
  self->progress_ns = now_of (self);
  return TRUE;
}

/* From the blank row to the end of the frame, and if @across from one sync edge to the next. No
 * margin passes the next VSYNC, so @region grows if the standard picture does. */
static AfeMargins
whole_raster (const AfeDigitizer *self, AfeRegion *region, gboolean across)
{
  int fields = afe_sync_fields (&self->source->signal.sync);
  guint top = MAX (region->row - afe_target_blank_row (self->source), region->row % fields);

  if (afe_target_standard_end (self->source) >= (int) self->source->signal.sync.lines)
    region->height =
        MAX ((int) region->height, afe_target_standard_end (self->source) - region->row);
  return (AfeMargins){ across ? G_MAXINT : 0, across ? G_MAXINT : 0, top, G_MAXINT };
}

gboolean
afe_digitizer_start_probe (AfeDigitizer *self, const AfeFormat *format, const AfeProbe *probe,
                           gboolean standard_window, GError **error)
{
  const AfeSource *source = self->source;
  AfeWindow *window = &self->stream.window;
  AfeRegion region = afe_target_probe (source, probe->samples);
  const AfeMargins margins = whole_raster (self, &region, TRUE);
  int skipped;

  prepare (self, format, (AfeSampling){ source->sampling.lanes, probe->samples, 1 });
  self->probe = *probe;
  self->target = afe_target_plan (source, FALSE);
  if (standard_window
          ? !afe_window_place_standard (window, self->device, &source->standard, error)
          : !afe_window_place (window, self->device, &region, &margins, &source->standard, error))
    return FALSE;
  if (window->fixed && !standard_window)
    return afe_fail (error, AFE_ERROR_UNSUPPORTED, "%s has no window for a probe.",
                     self->device->board->device);

  region = window->held;
  skipped = window->fixed ? 0 : MAX (afe_target_blank_row (source) - region.row, 0);
  region.row += skipped;
  region.height -= skipped;
  region = afe_window_confine (window, &region);
  return start (self, &region, error);
}

gboolean
afe_digitizer_next_probe (AfeDigitizer *self, const AfeProbe *probe, GError **error)
{
  self->probe = *probe;
  return program (self, TRUE, error);
}

static gboolean
starts_in_blanking (const AfeDigitizer *self, int row)
{
  const AfeSource *source = self->source;

  return !self->stream.window.fixed &&
         row - afe_target_early_rows (source) < afe_tuning_window (&source->tuning).rows.start;
}

AfeProbeView
afe_digitizer_view_probe (const AfeDigitizer *self)
{
  const AfeSource *source = self->source;
  const AfeRegion *region = &self->stream.region;
  const AfeLevels *applied = &self->device->frontend->applied.levels;
  AfeLevels nominal = afe_setup_nominal_levels (source->ypbpr);
  AfeProbeView view = {
    .x = region->x - afe_source_delay_samples (source, self->probe.samples),
    .y = region->row - afe_target_early_rows (source),
    .has_margin = starts_in_blanking (self, region->row),
  };

  for (guint c = 0; c < AFE_N_CHANNELS; c++) {
    view.gain[c] = applied->gain[c] / nominal.gain[c];
    view.offset[c] = applied->offset[c] - nominal.offset[c];
  }
  return view;
}

AfeSurround
afe_digitizer_view_picture (const AfeDigitizer *self, const AfePicture *picture)
{
  const AfeRegion *area = &picture->surround_area;
  double factor = self->source->sampling.factor;

  return (AfeSurround){
    .image = afe_stream_image (picture->slot, &picture->surround),
    .x = (int) lround ((area->x - self->target.first_sample) / factor),
    .y = area->row - afe_target_early_rows (self->source),
    .margins = starts_in_blanking (self, area->row) && self->stream.margin_row != G_MAXINT
                   ? self->margins
                   : 0,
  };
}

static AfeTarget
plan_target (const AfeDigitizer *self)
{
  return afe_target_plan (self->source, self->stream.window.format->chroma_422);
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

/* Where the grabber does not hold the target, it moves by whole pixels, so that the phase stays. */
static AfeRegion
follow_target (AfeDigitizer *self)
{
  const AfeWindow *window = &self->stream.window;
  AfeRegion region, in_phase;
  int factor = (int) window->sampling.factor, off;

  keep_target_in_fixed_window (self);
  in_phase = region = afe_window_confine (window, &self->target.region);
  off = region.x - self->target.region.x;
  in_phase.x += off % factor ? (off < 0 ? -factor : factor) - off % factor : 0;

  self->stream.margin_row = G_MAXINT;
  if (afe_target_margins (self->source) && !window->fixed) {
    self->stream.margin_row = afe_target_blank_row (self->source);
    self->margin_needed_ns = G_MAXINT64;
  } else {
    self->margin_needed_ns = MIN (self->margin_needed_ns, now_of (self));
  }
  return afe_window_covers (window, &in_phase) ? in_phase : region;
}

static gboolean
stores_raster (const AfeDigitizer *self)
{
  return self->device->board->window == AFE_BOARD_WINDOW_RASTER;
}

gboolean
afe_digitizer_start_picture (AfeDigitizer *self, const AfeFormat *format, GError **error)
{
  const AfeSource *source = self->source;
  guint factor = source->sampling.factor;
  guint least = afe_source_is_tracked (source) ? TRACKING_MARGIN : factor > 1 ? factor : 0;
  AfeEvidence unproven = afe_target_margins (source);
  AfeMargins margins = { 0 };
  AfeRegion region;

  prepare (self, format, source->sampling);
  self->probe.samples = 0;
  self->target = plan_target (self);
  region = self->target.region;
  if (unproven)
    margins = whole_raster (self, &region, unproven & AFE_EVIDENCE_H_POSITION);
  margins.left = margins.right = MAX (margins.left, least);
  if (!afe_window_place (&self->stream.window, self->device, &region, &margins, &source->standard,
                         error))
    return FALSE;
  if (stores_raster (self))
    self->margins = AFE_EVIDENCE_POSITION;
  else if (unproven && !self->stream.window.fixed)
    self->margins = unproven | AFE_EVIDENCE_V_POSITION;
  region = follow_target (self);
  return start (self, &region, error);
}

gboolean
afe_digitizer_holds_picture (const AfeDigitizer *self)
{
  const AfeRegion region = plan_target (self).region;

  if (self->stream.window.fixed)
    return TRUE;
  return !(afe_target_margins (self->source) & ~self->margins) &&
         (memcmp (&region, &self->target.region, sizeof region) == 0 ||
          afe_window_covers (&self->stream.window, &region));
}

gboolean
afe_digitizer_is_wasteful (const AfeDigitizer *self)
{
  return self->margins && self->margin_needed_ns < self->progress_ns - SPARE_MARGIN_NS &&
         (self->copies || self->device->settings.io_mode == AFE_IO_DMABUF_IMPORT) &&
         !stores_raster (self);
}

gboolean
afe_digitizer_refresh (AfeDigitizer *self, GError **error)
{
  AfeRegion region;

  if (self->probe.samples)
    return program (self, TRUE, error);
  self->target = plan_target (self);
  region = follow_target (self);
  if (!program (self, FALSE, error))
    return FALSE;
  afe_stream_move (&self->stream, &region);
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
  if (*taken != AFE_TAKEN_NOTHING && self->n_damaged < G_MAXUINT)
    self->n_damaged = *taken == AFE_TAKEN_DAMAGED ? self->n_damaged + 1 : G_MAXUINT;
  if (*taken == AFE_TAKEN_PICTURE ||
      (*taken == AFE_TAKEN_PASSING && self->stream.n_passing <= MAX_PASSING_FRAMES))
    self->progress_ns = self->stream.taken_ns;
  return TRUE;
}

gboolean
afe_digitizer_gives_up_window (AfeDigitizer *self)
{
  AfeWindow *window = &self->stream.window;

  if (!window->crosses_line || window->within_line || self->n_damaged != MAX_DAMAGED_AT_START)
    return FALSE;
  window->within_line = TRUE;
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
afe_digitizer_copy (AfeDigitizer *self, AfeSlot **slot, AfeLayout *layout)
{
  self->copies |= !afe_layout_is_plain (layout);
  afe_stream_copy (&self->stream, slot, layout);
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
