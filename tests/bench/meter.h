/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* afesrc on the virtual board and its virtual clock, with the board's own work counted out. */

#pragma once

#include "bench.h"
#include "sim/truth.h"

#define METER_SETTLING_FRAMES 70

/* Of the streaming thread since it began. */
typedef struct {
  guint64 frames;
  gint64 board_time_ns;
  gint64 cpu_ns;
  guint64 allocations, copied_bytes;
  guint64 transfers, transfers_before_push;
  gsize heap_bytes; /* In use now, the board's included. */
} Reading;

typedef struct Meter Meter;

/* Runs on the streaming thread, for each buffer. FALSE ends the run. */
typedef gboolean (*MeterStep) (Meter *meter, GstBuffer *buffer, gpointer user_data);

struct Meter {
  GstElement *src;
  AfePort *sim;
  Reading reading;
};

typedef struct {
  const char *chip;
  const char *source;     /* As in sim-input1. */
  const char *properties; /* Or NULL for the defaults. */
} Scene;

void meter_run (const Scene *scene, MeterStep step, gpointer user_data);

/* Reads the meter when the stream has settled, and again @n_frames later. */
void meter_compare (const Scene *scene, guint n_frames, Reading *before, Reading *after);
