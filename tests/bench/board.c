/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the virtual board can count exactly: copies, allocations, transfers and frames. */

#include <gst/video/video.h>
#include <math.h>
#include <string.h>

#include "meter.h"
#include "reads.h"

#define STEADY_FRAMES 600
#define READ_FRAMES 24
#define LONG_RUN_FRAMES 100000
#define FLAT_BYTES 4096

#define CHANGE_FRAME 10
#define FOLLOWED_FRAMES 6
#define N_REGISTERS 0x24

static const char *const chips[] = { "x98021", "fms9874a-140" };

static const struct {
  const char *name, *source;
  guint max_lines;
} states[] = {
  { "settled", "mode=1024x768p60,pattern=desktop", 0 },
  { "edges unproven", "mode=1024x768p60,pattern=prompt", 16 },
  { "two modes with the same sync", "mode=720x400p70,pattern=bios", 16 },
};

void
bench_steady_state (void)
{
  guint64 frames = 0, allocations = 0, copied_bytes = 0, before_push = 0;
  double most_per_s = 0;

  for (guint i = 0; i < G_N_ELEMENTS (chips) * G_N_ELEMENTS (states); i++) {
    Reading a, b;

    meter_compare (&(Scene){ chips[i % 2], states[i / 2].source }, STEADY_FRAMES, &a, &b);
    frames += b.frames - a.frames;
    allocations += b.allocations - a.allocations;
    copied_bytes += b.copied_bytes - a.copied_bytes;
    before_push += b.transfers_before_push - a.transfers_before_push;
    most_per_s = MAX (most_per_s, (double) (b.transfers - a.transfers) * AFE_SECOND /
                                      (double) (b.board_time_ns - a.board_time_ns));
  }
  print_row ("Bytes copied and allocations, virtual board", "0", !allocations && !copied_bytes,
             "%" G_GUINT64_FORMAT " bytes and %" G_GUINT64_FORMAT
             " allocations in %" G_GUINT64_FORMAT " frames",
             copied_bytes, allocations, frames);
  print_row ("I2C in steady state", "at most 10 transfers a second, none between dequeue and push",
             most_per_s <= 10 && !before_push, "%.1f a second; %" G_GUINT64_FORMAT " between",
             most_per_s, before_push);
}

static gboolean
count_reads (Meter *meter, GstBuffer *buffer, gpointer most_lines)
{
  const GstVideoMeta *meta = gst_buffer_get_video_meta (buffer);
  int line_bytes = (int) meta->width * gst_video_format_get_info (meta->format)->pixel_stride[0];
  guint64 frames = meter->reading.frames;

  if (frames == METER_SETTLING_FRAMES)
    require (reads_start (), "reads can be counted only on x86-64");
  *(double *) most_lines = fmax (*(double *) most_lines, (double) reads_take () / line_bytes);
  if (frames < METER_SETTLING_FRAMES + READ_FRAMES)
    return TRUE;
  reads_stop ();
  return FALSE;
}

void
bench_reads (void)
{
  for (guint i = 0; i < G_N_ELEMENTS (states); i++) {
    g_autofree char *measure = g_strconcat ("Pixels read, ", states[i].name, NULL);
    g_autofree char *limit =
        g_strdup_printf ("at most %u lines' worth a frame", states[i].max_lines);
    double lines = 0;

    for (guint chip = 0; chip < G_N_ELEMENTS (chips); chip++)
      meter_run (&(Scene){ chips[chip], states[i].source }, count_reads, &lines);
    require (lines > 0 || !states[i].max_lines, "an unproven picture is not read");
    print_row (measure, states[i].max_lines ? limit : "none", lines <= states[i].max_lines,
               "%.1f lines at most", lines);
  }
}

typedef struct {
  const char *property;
  double value;
  guint quarters; /* Of a frame, from a push to the change. */

  gint64 last_ns;
  guint8 registers[N_REGISTERS];
  GBytes *pictures[1 + FOLLOWED_FRAMES]; /* From the last before the change. */
  guint frames, writes, idle_writes;
} Change;

static void
make_change (Meter *meter, Change *change)
{
  gint64 period_ns = meter->reading.board_time_ns - change->last_ns;

  for (guint reg = 0; reg < N_REGISTERS; reg++)
    change->registers[reg] = afe_sim_peek (meter->sim, 0, reg);
  g_array_unref (afe_sim_take_transfers (meter->sim));
  afe_sim_advance (meter->sim, period_ns * change->quarters / 4);
  g_object_set (meter->src, change->property, change->value, NULL);
}

static void
judge_change (Meter *meter, Change *change)
{
  g_autoptr (GArray) transfers = afe_sim_take_transfers (meter->sim);
  GBytes *settled = change->pictures[FOLLOWED_FRAMES];

  require (!g_bytes_equal (change->pictures[0], settled), "a change does not show in the picture");
  change->frames = FOLLOWED_FRAMES;
  while (g_bytes_equal (change->pictures[change->frames - 1], settled))
    change->frames--;

  for (guint i = 0; i < transfers->len; i++) {
    const AfeSimTransfer *transfer = &g_array_index (transfers, AfeSimTransfer, i);

    if (!transfer->write)
      continue;
    change->writes++;
    change->idle_writes += change->registers[transfer->reg] == transfer->value;
    change->registers[transfer->reg] = transfer->value;
  }
}

static gboolean
follow_change (Meter *meter, GstBuffer *buffer, gpointer user_data)
{
  Change *change = user_data;
  gint64 since = (gint64) meter->reading.frames - CHANGE_FRAME;

  if (since >= 0) {
    gpointer data;
    gsize size;

    require (!GST_BUFFER_IS_DISCONT (buffer), "a change costs a frame");
    gst_buffer_extract_dup (buffer, 0, G_MAXSIZE, &data, &size);
    change->pictures[since] = g_bytes_new_take (data, size);
  }
  if (since == 0)
    make_change (meter, change);
  if (since == FOLLOWED_FRAMES)
    judge_change (meter, change);
  change->last_ns = meter->reading.board_time_ns;
  return since < FOLLOWED_FRAMES;
}

void
bench_changes (void)
{
  static const Change kinds[] = { { "gain", 0.8 }, { "offset", 9 }, { "phase", 0 } };
  guint frames = 0, writes = 0, idle_writes = 0;

  for (guint i = 0; i < G_N_ELEMENTS (chips) * G_N_ELEMENTS (kinds) * 4; i++) {
    Change change = kinds[i / 2 % G_N_ELEMENTS (kinds)];

    change.quarters = i / 2 / G_N_ELEMENTS (kinds);
    meter_run (&(Scene){ chips[i % 2], "mode=800x600p60,pattern=desktop,rise=0.5" }, follow_change,
               &change);
    frames = MAX (frames, change.frames);
    writes = MAX (writes, change.writes);
    idle_writes += change.idle_writes;
    for (guint j = 0; j < G_N_ELEMENTS (change.pictures); j++)
      g_bytes_unref (change.pictures[j]);
  }
  print_row ("One gain, offset or phase change",
             "in effect within 2 frames, writing only registers that change",
             frames <= 2 && !idle_writes, "%u frames and %u writes at most; %u needless writes",
             frames, writes, idle_writes);
}

void
bench_long_run (void)
{
  Reading before, after;
  gssize growth;

  meter_compare (&(Scene){ chips[0], "mode=640x480p60,pattern=prompt" }, LONG_RUN_FRAMES, &before,
                 &after);
  growth = (gssize) after.heap_bytes - (gssize) before.heap_bytes;
  print_row ("Heap over 100,000 frames", "flat", growth < FLAT_BYTES, "%+" G_GSSIZE_FORMAT " bytes",
             growth);
}
