/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "capture/framing.h"

#include "common/error.h"

#define MAX_WIDENING 256

static guint
span_of (const AfeFraming *self, const AfeRegion *region)
{
  return (region->width - 1) * self->sampling.factor + 1;
}

/* One chip that alternates gives the grabber every other sample. */
static int
samples_per_column (const AfeFraming *self)
{
  return afe_lanes_alternate (self->sampling.lanes) ? 2 : 1;
}

static gboolean
set_format (AfeFraming *self, AfeRig *rig, const AfeWindow *window, GError **error)
{
  AfeLayout wish = { self->format, window->width, window->height };
  const AfeLayout *got = &self->buffers.layout;
  int columns = samples_per_column (self), fields = self->sync.interlaced ? 2 : 1;
  AfeFields order = self->sync.interlaced ? AFE_FIELDS_TOP_FIRST : AFE_FIELDS_NONE;

  if (!afe_grabber_set_format (rig->grabber, &wish, order, &self->buffers, error))
    return FALSE;
  if (self->buffers.fields == AFE_FIELDS_ALTERNATE && columns > 1)
    return afe_fail (
        error, AFE_ERROR_UNSUPPORTED,
        "Alternate sampling needs a grabber that weaves fields. Use a progressive mode.");
  self->held = (AfeRegion){
    .x = ((int) window->x - rig->board->h_delay) * columns,
    .width = MIN (window->width, got->width) * columns,
    .row = ((int) window->y - rig->board->v_delay) * fields,
    .height =
        MIN (window->height, got->height * (self->buffers.fields == AFE_FIELDS_ALTERNATE ? 2 : 1)),
  };
  return TRUE;
}

/* An interlaced window always skips one more line in field 2, as standard timings do, so that the
 * grabber's word on the order of its fields holds. */
gboolean
afe_framing_try (AfeFraming *self, AfeRig *rig, const AfeRegion *samples, GError **error)
{
  int columns = samples_per_column (self), fields = self->sync.interlaced ? 2 : 1;
  int first = samples->x / columns, end = (samples->x + (int) samples->width - 1) / columns + 1;
  int row = MAX (samples->row + rig->board->v_delay * fields, 0);
  AfeWindow window = {
    .x = MAX (first + rig->board->h_delay, 0),
    .width = end - first + (self->format->chroma_422 ? (end - first) % 2 : 0),
    .y = row / fields,
    .y_field2 = row / fields + 1,
    .height = (samples->height + row % fields + fields - 1) / fields * fields,
  };
  const AfeWindow wish = window;

  self->fixed = FALSE;
  if (!afe_grabber_set_window (rig->grabber, &self->sync, self->sampling.samples / columns, &window,
                               error))
    return FALSE;
  /* A driver that thinks in presets has not rounded the window, but replaced it. */
  if (rig->grabber->queried.bt.standards &&
      (window.x != wish.x || window.y != wish.y || window.height != wish.height))
    return afe_fail (error, AFE_ERROR_UNSUPPORTED, "%s takes only standard timings.",
                     rig->grabber->timing_device);
  return set_format (self, rig, &window, error);
}

gboolean
afe_framing_place_standard (AfeFraming *self, AfeRig *rig, const AfeMode *standard, GError **error)
{
  AfeWindow window;

  if (self->sampling.factor > 1 || afe_lanes_alternate (self->sampling.lanes))
    return afe_fail (error, AFE_ERROR_UNSUPPORTED,
                     "%s needs a window of its own, and %s takes only standard timings. Use a "
                     "standard mode within the chip's range.",
                     standard->name, rig->grabber->timing_device);
  self->fixed = TRUE;
  return afe_grabber_set_standard (rig->grabber, standard, &window, error) &&
         set_format (self, rig, &window, error);
}

gboolean
afe_framing_place (AfeFraming *self, AfeRig *rig, const AfeRegion *region, guint margin,
                   const AfeMode *standard, GError **error)
{
  int span = (int) span_of (self, region);
  int before = CLAMP (region->x - 1, 0, (int) margin);
  int after = CLAMP ((int) self->sampling.samples - region->x - span - 1, 0, (int) margin);
  AfeRegion samples = { region->x - before, before + span + after, region->row, region->height };
  const AfeRegion exact = samples;
  g_autoptr (GError) failure = NULL;

  /* A grabber may round the width down, or refuse one that is not aligned. */
  for (guint alignment = 1; rig->grabber->has_timings && alignment <= MAX_WIDENING;
       alignment *= 2) {
    guint width = (exact.width + alignment - 1) / alignment * alignment;

    if (alignment > 1 && width == samples.width)
      continue;
    samples.width = width;
    samples.x = CLAMP ((int) (self->sampling.samples - width) & ~1, 0, exact.x);
    g_clear_error (&failure);
    if (afe_framing_try (self, rig, &samples, &failure) && afe_framing_covers (self, region))
      return TRUE;
    if (failure && failure->code != AFE_ERROR_UNSUPPORTED) {
      g_propagate_error (error, g_steal_pointer (&failure));
      return FALSE;
    }
    if (failure && rig->grabber->queried.bt.standards)
      break;
  }
  if (rig->grabber->has_timings && afe_framing_try (self, rig, &exact, NULL))
    return TRUE;
  return afe_framing_place_standard (self, rig, standard, error);
}

gboolean
afe_framing_set_stride (AfeFraming *self, AfeRig *rig, gsize stride, GError **error)
{
  AfeLayout wish = self->buffers.layout;

  wish.stride = stride;
  return afe_grabber_set_format (rig->grabber, &wish, self->buffers.fields, &self->buffers, error);
}

gboolean
afe_framing_covers (const AfeFraming *self, const AfeRegion *region)
{
  const AfeRegion *held = &self->held;

  return region->x >= held->x && region->x + span_of (self, region) <= held->x + held->width &&
         region->row >= held->row && region->row + region->height <= held->row + held->height;
}

AfeRegion
afe_framing_confine (const AfeFraming *self, const AfeRegion *region)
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
