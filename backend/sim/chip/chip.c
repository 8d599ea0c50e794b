/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "sim/chip/chip.h"

#include <math.h>

#include "sim/random.h"

#define RATING_MARGIN 0.010001
#define FULL_BEND_PIXELS 8.0

const char *const afe_sim_part_names[] = {
  "x98014",       "x98017",       "x98021",       "isl98001-140", "isl98001-170",
  "isl98001-210", "fms9874a-108", "fms9874a-140", NULL,
};

const AfeSimPart afe_sim_parts[] = {
  { &afe_sim_x980xx, 140e6 },   { &afe_sim_x980xx, 170e6 },   { &afe_sim_x980xx, 210e6 },
  { &afe_sim_x980xx, 140e6 },   { &afe_sim_x980xx, 170e6 },   { &afe_sim_x980xx, 210e6 },
  { &afe_sim_fms9874a, 108e6 }, { &afe_sim_fms9874a, 140e6 },
};

G_STATIC_ASSERT (G_N_ELEMENTS (afe_sim_part_names) == G_N_ELEMENTS (afe_sim_parts) + 1);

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

/* Composite sync is negative, whatever the mode says. */
gboolean
afe_sim_pins_hsync_positive (const AfeSimPins *pins, guint input)
{
  const AfeSimSource *source = pins->inputs[input];

  return pins->invert_hsync != (source->keys.sync == AFE_SIM_SYNC_SEPARATE &&
                                source->mode.h_polarity == AFE_POLARITY_POSITIVE);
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
