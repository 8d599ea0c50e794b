/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A test to copy: does the device on the board's input show the reference picture?
 *
 *   picture-test [BOARD [REFERENCE.png]]
 *
 * The default is the virtual board, whose source shows SAMPLE through a cable with delay and noise.
 */

#include <gst/check/gstcheck.h>

#ifndef SAMPLE
#define SAMPLE "reference.png"
#endif

/* For noise and for the source's levels. A picture that is one pixel out is far beyond it. */
#define TOLERANCE_CODES 12

static const char *board = "sim", *reference = SAMPLE;

static GstSample *
first_frame (const char *source)
{
  g_autofree char *description =
      g_strconcat (source, " ! videoconvert ! video/x-raw,format=RGBA ! fakesink name=sink", NULL);
  g_autoptr (GError) error = NULL;
  g_autoptr (GstElement) pipeline = gst_parse_launch (description, &error), sink = NULL;
  g_autoptr (GstMessage) end = NULL;
  GstSample *sample;

  fail_if (error, "%s", error ? error->message : "");
  sink = gst_bin_get_by_name (GST_BIN (pipeline), "sink");
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  end = gst_bus_timed_pop_filtered (GST_ELEMENT_BUS (pipeline), GST_CLOCK_TIME_NONE,
                                    GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
  if (GST_MESSAGE_TYPE (end) == GST_MESSAGE_ERROR) {
    gst_message_parse_error (end, &error, NULL);
    fail ("%s", error->message);
  }
  g_object_get (sink, "last-sample", &sample, NULL);
  gst_element_set_state (pipeline, GST_STATE_NULL);
  return sample;
}

static int
dimension (GstSample *sample, const char *name)
{
  int value = 0;

  gst_structure_get_int (gst_caps_get_structure (gst_sample_get_caps (sample), 0), name, &value);
  return value;
}

GST_START_TEST (test_the_device_shows_the_reference)
{
  g_autofree char *file = g_strdup_printf ("filesrc location=\"%s\" ! pngdec", reference);
  g_autofree char *capture =
      g_strdup_printf ("afesrc board=\"%s\" num-buffers=1 no-signal=error "
                       "sim-input1=\"mode=640x480p60,delay=0.4,noise=1,image=" SAMPLE "\"",
                       board);
  g_autoptr (GstSample) expected = first_frame (file), seen = first_frame (capture);
  int width = dimension (seen, "width"), height = dimension (seen, "height");
  GstMapInfo want, got;

  fail_unless_equals_int (width, dimension (expected, "width"));
  fail_unless_equals_int (height, dimension (expected, "height"));
  fail_unless (gst_buffer_map (gst_sample_get_buffer (expected), &want, GST_MAP_READ));
  fail_unless (gst_buffer_map (gst_sample_get_buffer (seen), &got, GST_MAP_READ));
  for (int i = 0; i < width * height * 4; i++) {
    if (ABS (got.data[i] - want.data[i]) > TOLERANCE_CODES)
      fail ("%c at %d,%d is %d, not %d", "RGBA"[i % 4], i / 4 % width, i / 4 / width, got.data[i],
            want.data[i]);
  }
  gst_buffer_unmap (gst_sample_get_buffer (expected), &want);
  gst_buffer_unmap (gst_sample_get_buffer (seen), &got);
}
GST_END_TEST;

int
main (int argc, char **argv)
{
  Suite *suite = suite_create ("picture");
  TCase *tcase = tcase_create ("picture");

  gst_check_init (&argc, &argv);
  board = argc > 1 ? argv[1] : board;
  reference = argc > 2 ? argv[2] : reference;
  suite_add_tcase (suite, tcase);
  tcase_set_timeout (tcase, 60);
  tcase_add_test (tcase, test_the_device_shows_the_reference);
  return gst_check_run_suite (suite, "picture", __FILE__);
}
