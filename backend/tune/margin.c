/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tune/margin.h"

#include <math.h>

/* What is close to the picture is read whole in this many frames. */
#define NEAR_FRAMES 4

/* Lines' worth of pixels a frame, for each of two zones. The rows above and below take one each. */
#define NEAR_COLUMN_LINES 2.5
#define FAR_COLUMN_LINES 1.0

#define GOLDEN_SECTION 0.382

static guint
greatest_common_divisor (guint a, guint b)
{
  while (b) {
    guint rest = a % b;

    a = b;
    b = rest;
  }
  return a;
}

/* Successive frames take rows far apart, so that a line of text is soon met. */
static AfeMarginZone
new_zone (AfeSpan columns, AfeSpan rows, double pixels_a_frame, guint least_period)
{
  AfeMarginZone zone = { { columns, rows } };
  double pixels = (double) afe_span_length (columns) * afe_span_length (rows);

  if (afe_span_is_empty (columns) || afe_span_is_empty (rows))
    return (AfeMarginZone){ 0 };
  zone.period =
      (guint) MIN (MAX (ceil (pixels / pixels_a_frame), least_period), afe_span_length (rows));
  zone.phase_step = (guint) ceil (zone.period * GOLDEN_SECTION);
  while (greatest_common_divisor (zone.phase_step, zone.period) > 1)
    zone.phase_step++;
  return zone;
}

static guint
read_zone (const AfeMargin *self, const AfeBox *box, const AfeImage *image, guint phase,
           guint period)
{
  return afe_pixels_peak (
      afe_image_line (image, box->rows.start + phase) + (gsize) box->columns.start * image->step,
      (gsize) afe_span_length (box->columns) * image->step, image->stride * period,
      (afe_span_length (box->rows) - phase + period - 1) / period, self->black);
}

/* Splits what @outer has on one side of @inner: before it if @side is 0, and else after. */
static void
split_side (AfeSpan outer, AfeSpan inner, guint side, int reach, AfeSpan *near, AfeSpan *far)
{
  if (side == 0) {
    *near = (AfeSpan){ MAX (inner.start - reach, outer.start), inner.start };
    *far = (AfeSpan){ outer.start, near->start };
  } else {
    *near = (AfeSpan){ inner.end, MIN (inner.end + reach, outer.end) };
    *far = (AfeSpan){ near->end, outer.end };
  }
}

void
afe_margin_aim (AfeMargin *self, const AfeImage *image, const AfeStats *stats, AfeBox outer,
                AfeBox inner)
{
  AfeMarginZone zones[AFE_MARGIN_ZONES], *zone = zones;
  double line;

  inner.columns = afe_span_intersect (inner.columns, outer.columns);
  inner.rows = afe_span_intersect (inner.rows, outer.rows);
  line = afe_span_length (inner.columns);
  if (line <= 0 || afe_span_is_empty (inner.rows)) {
    *self = (AfeMargin){ 0 };
    return;
  }

  for (guint side = 0; side < 2; side++) {
    AfeSpan near, far;

    split_side (outer.columns, inner.columns, side, AFE_PIXELS_COLUMN / (int) image->step, &near,
                &far);
    *zone++ = new_zone (near, outer.rows, NEAR_COLUMN_LINES * line, NEAR_FRAMES);
    *zone++ = new_zone (far, outer.rows, FAR_COLUMN_LINES * line, NEAR_FRAMES);
    split_side (outer.rows, inner.rows, side, NEAR_FRAMES, &near, &far);
    *zone++ = new_zone (inner.columns, near, line, 1);
    *zone++ = new_zone (inner.columns, far, line, 1);
  }
  for (guint i = 0; i < AFE_PIXELS_COLUMN; i++)
    self->black[i] = stats->black_floor[i % image->step];

  for (guint i = 0; i < AFE_MARGIN_ZONES; i++) {
    guint peak = zones[i].period ? read_zone (self, &zones[i].box, image, 0, 1) : 0;

    zones[i].limit = stats->lit_threshold + (peak > stats->lit_threshold ? peak + peak / 4 : 0);
    /* What blinks would otherwise be news each time. */
    if (afe_box_equal (inner, self->inner))
      zones[i].limit = MAX (zones[i].limit, self->zones[i].limit);
    self->zones[i] = zones[i];
  }
  self->inner = inner;
}

gboolean
afe_margin_is_lit (AfeMargin *self, const AfeImage *image)
{
  for (AfeMarginZone *zone = self->zones; zone < self->zones + AFE_MARGIN_ZONES; zone++) {
    if (!zone->period)
      continue;
    zone->phase = (zone->phase + zone->phase_step) % zone->period;
    if (read_zone (self, &zone->box, image, zone->phase, zone->period) > zone->limit)
      return TRUE;
  }
  return FALSE;
}
