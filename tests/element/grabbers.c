/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Every driver behaviour gives the same picture, and follows a change. */

#include "fixture.h"

static const char *const behaviours[] = {
  "planes=multi",
  "planes=multi,data-offset=100",
  "subdev=true",
  "subdev=true,planes=multi,events=false",
  "timings=standard",
  "timings=standard,measure=preset",
  "measure=preset",
  "measure=afe-clock",
  "measure-jitter=1",
  "events=false",
  "width-align=64",
  "width-align=64,width-rounding=down",
  "width-align=256,stride-align=1024,stride-pad=64",
  "stride-pad=4,stride-wishes=false",
  "change-error=true,sequence=delivered",
  "partial-first-frame=true",
  "timestamps=start",
  "max-buffers=2",
  "orphans=false,create-bufs=false,expbuf=false",
};

GST_START_TEST (test_behaviour)
{
  const char *chip = __i__ % 4 == 3 ? "chip=fms9874a-108" : "chip=x98021";
  g_autofree char *options = g_strconcat (behaviours[__i__ / 4], ",", chip, NULL);
  g_autoptr (Fixture) fixture = fixture_new (options, chip);
  gboolean fixed = g_str_has_prefix (options, "timings=standard");
  guint untrimmed = fixed && __i__ % 4 == 3 ? 2 : 0;

  /* Without a view of the blanking, the FMS9874A's black cannot be trimmed. Each source says so. */
  if (fixed)
    fixture_configure (fixture, "offset-error=0");
  fixture->reads_meta = __i__ % 2;
  fixture_plug (fixture, 1, __i__ % 4 == 2 ? "mode=720x480p60,sync=green" : "mode=848x480p60");
  fail_unless (fixture_try_play (fixture));
  fixture_pull (fixture, 3);
  fixture_run (fixture, 5 * MS);
  fixture_plug (fixture, 1, "mode=800x600p72,delay=0.3");
  fail_unless_equals_int (fixture_pull (fixture, 3)->width, 800);
  fixture_assert_exact_since (fixture, 0, 1);
  assert_messages (fixture, WARNING, "black is not trimmed", untrimmed);
  assert_messages (fixture, WARNING, "", untrimmed);
}
GST_END_TEST;

static const struct {
  const char *v4l2, *gstreamer;
} formats[] = {
  { "RGB24", "RGB" },   { "BGR24", "BGR" },   { "XBGR32", "BGRx" }, { "XRGB32", "xRGB" },
  { "BGRX32", "xBGR" }, { "RGBX32", "RGBx" }, { "YUYV", "YUY2" },   { "UYVY", "UYVY" },
  { "NV16", "NV16" },   { "YUV24", "v308" },
};

/* The second source of each kind is oversampled. */
GST_START_TEST (test_format)
{
  static const char *const sources[2][2] = {
    { "mode=640x480p60", "mode=256x240p60-snes,sync=composite" },
    { "mode=720x576p50,sync=green", "mode=256x240p60-snes,sync=green,color-space=ypbpr" },
  };
  GstVideoFormat format = gst_video_format_from_string (formats[__i__ / 2].gstreamer);
  gboolean yuv = GST_VIDEO_FORMAT_INFO_IS_YUV (gst_video_format_get_info (format));
  g_autofree char *options = g_strconcat ("stride-pad=32,formats=", formats[__i__ / 2].v4l2, NULL);
  g_autoptr (Fixture) fixture =
      fixture_play (options, yuv ? "color-space=ypbpr" : NULL, sources[yuv][__i__ % 2]);
  g_autofree char *bars = g_strconcat (sources[yuv][__i__ % 2], ",pattern=bars", NULL);
  guint blue_bar;

  fixture_pull_exact (fixture, yuv);
  fail_unless_equals_int (GST_VIDEO_INFO_FORMAT (&fixture->info), format);
  fixture_plug (fixture, 1, bars);
  blue_bar = fixture_pull (fixture, 2)->width * 13 / 16;
  fail_unless (judge_sample (fixture->last, &fixture->info, yuv ? 1 : 2, blue_bar, 9) > 235);
  fail_unless (judge_sample (fixture->last, &fixture->info, yuv ? 2 : 0, blue_bar, 9) < 115);
}
GST_END_TEST;

GST_START_TEST (test_no_timings_at_all)
{
  const char *chip = __i__ ? "chip=fms9874a-140" : "chip=x98021";
  g_autofree char *options = g_strconcat ("timings=none,events=false,", chip, NULL);
  g_autofree char *properties = g_strconcat ("mode=800x600p60 ", chip, NULL);
  g_autoptr (Fixture) fixture = fixture_play (options, properties, "mode=800x600p60");

  fixture_configure (fixture, "offset-error=0");
  fixture_pull_exact (fixture, 1);
  fixture_plug (fixture, 1, "none");
  fixture_run (fixture, 2 * AFE_SECOND);
  assert_status (fixture, "state", "no-signal");
  fixture_plug (fixture, 1, "mode=800x600p60,delay=0.2");
  fixture_pull_exact (fixture, 1);
  assert_messages (fixture, INFO, "Signal recovered", 1);
}
GST_END_TEST;

/* The middle of each pixel lies just past the sample that such a window gives it. */
GST_START_TEST (test_fixed_window_keeps_a_late_picture_in_place)
{
  g_autoptr (Fixture) fixture = fixture_play (__i__ ? "timings=none" : "timings=standard",
                                              "mode=640x480p60", VGA_STILL ",delay=0.5,rise=0.3");

  fixture_pull_exact (fixture, 1);
}
GST_END_TEST;

GST_START_TEST (test_a_new_divider_may_upset_the_measurement)
{
  const char *chip = __i__ ? "chip=fms9874a-140" : "chip=x98021";
  g_autofree char *options = g_strconcat ("measure=afe-clock,recount-frames=6,", chip, NULL);
  g_autoptr (Fixture) fixture = fixture_play (options, chip, VGA_STILL);

  fixture_pull_exact (fixture, 1);
  assert_messages (fixture, WARNING, "", 0);
}
GST_END_TEST;

GST_START_TEST (test_standard_timings_and_an_odd_mode)
{
  g_autoptr (Fixture) fixture = fixture_play ("timings=standard", NULL, "mode=512x384p60-mac");

  fail_if (fixture_try_pull (fixture, 1, AFE_SECOND));
  assert_status (fixture, "state", "unsupported");
  assert_messages (fixture, WARNING, "refuses a window of 512x384", 1);
  fixture_plug (fixture, 1, VGA_STILL);
  fixture_pull_exact (fixture, 0);
}
GST_END_TEST;

static Suite *
grabbers_suite (void)
{
  TCase *tcase;
  Suite *suite = fixture_suite_new ("grabbers", &tcase);

  tcase_add_loop_test (tcase, test_behaviour, 0, 4 * G_N_ELEMENTS (behaviours));
  tcase_add_loop_test (tcase, test_format, 0, 2 * G_N_ELEMENTS (formats));
  tcase_add_loop_test (tcase, test_no_timings_at_all, 0, 2);
  tcase_add_loop_test (tcase, test_fixed_window_keeps_a_late_picture_in_place, 0, 2);
  tcase_add_loop_test (tcase, test_a_new_divider_may_upset_the_measurement, 0, 2);
  tcase_add_test (tcase, test_standard_timings_and_an_odd_mode);
  return suite;
}

GST_CHECK_MAIN (grabbers);
