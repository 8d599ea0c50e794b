/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "capture/detection.h"

#include <math.h>

#define RECENT_FRAMES 3

/* With no sign of a change, a rate that wanders this far is still the same source's. */
#define WANDER 0.005

struct AfeDetection {
  AfeDevice *device;
  AfeSyncDetector detector;
  AfeFinding finding, refusal;
  gint64 recent_until_ns;

  double rate_sum_hz, least_rate_hz, most_rate_hz;
  guint n_rates;
};

AfeDetection *
afe_detection_new (AfeDevice *device, GError **error)
{
  AfeDetection *self = g_new0 (AfeDetection, 1);

  self->device = device;
  afe_sync_detector_init (&self->detector, device);
  if (!afe_detection_park (self, error))
    g_clear_pointer (&self, afe_detection_free);
  return self;
}

void
afe_detection_free (AfeDetection *self)
{
  g_free (self->finding.reason);
  g_free (self->refusal.reason);
  g_free (self);
}

const AfeSyncDetector *
afe_detection_get_detector (const AfeDetection *self)
{
  return &self->detector;
}

const AfeFinding *
afe_detection_get_finding (const AfeDetection *self)
{
  return &self->finding;
}

const AfeFinding *
afe_detection_get_refusal (const AfeDetection *self)
{
  return &self->refusal;
}

static char *
explain_absence (const AfeDetection *self)
{
  const AfeDevice *device = self->device;
  guint input = device->frontend->config.input;
  const AfeActivity *activity = &self->detector.status.inputs[input - 1];
  AfeSyncSource found = afe_sync_detector_classify (activity),
                requested = device->settings.sync_source;

  if (requested != AFE_SYNC_AUTO && found != AFE_SYNC_AUTO && found != requested)
    return g_strdup_printf ("No signal on input %u with sync-source=%s. Set it to auto or %s.",
                            input, afe_sync_source_name (requested), afe_sync_source_name (found));
  if (activity->hsync != activity->vsync)
    return g_strdup_printf ("No signal on input %u: it has no %s. Check the cable.", input,
                            activity->hsync ? "VSYNC" : "HSYNC");
  if (!device->settings.input && device->model->family->n_inputs > 1)
    return g_strdup ("No signal on either input. Check the cable, and that the source is on.");
  return g_strdup_printf ("No signal on input %u. Check the cable, and that the source is on.",
                          input);
}

static char *
explain_instability (const AfeDetection *self)
{
  const AfeSignal *signal = &self->finding.signal;
  const AfeActivity *activity = &self->detector.status.inputs[signal->input - 1];

  /* HSYNC alone looks like composite sync that the chip cannot confirm. */
  if (activity->hsync && !activity->vsync && signal->sync.lines)
    return explain_absence (self);
  return g_strdup_printf ("The sync on input %u is unstable. Check the cable and the source.",
                          signal->input);
}

AfeFound
afe_detection_look (AfeDetection *self, GError **error)
{
  AfeFinding *finding = &self->finding;
  const AfeSync *sync = &finding->signal.sync;

  g_clear_pointer (&finding->reason, g_free);
  switch (afe_sync_detector_look (&self->detector, &finding->signal, error)) {
    case AFE_MEASURING_FAILED:
      return AFE_FOUND_FAULT;
    case AFE_MEASURED:
      self->recent_until_ns =
          afe_port_now (self->device->port) +
          llround (RECENT_FRAMES * AFE_SECOND * (sync->lines / sync->line_rate_hz));
      return AFE_FOUND_SIGNAL;
    case AFE_MEASURED_NOTHING:
      finding->reason = explain_absence (self);
      return AFE_FOUND_NOTHING;
    case AFE_MEASURED_UNSTABLE:
      finding->reason = explain_instability (self);
      return AFE_FOUND_UNSTABLE;
    case AFE_MEASURED_NONSENSE:
      finding->reason =
          g_strdup ("The grabber reports impossible timings. Its driver needs mending.");
      return AFE_FOUND_UNSUPPORTED;
    default:
      finding->reason =
          g_strdup ("It is out of the grabber's range. Choose another mode at the source.");
      return AFE_FOUND_UNSUPPORTED;
  }
}

gboolean
afe_detection_preview (AfeDetection *self, AfeStatus *status)
{
  const AfeConditions conditions = afe_device_get_conditions (self->device);
  const AfeSignal *signal = &self->finding.signal;
  g_autoptr (GError) error = NULL;
  AfeFound found = afe_detection_look (self, &error);
  AfeSource source = { 0 };

  *status =
      (AfeStatus){ .input = signal->input, .levels = status->levels, .dropped = status->dropped };
  if (found != AFE_FOUND_SIGNAL && found != AFE_FOUND_UNSUPPORTED) {
    status->state = found == AFE_FOUND_UNSTABLE ? AFE_STATE_UNSTABLE : AFE_STATE_NO_SIGNAL;
    g_strlcpy (status->reason, error ? error->message : self->finding.reason,
               sizeof status->reason);
    return FALSE;
  }

  status->sync = signal->sync;
  if (found == AFE_FOUND_SIGNAL && afe_source_identify (&source, &conditions, signal, &error)) {
    status->state = AFE_STATE_ADJUSTING;
    status->mode = source.tuning.mode;
  } else {
    afe_detection_refuse (self, signal, error ? error->message : self->finding.reason);
    status->state = AFE_STATE_UNSUPPORTED;
    g_strlcpy (status->reason, self->refusal.reason, sizeof status->reason);
  }
  afe_source_clear (&source);
  return TRUE;
}

static void
note_rate (AfeDetection *self, double rate_hz)
{
  self->n_rates++;
  self->rate_sum_hz += rate_hz;
  self->least_rate_hz = MIN (self->least_rate_hz, rate_hz);
  self->most_rate_hz = MAX (self->most_rate_hz, rate_hz);
}

AfeFound
afe_detection_check (AfeDetection *self, const AfeSource *source, gboolean averages, GError **error)
{
  AfeSync sync;
  AfeMeasured measured = afe_sync_detector_measure (&self->detector, &sync, error);

  if (measured == AFE_MEASURING_FAILED)
    return AFE_FOUND_FAULT;
  if (measured != AFE_MEASURED || !afe_sync_equal (&sync, &source->signal.sync, WANDER))
    return AFE_FOUND_UNSTABLE;
  if (averages)
    note_rate (self, sync.line_rate_hz);
  return AFE_FOUND_SIGNAL;
}

static gboolean
is_same (const AfeSignal *a, const AfeSignal *b, double tolerance)
{
  return a->input == b->input && afe_sync_equal (&a->sync, &b->sync, tolerance);
}

gboolean
afe_detection_found_same (const AfeDetection *self, const AfeSource *source, gboolean strictly)
{
  const AfeSignal *signal = &self->finding.signal;

  return (signal->tri_level == source->tri_level || afe_mode_is_hdtv (&source->standard)) &&
         is_same (signal, &source->signal, strictly ? 0 : WANDER);
}

gboolean
afe_detection_found_refused (const AfeDetection *self)
{
  const AfeSignal *refused = &self->refusal.signal, *signal = &self->finding.signal;

  return is_same (refused, signal, WANDER) ||
         (afe_sync_has_second_vsync (&refused->sync) && afe_sync_has_second_vsync (&signal->sync));
}

void
afe_detection_adopt (AfeDetection *self)
{
  self->n_rates = 1;
  self->rate_sum_hz = self->least_rate_hz = self->most_rate_hz =
      self->finding.signal.sync.line_rate_hz;
}

void
afe_detection_refuse (AfeDetection *self, const AfeSignal *signal, const char *why)
{
  g_autofree char *figures = signal->sync.lines ? afe_sync_describe (&signal->sync) : NULL;

  g_free (self->refusal.reason);
  self->refusal.signal = *signal;
  self->refusal.reason = g_strdup_printf ("Unsupported signal on input %u (%s). %s", signal->input,
                                          figures ? figures : "not measured", why);
}

gboolean
afe_detection_park (AfeDetection *self, GError **error)
{
  return afe_sync_detector_park (&self->detector, error);
}

void
afe_detection_claim_chip (AfeDetection *self)
{
  self->detector.parked = FALSE;
}

gboolean
afe_detection_is_parked (const AfeDetection *self)
{
  return self->detector.parked;
}

gboolean
afe_detection_is_recent (const AfeDetection *self, gint64 now_ns)
{
  return now_ns < self->recent_until_ns;
}

double
afe_detection_line_rate_hz (const AfeDetection *self, const AfeSource *source)
{
  double mean_hz = self->rate_sum_hz / self->n_rates;
  double error_hz = mean_hz * source->signal.sync.rate_resolution +
                    (self->most_rate_hz - self->least_rate_hz) / 2;
  double own_hz = afe_mode_line_rate_hz (&source->standard);

  return !source->standard.television && fabs (own_hz - mean_hz) <= error_hz ? own_hz : mean_hz;
}
