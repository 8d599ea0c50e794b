/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One line of a source as voltages, a pixel at a time, with its blanking and sync. */

#pragma once

#include "sim/source/source.h"

/* Millivolts above blanking on red, green and blue, and a spare lane. */
typedef float AfeSimVolts __attribute__ ((vector_size (16), aligned (4)));

typedef struct {
  AfeSimVolts *pixels; /* Valid from index first to last. */
  int first, last;

  /* Private. */
  AfeSimVolts *memory;
  const AfeSimSource *source;
  const AfeSimCanvas *picture;
  guint serial;
  int row;
  AfeSimVolts from_red, from_green, from_blue, at_black;
} AfeSimWaveform;

void afe_sim_waveform_clear (AfeSimWaveform *wave);

/* Follows @source from now on, with its picture as of @time_ns. */
void afe_sim_waveform_attach (AfeSimWaveform *wave, AfeSimSource *source, gint64 time_ns);

/* A @row of -1 is a line of the vertical blanking. */
void afe_sim_waveform_load (AfeSimWaveform *wave, int row);

/* A stretch of a line, in pixels. */
typedef struct {
  double from, to;
} AfeSimSpan;

gboolean afe_sim_waveform_span_is_blank (const AfeSimWaveform *wave, AfeSimSpan span);
AfeSimVolts afe_sim_waveform_line_mean (const AfeSimWaveform *wave, AfeSimSpan span);

/* Loads other rows. */
AfeSimVolts afe_sim_waveform_frame_mean (AfeSimWaveform *wave, AfeSimSpan span);
