/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Where a chip's samples fall on the source's line, and what its clamps make of black. */

#include <math.h>

#include "sim/chip/converter.h"

/* An edge that lasts this many periods of a filter's corner frequency rises from 10 to 90 % as fast
 * as the filter's own step response. */
#define RISE_PER_BANDWIDTH 0.575
#define MAX_JITTER_PIXELS 2.0
#define SLIP_PERIOD_S 4
/* An input that nothing holds drifts further than ABLC can follow. */
#define FLOATING_DRIFT_MV 420
#define MACROVISION_MEAN_MV 350

static double
sync_edge_pixels (const AfeSimSource *source, gboolean trailing)
{
  double leading = source->keys.sync == AFE_SIM_SYNC_TRILEVEL ? -(double) source->mode.h_sync : 0;

  return trailing ? leading + source->mode.h_sync : leading;
}

/* What the lines of VSYNC add to the mean of green's back porch. */
static float
vsync_error_mv (const AfeSimSource *source)
{
  double lines = source->mode.v_total / (source->mode.interlaced ? 2.0 : 1.0);
  guint added =
      afe_sim_source_vsync_lines (source) - source->mode.v_sync - 2 * source->keys.equalizing_lines;

  if (!afe_sim_source_has_sync_on_green (source))
    return 0;
  return (added * MACROVISION_MEAN_MV - source->mode.v_sync * source->keys.sync_level_mv) / lines;
}

/* The voltage that the input stage takes for zero, averaged over the frame. */
static AfeSimVolts
reference_mv (const AfeSimSampler *sampler, AfeSimWaveform *wave, AfeSimSpan clamp)
{
  const AfeSimSource *source = sampler->source;

  switch (sampler->levels.restore) {
    case AFE_SIM_RESTORE_FLOATING:
      return afe_sim_waveform_frame_mean (wave, (AfeSimSpan){ 0, source->mode.h_total }) +
             FLOATING_DRIFT_MV;
    case AFE_SIM_RESTORE_DIRECT:
      return -(AfeSimVolts){ source->keys.dc_mv[0], source->keys.dc_mv[1], source->keys.dc_mv[2] };
    case AFE_SIM_RESTORE_INTERNAL:
      return afe_sim_waveform_frame_mean (wave, clamp);
    case AFE_SIM_RESTORE_EXTERNAL:
      break;
  }
  return (AfeSimVolts){ 0 };
}

static void
plan_levels (AfeSimConversion *conversion, const AfeSimSampler *sampler, AfeSimWaveform *wave,
             double lag_pixels, double ablc_progress)
{
  const AfeSimLevels *levels = &sampler->levels;
  double step = conversion->step_pixels;
  double start = sync_edge_pixels (sampler->source, !levels->from_leading_edge) - lag_pixels +
                 (levels->clamp_start + sampler->phase_samples) * step;
  AfeSimSpan clamp = { start, start + levels->clamp_width * step };
  AfeSimSpan ablc = { start, start + levels->ablc_width * step };
  AfeSimVolts reference = reference_mv (sampler, wave, clamp), black = { 0 };
  gboolean follows_picture =
      levels->restore == AFE_SIM_RESTORE_INTERNAL && !afe_sim_waveform_span_is_blank (wave, clamp);

  if (follows_picture)
    conversion->clamp = clamp;
  if (!levels->ablc_external)
    black = afe_sim_waveform_frame_mean (wave, ablc);

  for (guint c = 0; c < 3; c++) {
    double gain = levels->gain[c], offset = levels->offset[c] + levels->error[c];

    if (levels->ablc_width > 0) {
      double seen = gain * (black[c] - reference[c]) + levels->error[c];
      double unsettled = levels->error[c] * exp (-ablc_progress);

      offset += trunc (unsettled / levels->ablc_step_codes) * levels->ablc_step_codes -
                CLAMP (seen, -levels->ablc_range_codes, levels->ablc_range_codes);
    }
    if (c == 1 && levels->clamps_in_vsync)
      offset -= gain * vsync_error_mv (sampler->source);
    conversion->gain[c] = gain;
    conversion->offset[c] = follows_picture ? offset : offset - gain * reference[c];
    conversion->digital[c] = levels->digital[c];
  }
}

void
afe_sim_conversion_plan (AfeSimConversion *conversion, const AfeSimSampler *sampler,
                         AfeSimWaveform *wave, gint64 time_ns, gboolean odd_frame,
                         double ablc_progress)
{
  const AfeSimSource *source = sampler->source;
  double clock_hz = source->mode.pixel_clock_hz,
         step = source->mode.h_total / sampler->loop.divider;
  /* Rounded, so that slow drift leaves most frames alike. */
  double lag =
      round (afe_sim_source_lag_pixels (source, time_ns) * AFE_SIM_TAP_PHASES) / AFE_SIM_TAP_PHASES;
  gboolean inverted = sampler->inverted != (sampler->toggled && odd_frame);
  gboolean slipped =
      sampler->edge_slips && (time_ns - source->plugged_ns) / 1000000000 % SLIP_PERIOD_S == 1;

  conversion->line_samples = (int) ceil (sampler->loop.divider);
  conversion->step_pixels = step;
  conversion->start_pixels = sync_edge_pixels (source, sampler->loop.trailing_edge != slipped) -
                             lag + (sampler->phase_samples + (inverted ? 0.5 : 0)) * step +
                             sampler->skew_ps * 1e-12 * clock_hz;
  conversion->rise_pixels =
      MIN (hypot (source->keys.rise_pixels, RISE_PER_BANDWIDTH * clock_hz / sampler->bandwidth_hz),
           AFE_SIM_MAX_RISE);
  if (sampler->peaking_hz > 0)
    conversion->peaking_pixels = clock_hz / (2 * G_PI * sampler->peaking_hz);
  conversion->jitter_pixels =
      MIN (hypot (source->keys.jitter_ps * 1e-12 * clock_hz, sampler->jitter_samples * step),
           MAX_JITTER_PIXELS);
  conversion->noise_codes = hypot (source->keys.noise_codes, sampler->levels.noise_codes);
  conversion->bus = sampler->bus;
  plan_levels (conversion, sampler, wave, lag, ablc_progress);
}
