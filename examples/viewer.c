/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A live viewer with keys for the knobs, and the status drawn over the picture.
 *
 *   viewer [PROPERTY=VALUE...]    the default is the virtual board, with a source on each input */

#include <gst/video/video.h>
#include <math.h>

#define VIRTUAL_BOARD "device=sim sim-input2=\"mode=720x400p70,pattern=bios\""
#define KEYS                                                                                       \
  "0 1 2 input   \u2191\u2193 gain   b d offset   \u2190\u2192 phase   a adjust   r reset   "      \
  "h hide   q quit"

static const struct {
  const char *key, *property;
  double step;
} knobs[] = {
  { "Up", "gain", 0.02 }, { "Down", "gain", -0.02 },   { "b", "offset", 2 },
  { "d", "offset", -2 },  { "Right", "phase", 11.25 }, { "Left", "phase", -11.25 },
};

static GstElement *src, *overlay;
static GMainLoop *loop;
static int exit_status;

static double
status_number (const char *field)
{
  g_autoptr (GstStructure) status = NULL;
  double number = 0;

  g_object_get (src, "status", &status, NULL);
  gst_structure_get_double (status, field, &number);
  return number;
}

static void
turn (const char *property, double step)
{
  GParamSpec *spec = g_object_class_find_property (G_OBJECT_GET_CLASS (src), property);
  double value;

  g_object_get (src, property, &value, NULL);
  if (g_str_equal (property, "phase"))
    value = fmod ((value < 0 ? status_number ("phase") : value) + step + 360, 360);
  else
    value = CLAMP (value + step, G_PARAM_SPEC_DOUBLE (spec)->minimum,
                   G_PARAM_SPEC_DOUBLE (spec)->maximum);
  g_object_set (src, property, value, NULL);
}

/* Keys come upstream from the window. The element's properties may be set from any thread. */
static GstPadProbeReturn
on_event (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  GstEvent *event = GST_PAD_PROBE_INFO_EVENT (info);
  gboolean hidden;
  const char *key;

  if (gst_navigation_event_get_type (event) != GST_NAVIGATION_EVENT_KEY_PRESS ||
      !gst_navigation_event_parse_key_event (event, &key))
    return GST_PAD_PROBE_OK;

  for (guint i = 0; i < G_N_ELEMENTS (knobs); i++) {
    if (g_str_equal (key, knobs[i].key))
      turn (knobs[i].property, knobs[i].step);
  }
  if (key[0] >= '0' && key[0] <= '2') {
    g_object_set (src, "input-channel", key[0] - '0', NULL);
  } else if (g_str_equal (key, "a")) {
    g_object_set (src, "phase", -1.0, NULL);
    g_signal_emit_by_name (src, "adjust");
  } else if (g_str_equal (key, "r")) {
    g_object_set (src, "gain", 1.0, "offset", 0.0, "phase", -1.0, NULL);
  } else if (g_str_equal (key, "h")) {
    g_object_get (overlay, "silent", &hidden, NULL);
    g_object_set (overlay, "silent", !hidden, NULL);
  } else if (g_str_equal (key, "q") || g_str_equal (key, "Escape")) {
    g_main_loop_quit (loop);
  }
  return GST_PAD_PROBE_OK;
}

static gboolean
show_status (gpointer shown)
{
  g_autoptr (GstStructure) status = NULL;
  g_autofree char *line = NULL, *markup = NULL;
  double gain, offset, phase;
  int input = 0;

  g_object_get (src, "status", &status, "gain", &gain, "offset", &offset, "phase", &phase, NULL);
  gst_structure_get_int (status, "input-channel", &input);
  line = g_strdup_printf ("input %d  %s  %s%s  gain %.2f  offset %+.0f  phase %.0f (%s)", input,
                          gst_structure_get_string (status, "state"),
                          gst_structure_get_string (status, "mode"),
                          gst_structure_get_string (status, "reason"), gain, offset,
                          status_number ("phase"), phase < 0 ? "auto" : "manual");
  if (!g_str_equal (line, ((GString *) shown)->str)) {
    g_print ("%s\n", g_string_assign (shown, line)->str);
    markup = g_markup_printf_escaped ("%s\n" KEYS, line);
    g_object_set (overlay, "text", markup, NULL);
  }
  return G_SOURCE_CONTINUE;
}

static gboolean
on_message (GstBus *bus, GstMessage *message, gpointer data)
{
  g_autoptr (GError) error = NULL;

  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_WARNING)
    gst_message_parse_warning (message, &error, NULL);
  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR) {
    gst_message_parse_error (message, &error, NULL);
    /* A sink reports its closed window so. */
    exit_status |= GST_MESSAGE_SRC (message) == GST_OBJECT (src) ||
                   !g_error_matches (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND);
  }
  if (error)
    g_printerr ("%s\n", error->message);
  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR ||
      GST_MESSAGE_TYPE (message) == GST_MESSAGE_EOS)
    g_main_loop_quit (loop);
  return G_SOURCE_CONTINUE;
}

int
main (int argc, char **argv)
{
  g_autofree char *properties = NULL, *description = NULL;
  g_autoptr (GString) shown = g_string_new (NULL);
  g_autoptr (GstElement) pipeline = NULL;
  g_autoptr (GError) error = NULL;
  g_autoptr (GstPad) pad = NULL;

  gst_init (&argc, &argv);
  properties = argc > 1 ? g_strjoinv (" ", argv + 1) : g_strdup (VIRTUAL_BOARD);
  description = g_strdup_printf (
      "afesrc name=src no-signal=black %s ! videoconvert ! videoscale ! textoverlay name=overlay "
      "font-desc=\"Sans 10\" shaded-background=true shading-value=200 ! autovideosink sync=false",
      properties);
  pipeline = gst_parse_launch (description, &error);
  if (error) {
    g_printerr ("Usage: viewer [PROPERTY=VALUE...]\n%s\n", error->message);
    return 1;
  }
  src = gst_bin_get_by_name (GST_BIN (pipeline), "src");
  overlay = gst_bin_get_by_name (GST_BIN (pipeline), "overlay");
  pad = gst_element_get_static_pad (src, "src");
  loop = g_main_loop_new (NULL, FALSE);

  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_EVENT_UPSTREAM, on_event, NULL, NULL);
  gst_bus_add_watch (GST_ELEMENT_BUS (pipeline), on_message, NULL);
  g_timeout_add (100, show_status, shown);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  g_main_loop_run (loop);

  gst_element_set_state (pipeline, GST_STATE_NULL);
  gst_object_unref (src);
  gst_object_unref (overlay);
  g_main_loop_unref (loop);
  return exit_status;
}
