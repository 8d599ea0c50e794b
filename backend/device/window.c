/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "device/window.h"

#include "common/error.h"

#define MAX_WIDENING 256

static guint
span_of (const AfeWindow *self, const AfeRegion *region)
{
  return (region->width - 1) * self->sampling.factor + 1;
}

/* One chip that alternates gives the grabber every other sample. */
static int
samples_per_column (const AfeWindow *self)
{
  return afe_lanes_alternate (self->sampling.lanes) ? 2 : 1;
}

static gboolean
set_format (AfeWindow *self, AfeDevice *device, const AfeGrabberWindow *area, GError **error)
{
  AfeLayout requested = { self->format, area->width, area->height };
  const AfeLayout *got = &self->buffers.layout;
  int columns = samples_per_column (self), fields = self->sync.interlaced ? 2 : 1;
  AfeFields order = self->sync.interlaced ? AFE_FIELDS_TOP_FIRST : AFE_FIELDS_NONE;

  if (!afe_grabber_set_format (device->grabber, &requested, order, &self->buffers, error))
    return FALSE;
  if (self->buffers.fields == AFE_FIELDS_ALTERNATE && columns > 1)
    return afe_fail (
        error, AFE_ERROR_UNSUPPORTED,
        "Alternate sampling needs a grabber that weaves fields. Use a progressive mode.");
  self->held = (AfeRegion){
    .x = ((int) area->x - device->board->h_delay) * columns,
    .width = MIN (area->width, got->width) * columns,
    .row = ((int) area->y - device->board->v_delay) * fields,
    .height =
        MIN (area->height, got->height * (self->buffers.fields == AFE_FIELDS_ALTERNATE ? 2 : 1)),
  };
  return TRUE;
}

/* An interlaced window always skips one more line in field 2, as standard timings do, so that the
 * grabber's word on the order of its fields holds. */
gboolean
afe_window_try (AfeWindow *self, AfeDevice *device, const AfeRegion *samples, GError **error)
{
  int columns = samples_per_column (self), fields = self->sync.interlaced ? 2 : 1;
  int first = samples->x / columns, end = (samples->x + (int) samples->width - 1) / columns + 1;
  int row = MAX (samples->row + device->board->v_delay * fields, 0);
  AfeGrabberWindow area = {
    .x = MAX (first + device->board->h_delay, 0),
    .width = end - first + (self->format->chroma_422 ? (end - first) % 2 : 0),
    .y = row / fields,
    .y_field2 = row / fields + 1,
    .height = (samples->height + row % fields + fields - 1) / fields * fields,
  };
  const AfeGrabberWindow requested = area;

  self->fixed = FALSE;
  if (!afe_grabber_set_window (device->grabber, &self->sync, self->sampling.samples / columns,
                               &area, error))
    return FALSE;
  /* A driver that thinks in presets has not rounded the window, but replaced it. */
  if (device->grabber->queried.bt.standards &&
      (area.x != requested.x || area.y != requested.y || area.height != requested.height))
    return afe_fail (error, AFE_ERROR_UNSUPPORTED, "%s takes only standard timings.",
                     device->grabber->timing_device);
  return set_format (self, device, &area, error);
}

gboolean
afe_window_place_standard (AfeWindow *self, AfeDevice *device, const AfeMode *standard,
                           GError **error)
{
  AfeGrabberWindow area;

  if (self->sampling.factor > 1 || afe_lanes_alternate (self->sampling.lanes))
    return afe_fail (error, AFE_ERROR_UNSUPPORTED,
                     "%s needs a window of its own, and %s takes only standard timings. Use a "
                     "standard mode within the chip's range.",
                     standard->name, device->grabber->timing_device);
  self->fixed = TRUE;
  return afe_grabber_set_standard (device->grabber, standard, &area, error) &&
         set_format (self, device, &area, error);
}

gboolean
afe_window_place (AfeWindow *self, AfeDevice *device, const AfeRegion *region, guint margin,
                  const AfeMode *standard, GError **error)
{
  int span = (int) span_of (self, region);
  int before = CLAMP (region->x - 1, 0, (int) margin);
  int after = CLAMP ((int) self->sampling.samples - region->x - span - 1, 0, (int) margin);
  AfeRegion samples = { region->x - before, before + span + after, region->row, region->height };
  const AfeRegion exact = samples;
  g_autoptr (GError) failure = NULL;

  /* A grabber may round the width down, or refuse one that is not aligned. */
  for (guint alignment = 1; device->grabber->has_timings && alignment <= MAX_WIDENING;
       alignment *= 2) {
    guint width = (exact.width + alignment - 1) / alignment * alignment;

    if (alignment > 1 && width == samples.width)
      continue;
    samples.width = width;
    samples.x = CLAMP ((int) (self->sampling.samples - width) & ~1, 0, exact.x);
    g_clear_error (&failure);
    if (afe_window_try (self, device, &samples, &failure) && afe_window_covers (self, region))
      return TRUE;
    if (failure && failure->code != AFE_ERROR_UNSUPPORTED) {
      g_propagate_error (error, g_steal_pointer (&failure));
      return FALSE;
    }
    if (failure && device->grabber->queried.bt.standards)
      break;
  }
  if (device->grabber->has_timings && afe_window_try (self, device, &exact, NULL))
    return TRUE;
  return afe_window_place_standard (self, device, standard, error);
}

gboolean
afe_window_set_stride (AfeWindow *self, AfeDevice *device, gsize stride, GError **error)
{
  AfeLayout requested = self->buffers.layout;

  requested.stride = stride;
  return afe_grabber_set_format (device->grabber, &requested, self->buffers.fields, &self->buffers,
                                 error);
}

gboolean
afe_window_covers (const AfeWindow *self, const AfeRegion *region)
{
  const AfeRegion *held = &self->held;

  return region->x >= held->x && region->x + span_of (self, region) <= held->x + held->width &&
         region->row >= held->row && region->row + region->height <= held->row + held->height;
}

AfeRegion
afe_window_confine (const AfeWindow *self, const AfeRegion *region)
{
  const AfeRegion *held = &self->held;
  AfeRegion inside = *region;

  inside.width = MIN (region->width, (held->width - 1) / self->sampling.factor + 1);
  inside.width -= self->format->chroma_422 ? inside.width % 2 : 0;
  inside.height = MIN (region->height, held->height);
  inside.x = CLAMP (region->x, held->x, held->x + (int) (held->width - span_of (self, &inside)));
  inside.row = CLAMP (region->row, held->row, held->row + (int) (held->height - inside.height));
  if (self->fixed) {
    inside.x = held->x;
    inside.row = held->row;
  }
  return inside;
}
