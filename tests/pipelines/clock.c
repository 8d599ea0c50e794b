/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Frames and time, into a sink that waits for the clock. */

#include <stdlib.h>

#include "player.h"

#define SINK "! fakesink name=sink sync=true"

static void
assert_none_lost (Player *player, guint from)
{
  for (guint i = from + 1; i < player->arrivals->len; i++) {
    const Arrival *arrival = player_arrival (player, i);
    gint64 step = GST_CLOCK_DIFF (arrival[-1].pts, arrival->pts);

    fail_unless (arrival->is_buffer && arrival->offset == arrival[-1].offset + 1 &&
                     llabs (step - (gint64) arrival->duration) < MS / 2,
                 "Buffer %u is frame %" G_GUINT64_FORMAT ", %" G_GINT64_FORMAT " ns after the last",
                 i, arrival->offset, step);
  }
}

static GstClockTime
query_max_latency (Player *player)
{
  g_autoptr (GstQuery) query = gst_query_new_latency ();
  GstClockTime max;

  fail_unless (gst_element_query (player->src, query));
  gst_query_parse_latency (query, NULL, NULL, &max);
  return max;
}

static const char *const sinks[] = {
  SINK,
  "! appsink name=sink drop=true max-buffers=1",
  "io-mode=mmap ! videoconvert ! videoscale " SINK,
  "no-signal=freeze " SINK,
};

static const char *const sources[] = {
  VGA_SOURCE,
  "mode=720x576i50,sync=green",
  ("mode=" SMALL_MODE),
  "mode=720x400p70,pattern=bios",
};

GST_START_TEST (test_every_frame_arrives)
{
  g_autoptr (Player) player = player_new (NULL, sources[__i__ % G_N_ELEMENTS (sources)],
                                          sinks[__i__ / G_N_ELEMENTS (sources)]);

  player_play (player);
  player_show (player, 60);
  assert_none_lost (player, 0);
  fail_unless_equals_int (player_count (player, GST_MESSAGE_QOS, ""), 0);
}
GST_END_TEST;

static const struct {
  const char *options, *rest;
  GstClockTime least, most; /* Of the maximum that is reported at 640x480p60. */
} queues[] = {
  { NULL, SINK, 200 * MS, 200 * MS },
  { NULL, "max-latency=400000000 " SINK, 400 * MS, 400 * MS },
  { NULL, "max-latency=9000000000 " SINK, 400 * MS, 32 * VGA_PERIOD_NS },
  { "create-bufs=false", SINK, 200 * MS, 200 * MS },
  { "max-buffers=8", SINK, 4 * VGA_PERIOD_NS, 8 * VGA_PERIOD_NS },
  { "orphans=false", SINK, 200 * MS, 200 * MS },
};

GST_START_TEST (test_the_reported_maximum_latency_loses_nothing)
{
  guint queue = __i__ / G_N_ELEMENTS (sources), source = __i__ % G_N_ELEMENTS (sources);
  g_autoptr (Player) player =
      player_new (queues[queue].options, sources[source], queues[queue].rest);
  GstClockTime max;

  player_play (player);
  player_show (player, 0);
  max = query_max_latency (player);
  fail_if (source == 0 && (max < queues[queue].least || max > queues[queue].most),
           "The maximum is %" G_GUINT64_FORMAT " ns", max);
  gst_pipeline_set_latency (GST_PIPELINE (player->pipeline), max);
  player_show (player, 80);
  fail_unless_equals_uint64 (gst_base_sink_get_latency (GST_BASE_SINK (player->sink)), max);
  assert_none_lost (player, 0);
}
GST_END_TEST;

static void
restart_by_flush (Player *player)
{
  gst_element_send_event (player->pipeline, gst_event_new_flush_start ());
  gst_element_send_event (player->pipeline, gst_event_new_flush_stop (TRUE));
}

static void
restart_by_start_time (Player *player)
{
  gst_element_set_state (player->pipeline, GST_STATE_PAUSED);
  gst_element_set_start_time (player->pipeline, 0);
  player_play (player);
}

static void
restart_by_base_time (Player *player)
{
  gst_element_set_state (player->pipeline, GST_STATE_PAUSED);
  gst_element_set_start_time (player->pipeline, GST_CLOCK_TIME_NONE);
  gst_element_set_base_time (player->pipeline, player_now (player));
  player_play (player);
}

static void
restart_while_playing (Player *player)
{
  gst_element_set_start_time (player->pipeline, GST_CLOCK_TIME_NONE);
  gst_element_set_base_time (player->pipeline, player_now (player));
  gst_element_set_base_time (player->src, player_now (player));
  gst_element_set_base_time (player->sink, player_now (player));
}

static void (*const restarts[]) (Player *player) = {
  restart_by_flush,
  restart_by_start_time,
  restart_by_base_time,
  restart_while_playing,
};

GST_START_TEST (test_the_picture_resumes_when_running_time_starts_again)
{
  g_autoptr (Player) player = player_new (NULL, VGA_SOURCE, SINK);
  gint64 restarted_ns;
  const Arrival *arrival;

  player_play (player);
  player_run (player, AFE_SECOND);
  restarted_ns = player_now (player);
  restarts[__i__](player);
  arrival = player_show (player, 10);
  fail_unless (player_now (player) - restarted_ns < 14 * VGA_PERIOD_NS,
               "Ten frames take %" G_GINT64_FORMAT " ns", player_now (player) - restarted_ns);
  fail_unless (arrival->pts < 14 * VGA_PERIOD_NS, "%" G_GUINT64_FORMAT, arrival->pts);
  assert_none_lost (player, player->arrivals->len - 6);
}
GST_END_TEST;

static GstPadProbeReturn
refuse_flush (GstPad *pad, GstPadProbeInfo *info, gpointer unused)
{
  fail_if (GST_EVENT_TYPE (info->data) == GST_EVENT_FLUSH_START);
  return GST_PAD_PROBE_OK;
}

GST_START_TEST (test_a_pause_keeps_running_time)
{
  g_autoptr (Player) player = player_new (NULL, VGA_SOURCE, SINK);
  GstClockTime before;

  gst_pad_add_probe (GST_BASE_SINK_PAD (player->sink), GST_PAD_PROBE_TYPE_EVENT_FLUSH, refuse_flush,
                     NULL, NULL);
  player_play (player);
  before = player_run (player, AFE_SECOND)->pts;
  gst_element_set_state (player->pipeline, GST_STATE_PAUSED);
  afe_sim_advance (player->sim, 3 * AFE_SECOND);
  player_play (player);
  fail_unless (player_show (player, 10)->pts - before < AFE_SECOND / 3);
  assert_none_lost (player, player->arrivals->len - 6);
}
GST_END_TEST;

/* Over the test, a clock with this skew gains or loses several steps. */
GST_START_TEST (test_a_clock_that_moves_in_steps)
{
  g_autoptr (Player) player = player_new (NULL, VGA_STILL, SINK);

  player->step_ns = 10 * MS;
  player->skew = (__i__ - 1) * 0.005;
  player_play (player);
  player_run (player, 8 * AFE_SECOND);
  assert_none_lost (player, 0);
  for (guint i = 0; i < player->arrivals->len; i++) {
    const Arrival *arrival = player_arrival (player, i);

    fail_unless (GST_CLOCK_DIFF (arrival->arrived, arrival->pts) < player->step_ns);
    fail_unless (GST_CLOCK_DIFF (arrival->pts, arrival->arrived) < 50 * MS);
  }
}
GST_END_TEST;

/* From the start, or after a picture. */
GST_START_TEST (test_gaps_cover_an_outage)
{
  g_autoptr (Player) player = player_new (NULL, __i__ ? VGA_SOURCE : "none", SINK);
  guint n_gaps = 0;

  player_play (player);
  player_show (player, 5);
  player_plug (player, "none");
  fail_if (player_run (player, 4 * AFE_SECOND)->is_buffer);
  player_plug (player, VGA_SOURCE);
  fail_unless (player_run (player, AFE_SECOND)->is_buffer);

  for (guint i = 1; i < player->arrivals->len; i++) {
    const Arrival *arrival = player_arrival (player, i), *before = arrival - 1;
    GstClockTime covered = before->pts + before->duration;

    n_gaps += !arrival->is_buffer;
    fail_unless (arrival->is_buffer ? arrival->pts + MS > covered : arrival->pts == covered);
    fail_unless (GST_CLOCK_DIFF (covered, arrival->arrived) < 150 * MS, "Arrival %u is late", i);
  }
  fail_unless (n_gaps > 40);
}
GST_END_TEST;

static gint64
time_to_picture_ns (const char *properties, GstClockTime latency)
{
  g_autofree char *rest = g_strconcat (properties, " " SINK, NULL);
  g_autoptr (Player) player = player_new (NULL, "mode=720x576i50,sync=green", rest);
  const Arrival *arrival;
  gint64 plugged_ns;

  gst_pipeline_set_latency (GST_PIPELINE (player->pipeline), latency);
  player_play (player);
  player_show (player, 3);
  player_plug (player, "none");
  player_run (player, AFE_SECOND);
  player_plug (player, "mode=720x400p70,pattern=bars");
  plugged_ns = player_now (player);
  do
    arrival = player_show (player, 1);
  while (!arrival->is_buffer || arrival->flags & GST_BUFFER_FLAG_GAP);
  return player_now (player) - plugged_ns;
}

/* The stand-ins have the last source's 25 frames a second, and the new source has 70. */
GST_START_TEST (test_a_sink_that_waits_for_stand_ins_does_not_hold_up_the_adjustment)
{
  gint64 latency_ns = 150 * MS, free_ns = time_to_picture_ns ("", 0);
  gint64 held_ns = time_to_picture_ns (__i__ ? "no-signal=black" : "", latency_ns);

  fail_unless (held_ns < free_ns + 2 * latency_ns,
               "%" G_GINT64_FORMAT " ns against %" G_GINT64_FORMAT, held_ns, free_ns);
}
GST_END_TEST;

static GstPadProbeReturn
pass_on_time (GstPad *pad, GstPadProbeInfo *info, gpointer times)
{
  if (GST_BUFFER_PTS_IS_VALID (info->data))
    g_async_queue_push (times, GSIZE_TO_POINTER (GST_BUFFER_PTS (info->data) / MS + 1));
  return GST_PAD_PROBE_OK;
}

static gsize
pop_time_ms (GAsyncQueue *times)
{
  gsize time_ms = GPOINTER_TO_SIZE (g_async_queue_timeout_pop (times, 20 * G_USEC_PER_SEC));

  fail_unless (time_ms, "The muxer has stopped");
  return time_ms;
}

/* The property, and a muxer that goes on with it. mp4mux needs frames, whatever events it gets. */
static const char *const muxers[][2] = {
  { "wait", "flvmux streamable=true" },
  { "black", "mp4mux fragment-duration=100 streamable=true" },
};

/* Two live sources need the real clock. No deadline is held, so load does not matter. */
GST_START_TEST (test_a_muxer_goes_on_with_its_audio)
{
  g_autofree char *line = g_strdup_printf (
      "afesrc name=src device=sim sim-input1=" VGA_SOURCE " no-signal=%s ! videoconvert ! "
      "video/x-raw,format=I420 ! x264enc tune=zerolatency speed-preset=ultrafast ! queue "
      "name=video ! "
      "%s name=mux ! fakesink audiotestsrc is-live=true ! lamemp3enc ! mpegaudioparse ! "
      "queue name=audio ! mux.",
      muxers[__i__][0], muxers[__i__][1]);
  g_autoptr (GstElement) pipeline = gst_parse_launch (line, NULL);
  g_autoptr (GstElement) src = gst_bin_get_by_name (GST_BIN (pipeline), "src");
  g_autoptr (GstElement) audio = gst_bin_get_by_name (GST_BIN (pipeline), "audio");
  g_autoptr (GstElement) video = gst_bin_get_by_name (GST_BIN (pipeline), "video");
  g_autoptr (GAsyncQueue) times = g_async_queue_new (), frames = g_async_queue_new ();
  gsize end_ms;

  gst_pad_add_probe (video->srcpads->data, GST_PAD_PROBE_TYPE_BUFFER, pass_on_time, frames, NULL);
  gst_pad_add_probe (audio->srcpads->data, GST_PAD_PROBE_TYPE_BUFFER, pass_on_time, times, NULL);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  pop_time_ms (frames);
  g_object_set (src, "sim-input1", "none", NULL);
  end_ms = gst_element_get_current_running_time (src) / MS + 700;
  while (pop_time_ms (times) < end_ms)
    continue;
  gst_element_set_state (pipeline, GST_STATE_NULL);
}
GST_END_TEST;

static Suite *
clock_suite (void)
{
  TCase *tcase;
  Suite *suite = player_suite_new ("clock", &tcase);

  tcase_add_loop_test (tcase, test_every_frame_arrives, 0,
                       G_N_ELEMENTS (sinks) * G_N_ELEMENTS (sources));
  tcase_add_loop_test (tcase, test_the_reported_maximum_latency_loses_nothing, 0,
                       G_N_ELEMENTS (queues) * G_N_ELEMENTS (sources));
  tcase_add_loop_test (tcase, test_the_picture_resumes_when_running_time_starts_again, 0,
                       G_N_ELEMENTS (restarts));
  tcase_add_test (tcase, test_a_pause_keeps_running_time);
  tcase_add_loop_test (tcase, test_a_clock_that_moves_in_steps, 0, 3);
  tcase_add_loop_test (tcase, test_gaps_cover_an_outage, 0, 2);
  tcase_add_loop_test (tcase, test_a_sink_that_waits_for_stand_ins_does_not_hold_up_the_adjustment,
                       0, 2);
  tcase_add_loop_test (tcase, test_a_muxer_goes_on_with_its_audio, 0, G_N_ELEMENTS (muxers));
  return suite;
}

GST_CHECK_MAIN (clock);
