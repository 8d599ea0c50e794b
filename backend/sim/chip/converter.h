/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One chip's three converters: from a line of voltages to codes. */

#pragma once

#include "sim/chip/view.h"
#include "sim/source/waveform.h"

#define AFE_SIM_TAP_PHASES 256

/* All that decides the codes, given the line. Compared as bytes. */
typedef struct {
  int first, count; /* Of the samples wanted: even, and a multiple of 4. */
  int line_samples;
  double start_pixels, step_pixels; /* Where sample 0 falls, and the next ones. */
  double rise_pixels, peaking_pixels;
  double jitter_pixels, noise_codes;
  AfeSimSpan clamp; /* Empty unless it touches the picture. */
  AfeSimVolts gain, offset;
  int digital[4];
  AfeSimBus bus;
} AfeSimConversion;

/* Fills in all but first and count, for the frame at @time_ns. @wave follows the source. */
void afe_sim_conversion_plan (AfeSimConversion *conversion, const AfeSimSampler *sampler,
                              AfeSimWaveform *wave, gint64 time_ns, gboolean odd_frame,
                              double ablc_progress);

typedef struct {
  /* Private. */
  double rise_pixels, peaking_pixels;
  float taps[AFE_SIM_TAP_PHASES][4];
} AfeSimConverter;

/* Writes conversion->count pixels of four bytes to @codes, as the grabber's pins see them. The
 * line comes @shift_pixels early. @volts is room for as many, and @dice seeds noise and jitter. */
void afe_sim_converter_run (AfeSimConverter *converter, const AfeSimConversion *conversion,
                            const AfeSimWaveform *wave, double shift_pixels, guint32 dice,
                            AfeSimVolts *volts, guint8 *codes);
