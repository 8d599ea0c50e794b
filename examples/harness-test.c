/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A capture test to copy. It needs only GStreamer and the installed plugin:
 *
 *   cc harness-test.c -o harness-test \
 *       $(pkg-config --cflags --libs gstreamer-check-1.0 gstreamer-video-1.0)
 *
 * The virtual board runs on its own clock, faster than real time and the same in every run. */

#include <glib/gstdio.h>
#include <gst/check/check.h>
#include <gst/video/video.h>

#define SOURCE "mode=640x480p60,pattern=card"
#define PATIENCE_S 60

static GstHarness *harness;
static GstBus *bus;

/* Returns once the frame after this one is held. */
static GstBuffer *
pull (void)
{
  fail_unless (gst_harness_crank_single_clock_wait (harness));
  fail_unless (gst_harness_wait_for_clock_id_waits (harness, 1, PATIENCE_S));
  return gst_harness_pull (harness);
}

/* clocksync holds each frame until the test cranks the clock, and the board stands still meanwhile.
 * With no-signal=black every frame period gives a buffer. Your own elements go after clocksync. */
static void
start (void)
{
  harness = gst_harness_new_parse ("afesrc device=sim sim-board=clock=virtual no-signal=black "
                                   "sim-input1=" SOURCE " ! video/x-raw,format=RGB ! clocksync");
  bus = gst_bus_new ();
  gst_element_set_bus (harness->element, bus);
  gst_harness_use_testclock (harness);
  gst_harness_play (harness);
  fail_unless (gst_harness_wait_for_clock_id_waits (harness, 1, PATIENCE_S));
  gst_buffer_unref (pull ());
}

/* A checked fixture would be too late: gst-check first waits for all streaming threads to end. */
static void
stop (void)
{
  gst_bus_set_flushing (bus, TRUE);
  gst_harness_teardown (harness);
  gst_object_unref (bus);
}

/* Skips the frame that was captured before the change, and returns its number. */
static guint64
change (const char *property, const char *value)
{
  g_autoptr (GstBuffer) held = NULL;
  g_autofree char *applied = NULL;

  gst_harness_set (harness, "afesrc", property, value, NULL);
  held = pull ();
  gst_harness_get (harness, "afesrc", property, &applied, NULL);
  fail_unless (g_strcmp0 (applied, value) == 0, "%s=%s was refused", property, value);
  return GST_BUFFER_OFFSET (held);
}

/* Pulls until a frame is a filler, or until one is not. */
static void
pull_until (gboolean filler)
{
  for (int i = 0; i < 60; i++) {
    g_autoptr (GstBuffer) frame = pull ();

    if (GST_BUFFER_FLAG_IS_SET (frame, GST_BUFFER_FLAG_GAP) == filler)
      return;
  }
  fail ("No %s within 60 frames", filler ? "filler" : "picture");
}

static void
assert_message (GstMessageType type, const char *text)
{
  g_autoptr (GstMessage) message = gst_bus_pop_filtered (bus, type);
  g_autoptr (GError) error = NULL;

  fail_unless (message != NULL, "No message '%s'", text);
  gst_structure_get (gst_message_get_structure (message), "gerror", G_TYPE_ERROR, &error, NULL);
  fail_unless_equals_string (error->message, text);
}

static void
save_png (GstHarness *painter, GstBuffer *picture, const char *path)
{
  g_autoptr (GstCaps) raw = gst_pad_get_current_caps (painter->sinkpad);
  g_autoptr (GstCaps) png = gst_caps_new_empty_simple ("image/png");
  g_autoptr (GstSample) sample = gst_sample_new (picture, raw, NULL, NULL);
  g_autoptr (GstSample) file = gst_video_convert_sample (sample, png, GST_CLOCK_TIME_NONE, NULL);
  GstMapInfo map;

  fail_unless (file && gst_buffer_map (gst_sample_get_buffer (file), &map, GST_MAP_READ));
  fail_unless (g_file_set_contents (path, (const char *) map.data, (gssize) map.size, NULL));
  gst_buffer_unmap (gst_sample_get_buffer (file), &map);
}

GST_START_TEST (test_a_sequence_of_pictures_arrives_frame_by_frame)
{
  GstHarness *painter =
      gst_harness_new_parse ("videotestsrc pattern=ball num-buffers=5 ! "
                             "video/x-raw,format=RGB,width=640,height=480 ! identity");
  g_autofree char *folder = g_dir_make_tmp (NULL, NULL);
  g_autofree char *path = g_build_filename (folder, "picture.png", NULL);
  g_autofree char *source = g_strdup_printf ("mode=640x480p60,image=\"%s\"", path);
  g_autoptr (GstBuffer) previous = NULL;

  start ();
  gst_harness_play (painter);
  for (int i = 0; i < 5; i++) {
    g_autoptr (GstBuffer) picture = gst_harness_pull (painter), frame = NULL;
    GstMapInfo expected;

    /* A frame is always held, so the one that is pulled shows the picture before this one. */
    save_png (painter, picture, path);
    gst_harness_set (harness, "afesrc", "sim-input1", source, NULL);
    frame = pull ();
    if (previous && gst_buffer_map (previous, &expected, GST_MAP_READ)) {
      gst_check_buffer_data (frame, expected.data, expected.size);
      gst_buffer_unmap (previous, &expected);
    }
    gst_buffer_replace (&previous, picture);
  }
  gst_harness_teardown (painter);
  g_remove (path);
  g_rmdir (folder);
  stop ();
}
GST_END_TEST;

GST_START_TEST (test_a_change_of_source_changes_the_caps)
{
  g_autoptr (GstCaps) caps = NULL;
  GstVideoInfo info;

  start ();
  change ("sim-input1", "mode=800x600p60,pattern=desktop");
  pull_until (TRUE);
  pull_until (FALSE);
  caps = gst_pad_get_current_caps (harness->sinkpad);
  fail_unless (gst_video_info_from_caps (&info, caps));
  fail_unless_equals_int (info.width, 800);
  stop ();
}
GST_END_TEST;

GST_START_TEST (test_a_pulled_cable_is_reported)
{
  start ();
  change ("sim-input1", "none");
  for (int i = 0; i < 60; i++)
    gst_buffer_unref (pull ());
  assert_message (GST_MESSAGE_WARNING, "Signal lost");
  change ("sim-input1", SOURCE);
  pull_until (FALSE);
  assert_message (GST_MESSAGE_INFO, "Signal recovered");
  stop ();
}
GST_END_TEST;

GST_START_TEST (test_lost_frames_are_counted)
{
  g_autoptr (GstBuffer) frame = NULL;
  g_autoptr (GstMessage) qos = NULL;
  guint64 before, dropped;

  start ();
  before = change ("sim-board", "drop-frames=3");
  frame = pull ();
  qos = gst_bus_pop_filtered (bus, GST_MESSAGE_QOS);
  fail_unless (GST_BUFFER_IS_DISCONT (frame));
  fail_unless_equals_uint64 (GST_BUFFER_OFFSET (frame), before + 4);
  fail_unless (qos != NULL);
  gst_message_parse_qos_stats (qos, NULL, NULL, &dropped);
  fail_unless_equals_uint64 (dropped, 3);
  stop ();
}
GST_END_TEST;

static Suite *
capture_suite (void)
{
  Suite *suite = suite_create ("capture");
  TCase *tcase = tcase_create ("capture");

  suite_add_tcase (suite, tcase);
  tcase_set_timeout (tcase, PATIENCE_S);
  tcase_add_test (tcase, test_a_sequence_of_pictures_arrives_frame_by_frame);
  tcase_add_test (tcase, test_a_change_of_source_changes_the_caps);
  tcase_add_test (tcase, test_a_pulled_cable_is_reported);
  tcase_add_test (tcase, test_lost_frames_are_counted);
  return suite;
}

GST_CHECK_MAIN (capture);
