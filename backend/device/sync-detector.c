/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Routes sync by the chip's status bits, which may lag and mislead, and has the grabber measure it.
 */

#include "device/sync-detector.h"

#include "common/log.h"
#include "plan/setup.h"

/* A source that changes mode may drop its sync for this long without losing its input. */
#define HOLD_NS (250 * AFE_MILLISECOND)

/* A route whose wires are active, but which gives nothing to measure, is given up after this. */
#define PATIENCE_NS (200 * AFE_MILLISECOND)

/* The grabber may report the old route for this long. */
#define STALE_NS (50 * AFE_MILLISECOND)

#define POLARITY_PATIENCE_NS AFE_SECOND
#define VCO_TRIAL_NS (80 * AFE_MILLISECOND)

/* Only a separator, which counts the equalising pulses in, makes television's VSYNC this long. */
#define TELEVISION_LINE_RATE_HZ 17e3
#define SEPARATED_VSYNC_LINES 7

typedef struct {
  guint input;
  AfeSyncSource source;
} Route;

void
afe_sync_detector_init (AfeSyncDetector *self, AfeDevice *device)
{
  *self = (AfeSyncDetector){ .device = device, .polarity_due_ns = G_MININT64 };
  device->frontend->config.input = MAX (device->settings.input, 1);
  device->frontend->config.sync_source = AFE_SYNC_SEPARATE;
  self->routed_ns = afe_port_now (device->port);
}

gboolean
afe_sync_detector_park (AfeSyncDetector *self, GError **error)
{
  self->parked = TRUE;
  afe_setup_idle (&self->device->frontend->config, &self->device->settings);
  return afe_frontend_apply (self->device->frontend, error);
}

AfeSyncSource
afe_sync_detector_classify (const AfeActivity *activity)
{
  if (activity->hsync)
    return activity->vsync ? AFE_SYNC_SEPARATE : AFE_SYNC_COMPOSITE;
  return activity->sog ? AFE_SYNC_GREEN : AFE_SYNC_AUTO;
}

/* HSYNC without VSYNC may also be a stray wire beside true sync on green. */
static gboolean
is_plausible (const AfeSyncDetector *self, Route route)
{
  const AfeSettings *settings = &self->device->settings;
  const AfeActivity *activity = &self->status.inputs[route.input - 1];
  AfeSyncSource found = afe_sync_detector_classify (activity);

  if (settings->input && route.input != settings->input)
    return FALSE;
  if (settings->sync_source == AFE_SYNC_AUTO)
    return route.source == found ||
           (route.source == AFE_SYNC_GREEN && found == AFE_SYNC_COMPOSITE && activity->sog);
  if (route.source != settings->sync_source)
    return FALSE;
  if (route.source == AFE_SYNC_GREEN)
    return activity->sog;
  return activity->hsync && (activity->vsync || route.source == AFE_SYNC_COMPOSITE);
}

/* Goes round all routes, from @skip places after the first of input @input. */
static gboolean
find_route (const AfeSyncDetector *self, guint input, guint skip, guint count, Route *route)
{
  for (guint i = 0; i < count; i++) {
    guint place = ((input - 1) * 3 + skip + i) % (AFE_MAX_INPUTS * 3);
    Route next = { place / 3 + 1, AFE_SYNC_SEPARATE + place % 3 };

    if (is_plausible (self, next)) {
      *route = next;
      return TRUE;
    }
  }
  return FALSE;
}

/* Returns whether the wires of @route are active. */
static gboolean
choose_route (AfeSyncDetector *self, gint64 now_ns, Route *route)
{
  const AfeSettings *settings = &self->device->settings;
  gint64 tried_ns = MAX (MAX (self->routed_ns, self->sensed_ns), self->activity_changed_ns);
  AfeSyncSource kind = afe_sync_detector_classify (&self->status.inputs[route->input - 1]);
  gboolean outdated = kind != self->kind && !self->last.lines;

  /* Wires that have just come alive are tried in the order of afe_sync_detector_classify(). Their
   * status bits do not rise together, so a route that has given nothing yet follows them. */
  if (outdated)
    self->kind = kind;
  if (self->active && !outdated && is_plausible (self, *route)) {
    if (now_ns - tried_ns > (self->held ? HOLD_NS : PATIENCE_NS))
      find_route (self, route->input, route->source, AFE_MAX_INPUTS * 3, route);
    return TRUE;
  }
  if (find_route (self, route->input, 0, 3, route))
    return TRUE;

  /* The hold runs from when the wires fell silent: a stream measures its sync only now and then. */
  if (!(self->held && !settings->input && (self->active || now_ns - tried_ns < HOLD_NS)) &&
      find_route (self, route->input, 3, 3, route))
    return TRUE;
  route->input = settings->input ? settings->input : route->input;
  route->source = settings->sync_source ? settings->sync_source : route->source;
  return FALSE;
}

/* A chip with this gate locks safely only to composite sync that is positive. The polarity bit lags
 * the gate, so a negative reading counts again only once it has been positive, or much later. */
static gboolean
set_inversion (AfeSyncDetector *self, Route route, gint64 now_ns, gboolean *changed, GError **error)
{
  AfeGpio *gate = &self->device->frontend->csync_invert;
  const AfeActivity *activity = &self->status.inputs[route.input - 1];
  gboolean negative = activity->hsync && activity->h_polarity == AFE_POLARITY_NEGATIVE, invert;

  if (!negative)
    self->polarity_due_ns = G_MININT64;
  invert = route.source == AFE_SYNC_COMPOSITE &&
           gate->active != (negative && now_ns >= self->polarity_due_ns);
  if (!gate->port || invert == gate->active)
    return TRUE;
  self->polarity_due_ns = now_ns + POLARITY_PATIENCE_NS;
  *changed = TRUE;
  return afe_gpio_set (gate, invert, error);
}

static gboolean
route_sync (AfeSyncDetector *self, gint64 now_ns, GError **error)
{
  AfeFrontend *frontend = self->device->frontend;
  AfeChipConfig *config = &frontend->config;
  Route route = { config->input, config->sync_source };
  gboolean changed, active;

  if (!afe_chip_read_status (frontend->chips[0], TRUE, &self->status, error))
    return FALSE;
  active = choose_route (self, now_ns, &route);
  if (active != self->active)
    self->activity_changed_ns = now_ns;
  self->active = active;
  changed = route.input != config->input || route.source != config->sync_source;
  if (!set_inversion (self, route, now_ns, &changed, error))
    return FALSE;
  if (!changed)
    return TRUE;

  AFE_LOG (CAPTURE, "routing input %u, sync %s", route.input, afe_sync_source_name (route.source));
  self->held &= route.input == config->input;
  self->routed_ns = now_ns;
  self->before_routing = self->last;
  config->input = route.input;
  config->sync_source = route.source;
  return afe_sync_detector_park (self, error);
}

/* Where the chip has no status, the kind of sync is told from the wiring and the measurement. */
static AfeSyncSource
source_of (const AfeSyncDetector *self, const AfeSync *sync)
{
  const AfeDevice *device = self->device;

  if (device->model->family->has_sync_processor)
    return device->frontend->config.sync_source;
  if (device->settings.sync_source != AFE_SYNC_AUTO)
    return device->settings.sync_source;
  if (device->board->wiring.sync_stripper)
    return AFE_SYNC_GREEN;
  if (sync->line_rate_hz < TELEVISION_LINE_RATE_HZ && sync->v_sync_lines >= SEPARATED_VSYNC_LINES)
    return AFE_SYNC_COMPOSITE;
  return AFE_SYNC_SEPARATE;
}

/* The polarities of a listed mode are those of its separate sync. */
static AfePolarity
likely_h_polarity (const AfeMode *mode, AfeSyncSource source)
{
  if (source == AFE_SYNC_SEPARATE)
    return mode->h_polarity;
  if (source == AFE_SYNC_COMPOSITE && mode->origin == AFE_MODE_USER)
    return mode->c_polarity ?: mode->h_polarity;
  return AFE_POLARITY_NEGATIVE;
}

/* Interlaced television has equalising pulses on both sides of its broad ones, and a separator's
 * VSYNC spans all three groups: 9 lines in a frame of 525, and 7.5 in one of 625. */
static guint
likely_v_sync_lines (const AfeSync *sync, AfeSyncSource source)
{
  if (source == AFE_SYNC_SEPARATE || !sync->interlaced ||
      sync->line_rate_hz >= TELEVISION_LINE_RATE_HZ)
    return sync->v_sync_lines;
  return sync->lines == 625 ? 8 : 3 * sync->v_sync_lines;
}

/* The named mode stands in for the measurement, except in what the chip can tell. */
static AfeMeasured
assume_forced_mode (AfeSyncDetector *self, AfeSync *sync, GError **error)
{
  AfeDevice *device = self->device;
  Route route = { device->frontend->config.input, device->frontend->config.sync_source };
  const AfeActivity *activity = &self->status.inputs[route.input - 1];
  gboolean separate = route.source == AFE_SYNC_SEPARATE;

  *sync = afe_sync_from_mode (&device->forced_mode, AFE_SYNC_SEPARATE);
  sync->h_polarity = likely_h_polarity (&device->forced_mode, source_of (self, sync));
  /* A receiver counts its lines from that VSYNC. Any other grabber finds the picture itself. */
  if (device->board->window == AFE_BOARD_WINDOW_RASTER)
    sync->v_sync_lines = likely_v_sync_lines (sync, source_of (self, sync));
  if (!device->model->family->has_sync_processor)
    return AFE_MEASURED;
  if (!afe_chip_read_status (device->frontend->chips[0], separate, &self->status, error))
    return AFE_MEASURING_FAILED;
  /* Here nothing but the sync separator tells sync on green from a picture that mimics it. */
  if (!is_plausible (self, route) ||
      (route.source == AFE_SYNC_GREEN && !self->status.composite_confirmed))
    return AFE_MEASURED_NOTHING;
  if (separate) {
    sync->h_polarity = activity->h_polarity;
    sync->v_polarity = activity->v_polarity;
  }
  return AFE_MEASURED;
}

AfeMeasured
afe_sync_detector_measure (AfeSyncDetector *self, AfeSync *sync, GError **error)
{
  AfeGrabber *grabber = self->device->grabber;
  AfeMeasured measured = grabber->has_timings ? afe_grabber_measure (grabber, sync, error)
                                              : assume_forced_mode (self, sync, error);

  sync->source = source_of (self, sync);
  if (measured != AFE_MEASURED_NOTHING && measured != AFE_MEASURING_FAILED)
    self->sensed_ns = afe_port_now (self->device->port);
  return measured;
}

static gboolean
is_stale (const AfeSyncDetector *self, const AfeSync *sync, gint64 now_ns)
{
  AfeSync before = self->before_routing;

  before.source = sync->source;
  return now_ns - self->routed_ns < STALE_NS && before.lines && afe_sync_equal (&before, sync, 0);
}

/* A grabber that counts the chip's clock measures nothing until the VCO is in the right band. */
static gboolean
tend_parked_chip (AfeSyncDetector *self, gboolean awake, gboolean unstable, gint64 now_ns,
                  GError **error)
{
  static const double rates_hz[] = { 25e6, 45e6, 75e6 };
  AfeFrontend *frontend = self->device->frontend;

  frontend->config.standby = !awake && self->device->board->wiring.standby;
  if (unstable && !self->device->model->family->has_sync_processor)
    frontend->config.sample_rate_hz = rates_hz[now_ns / VCO_TRIAL_NS % G_N_ELEMENTS (rates_hz)];
  return afe_frontend_apply (frontend, error);
}

AfeMeasured
afe_sync_detector_look (AfeSyncDetector *self, AfeSignal *signal, GError **error)
{
  AfeDevice *device = self->device;
  gint64 now_ns = afe_port_now (device->port);
  gboolean has_status = device->model->family->has_sync_processor;
  gboolean guided = has_status && device->settings.sync_source == AFE_SYNC_AUTO;
  AfeMeasured measured = AFE_MEASURED_NOTHING;

  if (has_status && !route_sync (self, now_ns, error))
    return AFE_MEASURING_FAILED;
  *signal = (AfeSignal){ .input = device->frontend->config.input };
  signal->tri_level = self->status.inputs[signal->input - 1].tri_level;
  if (self->active || !guided)
    measured = afe_sync_detector_measure (self, &signal->sync, error);
  if (measured == AFE_MEASURING_FAILED)
    return measured;

  if (measured == AFE_MEASURED && guided && signal->sync.source == AFE_SYNC_COMPOSITE &&
      !self->status.composite_confirmed)
    measured = AFE_MEASURED_UNSTABLE;
  if (measured == AFE_MEASURED && device->grabber->has_timings &&
      is_stale (self, &signal->sync, now_ns))
    measured = AFE_MEASURED_UNSTABLE;
  self->last = measured == AFE_MEASURED ? signal->sync : (AfeSync){ 0 };
  self->held |= measured == AFE_MEASURED;

  if (self->parked && !tend_parked_chip (self, self->active || measured != AFE_MEASURED_NOTHING,
                                         measured == AFE_MEASURED_UNSTABLE, now_ns, error))
    return AFE_MEASURING_FAILED;
  return measured;
}
