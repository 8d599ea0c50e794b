/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs the parts of the benchmark that are named as arguments. */

#include <gst/video/video.h>
#include <stdio.h>
#include <stdlib.h>

#include "bench.h"
#include "gstafesrc.h"

static const struct {
  const char *name;
  void (*run) (void);
} parts[] = {
  { "memory", bench_memory },       { "cpu", bench_cpu },
  { "delay", bench_delay },         { "steady-state", bench_steady_state },
  { "changes", bench_changes },     { "statistics", bench_statistics },
  { "real-time", bench_real_time }, { "long-run", bench_long_run },
  { "reads", bench_reads },         { "waiting-sink", bench_waiting_sink },
};

void
print_row (const char *measure, const char *target, gboolean holds, const char *figures, ...)
{
  g_autofree char *text = NULL;
  va_list arguments;

  va_start (arguments, figures);
  text = g_strdup_vprintf (figures, arguments);
  va_end (arguments);
  printf ("| %s | %s | %s | %s |\n", measure, target, text, holds ? "holds" : "**misses**");
  fflush (stdout);
}

void
require (gboolean condition, const char *complaint)
{
  if (condition)
    return;
  fprintf (stderr, "Cannot measure: %s.\n", complaint);
  _Exit (EXIT_FAILURE);
}

gint64
read_clock_ns (clockid_t clock)
{
  struct timespec now;

  clock_gettime (clock, &now);
  return GST_TIMESPEC_TO_TIME (now);
}

static int
compare (const void *a, const void *b)
{
  return (*(const double *) a > *(const double *) b) - (*(const double *) a < *(const double *) b);
}

double
percentile (double *values, guint count, double percent)
{
  qsort (values, count, sizeof *values, compare);
  return values[MIN ((guint) (count * percent / 100), count - 1)];
}

static GstPadProbeReturn
offer_meta (GstPad *pad, GstPadProbeInfo *info, gpointer user_data)
{
  if (GST_QUERY_TYPE (info->data) != GST_QUERY_ALLOCATION)
    return GST_PAD_PROBE_OK;
  gst_query_add_allocation_meta (info->data, GST_VIDEO_META_API_TYPE, NULL);
  return GST_PAD_PROBE_HANDLED;
}

GstElement *
pipeline_new (const char *line, ...)
{
  g_autoptr (GError) error = NULL;
  g_autofree char *text = NULL;
  GstElement *pipeline;
  va_list arguments;

  va_start (arguments, line);
  text = g_strdup_vprintf (line, arguments);
  va_end (arguments);
  pipeline = gst_parse_launch (text, &error);
  require (!error, error ? error->message : "");
  gst_pad_add_probe (pipeline_get (pipeline, "sink")->sinkpads->data,
                     GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM, offer_meta, NULL, NULL);
  return gst_object_ref_sink (pipeline);
}

GstElement *
pipeline_get (GstElement *pipeline, const char *name)
{
  g_autoptr (GstElement) element = gst_bin_get_by_name (GST_BIN (pipeline), name);

  return element;
}

void
pipeline_probe (GstElement *pipeline, GstPadProbeCallback callback, gpointer user_data)
{
  g_autoptr (GstPad) pad = gst_element_get_static_pad (pipeline_get (pipeline, "src"), "src");

  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, callback, user_data, NULL);
}

static void
require_no_error (GstElement *pipeline)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);
  g_autoptr (GstMessage) message = gst_bus_pop_filtered (bus, GST_MESSAGE_ERROR);
  g_autoptr (GError) error = NULL;

  if (message)
    gst_message_parse_error (message, &error, NULL);
  require (!error, error ? error->message : "");
}

void
pipeline_play (GstElement *pipeline)
{
  GstStateChangeReturn result;

  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  result = gst_element_get_state (pipeline, NULL, NULL, GST_CLOCK_TIME_NONE);
  require_no_error (pipeline);
  require (result == GST_STATE_CHANGE_SUCCESS, "no buffer comes");
}

guint64
pipeline_count_frames (GstElement *pipeline)
{
  g_autoptr (GstStructure) stats = NULL;
  guint64 rendered = 0;

  g_object_get (pipeline_get (pipeline, "sink"), "stats", &stats, NULL);
  gst_structure_get_uint64 (stats, "rendered", &rendered);
  return rendered;
}

void
pipeline_free (GstElement *pipeline)
{
  require_no_error (pipeline);
  gst_element_set_state (pipeline, GST_STATE_NULL);
  gst_object_unref (pipeline);
}

int
main (int argc, char **argv)
{
  gst_init (&argc, &argv);
  GST_ELEMENT_REGISTER (afesrc, NULL);
  for (int i = 1; i < argc; i++) {
    guint part = 0;

    while (part < G_N_ELEMENTS (parts) && !g_str_equal (parts[part].name, argv[i]))
      part++;
    require (part < G_N_ELEMENTS (parts), "no such part; tests/bench/run names them");
    parts[part].run ();
  }
  return EXIT_SUCCESS;
}
