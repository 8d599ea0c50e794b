/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What depends on the host's own speed: vector code against memcpy(), and keeping up with time. */

#include <math.h>
#include <string.h>
#include <sys/mman.h>

#include "bench.h"
#include "sim/truth.h"
#include "tune/stats.h"

#define WIDTH 1600
#define HEIGHT 1200
#define RATE_HZ 75
#define SOURCE "mode=1600x1200p75,pattern=card"

#define STATISTICS_ROUNDS 101
#define PROBE_FRAMES 3
#define REAL_TIME_S 10

/* Through a pointer, so that the compiler cannot drop a copy that nobody reads. */
static void *(*volatile copy) (void *, const void *, size_t) = memcpy;

/* It starts on a page, as a driver's does. */
static guint8 *
new_frame_buffer (gsize size)
{
  void *data = mmap (NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

  require (data != MAP_FAILED, "there is no memory");
  return data;
}

void
bench_statistics (void)
{
  g_autoptr (AfePort) sim = afe_sim_new ("clock=virtual", NULL);
  gsize size = (gsize) WIDTH * HEIGHT * 3;
  guint8 *picture = new_frame_buffer (size), *target = new_frame_buffer (size);
  g_autofree guint8 *card = NULL;
  AfeImage image = { picture, size / HEIGHT, WIDTH, HEIGHT, 3, { 0, 1, 2 } };
  double stats_ns[STATISTICS_ROUNDS], copy_ns[STATISTICS_ROUNDS], ours, theirs;

  require (afe_sim_plug (sim, 1, SOURCE, NULL, NULL), "the virtual board refuses its source");
  card = afe_sim_get_picture (sim, 1, afe_port_now (sim));
  memcpy (picture, card, size);
  for (guint round = 0; round < STATISTICS_ROUNDS; round++) {
    gint64 start_ns = read_clock_ns (CLOCK_THREAD_CPUTIME_ID), middle_ns;
    AfeStats *stats = afe_stats_new (&image, FALSE, 0);

    for (guint frame = 0; frame < PROBE_FRAMES; frame++)
      afe_stats_add (stats, &image, (double) frame / PROBE_FRAMES);
    afe_stats_free (stats);
    middle_ns = read_clock_ns (CLOCK_THREAD_CPUTIME_ID);
    for (guint frame = 0; frame < PROBE_FRAMES; frame++)
      copy (target, picture, size);
    copy_ns[round] = (double) (read_clock_ns (CLOCK_THREAD_CPUTIME_ID) - middle_ns) / PROBE_FRAMES;
    stats_ns[round] = (double) (middle_ns - start_ns) / PROBE_FRAMES;
  }
  munmap (picture, size);
  munmap (target, size);
  ours = percentile (stats_ns, STATISTICS_ROUNDS, 50);
  theirs = percentile (copy_ns, STATISTICS_ROUNDS, 50);
  print_row ("Adjustment statistics of a 1600x1200 frame", "at most 1× a memcpy", ours <= theirs,
             "%.2f× (%.0f against %.0f µs)", ours / theirs, ours / 1e3, theirs / 1e3);
}

static guint64
count_dropped (GstElement *pipeline)
{
  g_autoptr (GstStructure) status = NULL;
  guint64 dropped = 0;

  g_object_get (pipeline_get (pipeline, "src"), "status", &status, NULL);
  gst_structure_get_uint64 (status, "dropped", &dropped);
  return dropped;
}

void
bench_real_time (void)
{
  GstElement *pipeline =
      pipeline_new ("afesrc name=src device=sim sim-input1=\"" SOURCE "\" ! fakesink name=sink");
  gint64 start_ns, start_cpu_ns;
  guint64 start_frames, dropped;
  double elapsed_s, rate_hz, cores;

  pipeline_play (pipeline);
  g_usleep (G_USEC_PER_SEC);
  dropped = count_dropped (pipeline);
  start_frames = pipeline_count_frames (pipeline);
  start_ns = read_clock_ns (CLOCK_MONOTONIC);
  start_cpu_ns = read_clock_ns (CLOCK_PROCESS_CPUTIME_ID);
  g_usleep (REAL_TIME_S * G_USEC_PER_SEC);
  elapsed_s = (double) (read_clock_ns (CLOCK_MONOTONIC) - start_ns) / GST_SECOND;
  cores =
      (double) (read_clock_ns (CLOCK_PROCESS_CPUTIME_ID) - start_cpu_ns) / GST_SECOND / elapsed_s;
  rate_hz = (double) (pipeline_count_frames (pipeline) - start_frames) / elapsed_s;
  dropped = count_dropped (pipeline) - dropped;
  pipeline_free (pipeline);
  print_row ("Virtual board, 1600x1200p75 test card", "real time, within half a core",
             lround (rate_hz) == RATE_HZ && !dropped && cores <= 0.5,
             "%.1f frames a second, %" G_GUINT64_FORMAT " lost, on %.2f of a core", rate_hz,
             dropped, cores);
}
