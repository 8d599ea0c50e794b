/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the parts of the benchmark share. Each bench_ function prints rows of one Markdown table. */

#pragma once

#include <gst/gst.h>
#include <time.h>

/* In the guest. */
void bench_cpu (void);
void bench_delay (void);
void bench_memory (void);
void bench_waiting_sink (void);

/* On the virtual board. */
void bench_steady_state (void);
void bench_reads (void);
void bench_changes (void);
void bench_long_run (void);

/* On the host's own processor and clock. */
void bench_statistics (void);
void bench_real_time (void);

void print_row (const char *measure, const char *target, gboolean holds, const char *figures, ...)
    G_GNUC_PRINTF (4, 5);

/* Ends the program if a figure would not mean what its row says. */
void require (gboolean condition, const char *complaint);

gint64 read_clock_ns (clockid_t clock);

/* Sorts @values. */
double percentile (double *values, guint count, double percent);

/* The source must be called "src" and the sink "sink". The sink claims to read GstVideoMeta, as
 * converters, encoders and video sinks do. */
GstElement *pipeline_new (const char *line, ...) G_GNUC_PRINTF (1, 2);
GstElement *pipeline_get (GstElement *pipeline, const char *name);
void pipeline_probe (GstElement *pipeline, GstPadProbeCallback callback, gpointer user_data);
/* Returns once the first buffer has come. */
void pipeline_play (GstElement *pipeline);
guint64 pipeline_count_frames (GstElement *pipeline);
void pipeline_free (GstElement *pipeline);
