/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The grabber between an AFE and a memory, with a processor on its registers. */

#pragma once

#include "afe.h"
#include "memory.h"
#include "registers.h"

#define BIT(name) (1u << AFE_##name##_BIT)
#define FIELD(value, name) ((value) >> AFE_##name##_LSB & ((1u << AFE_##name##_BITS) - 1))

typedef struct {
  const Model *model;
  Pins pins;
  Afe afe;
  Memory memory;
  double time_ns, clock_ns;
} Bench;

typedef struct {
  const char *name;
  void (*run) (Bench *bench);
  gboolean once; /* It takes long, and one set of parameters is enough. */
  gboolean slow; /* It takes minutes, and runs only with -m slow. */
} Test;

/* Each ends with an empty entry. */
extern const Test sync_tests[], window_tests[], fault_tests[], bus_tests[], edid_tests[];

/* Powers the grabber up and resets it, with no source and a memory that is always ready. */
void bench_init (Bench *bench, const Model *model);
void bench_clear (Bench *bench);
void bench_reset (Bench *bench);

void bench_clock (Bench *bench);
void bench_run_ns (Bench *bench, double duration_ns);
void bench_run_lines (Bench *bench, double lines);
void bench_run_frames (Bench *bench, double frames);
/* Runs until the source is next at @line of its frame. */
void bench_run_to_line (Bench *bench, double line);

/* With random delays on every channel. */
void bench_write (Bench *bench, guint32 offset, guint32 value);
guint32 bench_read (Bench *bench, guint32 offset);

/* A small raster with random polarities, size and sample rate, and some jitter. */
Timing bench_timing (SyncKind kind, gboolean interlaced);

/* Waits for the measurement to become stable, and checks it against the source. */
void bench_lock (Bench *bench);
/* Plugs in a source, and does that. */
void bench_plug (Bench *bench, const Timing *timing);

/* Whether the grabber has reported a change of sync since the last call, or since it locked. */
gboolean bench_sync_changed (Bench *bench);
