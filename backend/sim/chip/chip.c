/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "sim/chip/chip.h"

#include <math.h>

#include "sim/random.h"

#define RATING_MARGIN 0.010001
#define FULL_BEND_PIXELS 8.0

gboolean
afe_sim_within_rating (double value, double min, double max)
{
  return value >= min * (1 - RATING_MARGIN) && value <= max * (1 + RATING_MARGIN);
}

double
afe_sim_chip_offset_error (const AfeSimChip *chip, const AfeSimPins *pins, guint channel, int min,
                           int max)
{
  if (!isnan (pins->options->offset_error[channel]))
    return pins->options->offset_error[channel];
  return afe_sim_random_range (pins->options->seed, chip->index * 3 + channel, min, max);
}

static gint64
status_lag_ns (const AfeSimPins *pins)
{
  return llround (pins->options->status_lag_ms * 1e6);
}

guint
afe_sim_chip_status (const AfeSimChip *chip, const AfeSimPins *pins)
{
  const AfeSimStatus *status = &chip->status;
  guint shown = 0;

  for (guint bit = 0; bit < AFE_SIM_N_STATUS_BITS; bit++)
    shown |= (pins->time_ns >= status->due_ns[bit] ? status->sensed : status->earlier) & 1U << bit;
  return shown;
}

void
afe_sim_chip_sense (AfeSimChip *chip, const AfeSimPins *pins)
{
  const AfeSimFamily *family = chip->part->family;
  AfeSimStatus *status = &chip->status;
  guint sensed = family->sense ? family->sense (chip, pins) : 0;

  status->earlier = afe_sim_chip_status (chip, pins);
  for (guint bit = 0; bit < AFE_SIM_N_STATUS_BITS; bit++) {
    if ((sensed ^ status->sensed) >> bit & 1)
      status->due_ns[bit] = pins->time_ns + status_lag_ns (pins);
  }
  status->sensed = sensed;
}

gboolean
afe_sim_chip_shows_lock (const AfeSimChip *chip, const AfeSimPins *pins)
{
  return pins->time_ns - status_lag_ns (pins) >= chip->locked_ns ||
         pins->time_ns < chip->status.lock_ends_ns;
}

void
afe_sim_chip_relock (AfeSimChip *chip, const AfeSimPins *pins, gint64 locked_ns)
{
  if (pins->time_ns - status_lag_ns (pins) >= chip->locked_ns)
    chip->status.lock_ends_ns = pins->time_ns + status_lag_ns (pins);
  chip->locked_ns = locked_ns;
}

double
afe_sim_leakage_mv (const AfeSimPins *pins, const AfeSimSampler *sampler, double typical_ua,
                    double clamp_ohms)
{
  double leakage_ua = isnan (pins->options->leakage_ua) ? typical_ua : pins->options->leakage_ua;

  if (sampler->levels.restore != AFE_SIM_RESTORE_INTERNAL)
    return 0;
  return leakage_ua / 1000 * clamp_ohms * sampler->loop.divider / sampler->levels.clamp_width;
}

gboolean
afe_sim_pins_have_hsync (const AfeSimPins *pins, guint input)
{
  const AfeSimSource *source = pins->inputs[input];

  return source && !afe_sim_source_has_sync_on_green (source) && !pins->options->faults.no_hsync;
}

gboolean
afe_sim_pins_have_vsync (const AfeSimPins *pins, guint input)
{
  const AfeSimSource *source = pins->inputs[input];

  return source && source->keys.sync == AFE_SIM_SYNC_SEPARATE && !pins->options->faults.no_vsync;
}

gboolean
afe_sim_pins_hsync_positive (const AfeSimPins *pins, guint input)
{
  const AfeSimSource *source = pins->inputs[input];
  AfePolarity polarity = source->keys.sync == AFE_SIM_SYNC_SEPARATE
                             ? source->mode.h_polarity
                             : source->keys.composite_polarity;

  return pins->invert_hsync != (polarity == AFE_POLARITY_POSITIVE);
}

AfeSimSync
afe_sim_pins_route_sync (const AfeSimPins *pins, guint input, AfeSimRoute route, gboolean sliced,
                         gboolean coasted)
{
  const AfeSimFaults *faults = &pins->options->faults;
  const AfeSimSource *source = pins->inputs[input];
  AfeSimSync sync = { 0 };

  if (!source)
    return sync;
  if (route == AFE_SIM_ROUTE_GREEN) {
    sync.has_hsync = sliced && afe_sim_source_has_sync_on_green (source) && !faults->no_hsync;
  } else {
    sync.has_hsync = sliced && afe_sim_pins_have_hsync (pins, input);
    sync.h_positive = sync.has_hsync && afe_sim_pins_hsync_positive (pins, input);
  }
  if (route == AFE_SIM_ROUTE_SEPARATE) {
    sync.has_vsync = afe_sim_pins_have_vsync (pins, input);
    sync.v_positive = sync.has_vsync && source->mode.v_polarity == AFE_POLARITY_POSITIVE;
  } else {
    sync.has_vsync =
        sync.has_hsync && source->keys.sync != AFE_SIM_SYNC_SEPARATE && !faults->no_vsync;
    sync.v_positive = sync.has_vsync;
    sync.second_vsync =
        sync.has_vsync && !coasted && source->keys.macrovision >= AFE_SIM_MACROVISION_PAL;
  }
  if (sync.has_hsync || sync.has_vsync) {
    sync.timeline = source->timeline;
    sync.unstable = faults->unstable;
  }
  return sync;
}

double
afe_sim_bend_pixels (const AfeSimSource *source, guint lines_before, guint lines_after)
{
  guint needed = source->keys.disturbed_lines;

  if (source->keys.sync == AFE_SIM_SYNC_SEPARATE || needed == 0)
    return 0;
  /* The separator needs a line to notice that the pattern has broken. */
  if (lines_before == 0)
    return FULL_BEND_PIXELS;
  return lines_after < needed ? FULL_BEND_PIXELS * (needed - lines_after) / needed : 0;
}
