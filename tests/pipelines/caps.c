/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Negotiation with other elements. */

#include <gst/allocators/allocators.h>
#include <stdlib.h>

#include "player.h"

#define SINK "! fakesink name=sink sync=true"
#define DMABUF "video/x-raw(memory:DMABuf)"

static Player *
play_into (const char *options, const char *source, const char *properties, const char *caps)
{
  g_autofree char *rest =
      g_strdup_printf ("%s ! capsfilter name=filter caps=\"%s\" " SINK, properties, caps);
  Player *player = player_new (options, source, rest);

  player_play (player);
  return player;
}

static int
green_at (Player *player, guint x, guint y)
{
  GstVideoInfo info;

  fail_unless (gst_video_info_from_caps (&info, player->caps));
  return judge_sample (player->last, &info, 1, x, y);
}

static GstPadProbeReturn
check_allocation_query (GstPad *pad, GstPadProbeInfo *info, gpointer count)
{
  GstCaps *caps;

  if (GST_QUERY_TYPE (info->data) == GST_QUERY_ALLOCATION) {
    gst_query_parse_allocation (info->data, &caps, NULL);
    fail_unless (caps && gst_caps_is_fixed (caps));
    ++*(guint *) count;
  }
  return GST_PAD_PROBE_OK;
}

/* fakevideosink, for one, raises a critical otherwise. */
GST_START_TEST (test_allocation_queries_have_caps)
{
  g_autoptr (Player) player = player_new (NULL, __i__ ? "none" : VGA_SOURCE, SINK);
  GstPad *pad = GST_BASE_SINK_PAD (player->sink);
  guint count = 0;

  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM, check_allocation_query, &count,
                     NULL);
  player_play (player);
  player_show (player, 2);
  gst_pad_push_event (pad, gst_event_new_reconfigure ());
  player_plug (player, "mode=800x600p60");
  player_run (player, AFE_SECOND);
  assert_caps (player->caps, "video/x-raw,width=800");
  fail_unless (count >= 2);
}
GST_END_TEST;

static const char *const rates[][2] = {
  { "video/x-raw", "2997/50" },
  { "video/x-raw,framerate=60/1", "60/1" },
  { "video/x-raw,framerate=60000/1001", "60000/1001" },
  { "video/x-raw,framerate=594/10", "594/10" },
  { "video/x-raw,framerate={30/1,60/1}", "60/1" },
  { "video/x-raw,framerate=[1/1,100/1]", "2997/50" },
  { "video/x-raw,framerate=[60/1,100/1]", "60/1" },
  { "video/x-raw,framerate=61/1", NULL },
  { "video/x-raw,framerate=59/1", NULL },
};

GST_START_TEST (test_a_rate_within_one_percent_is_accepted)
{
  g_autoptr (Player) player = play_into (NULL, VGA_SOURCE, "", rates[__i__][0]);
  g_autofree char *expected = g_strconcat ("video/x-raw,framerate=", rates[__i__][1], NULL);
  const Arrival *last = player_try_show (player, 30);

  if (rates[__i__][1]) {
    assert_caps (player->caps, expected);
    fail_unless (llabs (GST_CLOCK_DIFF (last[-30].pts, last->pts) - 30 * VGA_PERIOD_NS) < 10000);
  } else {
    fail_unless_equals_int (player_count (player, GST_MESSAGE_ERROR, "The source is 640x480p60"),
                            1);
  }
}
GST_END_TEST;

static const struct {
  const char *source, *format, *drm_format;
} dmabufs[] = {
  { VGA_SOURCE, "BGRx", "XR24" },
  { VGA_SOURCE, "RGB", "BG24" },
  { "mode=720x480p60,sync=green", "YUY2", "YUYV" },
  { "mode=720x480p60,sync=green", "NV16", "NV16" },
};

static gboolean
knows_dma_drm (void)
{
  return gst_video_format_from_string ("DMA_DRM") != GST_VIDEO_FORMAT_UNKNOWN;
}

/* Fillers too. Before GStreamer 1.24 the DMA_DRM form must be refused. */
GST_START_TEST (test_dmabuf_caps)
{
  gboolean drm = __i__ % 2;
  g_autofree char *caps =
      drm ? g_strconcat (DMABUF ",format=DMA_DRM,drm-format=", dmabufs[__i__ / 2].drm_format, NULL)
          : g_strconcat (DMABUF ",format=", dmabufs[__i__ / 2].format, NULL);
  g_autoptr (Player) player = play_into (NULL, dmabufs[__i__ / 2].source, "no-signal=black", "ANY");

  player_show (player, 1);
  assert_caps (player->caps, "video/x-raw");
  player_set_filter (player, caps);
  if (drm && !knows_dma_drm ()) {
    fail_if (player_try_show (player, 10));
    return;
  }
  for (guint unplugged = 0; unplugged < 2; unplugged++) {
    const Arrival *arrival = player_run (player, 500 * MS);

    assert_caps (player->caps, caps);
    fail_unless_equals_int (!!(arrival->flags & GST_BUFFER_FLAG_GAP), unplugged);
    fail_unless (gst_is_dmabuf_memory (gst_buffer_peek_memory (player->last, 0)));
    fail_unless_equals_int (gst_buffer_get_video_meta (player->last)->format,
                            gst_video_format_from_string (dmabufs[__i__ / 2].format));
    player_plug (player, "none");
  }
}
GST_END_TEST;

GST_START_TEST (test_plain_caps_come_first)
{
  g_autoptr (Player) player = play_into (NULL, VGA_SOURCE, "", DMABUF ";video/x-raw");

  player_show (player, 1);
  assert_caps (player->caps, "video/x-raw");
}
GST_END_TEST;

GST_START_TEST (test_dmabuf_caps_from_a_grabber_that_cannot_export)
{
  g_autoptr (Player) player = play_into ("expbuf=false", VGA_SOURCE, "", DMABUF);

  fail_if (player_try_show (player, 1));
  fail_unless_equals_int (player_count (player, GST_MESSAGE_ERROR, "Allow plain ones too"), 1);
}
GST_END_TEST;

static void
assert_offer (Player *player, const char *expected)
{
  g_autoptr (GstCaps) offer = gst_pad_query_caps (GST_BASE_SRC_PAD (player->src), NULL);
  g_autoptr (GstCaps) wanted = gst_caps_from_string (expected);

  assert_caps (offer, expected);
  wanted = gst_caps_normalize (wanted);
  for (guint i = 0; i < gst_caps_get_size (wanted); i++) {
    g_autoptr (GstCaps) one = gst_caps_copy_nth (wanted, i);

    fail_unless (gst_caps_can_intersect (offer, one));
  }
}

GST_START_TEST (test_a_caps_query_tells_what_can_be_had_now)
{
  g_autoptr (Player) player =
      player_new ("formats=RGB24+BGR24+UYVY", VGA_SOURCE, "io-mode=mmap " SINK);

  gst_element_set_state (player->pipeline, GST_STATE_PAUSED);
  assert_offer (player, "video/x-raw,format={RGB,BGR,UYVY}");
  player_play (player);
  player_show (player, 1);
  assert_offer (player, "video/x-raw,format={RGB,BGR},width=640,height=480,framerate=2997/50");
  player_plug (player, "mode=720x576p50,sync=green");
  player_run (player, AFE_SECOND);
  assert_offer (player, "video/x-raw,format=UYVY,width=720,height=576,framerate=50/1");
}
GST_END_TEST;

GST_START_TEST (test_a_frozen_picture_survives_a_change_of_format)
{
  static const char *const formats[] = { "BGRx", "RGB", "BGR" };
  g_autoptr (Player) player = play_into (NULL, "mode=800x600p60,pattern=card-still",
                                         "no-signal=freeze", "video/x-raw,format=RGB");
  g_autofree guint8 *picture = NULL;
  GstVideoInfo info;

  player_show (player, 3);
  picture = afe_sim_get_picture (player->sim, 1, player_now (player));
  player_plug (player, "none");
  player_run (player, 500 * MS);
  for (guint i = 0; i < G_N_ELEMENTS (formats); i++) {
    g_autofree char *caps = g_strconcat ("video/x-raw,format=", formats[i], NULL);

    player_set_filter (player, caps);
    fail_unless (player_show (player, 3)->flags & GST_BUFFER_FLAG_GAP);
    assert_caps (player->caps, caps);
    assert_caps (player->caps, "video/x-raw,width=800,height=600");
    fail_unless (gst_video_info_from_caps (&info, player->caps));
    fail_unless_equals_int (judge_picture (player->last, &info, picture), 0);
  }
}
GST_END_TEST;

static const char *const filler_caps[] = {
  "video/x-raw,width=1024,height=768",
  "video/x-raw,format=BGRx,width=333,height=201,framerate=25/1",
  "video/x-raw,width=[800,2000],pixel-aspect-ratio=1/1",
};

GST_START_TEST (test_fillers_before_any_signal_take_the_size_downstream_wants)
{
  g_autoptr (Player) player = play_into (NULL, "none", "no-signal=black", filler_caps[__i__]);

  fail_unless (player_show (player, 3)->flags & GST_BUFFER_FLAG_GAP);
  assert_caps (player->caps, filler_caps[__i__]);
  fail_unless_equals_int (green_at (player, 332, 200), 0);
}
GST_END_TEST;

static Suite *
caps_suite (void)
{
  TCase *tcase;
  Suite *suite = player_suite_new ("caps", &tcase);

  tcase_add_loop_test (tcase, test_allocation_queries_have_caps, 0, 2);
  tcase_add_loop_test (tcase, test_a_rate_within_one_percent_is_accepted, 0, G_N_ELEMENTS (rates));
  tcase_add_loop_test (tcase, test_dmabuf_caps, 0, 2 * G_N_ELEMENTS (dmabufs));
  tcase_add_test (tcase, test_plain_caps_come_first);
  tcase_add_test (tcase, test_dmabuf_caps_from_a_grabber_that_cannot_export);
  tcase_add_test (tcase, test_a_caps_query_tells_what_can_be_had_now);
  tcase_add_test (tcase, test_a_frozen_picture_survives_a_change_of_format);
  tcase_add_loop_test (tcase, test_fillers_before_any_signal_take_the_size_downstream_wants, 0,
                       G_N_ELEMENTS (filler_caps));
  return suite;
}

GST_CHECK_MAIN (caps);
