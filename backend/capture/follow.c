/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include <math.h>

#include "capture/machine.h"
#include "common/log.h"

#define LOOK_NS (10 * AFE_MILLISECOND)
#define REFUSED_LOOK_NS (50 * AFE_MILLISECOND)

/* A change of mode passes through every kind of trouble, so trouble is news only once it lasts. */
#define LASTING_NS (100 * AFE_MILLISECOND)
#define LASTING_UNSTABLE_NS (250 * AFE_MILLISECOND)
#define LASTING_MIXED_NS (500 * AFE_MILLISECOND)

/* A grabber needs a frame or two to measure again, and may announce a change before it can. */
#define DOUBT_FRAMES 4
#define VIGILANT_FRAMES 3

/* One that counts the chip's clock starts anew with each divider, and may see nothing meanwhile. */
#define RECOUNT_FRAMES 12

/* With no sign of a change, a rate that wanders this far is still the same source's. */
#define WANDER 0.005

void
afe_follow_trouble (AfeCapture *self, AfeState state, const AfeSync *sync, const char *reason)
{
  AfeFollowing *following = &self->following;
  gint64 now_ns = afe_machine_now (self);
  gboolean told = self->announced && !afe_state_has_signal (self->status.state);

  if (!following->troubled || state != following->trouble)
    following->trouble_changed_ns = now_ns;
  if (!following->troubled)
    following->trouble_began_ns = now_ns;
  following->troubled = TRUE;
  following->trouble = state;

  if (now_ns - following->trouble_changed_ns >=
      (state == AFE_STATE_UNSTABLE ? LASTING_UNSTABLE_NS : LASTING_NS))
    afe_report_no_picture (self, state, sync, reason);
  else if (!told && now_ns - following->trouble_began_ns >= LASTING_MIXED_NS)
    afe_report_no_picture (self, AFE_STATE_UNSTABLE, sync,
                           "The signal keeps changing. Check the cable and the source.");
}

static char *
explain_absence (const AfeCapture *self)
{
  const AfeDevice *device = self->device;
  guint input = device->frontend->config.input;
  const AfeActivity *activity = &self->detector.status.inputs[input - 1];
  AfeSyncSource found = afe_sync_detector_classify (activity), wish = device->settings.sync_source;

  if (wish != AFE_SYNC_AUTO && found != AFE_SYNC_AUTO && found != wish)
    return g_strdup_printf ("No signal on input %u with sync-source=%s. Set it to auto or %s.",
                            input, afe_sync_source_name (wish), afe_sync_source_name (found));
  if (activity->hsync != activity->vsync)
    return g_strdup_printf ("No signal on input %u: it has no %s. Check the cable.", input,
                            activity->hsync ? "VSYNC" : "HSYNC");
  if (!device->settings.input && device->model->family->n_inputs > 1)
    return g_strdup ("No signal on either input. Check the cable, and that the source is on.");
  return g_strdup_printf ("No signal on input %u. Check the cable, and that the source is on.",
                          input);
}

void
afe_follow_let_go (AfeCapture *self)
{
  afe_lock_stop (self);
  self->stage = AFE_STAGE_SEEKING;
  self->following.in_doubt = FALSE;
  self->following.next_look_ns = 0;
  g_clear_pointer (&self->following.refusal, g_free);
}

static void
refuse (AfeCapture *self, const AfeSignal *signal, const char *why)
{
  AfeFollowing *following = &self->following;
  g_autofree char *figures = signal->sync.lines ? afe_sync_describe (&signal->sync) : NULL;

  afe_follow_let_go (self);
  following->refused = *signal;
  following->refusal = g_strdup_printf ("Unsupported signal on input %u (%s). %s", signal->input,
                                        figures ? figures : "not measured", why);
  following->trouble_changed_ns = afe_machine_now (self);
  following->next_look_ns = following->trouble_changed_ns + LOOK_NS;
  afe_follow_trouble (self, AFE_STATE_UNSUPPORTED, &signal->sync, following->refusal);
}

void
afe_follow_refuse (AfeCapture *self, const char *why)
{
  refuse (self, &self->source.signal, why);
}

static gboolean
is_same (const AfeSignal *a, const AfeSignal *b, double tolerance)
{
  return a->input == b->input && afe_sync_equal (&a->sync, &b->sync, tolerance);
}

static gboolean
is_refused (const AfeCapture *self, const AfeSignal *signal)
{
  const AfeSignal *refused = &self->following.refused;

  return self->following.refusal &&
         (is_same (refused, signal, WANDER) || (afe_sync_has_second_vsync (&refused->sync) &&
                                                afe_sync_has_second_vsync (&signal->sync)));
}

static void
note_rate (AfeFollowing *following, double rate_hz)
{
  if (following->n_rates++ == 0) {
    following->rate_sum_hz = 0;
    following->least_rate_hz = following->most_rate_hz = rate_hz;
  }
  following->rate_sum_hz += rate_hz;
  following->least_rate_hz = MIN (following->least_rate_hz, rate_hz);
  following->most_rate_hz = MAX (following->most_rate_hz, rate_hz);
}

double
afe_follow_line_rate_hz (const AfeCapture *self)
{
  const AfeFollowing *following = &self->following;
  const AfeMode *standard = &self->source.standard;
  double mean_hz = following->rate_sum_hz / following->n_rates;
  double doubt_hz = mean_hz * self->source.signal.sync.rate_resolution +
                    (following->most_rate_hz - following->least_rate_hz) / 2;
  double own_hz = afe_mode_line_rate_hz (standard);

  return !standard->television && fabs (own_hz - mean_hz) <= doubt_hz ? own_hz : mean_hz;
}

void
afe_follow_doubt (AfeCapture *self)
{
  AfeFollowing *following = &self->following;

  following->next_look_ns = 0;
  if (self->stage == AFE_STAGE_SEEKING || following->in_doubt)
    return;
  following->in_doubt = TRUE;
  following->doubt_ns = afe_machine_now (self);
  afe_deliver_cancel (self);
}

gboolean
afe_follow_check (AfeCapture *self, GError **error)
{
  AfeSync sync;
  AfeMeasured measured = afe_sync_detector_measure (&self->detector, &sync, error);

  if (measured == AFE_MEASURING_FAILED)
    return FALSE;
  if (measured != AFE_MEASURED || !afe_sync_equal (&sync, &self->source.signal.sync, WANDER))
    afe_follow_doubt (self);
  else if (self->stage != AFE_STAGE_STREAMING)
    note_rate (&self->following, sync.line_rate_hz);
  return TRUE;
}

/* The chip is programmed on the first measurement. One that was only passing never reaches a
 * frame, since each frame before the first picture is checked against a new one. */
static gboolean
take_signal (AfeCapture *self, const AfeSignal *signal, GError **error)
{
  AfeFollowing *following = &self->following;
  const AfeSource *source = &self->source;
  gboolean standing = self->stage != AFE_STAGE_SEEKING && !self->detector.parked;
  gboolean lobes_changed =
      signal->tri_level != source->tri_level && !afe_mode_is_hdtv (&source->standard);

  following->vigilant_until_ns =
      afe_machine_now (self) +
      llround (VIGILANT_FRAMES * AFE_SECOND * (signal->sync.lines / signal->sync.line_rate_hz));
  if (standing && !lobes_changed &&
      is_same (signal, &source->signal, self->stage == AFE_STAGE_STREAMING ? 0 : WANDER)) {
    following->in_doubt = FALSE;
    return afe_probe_resume (self, error);
  }

  if (standing)
    afe_follow_trouble (self, AFE_STATE_UNSTABLE, &signal->sync,
                        "The signal keeps changing. Check the cable and the source.");
  if (!is_same (signal, &source->signal, WANDER))
    self->failures = 0;
  afe_follow_let_go (self);
  following->n_rates = 0;
  note_rate (following, signal->sync.line_rate_hz);
  return afe_probe_begin (self, signal, error);
}

/* Parking the chip changes its divider too, so impatience here could go round for ever. */
static gboolean
may_be_passing (const AfeCapture *self, gboolean unstable)
{
  gint64 now_ns = afe_machine_now (self), period_ns = self->stream.timestamps.period_ns;

  if (!self->following.in_doubt || self->detector.parked)
    return FALSE;
  return (unstable && now_ns - self->following.doubt_ns < DOUBT_FRAMES * period_ns) ||
         (self->stage != AFE_STAGE_STREAMING &&
          now_ns - self->locking.pll_due_ns < RECOUNT_FRAMES * period_ns);
}

static gboolean
take_absence (AfeCapture *self, AfeMeasured measured, const AfeSignal *signal, GError **error)
{
  const AfeSync none = { 0 };
  g_autofree char *reason = NULL;
  gboolean unstable = measured == AFE_MEASURED_UNSTABLE;
  const AfeActivity *activity = &self->detector.status.inputs[signal->input - 1];

  /* HSYNC alone looks like composite sync that the chip cannot confirm. */
  if (unstable && !(activity->hsync && !activity->vsync && signal->sync.lines))
    reason = g_strdup_printf ("The sync on input %u is unstable. Check the cable and the source.",
                              signal->input);
  else
    reason = explain_absence (self);
  afe_follow_trouble (self, unstable ? AFE_STATE_UNSTABLE : AFE_STATE_NO_SIGNAL, &none, reason);

  if (may_be_passing (self, unstable))
    return TRUE;
  if (self->stage != AFE_STAGE_SEEKING || !unstable)
    afe_follow_let_go (self);
  self->failures = 0;
  return self->detector.parked || afe_sync_detector_park (&self->detector, error);
}

gboolean
afe_follow_look (AfeCapture *self, GError **error)
{
  AfeFollowing *following = &self->following;
  AfeSignal signal;
  AfeMeasured measured = afe_sync_detector_look (&self->detector, &signal, error);
  gboolean done;

  if (measured == AFE_MEASURING_FAILED)
    return FALSE;
  if (measured == AFE_MEASURED_NOTHING || measured == AFE_MEASURED_UNSTABLE) {
    done = take_absence (self, measured, &signal, error);
  } else if (is_refused (self, &signal)) {
    afe_follow_trouble (self, AFE_STATE_UNSUPPORTED, &following->refused.sync, following->refusal);
    done = self->detector.parked || afe_sync_detector_park (&self->detector, error);
  } else if (measured == AFE_MEASURED) {
    done = take_signal (self, &signal, error);
  } else {
    refuse (self, &signal,
            measured == AFE_MEASURED_NONSENSE
                ? "The grabber reports impossible timings. Its driver needs mending."
                : "It is out of the grabber's range. Choose another mode at the source.");
    done = TRUE;
  }
  following->next_look_ns =
      afe_machine_now (self) + (following->refusal ? REFUSED_LOOK_NS : LOOK_NS);
  return done;
}
