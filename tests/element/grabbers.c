/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Every manner of grabber gives the same picture, and follows a change. */

#include "rig.h"

static const char *const manners[] = {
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

GST_START_TEST (test_manner)
{
  const char *chip = __i__ % 4 == 3 ? "chip=fms9874a-108" : "chip=x98021";
  g_autofree char *options = g_strconcat (manners[__i__ / 4], ",", chip, NULL);
  g_autoptr (Rig) rig = rig_new (options, chip);

  /* Without a view of the blanking, the FMS9874A's black cannot be trimmed. */
  if (g_str_has_prefix (options, "timings=standard"))
    rig_configure (rig, "offset-error=0");
  rig->reads_meta = __i__ % 2;
  rig_plug (rig, 1, __i__ % 4 == 2 ? "mode=720x480p60,sync=green" : "mode=848x480p60");
  fail_unless (rig_try_play (rig));
  rig_pull (rig, 3);
  rig_run (rig, 5 * MS);
  rig_plug (rig, 1, "mode=800x600p72,delay=0.3");
  fail_unless_equals_int (rig_pull (rig, 3)->width, 800);
  rig_assert_exact_since (rig, 0, 1);
  assert_messages (rig, WARNING, "", 0);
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
  g_autoptr (Rig) rig =
      rig_play (options, yuv ? "color-space=ypbpr" : NULL, sources[yuv][__i__ % 2]);
  g_autofree char *bars = g_strconcat (sources[yuv][__i__ % 2], ",pattern=bars", NULL);
  guint blue_bar;

  rig_pull_exact (rig, yuv);
  fail_unless_equals_int (GST_VIDEO_INFO_FORMAT (&rig->info), format);
  rig_plug (rig, 1, bars);
  blue_bar = rig_pull (rig, 2)->width * 13 / 16;
  fail_unless (judge_sample (rig->last, &rig->info, yuv ? 1 : 2, blue_bar, 9) > 235);
  fail_unless (judge_sample (rig->last, &rig->info, yuv ? 2 : 0, blue_bar, 9) < 115);
}
GST_END_TEST;

GST_START_TEST (test_no_timings_at_all)
{
  const char *chip = __i__ ? "chip=fms9874a-140" : "chip=x98021";
  g_autofree char *options = g_strconcat ("timings=none,events=false,", chip, NULL);
  g_autofree char *properties = g_strconcat ("mode=800x600p60 ", chip, NULL);
  g_autoptr (Rig) rig = rig_play (options, properties, "mode=800x600p60");

  rig_configure (rig, "offset-error=0");
  rig_pull_exact (rig, 1);
  rig_plug (rig, 1, "none");
  rig_run (rig, 2 * AFE_SECOND);
  assert_status (rig, "state", "no-signal");
  rig_plug (rig, 1, "mode=800x600p60,delay=0.2");
  rig_pull_exact (rig, 1);
  assert_messages (rig, INFO, "Signal recovered", 1);
}
GST_END_TEST;

/* The middle of each pixel lies just past the sample that such a window gives it. */
GST_START_TEST (test_fixed_window_keeps_a_late_picture_in_place)
{
  g_autoptr (Rig) rig = rig_play (__i__ ? "timings=none" : "timings=standard", "mode=640x480p60",
                                  VGA_STILL ",delay=0.5,rise=0.3");

  rig_pull_exact (rig, 1);
}
GST_END_TEST;

GST_START_TEST (test_a_new_divider_may_upset_the_measurement)
{
  const char *chip = __i__ ? "chip=fms9874a-140" : "chip=x98021";
  g_autofree char *options = g_strconcat ("measure=afe-clock,recount-frames=6,", chip, NULL);
  g_autoptr (Rig) rig = rig_play (options, chip, VGA_STILL);

  rig_pull_exact (rig, 1);
  assert_messages (rig, WARNING, "", 0);
}
GST_END_TEST;

GST_START_TEST (test_standard_timings_and_an_odd_mode)
{
  g_autoptr (Rig) rig = rig_play ("timings=standard", NULL, "mode=512x384p60-mac");

  fail_if (rig_try_pull (rig, 1, AFE_SECOND));
  assert_status (rig, "state", "unsupported");
  assert_messages (rig, WARNING, "refuses a window of 512x384", 1);
  rig_plug (rig, 1, VGA_STILL);
  rig_pull_exact (rig, 0);
}
GST_END_TEST;

static Suite *
grabbers_suite (void)
{
  TCase *tcase;
  Suite *suite = rig_suite_new ("grabbers", &tcase);

  tcase_add_loop_test (tcase, test_manner, 0, 4 * G_N_ELEMENTS (manners));
  tcase_add_loop_test (tcase, test_format, 0, 2 * G_N_ELEMENTS (formats));
  tcase_add_loop_test (tcase, test_no_timings_at_all, 0, 2);
  tcase_add_loop_test (tcase, test_fixed_window_keeps_a_late_picture_in_place, 0, 2);
  tcase_add_loop_test (tcase, test_a_new_divider_may_upset_the_measurement, 0, 2);
  tcase_add_test (tcase, test_standard_timings_and_an_odd_mode);
  return suite;
}

GST_CHECK_MAIN (grabbers);
