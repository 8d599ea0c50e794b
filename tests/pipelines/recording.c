/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The recording recipe of docs/capturing.md, through every kind of change, judged by decoding. */

#include <glib/gstdio.h>

#include "player.h"

#define SCENE_NS (700 * MS)

/* Each shows colour bars. */
static const char *const sources[] = {
  "mode=640x480p60", "mode=720x480p60,sync=green",     "mode=720x576i50,sync=green",
  "mode=720x400p70", "mode=1280x720p50,sync=trilevel", "mode=720x480i60,sync=composite",
  "mode=800x600p75",
};

/* What lies between the source and the file in the page's command. */
static char *
read_recipe (void)
{
  g_autofree char *page = NULL;
  g_autoptr (GRegex) command =
      g_regex_new ("afesrc device=sim (no-signal=black[^`]*mp4mux[^!]*)! filesink", 0, 0, NULL);
  g_autoptr (GMatchInfo) match = NULL;

  fail_unless (g_file_get_contents (AFE_SOURCE_DIR "/docs/capturing.md", &page, NULL, NULL));
  fail_unless (g_regex_match (command, page, 0, &match));
  return g_strdelimit (g_match_info_fetch (match, 1), "\\\n", ' ');
}

/* Returns for how long it has recorded. The first source is number @first, or none at all. */
static gint64
record (const char *path, guint first)
{
  g_autofree char *recipe = read_recipe ();
  g_autofree char *rest =
      g_strdup_printf ("! tee name=tee ! fakesink name=sink sync=true async=false "
                       "tee. %s ! filesink async=false location=\"%s\"",
                       strchr (recipe, '!'), path);
  g_autoptr (Player) player = player_new (NULL, "none", rest);
  gint64 began_ns = player_now (player);

  gst_util_set_object_arg (G_OBJECT (player->src), "no-signal", "black");
  for (guint i = 0; i < G_N_ELEMENTS (sources); i++) {
    g_autofree char *source =
        g_strconcat (sources[(first + i) % G_N_ELEMENTS (sources)], ",pattern=bars", NULL);

    if (i == 0 && first == G_N_ELEMENTS (sources)) {
      player_play (player);
      player_run (player, SCENE_NS / 3);
    }
    player_plug (player, source);
    player_play (player);
    player_run (player, SCENE_NS);
    player_plug (player, "none");
    player_run (player, SCENE_NS / 3);
  }
  began_ns -= player_now (player);
  player_finish (player);
  return -began_ns;
}

/* The fourth and the fifth of eight bars, green and magenta, meet in the middle at any width. */
static gboolean
shows_bars (GstBuffer *buffer, const GstVideoInfo *info)
{
  guint y = info->height / 2, left = info->width * 15 / 32, right = info->width * 17 / 32;

  for (guint c = 0; c < 3; c++) {
    if (ABS (judge_sample (buffer, info, c, left, y) - (c == 1 ? 255 : 0)) > 12 ||
        ABS (judge_sample (buffer, info, c, right, y) - (c == 1 ? 0 : 255)) > 12)
      return FALSE;
  }
  return TRUE;
}

GST_START_TEST (test_one_file_holds_every_source)
{
  static const guint firsts[] = { 2, G_N_ELEMENTS (sources) };
  g_autofree char *folder = g_dir_make_tmp ("gst-afe.XXXXXX", NULL);
  g_autofree char *path = g_build_filename (folder, "movie.mp4", NULL);
  gint64 recorded_ns = record (path, firsts[__i__]);
  g_autofree char *line =
      g_strdup_printf ("filesrc location=\"%s\" ! qtdemux ! avdec_h264 ! videoscale ! "
                       "video/x-raw,width=128,height=72 ! videoconvert ! video/x-raw,format=RGB ! "
                       "appsink name=sink sync=false",
                       path);
  g_autoptr (GstElement) pipeline = gst_parse_launch (line, NULL);
  g_autoptr (GstElement) sink = gst_bin_get_by_name (GST_BIN (pipeline), "sink");
  guint n_scenes = 0, n_frames = 0;
  gboolean showed = FALSE;
  GstVideoInfo info = { 0 };

  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  for (;; n_frames++) {
    g_autoptr (GstSample) sample = NULL;
    gboolean shows;

    g_signal_emit_by_name (sink, "try-pull-sample", 30 * GST_SECOND, &sample);
    if (!sample)
      break;
    fail_unless (gst_video_info_from_caps (&info, gst_sample_get_caps (sample)));
    shows = shows_bars (gst_sample_get_buffer (sample), &info);
    n_scenes += shows && !showed;
    showed = shows;
  }
  gst_element_set_state (pipeline, GST_STATE_NULL);
  g_remove (path);
  g_rmdir (folder);
  fail_unless_equals_int (n_scenes, G_N_ELEMENTS (sources));
  fail_unless (ABS (n_frames * AFE_SECOND / 30 - recorded_ns) < SCENE_NS, "%u frames", n_frames);
}
GST_END_TEST;

static Suite *
recording_suite (void)
{
  TCase *tcase;
  Suite *suite = player_suite_new ("recording", &tcase);

  tcase_add_loop_test (tcase, test_one_file_holds_every_source, 0, 2);
  return suite;
}

GST_CHECK_MAIN (recording);
