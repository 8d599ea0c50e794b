/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include <math.h>

#include "capture/machine.h"
#include "plan/setup.h"

/* Tracking can follow a drift of this many pixels before the window has to move. */
#define TRACKING_MARGIN 8

#define MAX_8_BIT_CLAMP_START 255

/* This far from its middle, a pixel with ordinary edges is still settled. */
#define SETTLED_PIXELS 0.2

static void
warn_of_excess (AfeCapture *self)
{
  static const char *const names[] = { "gain", "offset", "position", "clamp-start" };
  const AfeDevice *device = self->device;
  const AfeChipApplied *applied = &device->frontend->applied;
  gboolean short_counter = device->model->family->id == AFE_FAMILY_FMS9874A;
  AfeExcess excess =
      (applied->gain_clamped ? AFE_EXCESS_GAIN : 0) |
      (applied->offset_clamped ? AFE_EXCESS_OFFSET : 0) |
      (self->locking.target.clamped ? AFE_EXCESS_POSITION : 0) |
      (short_counter && device->settings.clamp_start > MAX_8_BIT_CLAMP_START ? AFE_EXCESS_CLAMP
                                                                             : 0);

  for (guint i = 0; i < G_N_ELEMENTS (names); i++) {
    if (excess & ~self->locking.excess & 1U << i)
      afe_report_warning (self, "The %s is beyond the range of the %s, and has been clamped.",
                          names[i], 1U << i == AFE_EXCESS_POSITION ? "mode" : device->model->name);
  }
  self->locking.excess = excess;
}

/* Returns the phase, in turns of a sample. */
static double
configure_levels (AfeCapture *self, AfeChipConfig *config)
{
  const AfeSource *source = &self->source;
  const AfeProbe *probe;

  if (self->stage != AFE_STAGE_PROBING) {
    config->levels = afe_setup_levels (&self->device->settings, &source->tuning, source->ypbpr);
    if (source->tuning.evidence & AFE_EVIDENCE_BLACK)
      config->black_width = 0;
    return self->locking.target.phase_turns + self->delivery.tracker.offset;
  }

  probe = afe_adjuster_probe (self->locking.adjuster);
  config->levels = afe_setup_nominal_levels (source->ypbpr);
  for (guint c = 0; c < AFE_N_CHANNELS; c++) {
    config->levels.gain[c] *= probe->gain[c];
    config->levels.offset[c] += probe->offset[c];
  }
  if (probe->analog_offset)
    config->black_width = 0;
  return probe->phase_turns;
}

gboolean
afe_lock_program (AfeCapture *self, gboolean discard_earlier, GError **error)
{
  const AfeSource *source = &self->source;
  const AfeWindow *window = &self->stream.window;
  AfeFrontend *frontend = self->device->frontend;
  AfeChipConfig *config = &frontend->config;
  AfeLanes lanes = window->sampling.lanes;
  gboolean probing = self->stage == AFE_STAGE_PROBING;

  config->h_polarity = source->signal.sync.h_polarity;
  config->tri_level = source->tri_level;
  config->ypbpr = source->ypbpr;
  config->chroma_422 = window->format->chroma_422;
  afe_setup_timing (config, self->device->model->family, &self->device->settings, &window->sync,
                    &source->tuning.mode, &window->sampling, probing);
  self->locking.lane = self->stream.lane;
  config->phase_turns =
      (configure_levels (self, config) + self->stream.lane) / afe_lanes_count (lanes);
  frontend->obey_invert_pin = lanes == AFE_LANES_BY_PIN;

  self->detector.parked = FALSE;
  if (!afe_frontend_apply (frontend, error))
    return FALSE;
  afe_stream_await (&self->stream, frontend->relocking ? 1 : 0,
                    discard_earlier || frontend->relocking || lanes == AFE_LANES_BY_PHASE);
  if (frontend->relocking) {
    self->locking.awaiting_pll = TRUE;
    self->locking.pll_due_ns = self->stream.barrier.after_ns;
    self->delivery.continuous = FALSE;
  }
  frontend->relocking = FALSE;
  if (!probing)
    warn_of_excess (self);
  return TRUE;
}

static void
stop_stream (AfeCapture *self)
{
  afe_deliver_cancel (self);
  if (self->stream.queue && self->hooks.retire_slots)
    self->hooks.retire_slots (self->hooks.user_data);
  afe_stream_stop (&self->stream);
}

void
afe_lock_stop (AfeCapture *self)
{
  stop_stream (self);
  g_clear_pointer (&self->locking.adjuster, afe_adjuster_free);
}

gboolean
afe_lock_start (AfeCapture *self, GError **error)
{
  if (!afe_lock_program (self, TRUE, error) || !afe_stream_start (&self->stream, NULL, 0, error))
    return FALSE;
  self->progress_ns = afe_machine_now (self);
  return TRUE;
}

/* In 4:2:2 an odd start costs a copy of every frame, which only a seen edge or a wish is worth. */
static void
take_aim (AfeCapture *self)
{
  const AfeSource *source = &self->source;
  AfeTarget *target = &self->locking.target;

  *target = afe_source_aim (source, self->device, self->locking.flags);
  if (self->stream.window.format->chroma_422 && source->sampling.factor == 1 &&
      !(source->tuning.evidence & AFE_EVIDENCE_H_POSITION) && !self->device->settings.h_position)
    target->region.x &= ~1;
}

/* A window that cannot move would shift the picture, where the best phase has only just wrapped. */
static void
aim_within_fixed_window (AfeCapture *self)
{
  const AfeWindow *window = &self->stream.window;
  AfeTarget *target = &self->locking.target;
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
afe_lock_choose_format (AfeCapture *self, GError **error)
{
  const AfeSource *source = &self->source;

  self->stream.window.format = afe_deliver_choose_format (self, &source->tuning.mode, source->ypbpr,
                                                          source->sampling.lanes, error);
  return self->stream.window.format != NULL;
}

gboolean
afe_lock_show (AfeCapture *self, GError **error)
{
  const AfeSource *source = &self->source;
  AfeWindow *window = &self->stream.window;
  AfeDelivery *delivery = &self->delivery;
  const AfeRegion *region = &self->locking.target.region;
  guint margin = source->sampling.factor > 1 ? source->sampling.factor : 0;

  afe_lock_stop (self);
  self->stage = AFE_STAGE_VERIFYING;
  delivery->tracking = (self->locking.flags & AFE_ADJUST_TRACK) && !source->ypbpr &&
                       source->sampling.factor == 1 && source->sampling.lanes == AFE_LANES_ONE;
  window->sampling = source->sampling;
  take_aim (self);
  if (!afe_window_place (window, self->device, region,
                         delivery->tracking ? TRACKING_MARGIN : margin, &source->standard, error))
    return FALSE;
  aim_within_fixed_window (self);
  self->stream.region = afe_window_confine (window, region);
  return afe_lock_start (self, error);
}

gboolean
afe_lock_refresh (AfeCapture *self, GError **error)
{
  AfeLocking *locking = &self->locking;
  const AfeWindow *window = &self->stream.window;
  const AfeRegion before = locking->target.region, *region = &locking->target.region;
  AfeRegion confined;

  if (self->stage == AFE_STAGE_SEEKING)
    return afe_sync_detector_park (&self->detector, error);
  if (self->stage == AFE_STAGE_PROBING)
    return afe_lock_program (self, TRUE, error);
  if (afe_source_wanted (&self->source, self->device, locking->flags) & ~locking->sought)
    return afe_probe_run (self, &self->source.tuning, error);

  take_aim (self);
  if ((region->x != before.x || region->row != before.row) && !window->fixed &&
      !afe_window_covers (window, region))
    return afe_lock_show (self, error);
  aim_within_fixed_window (self);
  if (!afe_lock_program (self, FALSE, error))
    return FALSE;
  confined = afe_window_confine (window, region);
  afe_stream_move (&self->stream, &confined);
  afe_report_update (self);
  return TRUE;
}

gint64
afe_lock_pll_due_ns (const AfeCapture *self)
{
  const AfeLocking *locking = &self->locking;

  return locking->awaiting_pll && !locking->pll_is_slow ? locking->pll_due_ns : G_MAXINT64;
}

gboolean
afe_lock_pass (AfeCapture *self, GError **error)
{
  AfeLocking *locking = &self->locking;
  g_autofree char *reason = NULL;
  gboolean locked = TRUE;

  if (locking->awaiting_pll && !afe_frontend_check_lock (self->device->frontend, &locked, error))
    return FALSE;
  /* A PLL that is slower than allowed for may have locked only within the frame under way. */
  if (locking->awaiting_pll && locked && locking->pll_is_slow)
    afe_stream_await (&self->stream, 0, TRUE);
  locking->awaiting_pll = !locked;
  if (locked)
    return TRUE;

  locking->pll_is_slow |= afe_machine_now (self) >= locking->pll_due_ns;

  afe_stream_await (&self->stream, 0, TRUE);
  self->progress_ns = afe_machine_now (self);
  reason =
      g_strdup_printf ("The %s's PLL does not lock to input %u. Check the cable and the source.",
                       self->device->model->name, self->source.signal.input);
  afe_follow_trouble (self, AFE_STATE_UNSTABLE, &self->source.signal.sync, reason);
  return TRUE;
}
