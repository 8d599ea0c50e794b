/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* afesrc beside v4l2src, on one vivid node in the guest of tests/kernel/boot. */

#include <gst/allocators/allocators.h>
#include <math.h>
#include <string.h>

#include "heap.h"
#include "kernel/guest.h"
#include "meter.h"
#include "trace.h"

#define NODE GUEST_SINGLE_PLANAR
#define X980XX_STATUS 0x01
#define X980XX_LOCKED_TO_INPUT_1 0x45

#define ROUNDS 3
#define SETTLING_US G_USEC_PER_SEC
#define CPU_SPAN_US (2 * G_USEC_PER_SEC)
#define SETTLING_FRAMES 60
#define DELAY_FRAMES 350
#define SAME_SYNC_FRAMES 240
#define WAITING_SINK_S 10

#define MEMORY_LIMIT_BYTES 8e6

typedef struct {
  const char *timings;
  guint width, height;
} Mode;

static const Mode small = { "640x480p59", 640, 480 }, large = { "1920x1080p60", 1920, 1080 };

/* afesrc keeps reading a black picture, which proves nothing. */
typedef struct {
  const char *pattern, *name;
  gboolean settled;
} Picture;

static const Picture pictures[] = {
  { "1x1 Checkers", ", settled", TRUE },
  { "100% Black", ", unproven", FALSE },
};

#define SETTLED_LIMIT 1.0
#define UNPROVEN_LIMIT 2.0

static GstElement *
new_capture (gboolean ours, const Mode *mode, const char *pattern)
{
  g_autofree char *element =
      ours ? g_strconcat ("afesrc chip=x98021 i2c-device=", guest_i2c_path (), NULL)
           : g_strdup ("v4l2src");

  guest_write_register (GUEST_FIRST_CHIP, X980XX_STATUS, X980XX_LOCKED_TO_INPUT_1);
  guest_select_item (NODE, "test_pattern", pattern);
  guest_select_item (NODE, "osd_text_mode", "None");
  guest_plug (NODE, mode->timings);
  return pipeline_new ("%s name=src device=%s ! video/x-raw,format=RGB,width=%u,height=%u ! "
                       "fakesink name=sink",
                       element, guest_video_path (NODE), mode->width, mode->height);
}

/* The element protects a frame from writes only if it is going to read it. */
static gboolean
is_settled (GstElement *pipeline)
{
  g_autoptr (GstSample) sample = NULL;

  g_object_get (pipeline_get (pipeline, "sink"), "last-sample", &sample, NULL);
  return !GST_MEMORY_IS_READONLY (gst_buffer_peek_memory (gst_sample_get_buffer (sample), 0));
}

static double
cpu_per_frame_ns (gboolean ours, const Mode *mode, const Picture *picture)
{
  GstElement *pipeline = new_capture (ours, mode, picture->pattern);
  guint64 frames;
  gint64 cpu_ns;

  pipeline_play (pipeline);
  g_usleep (SETTLING_US);
  frames = pipeline_count_frames (pipeline);
  cpu_ns = read_clock_ns (CLOCK_PROCESS_CPUTIME_ID);
  g_usleep (CPU_SPAN_US);
  cpu_ns = read_clock_ns (CLOCK_PROCESS_CPUTIME_ID) - cpu_ns;
  frames = pipeline_count_frames (pipeline) - frames;
  require (!ours || is_settled (pipeline) == picture->settled, "the picture is in the wrong state");
  pipeline_free (pipeline);
  require (frames > 0, "the stream has stalled");
  return (double) cpu_ns / (double) frames;
}

static void
print_ratio (const char *measure, const char *detail, double limit, double a_ns, double b_ns)
{
  g_autofree char *name = g_strconcat (measure, detail, NULL);
  g_autofree char *target = g_strdup_printf ("at most %.1f×", limit);

  print_row (name, target, a_ns <= limit * b_ns, "%.2f× (%.1f against %.1f µs)", a_ns / b_ns,
             a_ns / 1e3, b_ns / 1e3);
}

static double
own_cpu_per_frame_ns (const char *properties)
{
  Reading before, after;

  meter_compare (&(Scene){ "x98021", "mode=720x400p70,pattern=bios,noise=1", properties },
                 SAME_SYNC_FRAMES, &before, &after);
  return (double) (after.cpu_ns - before.cpu_ns) / SAME_SYNC_FRAMES;
}

/* vivid cannot show such a mode, so what it adds is measured on the virtual board. */
static void
compare_with_same_sync (void)
{
  double added_ns = own_cpu_per_frame_ns (NULL) - own_cpu_per_frame_ns ("auto-adjust=none");
  double settled_ns = cpu_per_frame_ns (TRUE, &small, &pictures[0]);

  require (added_ns > 0.01 * settled_ns, "the picture is not monitored");
  print_ratio ("CPU per frame against v4l2src", ", two modes with the same sync", UNPROVEN_LIMIT,
               settled_ns + added_ns, cpu_per_frame_ns (FALSE, &small, &pictures[0]));
}

void
bench_cpu (void)
{
  for (const Picture *picture = pictures; picture < pictures + G_N_ELEMENTS (pictures); picture++) {
    double ours[ROUNDS], theirs[ROUNDS], ours_small[ROUNDS];

    for (guint round = 0; round < ROUNDS; round++) {
      ours[round] = cpu_per_frame_ns (TRUE, &large, picture);
      theirs[round] = cpu_per_frame_ns (FALSE, &large, picture);
      if (picture->settled)
        ours_small[round] = cpu_per_frame_ns (TRUE, &small, picture);
    }
    print_ratio ("CPU per frame against v4l2src", picture->name,
                 picture->settled ? SETTLED_LIMIT : UNPROVEN_LIMIT, percentile (ours, ROUNDS, 50),
                 percentile (theirs, ROUNDS, 50));
    if (picture->settled)
      print_ratio ("CPU per frame, 1920x1080 against 640x480", picture->name, 1.1,
                   percentile (ours, ROUNDS, 50), percentile (ours_small, ROUNDS, 50));
  }
  compare_with_same_sync ();
}

typedef struct {
  guint64 first, last, count;
} Offsets;

static GstPadProbeReturn
note_offset (GstPad *pad, GstPadProbeInfo *info, gpointer user_data)
{
  Offsets *offsets = user_data;

  offsets->last = GST_BUFFER_OFFSET (info->data);
  if (offsets->count++ == 0)
    offsets->first = offsets->last;
  return GST_PAD_PROBE_OK;
}

/* Returns the frames a second that are shown. Both elements number frames as the driver does. */
static double
play_into_waiting_sink (gboolean ours, guint64 *lost)
{
  GstElement *pipeline = new_capture (ours, &small, pictures[0].pattern);
  Offsets offsets = { 0 };
  guint64 frames;

  g_object_set (pipeline_get (pipeline, "sink"), "sync", TRUE, NULL);
  pipeline_probe (pipeline, note_offset, &offsets);
  pipeline_play (pipeline);
  g_usleep (SETTLING_US);
  frames = pipeline_count_frames (pipeline);
  g_usleep (WAITING_SINK_S * G_USEC_PER_SEC);
  frames = pipeline_count_frames (pipeline) - frames;
  pipeline_free (pipeline);
  *lost = offsets.last - offsets.first + 1 - offsets.count;
  return (double) frames / WAITING_SINK_S;
}

void
bench_waiting_sink (void)
{
  guint64 our_lost, their_lost;
  double ours = play_into_waiting_sink (TRUE, &our_lost);
  double theirs = play_into_waiting_sink (FALSE, &their_lost);

  print_row ("Into a sink that waits for the clock", "no frame lost", !our_lost && ours >= theirs,
             "%.1f frames a second, %" G_GUINT64_FORMAT " lost; v4l2src %.1f, %" G_GUINT64_FORMAT
             " lost",
             ours, our_lost, theirs, their_lost);
}

typedef struct {
  gint count; /* Atomic. */
  gint64 pushed_ns[DELAY_FRAMES];
  guint64 allocations_before, allocations, copied_bytes;
} Pushes;

/* Both elements export the driver's buffers, so any other memory has been copied into. */
static GstPadProbeReturn
note_push (GstPad *pad, GstPadProbeInfo *info, gpointer user_data)
{
  gint64 now_ns = read_clock_ns (CLOCK_MONOTONIC);
  GstBuffer *buffer = GST_PAD_PROBE_INFO_BUFFER (info);
  Pushes *pushes = user_data;
  int index = g_atomic_int_add (&pushes->count, 1) - SETTLING_FRAMES;

  if (index < 0) {
    pushes->allocations_before = heap_count_allocations ();
  } else if (index < DELAY_FRAMES) {
    pushes->pushed_ns[index] = now_ns;
    pushes->allocations = heap_count_allocations () - pushes->allocations_before;
    if (!gst_is_dmabuf_memory (gst_buffer_peek_memory (buffer, 0)))
      pushes->copied_bytes += gst_buffer_get_size (buffer);
  }
  return GST_PAD_PROBE_OK;
}

static Pushes
time_pushes (gboolean ours, const char *pattern, double delays_ns[DELAY_FRAMES])
{
  GstElement *pipeline = new_capture (ours, &large, pattern);
  g_autoptr (GArray) done_ns = NULL;
  Pushes pushes = { 0 };
  guint last = 0;

  pipeline_probe (pipeline, note_push, &pushes);
  trace_start ();
  pipeline_play (pipeline);
  while (g_atomic_int_get (&pushes.count) <= SETTLING_FRAMES + DELAY_FRAMES)
    g_usleep (G_USEC_PER_SEC);
  pipeline_free (pipeline);
  done_ns = trace_stop ();

  require (done_ns->len > DELAY_FRAMES, "the trace lacks frames");
  for (guint i = 0; i < DELAY_FRAMES; i++) {
    while (last + 1 < done_ns->len &&
           g_array_index (done_ns, gint64, last + 1) <= pushes.pushed_ns[i])
      last++;
    delays_ns[i] = (double) (pushes.pushed_ns[i] - g_array_index (done_ns, gint64, last));
  }
  return pushes;
}

void
bench_delay (void)
{
  guint64 allocations = 0, copied_bytes = 0;
  guint count = ROUNDS * DELAY_FRAMES;
  g_autofree double *ours = g_new (double, count), *theirs = g_new (double, count);

  for (guint i = 0; i < G_N_ELEMENTS (pictures); i++) {
    for (gsize at = 0; at < count; at += DELAY_FRAMES) {
      Pushes pushes = time_pushes (TRUE, pictures[i].pattern, ours + at);

      allocations += pushes.allocations;
      copied_bytes += pushes.copied_bytes;
      time_pushes (FALSE, pictures[i].pattern, theirs + at);
    }
    print_ratio ("Delay against v4l2src, median", pictures[i].name, 1.0,
                 percentile (ours, count, 50), percentile (theirs, count, 50));
    print_ratio ("Delay against v4l2src, 99th percentile", pictures[i].name, 1.0,
                 percentile (ours, count, 99), percentile (theirs, count, 99));
  }
  print_row ("Bytes copied and allocations, vivid", "0", !allocations && !copied_bytes,
             "%" G_GUINT64_FORMAT " bytes and %" G_GUINT64_FORMAT " allocations in %u frames",
             copied_bytes, allocations, count * (guint) G_N_ELEMENTS (pictures));
}

/* Code and data of all libraries, but not the driver's buffers. */
static double
resident_bytes (void)
{
  g_autofree char *text = NULL;
  g_auto (GStrv) lines = NULL;
  gboolean is_frame = FALSE;
  double kib = 0;

  require (g_file_get_contents ("/proc/self/smaps", &text, NULL, NULL), "/proc is missing");
  lines = g_strsplit (text, "\n", -1);
  for (char **line = lines; *line; line++) {
    if (!g_ascii_isupper (**line))
      is_frame = strstr (*line, "/dev/video") || strstr (*line, "/dmabuf");
    else if (g_str_has_prefix (*line, "Rss:") && !is_frame)
      kib += g_ascii_strtod (*line + strlen ("Rss:"), NULL);
  }
  return kib * 1024;
}

static GstBusSyncReply
note_peak (GstBus *bus, GstMessage *message, gpointer user_data)
{
  double *peak_bytes = user_data;

  if (gst_message_has_name (message, "afe-status"))
    *peak_bytes = fmax (*peak_bytes, resident_bytes ());
  return GST_BUS_PASS;
}

/* This part comes first, before any other has brought pages in. */
void
bench_memory (void)
{
  double before_bytes = resident_bytes (), peak_bytes = 0;
  GstElement *pipeline = new_capture (TRUE, &large, pictures[0].pattern);
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);

  gst_bus_set_sync_handler (bus, note_peak, &peak_bytes, NULL);
  pipeline_play (pipeline);
  g_usleep (SETTLING_US);
  peak_bytes = fmax (peak_bytes, resident_bytes ()) - before_bytes;
  pipeline_free (pipeline);
  print_row ("Memory beyond the frame buffers", "under 8 MB", peak_bytes < MEMORY_LIMIT_BYTES,
             "%.1f MB", peak_bytes / 1e6);
}
