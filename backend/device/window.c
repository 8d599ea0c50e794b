/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "device/window.h"

#include <math.h>
#include <string.h>

#include "common/error.h"

#define MAX_ALIGNMENT 256
#define NEAR_SAMPLES 32
#define NEAR_ROWS 8

/* A run of samples, or of rows. */
typedef struct {
  int first, end;
} Span;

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

static guint
columns_per_line (const AfeWindow *self)
{
  return self->sampling.samples / samples_per_column (self);
}

static guint
round_up (guint value, guint step)
{
  return (value + step - 1) / step * step;
}

/* The sample that the grabber counts as its first, and the row likewise. */
static int
first_sample (const AfeWindow *self, const AfeDevice *device)
{
  double rate_hz = columns_per_line (self) * self->sync.line_rate_hz;

  return -afe_board_h_delay (device->board, rate_hz, NULL) * samples_per_column (self);
}

static int
first_row (const AfeWindow *self, const AfeDevice *device)
{
  return -device->board->v_delay * afe_sync_fields (&self->sync);
}

static gboolean
holds (const AfeRegion *held, const AfeRegion *samples)
{
  return samples->x >= held->x &&
         samples->x + (int) samples->width <= held->x + (int) held->width &&
         samples->row >= held->row &&
         samples->row + (int) samples->height <= held->row + (int) held->height;
}

static guint
stored_rows (const AfeWindow *self)
{
  return self->buffers.layout.height * (self->buffers.fields == AFE_FIELDS_ALTERNATE ? 2 : 1);
}

/* Whether the line has more samples than the named mode gives it. */
static gboolean
is_trial_clock (const AfeWindow *self, const AfeDevice *device)
{
  double total = MAX (ceil (device->forced_mode.h_total), (double) device->settings.h_total);

  return device->mode_is_forced && self->sampling.samples > total * self->sampling.factor;
}

/* No other signal will mend a wrong size where the mode is named. */
static AfeError
misfit_code (const AfeWindow *self, const AfeDevice *device)
{
  return device->mode_is_forced && !is_trial_clock (self, device) ? AFE_ERROR_SETTINGS
                                                                  : AFE_ERROR_UNSUPPORTED;
}

/* Asks for buffers of @width, for the window @area. */
static gboolean
set_format (AfeWindow *self, AfeDevice *device, const AfeGrabberWindow *area, guint width,
            GError **error)
{
  AfeLayout requested = { self->format, width, area->height };
  AfeFields order = self->sync.interlaced ? AFE_FIELDS_TOP_FIRST : AFE_FIELDS_NONE;
  int columns = samples_per_column (self);

  if (!afe_grabber_set_format (device->grabber, &requested, order, &self->buffers, error))
    return FALSE;
  if (self->buffers.fields == AFE_FIELDS_ALTERNATE && columns > 1)
    return afe_fail (
        error, AFE_ERROR_UNSUPPORTED,
        "Alternate sampling needs a grabber that weaves fields. Use a progressive mode.");
  self->held = (AfeRegion){
    .x = first_sample (self, device) + (int) area->x * columns,
    .width = MIN (area->width, self->buffers.layout.width) * columns,
    .row = first_row (self, device) + (int) area->y * afe_sync_fields (&self->sync),
    .height = MIN (area->height, stored_rows (self)),
  };
  self->crosses_line = area->x + self->held.width / columns > columns_per_line (self);
  return TRUE;
}

/* A receiver has no window. It may round the size up, and is then asked for less, since the next
 * sync would cut its lines or its frames short. The last line may end after VSYNC has begun, and is
 * left out unless @samples needs it, or the receiver rounds the height down. */
gboolean
afe_window_store_raster (AfeWindow *self, AfeDevice *device, const AfeRegion *samples,
                         GError **error)
{
  const guint columns = columns_per_line (self), lines = self->sync.lines;
  int needed_rows = samples->row + (int) samples->height - first_row (self, device);
  const guint most_rows = lines - lines % afe_sync_fields (&self->sync);
  AfeGrabberWindow area = { .width = columns, .height = lines - (needed_rows < (int) lines) };

  area.width -= self->format->chroma_422 ? area.width % 2 : 0;
  area.height -= area.height % afe_sync_fields (&self->sync);
  for (guint alignment = 1; alignment <= MAX_ALIGNMENT && area.width && area.height;
       alignment *= 2) {
    AfeGrabberWindow told = area;
    gboolean too_wide, too_high;

    /* Where a subdev has timings, the size on its pad follows them. */
    if (device->grabber->has_timings)
      afe_grabber_set_window (device->grabber, &self->sync, columns, &told, NULL);
    if (!set_format (self, device, &area, area.width, error))
      return FALSE;
    too_wide = self->buffers.layout.width > columns;
    too_high = stored_rows (self) > lines;
    if (alignment == 1 && (int) stored_rows (self) < needed_rows &&
        stored_rows (self) < area.height && area.height < most_rows)
      area.height = most_rows;
    else if (!too_wide && !too_high)
      return TRUE;
    area.width -= too_wide ? area.width % alignment : 0;
    area.height -= too_high ? area.height % alignment : 0;
  }
  return afe_fail (
      error, misfit_code (self, device),
      "%s stores no less than %ux%u, and the whole raster is %ux%u. Use a larger mode.",
      device->grabber->device, self->buffers.layout.width, stored_rows (self), columns, lines);
}

/* In 4:2:2, a line of odd length would swap Cb and Cr for the rest of the window. */
static gboolean
may_cross_line (const AfeWindow *self)
{
  return !self->within_line && !(self->format->chroma_422 && columns_per_line (self) % 2);
}

/* An interlaced window always skips one more line in field 2, as standard timings do, so that the
 * grabber's word on the order of its fields holds. A window that begins before the grabber's first
 * sample begins near the end of the line before. */
static gboolean
store_window (AfeWindow *self, AfeDevice *device, const AfeRegion *samples, GError **error)
{
  int columns = samples_per_column (self), fields = afe_sync_fields (&self->sync);
  int x = samples->x - first_sample (self, device), line = (int) columns_per_line (self);
  int first = (int) floor ((double) x / columns);
  int width = (int) ceil ((double) (x + (int) samples->width) / columns) - first;
  int row = MAX (samples->row - first_row (self, device), 0);
  gboolean wraps = first < 0 && row >= fields && may_cross_line (self);
  AfeGrabberWindow area = {
    .x = MAX (first + wraps * line, 0),
    .width = MIN (width + (self->format->chroma_422 ? width % 2 : 0), line),
    .y = row / fields - wraps,
    .y_field2 = row / fields - wraps + 1,
    .height = round_up (samples->height + row % fields, fields),
  };
  const AfeGrabberWindow requested = area;

  if (!afe_grabber_set_window (device->grabber, &self->sync, line, &area, error))
    return FALSE;
  /* A driver that thinks in presets has not rounded the window, but replaced it. */
  if (device->grabber->queried.bt.standards &&
      (area.x != requested.x || area.y != requested.y || area.height != requested.height))
    return afe_fail (error, AFE_ERROR_UNSUPPORTED, "%s takes only standard timings.",
                     device->grabber->timing_device);
  if ((int) area.width > line)
    return afe_fail (error, AFE_ERROR_UNSUPPORTED,
                     "%s makes a window of %u samples, and a line has only %d. Use another mode.",
                     device->grabber->timing_device, area.width, line);
  if (!set_format (self, device, &area, area.width, error))
    return FALSE;
  self->held.x -= wraps * line * columns;
  self->held.row += wraps * fields;
  return TRUE;
}

gboolean
afe_window_try (AfeWindow *self, AfeDevice *device, const AfeRegion *samples, GError **error)
{
  self->fixed = FALSE;
  if (device->board->window == AFE_BOARD_WINDOW_RASTER)
    return afe_window_store_raster (self, device, samples, error);
  return store_window (self, device, samples, error);
}

/* Where the picture of @standard lies, with its width in samples. */
static AfeRegion
nominal_samples (const AfeWindow *self, const AfeMode *standard)
{
  double scale = self->sampling.samples / standard->h_total;

  return (AfeRegion){ (int) (scale * ((int) standard->h_sync + (int) standard->h_back)),
                      (guint) (scale * standard->width),
                      (int) (standard->v_sync + standard->v_back) * afe_sync_fields (&self->sync),
                      standard->height };
}

static gboolean
fail_too_small (const AfeWindow *self, const AfeDevice *device, const AfeMode *standard,
                GError **error)
{
  AfeRegion needed = nominal_samples (self, standard);

  if (self->fixed)
    needed.width = standard->width;
  if (device->board->window == AFE_BOARD_WINDOW_RASTER) {
    needed.width += needed.x - self->held.x;
    needed.height += needed.row - self->held.row;
  }
  return afe_fail (error, misfit_code (self, device),
                   "%s stores only %ux%u, and the picture of %s needs %ux%u. Use a mode that the "
                   "grabber supports.",
                   device->grabber->device, self->held.width, self->held.height, standard->name,
                   needed.width, needed.height);
}

static gboolean
place_on_receiver (AfeWindow *self, AfeDevice *device, const AfeRegion *samples,
                   const AfeMode *standard, GError **error)
{
  AfeRegion nominal = nominal_samples (self, standard);

  if (!afe_window_try (self, device, samples, error))
    return FALSE;
  /* A trial clock stretches the line, and is of use even if the end of the picture is then lost. */
  if (is_trial_clock (self, device))
    nominal.width /= 2;
  return holds (&self->held, samples) || holds (&self->held, &nominal) ||
         fail_too_small (self, device, standard, error);
}

gboolean
afe_window_place_standard (AfeWindow *self, AfeDevice *device, const AfeMode *standard,
                           GError **error)
{
  const AfeRegion nominal = nominal_samples (self, standard);
  AfeGrabberWindow area;

  if (device->board->window == AFE_BOARD_WINDOW_RASTER)
    return place_on_receiver (self, device, &nominal, standard, error);
  if (self->sampling.factor > 1 || afe_lanes_alternate (self->sampling.lanes))
    return afe_fail (error, AFE_ERROR_UNSUPPORTED,
                     "%s needs a window of its own, and %s takes only standard timings. Use a "
                     "standard mode within the chip's range.",
                     standard->name, device->grabber->timing_device);
  self->fixed = TRUE;
  if (!afe_grabber_set_standard (device->grabber, standard, &area, error))
    return FALSE;
  for (guint alignment = 1; alignment <= MAX_ALIGNMENT; alignment *= 2) {
    if (!set_format (self, device, &area, round_up (area.width, alignment), error))
      return FALSE;
    if (self->held.width >= standard->width && self->held.height >= standard->height)
      return TRUE;
  }
  return fail_too_small (self, device, standard, error);
}

/* Adds margins to @inner. One that has no limit, or may not cross, ends with @bounds. The result is
 * no longer than @bounds, and the margins share what room there is. */
static Span
add_margins (Span inner, guint before, guint after, Span bounds, gboolean may_cross)
{
  int room = MAX (bounds.end - bounds.first - (inner.end - inner.first), 0);
  int ahead = (int) MIN (before, (guint) room), behind = (int) MIN (after, (guint) room);

  if (!may_cross || before >= G_MAXINT)
    ahead = CLAMP (inner.first - bounds.first, 0, ahead);
  if (!may_cross || after >= G_MAXINT)
    behind = CLAMP (bounds.end - inner.end, 0, behind);
  ahead = MIN (ahead, MAX (room - behind, room / 2));
  return (Span){ inner.first - ahead, inner.end + MIN (behind, room - ahead) };
}

static AfeRegion
surround (const AfeWindow *self, const AfeDevice *device, const AfeRegion *samples,
          const AfeMargins *margins, gboolean may_cross)
{
  int x = first_sample (self, device), row = first_row (self, device),
      fields = afe_sync_fields (&self->sync);
  Span line = { x, x + (int) self->sampling.samples };
  Span frame = { row, row + (int) self->sync.lines / fields * fields };
  Span across = add_margins ((Span){ samples->x, samples->x + (int) samples->width }, margins->left,
                             margins->right, line, may_cross);
  Span down;

  /* Such a window begins in the line before its first row. */
  frame.first += may_cross && across.first < line.first ? fields : 0;
  down = add_margins ((Span){ samples->row, samples->row + (int) samples->height }, margins->top,
                      margins->bottom, frame, FALSE);
  if (!may_cross && across.end > line.end)
    across = (Span){ MAX (across.first - (across.end - line.end), line.first), line.end };
  return (AfeRegion){ across.first, across.end - across.first, down.first, down.end - down.first };
}

/* Sets @placed if the grabber has taken something near @wanted that holds @needed. It may round the
 * width down, or refuse one that is not aligned. Fails only for a fault. */
static gboolean
try_alignments (AfeWindow *self, AfeDevice *device, const AfeRegion *wanted,
                const AfeRegion *needed, gboolean *placed, GError **error)
{
  guint line = self->sampling.samples;
  int end = MAX (first_sample (self, device) + (int) line, wanted->x + (int) wanted->width);
  AfeRegion samples = { .row = wanted->row, .height = wanted->height };

  for (guint alignment = 1; alignment <= MAX_ALIGNMENT && !*placed; alignment *= 2) {
    guint width = MIN (round_up (wanted->width, alignment), line - line % alignment);
    g_autoptr (GError) failure = NULL;

    if (width == samples.width || width == 0)
      continue;
    samples.width = width;
    if (width > wanted->width)
      samples.x = MIN (wanted->x, MAX ((end - (int) width) & ~1, first_sample (self, device)));
    else
      samples.x = CLAMP (needed->x + (int) needed->width - (int) width, wanted->x, needed->x);
    *placed = afe_window_try (self, device, &samples, &failure) && holds (&self->held, needed);
    if (failure && failure->code != AFE_ERROR_UNSUPPORTED) {
      g_propagate_error (error, g_steal_pointer (&failure));
      return FALSE;
    }
    if (failure && device->grabber->queried.bt.standards)
      break;
  }
  return TRUE;
}

gboolean
afe_window_place (AfeWindow *self, AfeDevice *device, const AfeRegion *region,
                  const AfeMargins *margins, const AfeMode *standard, GError **error)
{
  const AfeRegion samples = { region->x, span_of (self, region), region->row, region->height };
  const AfeMargins choices[] = {
    *margins,
    { MIN (margins->left, NEAR_SAMPLES), MIN (margins->right, NEAR_SAMPLES),
      MIN (margins->top, NEAR_ROWS), MIN (margins->bottom, NEAR_ROWS) },
    { 0 },
  };
  AfeRegion wanted = { 0 }, nominal = nominal_samples (self, standard);
  gboolean placed = FALSE;

  if (device->board->window == AFE_BOARD_WINDOW_RASTER)
    return place_on_receiver (self, device, &samples, standard, error);
  if (!device->grabber->has_timings)
    return afe_window_place_standard (self, device, standard, error);

  /* Each choice first as it is, and then kept within the line. */
  for (guint i = 0; i < 2 * G_N_ELEMENTS (choices) && !placed; i++) {
    AfeRegion next =
        surround (self, device, &samples, &choices[i / 2], i % 2 == 0 && may_cross_line (self));

    if (memcmp (&next, &wanted, sizeof next) == 0)
      continue;
    /* A grabber that takes nothing but the nominal window will not move it either. */
    if (wanted.width && memcmp (&next, &nominal, sizeof next) == 0)
      return afe_window_place_standard (self, device, standard, error);
    wanted = next;
    if (!try_alignments (self, device, &wanted, &samples, &placed, error))
      return FALSE;
  }
  if (placed || (afe_window_try (self, device, &wanted, NULL) &&
                 self->held.width >= MIN (samples.width, nominal.width) &&
                 self->held.height >= MIN (samples.height, nominal.height)))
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
  const AfeRegion samples = { region->x, span_of (self, region), region->row, region->height };

  return holds (&self->held, &samples);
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
