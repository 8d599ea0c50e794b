/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The ways of the drivers in docs/receivers.md: their media graphs, formats and buffers. */

#include "receiver.h"

static const struct {
  const char *name, *options;
  gboolean has_rgb;
} drivers[] = {
  { "xilinx-dma",
    "media=direct,mismatch=einval,pad-colorspace,format-list=current,formats=RGB24+YUYV", TRUE },
  { "v_frmbuf_wr", "media=direct,mismatch=einval,format-list=by-pad,rgb-code=rbg,planes=multi",
    TRUE },
  { "vcpp", "media=bridge,mismatch=einval,format-list=by-pad,min-height=256,max-height=1080",
    TRUE },
  { "rcar-vin, Gen2", "timings=any,min-queued=4", TRUE },
  { "rcar-vin, Gen3", "media=direct,link=ambiguous,format-list=by-code,min-queued=4", TRUE },
  { "imx6", "media=bridge,link=disabled,size-from-pad,bridge-align=4,formats=UYVY" },
  { "sun6i-csi", "media=direct,mismatch=einval,width-align=16,formats=NV16" },
  { "one that hides its bus code", "media=bridge,mismatch=einval,rgb-code=rbg,pad=2", TRUE },
  { "one with timings on its source", "media=bridge,subdev,timings=any,pad=1", TRUE },
  { "one that lists one format and takes its pad's", "media=direct,format-list=current-by-pad",
    TRUE },
  { "a named source without timings", "subdev,format-list=by-pad", TRUE },
};

/* Each with an RGB source, and then each with a YPbPr one. */
GST_START_TEST (test_driver)
{
  gboolean rgb = __i__ < (int) G_N_ELEMENTS (drivers);
  guint row = __i__ % G_N_ELEMENTS (drivers);
  g_autofree char *options = g_strconcat (RECEIVER ",", drivers[row].options, NULL);
  g_autoptr (Fixture) fixture =
      receiver_play (options, RASTER, rgb ? VGA : COMPONENT, rgb ? VGA_STILL : COMPONENT_SOURCE);
  const Shot *shot = fixture->failed ? NULL : fixture_try_pull (fixture, 3, AFE_SECOND);

  if (rgb && !drivers[row].has_rgb) {
    fail_unless (!shot && strstr (fixture_describe_messages (fixture), "RGB"), "%s",
                 fixture_describe_messages (fixture));
    return;
  }
  fail_unless (shot != NULL, "%s: %s", drivers[row].name, fixture_describe_messages (fixture));
  fixture_assert_exact_since (fixture, 0, 1);
  assert_messages (fixture, WARNING, "", 0);
}
GST_END_TEST;

GST_START_TEST (test_pads_follow_a_change_of_mode)
{
  g_autoptr (Fixture) fixture = receiver_play ("media=bridge,subdev", "", "", VGA_STILL);

  fixture_pull_exact (fixture, 1);
  fixture_plug (fixture, 1, COMPONENT_SOURCE);
  fail_unless_equals_int (fixture_pull (fixture, 3)->width, 720);
  fixture_pull_exact (fixture, 1);
}
GST_END_TEST;

/* The bridge rounds the width up to what the node cannot store. */
GST_START_TEST (test_a_mismatch_is_explained)
{
  g_autofree char *options = g_strconcat (
      RECEIVER ",media=bridge,bridge-align=64,max-width=800,mismatch=", __i__ ? "einval" : "epipe",
      NULL);
  g_autoptr (Fixture) fixture = receiver_play (options, RASTER, VGA, VGA_STILL);

  fail_if (fixture_try_pull (fixture, 1, 5 * AFE_SECOND));
  assert_messages (fixture, ERROR, "formats along its media pipeline disagree", 1);
  assert_messages (fixture, ERROR, "pad 1 of sim-bridge has 832x52", 1);
}
GST_END_TEST;

GST_START_TEST (test_a_missing_source_is_explained)
{
  g_autoptr (Fixture) fixture =
      receiver_play (RECEIVER ",format-list=by-pad", RASTER, VGA, VGA_STILL);

  assert_messages (fixture, ERROR, "Bind a source subdev", 1);
}
GST_END_TEST;

GST_START_TEST (test_four_buffers_stay_queued)
{
  g_autoptr (Fixture) fixture = receiver_play (RECEIVER ",min-queued=4", RASTER, VGA, VGA_STILL);
  guint64 dropped;

  fixture_hold (fixture);
  fixture_pull (fixture, 1);
  dropped = afe_sim_get_counters (fixture->sim).frames_dropped;
  fixture_pull (fixture, 24);
  fail_unless_equals_uint64 (afe_sim_get_counters (fixture->sim).frames_dropped, dropped);
}
GST_END_TEST;

GST_START_TEST (test_a_leftover_crop_is_reset)
{
  g_autoptr (Fixture) fixture = receiver_play (__i__ ? RECEIVER ",crop=leftover" : "crop=leftover",
                                               __i__ ? RASTER : "", VGA " " NOMINAL, VGA_STILL);

  fixture_pull_exact (fixture, 1);
}
GST_END_TEST;

GST_START_TEST (test_video_input)
{
  g_autoptr (Fixture) right = receiver_play ("video-input=2", "video-input=2", "", VGA_STILL);
  g_autoptr (Fixture) unset = receiver_play ("video-input=2", "", "", VGA_STILL);
  g_autoptr (Fixture) wrong = receiver_play ("video-input=2", "video-input=3", "", VGA_STILL);

  fixture_pull_exact (right, 1);
  fail_if (fixture_try_pull (unset, 1, AFE_SECOND));
  fail_unless (wrong->failed);
  assert_messages (wrong, ERROR, "sim has no input 3. Set video-input", 1);
}
GST_END_TEST;

GST_START_TEST (test_cached_buffers)
{
  gboolean offered = __i__ & 1, wanted = __i__ & 2;
  g_autoptr (Fixture) fixture = receiver_play (offered ? "cache-hints" : "",
                                               wanted ? "cached-buffers=true" : "", "", VGA_STILL);
  AfeSimCounters counters;

  fixture_hold (fixture);
  fixture_pull (fixture, 8);
  fixture_assert_exact_since (fixture, 0, 1);
  counters = afe_sim_get_counters (fixture->sim);
  fail_unless (counters.buffers > 8);
  fail_unless_equals_int (counters.cached_buffers, offered && wanted ? counters.buffers : 0);
}
GST_END_TEST;

static void
add_tests (TCase *tcase, gboolean has_ypbpr)
{
  tcase_add_loop_test (tcase, test_driver, 0, (has_ypbpr ? 2 : 1) * G_N_ELEMENTS (drivers));
  if (has_ypbpr)
    tcase_add_test (tcase, test_pads_follow_a_change_of_mode);
  tcase_add_loop_test (tcase, test_a_mismatch_is_explained, 0, 2);
  tcase_add_test (tcase, test_a_missing_source_is_explained);
  tcase_add_test (tcase, test_four_buffers_stay_queued);
  tcase_add_loop_test (tcase, test_a_leftover_crop_is_reset, 0, 2);
  tcase_add_test (tcase, test_video_input);
  tcase_add_loop_test (tcase, test_cached_buffers, 0, 4);
}

static Suite *
drivers_suite (void)
{
  return receiver_suite_new ("drivers", add_tests);
}

GST_CHECK_MAIN (drivers);
