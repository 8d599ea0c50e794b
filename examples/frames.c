/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Takes ten frames from appsink, and follows afe-status meanwhile.
 *
 *   frames [PROPERTY=VALUE...]    the default is device=sim */

#include <gst/app/app.h>
#include <gst/video/video.h>

#define N_FRAMES 10

/* The caps belong to the sample, as the source may change its mode at any time. */
static void
use_frame (GstSample *sample)
{
  GstVideoFrame frame;
  GstVideoInfo info;
  const guint8 *pixel;

  if (!gst_video_info_from_caps (&info, gst_sample_get_caps (sample)) ||
      !gst_video_frame_map (&frame, &info, gst_sample_get_buffer (sample), GST_MAP_READ))
    return;
  pixel = GST_VIDEO_FRAME_PLANE_DATA (&frame, 0);
  pixel += info.height / 2 * GST_VIDEO_FRAME_PLANE_STRIDE (&frame, 0) + info.width / 2 * 3;
  g_print ("frame at %" GST_TIME_FORMAT ": %dx%d, centre #%02x%02x%02x\n",
           GST_TIME_ARGS (GST_BUFFER_PTS (frame.buffer)), info.width, info.height, pixel[0],
           pixel[1], pixel[2]);
  gst_video_frame_unmap (&frame);
}

/* Returns FALSE after an error. */
static gboolean
read_messages (GstBus *bus)
{
  for (;;) {
    g_autoptr (GstMessage) message = gst_bus_pop (bus);
    g_autoptr (GError) error = NULL;

    if (!message)
      return TRUE;
    if (gst_message_has_name (message, "afe-status")) {
      const GstStructure *status = gst_message_get_structure (message);

      g_print ("%s: %s%s\n", gst_structure_get_string (status, "state"),
               gst_structure_get_string (status, "mode"),
               gst_structure_get_string (status, "reason"));
    } else if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR) {
      gst_message_parse_error (message, &error, NULL);
      g_printerr ("%s\n", error->message);
      return FALSE;
    }
  }
}

int
main (int argc, char **argv)
{
  g_autofree char *properties = NULL, *description = NULL;
  g_autoptr (GstElement) pipeline = NULL, sink = NULL;
  g_autoptr (GError) error = NULL;
  guint count = 0;

  gst_init (&argc, &argv);
  properties = argc > 1 ? g_strjoinv (" ", argv + 1) : g_strdup ("device=sim");
  description = g_strdup_printf ("afesrc %s ! videoconvert ! video/x-raw,format=RGB ! "
                                 "appsink name=sink max-buffers=1 drop=true",
                                 properties);
  pipeline = gst_parse_launch (description, &error);
  if (error) {
    g_printerr ("Usage: frames [PROPERTY=VALUE...]\n%s\n", error->message);
    return 1;
  }
  sink = gst_bin_get_by_name (GST_BIN (pipeline), "sink");

  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  while (count < N_FRAMES) {
    g_autoptr (GstSample) sample =
        gst_app_sink_try_pull_sample (GST_APP_SINK (sink), GST_SECOND / 10);

    if (!read_messages (GST_ELEMENT_BUS (pipeline)) ||
        (!sample && gst_app_sink_is_eos (GST_APP_SINK (sink))))
      break;
    if (sample) {
      use_frame (sample);
      count++;
    }
  }
  gst_element_set_state (pipeline, GST_STATE_NULL);
  return count < N_FRAMES;
}
