/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* With window=raster, a receiver gives the picture that a full grabber gives. */

#include <linux/videodev2.h>

#include "receiver.h"

GST_START_TEST (test_the_key_is_needed)
{
  g_autoptr (Fixture) told = receiver_play (RECEIVER, RASTER, VGA, VGA_STILL);
  g_autoptr (Fixture) untold = receiver_play (RECEIVER, "", VGA, VGA_STILL);

  fixture_pull_exact (told, 1);
  assert_status (told, "state", "locked");
  assert_messages (told, WARNING, "", 0);
  fail_unless (fixture_pull (untold, 1)->error > 100);
}
GST_END_TEST;

static const struct {
  const char *options, *keys, *properties, *source;
} pictures[] = {
  /* Phase, position, black and clock. */
  { "", "", VGA, VGA_STILL ",delay=0.55,rise=0.5" },
  { "", "", VGA, "mode=25.175 640 663 759 800 480 493 495 525 -hsync -vsync,pattern=card-still" },
  { "offset-error=20", "", VGA, VGA_STILL },
  { "", "", VGA " h-total=832",
    "mode=26.182 640 682 782 832 480 490 492 525 -hsync -vsync,pattern=card-still" },
  { "h-delay=9,v-delay=2", "h-delay=9\nv-delay=2", VGA " " NOMINAL, VGA_STILL },
  { "h-delay=-5,v-delay=-1", "h-delay=-5\nv-delay=-1", VGA " " NOMINAL, VGA_STILL },
  /* Sizes that the receiver rounds, or limits. */
  { "width-align=64", "", "mode=800x600p60", "mode=800x600p60,pattern=card-still" },
  { "height-align=2,height-rounding=down", "", "mode=800x600p60",
    "mode=800x600p60,pattern=card-still" },
  { "height-align=8", "", VGA, VGA_STILL },
  { "width-align=16,width-rounding=down,max-height=520", "", VGA, VGA_STILL },
  { "max-width=792", "", VGA, VGA_STILL ",delay=0.55,rise=0.5" },
  /* Oversampled, and interlaced. */
  { "", "", "mode=256x240p60-snes", "mode=256x240p60-snes,pattern=card-still" },
  { "", "", "mode=720x576i50", "mode=720x576i50,pattern=card-still" },
  { "fields=alternate", "", "mode=720x480i60", "mode=720x480i60,pattern=card-still" },
};

GST_START_TEST (test_picture)
{
  const __typeof__ (*pictures) *row = &pictures[__i__];
  g_autofree char *options = g_strconcat (RECEIVER, *row->options ? "," : "", row->options, NULL);
  g_autofree char *keys = g_strconcat (RASTER, row->keys, NULL);
  g_autoptr (Fixture) fixture = receiver_play (options, keys, row->properties, row->source);

  fixture_pull_exact (fixture, 1);
  assert_messages (fixture, WARNING, "", 0);
}
GST_END_TEST;

GST_START_TEST (test_position_moves_the_picture_without_a_restart)
{
  g_autoptr (Fixture) fixture = receiver_play (RECEIVER, RASTER, VGA, VGA ",pattern=bars");
  guint64 starts;
  int before[3];

  fixture_pull_exact (fixture, 1);
  for (guint c = 0; c < 3; c++)
    before[c] = judge_sample (fixture->last, &fixture->info, c, 83, 100);
  fail_unless (ABS (judge_sample (fixture->last, &fixture->info, 2, 73, 100) - before[2]) > 100);
  starts = afe_sim_count_ioctl (fixture->sim, VIDIOC_STREAMON);

  fixture_set (fixture, "h-position=10 v-position=-3");
  fixture_pull (fixture, 3);
  for (guint c = 0; c < 3; c++)
    fail_unless (ABS (judge_sample (fixture->last, &fixture->info, c, 73, 100) - before[c]) <= 1);
  fail_unless (judge_sample (fixture->last, &fixture->info, 1, 40, 2) < 3);
  fail_unless (judge_sample (fixture->last, &fixture->info, 1, 40, 3) > 100);
  fail_unless_equals_uint64 (afe_sim_count_ioctl (fixture->sim, VIDIOC_STREAMON), starts);
}
GST_END_TEST;

GST_START_TEST (test_no_copy_where_downstream_takes_a_stride)
{
  g_autoptr (Fixture) fixture = receiver_play (RECEIVER, RASTER, VGA, VGA_STILL);
  const GstVideoMeta *meta;

  fixture->reads_meta = TRUE;
  fixture_pull_exact (fixture, 1);
  meta = gst_buffer_get_video_meta (fixture->last);
  fail_unless (meta != NULL);
  fail_unless_equals_int (meta->stride[0], 800 * GST_VIDEO_INFO_COMP_PSTRIDE (&fixture->info, 0));
}
GST_END_TEST;

static const char *const interlaced[][2] = {
  { "mode=720x480i60 sync-source=composite", "mode=720x480i60,sync=composite,pattern=prompt" },
  { "mode=720x480i60", "mode=720x480i60,sync=green,pattern=prompt" },
};

/* A separated VSYNC begins with the equalizing pulses. A full grabber measures that. */
GST_START_TEST (test_dark_interlaced_video)
{
  const char *const *row = interlaced[__i__];
  g_autoptr (Fixture) receiver = receiver_play (RECEIVER, RASTER, row[0], row[1]);
  g_autoptr (Fixture) grabber = receiver_play ("", "", row[0], row[1]);
  int brightest = 0, worst = 0;

  fixture_pull (receiver, 1);
  fixture_pull (grabber, 1);
  for (guint y = 0; y < 480; y++) {
    for (guint x = 0; x < 100; x++) {
      int expected = judge_sample (grabber->last, &grabber->info, 0, x, y);

      worst = MAX (worst, ABS (judge_sample (receiver->last, &receiver->info, 0, x, y) - expected));
      brightest = MAX (brightest, expected);
    }
  }
  fail_unless (brightest > 100 && worst <= 1, "Off by %d, with %d the brightest", worst, brightest);
}
GST_END_TEST;

static const char *const unhonoured[][4] = {
  { "timings=none", "", "h-position=5", "h-position and v-position do nothing" },
  { "timings=standard", "", "v-position=2", "h-position and v-position do nothing" },
  { "timings=none", "", "auto-adjust=levels", "auto-adjust=levels does nothing" },
  { RECEIVER, "", "h-position=5", "set window=raster in the board file" },
  { RECEIVER ",max-width=792", RASTER, "h-position=12", "position is beyond the range" },
};

GST_START_TEST (test_a_position_that_cannot_be_honoured)
{
  const char *const *row = unhonoured[__i__];
  g_autoptr (Fixture) fixture = receiver_play (row[0], row[1], VGA, VGA_STILL);

  fixture_pull (fixture, 1);
  assert_messages (fixture, WARNING, row[3], 0);
  fixture_set (fixture, row[2]);
  fixture_pull (fixture, 10);
  assert_messages (fixture, WARNING, row[3], 1);
}
GST_END_TEST;

GST_START_TEST (test_h_total_can_be_set_while_playing)
{
  g_autoptr (Fixture) fixture = receiver_play (RECEIVER ",media=bridge", RASTER, VGA, VGA_STILL);

  fixture_pull_exact (fixture, 1);
  fixture_set (fixture, "h-total=780");
  fail_unless (fixture_pull (fixture, 3)->error > 100);
  fail_unless (fixture_status_number (fixture, "h-total") == 780);
  fixture_set (fixture, "h-total=800");
  fixture_pull (fixture, 3);
  fixture_pull_exact (fixture, 1);
  assert_messages (fixture, WARNING, "", 0);
}
GST_END_TEST;

static const char *const misfits[][3] = {
  { RECEIVER ",max-height=500", RASTER,
    "stores only 800x500, and the picture of 640x480p60 needs" },
  { RECEIVER ",max-width=768", RASTER, "stores only 768x52" },
  { RECEIVER ",min-height=600", RASTER, "no less than 800x600, and the whole raster is 800x525" },
  { "timings=none,max-height=450", "", "stores only 640x450" },
  { "timings=none,max-width=512", "", "stores only 512x480" },
  { "subdev,max-height=450", "", "stores only 640x450" },
};

GST_START_TEST (test_a_size_that_does_not_hold_the_picture)
{
  g_autoptr (Fixture) fixture =
      receiver_play (misfits[__i__][0], misfits[__i__][1], VGA, VGA_STILL);

  fail_if (fixture_try_pull (fixture, 1, AFE_SECOND));
  assert_messages (fixture, ERROR, misfits[__i__][2], 1);
}
GST_END_TEST;

GST_START_TEST (test_a_measured_mode_that_is_too_large_is_waited_out)
{
  g_autoptr (Fixture) fixture =
      receiver_play ("subdev,max-height=500", "", "", "mode=800x600p60,pattern=card-still");

  fail_if (fixture_try_pull (fixture, 1, AFE_SECOND));
  assert_status (fixture, "state", "unsupported");
  fail_unless (strstr (fixture_status_text (fixture, "reason"), "stores only 800x500"));
  fixture_plug (fixture, 1, VGA_STILL);
  fixture_pull_exact (fixture, 1);
}
GST_END_TEST;

GST_START_TEST (test_a_larger_size_is_cropped)
{
  g_autoptr (Fixture) fixture =
      receiver_play ("timings=none,min-height=500,width-align=256", "", VGA, VGA_STILL);

  fail_unless_equals_int (fixture_pull_exact (fixture, 1)->height, 480);
}
GST_END_TEST;

static void
add_tests (TCase *tcase, gboolean has_ypbpr)
{
  tcase_add_test (tcase, test_the_key_is_needed);
  tcase_add_loop_test (tcase, test_picture, 0, G_N_ELEMENTS (pictures));
  tcase_add_test (tcase, test_position_moves_the_picture_without_a_restart);
  tcase_add_loop_test (tcase, test_dark_interlaced_video, 0, has_ypbpr ? 2 : 1);
  tcase_add_loop_test (tcase, test_a_position_that_cannot_be_honoured, 0,
                       G_N_ELEMENTS (unhonoured));
  tcase_add_test (tcase, test_h_total_can_be_set_while_playing);
  tcase_add_test (tcase, test_no_copy_where_downstream_takes_a_stride);
  tcase_add_loop_test (tcase, test_a_size_that_does_not_hold_the_picture, 0,
                       G_N_ELEMENTS (misfits));
  tcase_add_test (tcase, test_a_measured_mode_that_is_too_large_is_waited_out);
  tcase_add_test (tcase, test_a_larger_size_is_cropped);
}

static Suite *
raster_suite (void)
{
  return receiver_suite_new ("raster", add_tests);
}

GST_CHECK_MAIN (raster);
