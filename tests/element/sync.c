/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Every kind of sync on both inputs, and television. */

#include <math.h>

#include "fixture.h"

static const struct {
  const char *source, *found;
} kinds[] = {
  { "mode=800x600p60", "separate" },
  { "mode=800x600p60,sync=composite", "composite" },
  { "mode=640x480p60,sync-level=2200", "separate" },
  { "mode=640x480p60,sync=composite,sync-level=1000", "composite" },
  { "mode=800x600p60,sync=green", "green" },
  { "mode=640x480p60,sync=composite,equalizing=3,disturbance=6", "composite" },
  { "mode=720x480p60,sync=green", "green" },
  { "mode=720x480p60,sync=green,macrovision=ntsc", "green" },
  { "mode=720x576i50,sync=green", "green" },
  { "mode=720x480i60,sync=composite", "composite" },
  { "mode=1280x720p60,sync=trilevel", "green" },
  { "mode=1280x720p50,sync=trilevel,sync-level=150", "green" },
  { "mode=1920x1080i50,sync=trilevel", "green" },
};

GST_START_TEST (test_sync_is_found_on_either_input)
{
  guint input = __i__ % 2 + 1;
  g_autofree char *source = g_strconcat (kinds[__i__ / 2].source, ",pattern=card-still", NULL);
  g_autoptr (Fixture) fixture = fixture_play (NULL, NOMINAL, "none");

  fixture_plug (fixture, input, source);
  fixture_pull_exact (fixture, 1);
  fixture_pull (fixture, 3);
  fixture_assert_exact_since (fixture, 0, 1);
  assert_status (fixture, "sync-source", kinds[__i__ / 2].found);
  fail_unless_equals_int (fixture_status_number (fixture, "input-channel"), input);
}
GST_END_TEST;

GST_START_TEST (test_sync_source_overrides)
{
  g_autoptr (Fixture) fixture = fixture_play (NULL, "sync-source=green " NOMINAL, VGA_STILL);

  fail_if (fixture_try_pull (fixture, 1, 500 * MS));
  assert_messages (fixture, INFO, "sync-source=green. Set it to auto or separate", 1);
  fixture_set (fixture, "sync-source=separate");
  fixture_pull_exact (fixture, 0);
}
GST_END_TEST;

GST_START_TEST (test_automatic_input_stays_until_lost)
{
  g_autoptr (Fixture) fixture = fixture_play (NULL, NOMINAL, "none");

  fixture_plug (fixture, 2, VGA_STILL);
  fixture_pull_exact (fixture, 0);
  fixture_plug (fixture, 1, "mode=800x600p60");
  fixture_pull (fixture, 60);
  fail_unless_equals_int (fixture_status_number (fixture, "input-channel"), 2);

  fixture_plug (fixture, 2, "none");
  fixture_run (fixture, 100 * MS);
  fixture_plug (fixture, 2, "mode=720x400p70,sync=composite");
  fail_unless_equals_int (fixture_pull_exact (fixture, 0)->width, 720);

  fixture_plug (fixture, 2, "none");
  fail_unless_equals_int (fixture_pull_exact (fixture, 0)->width, 800);
  fail_unless_equals_int (fixture_status_number (fixture, "input-channel"), 1);
}
GST_END_TEST;

GST_START_TEST (test_chosen_input_is_kept_without_signal)
{
  g_autoptr (Fixture) fixture = fixture_play (NULL, "input-channel=2 " NOMINAL, VGA_STILL);

  fail_if (fixture_try_pull (fixture, 1, AFE_SECOND));
  assert_messages (fixture, INFO, "No signal on input 2", 1);
  fixture_set (fixture, "input-channel=1");
  fixture_pull_exact (fixture, 0);
}
GST_END_TEST;

static const char *const protected_sources[] = {
  "mode=720x576i50,sync=green,macrovision=pal",
  "mode=720x480i60,sync=green,macrovision=tape",
};

GST_START_TEST (test_second_vsync_is_unsupported)
{
  g_autoptr (Fixture) fixture = fixture_play (NULL, NULL, protected_sources[__i__]);

  fail_if (fixture_try_pull (fixture, 1, 2 * AFE_SECOND));
  assert_status (fixture, "state", "unsupported");
  assert_messages (fixture, WARNING, "external coast", 1);
  assert_messages (fixture, ELEMENT, "afe-status", 1);
}
GST_END_TEST;

static const char *const component_sources[] = {
  "mode=720x480i60,sync=green",     "mode=720x480i60,sync=green,macrovision=ntsc",
  "mode=720x576i50,sync=green",     "mode=720x480p60,sync=green",
  "mode=1280x720p60,sync=trilevel", "mode=1920x1080i60,sync=trilevel",
};

static const struct {
  const char *options, *properties;
} component_boards[] = {
  { "formats=YUYV", NULL },  { "formats=UYVY,fields=alternate", NULL }, { "formats=NV16", NOMINAL },
  { "formats=YUV24", NULL }, { "formats=YUYV", "h-position=1" },
};

/* White, yellow, cyan, green, magenta, red, blue and black, as BT.601 and BT.709 tabulate them. */
static const guint8 bar_codes[2][3][8] = {
  { { 235, 210, 170, 145, 106, 81, 41, 16 },
    { 128, 16, 166, 54, 202, 90, 240, 128 },
    { 128, 146, 16, 34, 222, 240, 110, 128 } },
  { { 235, 219, 188, 173, 78, 63, 32, 16 },
    { 128, 16, 154, 42, 214, 102, 240, 128 },
    { 128, 138, 16, 26, 230, 240, 118, 128 } },
};

GST_START_TEST (test_colour_bars_have_studio_codes)
{
  guint board = __i__ % G_N_ELEMENTS (component_boards);
  g_autofree char *source = g_strconcat (component_sources[__i__ / G_N_ELEMENTS (component_boards)],
                                         ",pattern=bars", NULL);
  g_autoptr (Fixture) fixture =
      fixture_play (component_boards[board].options, component_boards[board].properties, source);

  fixture_pull (fixture, 1);
  for (guint bar = 0; bar < 8; bar++) {
    for (guint c = 0; c < 3; c++) {
      int code = judge_sample (fixture->last, &fixture->info, c,
                               (2 * bar + 1) * fixture->info.width / 16, 101);

      fail_unless (abs (code - bar_codes[fixture->info.height > 576][c][bar]) <= 2,
                   "%s: bar %u has %d in component %u", source, bar, code, c);
    }
  }
}
GST_END_TEST;

static const char *const field_manners[] = {
  "fields=top-first",
  "fields=bottom-first",
  "fields=interlaced",
  "fields=alternate",
  "fields=alternate,timestamps=start,planes=multi,data-offset=64",
};

static const char *const interlaced_sources[] = {
  "mode=720x480i60,sync=green",
  "mode=720x576i50,sync=composite",
  "mode=1920x1080i60,sync=trilevel",
  "mode=1024x768i87",
};

GST_START_TEST (test_fields_are_woven_in_order)
{
  g_autoptr (Fixture) fixture =
      fixture_play (field_manners[__i__ % G_N_ELEMENTS (field_manners)], NULL,
                    interlaced_sources[__i__ / G_N_ELEMENTS (field_manners)]);
  guint both = GST_VIDEO_BUFFER_FLAG_INTERLACED | GST_VIDEO_BUFFER_FLAG_TFF;
  gboolean bottom_first =
      strstr (field_manners[__i__ % G_N_ELEMENTS (field_manners)], "bottom") != NULL;

  fixture_pull (fixture, 3);
  fixture_assert_exact_since (fixture, 0, 1);
  fail_unless_equals_int (fixture_shot (fixture, 2)->flags & (both | GST_BUFFER_FLAG_DISCONT),
                          bottom_first ? GST_VIDEO_BUFFER_FLAG_INTERLACED : both);
  fail_unless_equals_int (GST_VIDEO_INFO_FIELD_ORDER (&fixture->info),
                          bottom_first ? GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST
                                       : GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST);
  fail_unless (fabs ((double) (fixture_shot (fixture, 2)->pts - fixture_shot (fixture, 1)->pts) /
                         (double) fixture_shot (fixture, 1)->duration -
                     1) < 0.001);
}
GST_END_TEST;

/* A VSYNC of 7 lines is the standard's 7.5 as a rule, which starts half a line earlier than this.
 */
GST_START_TEST (test_the_picture_tells_which_field_is_on_top)
{
  g_autoptr (Fixture) fixture = fixture_play (__i__ ? "fields=alternate" : NULL, NULL,
                                              "mode=720x576i50,sync=composite,equalizing=2");

  fail_unless (fixture_pull_exact (fixture, 1)->flags & GST_VIDEO_BUFFER_FLAG_TFF);
}
GST_END_TEST;

GST_START_TEST (test_color_space_overrides)
{
  g_autoptr (Fixture) fixture =
      fixture_play (NULL, "color-space=rgb", "mode=720x480p60,sync=green,color-space=rgb");

  fixture_pull_exact (fixture, 1);
  fail_unless (GST_VIDEO_INFO_IS_RGB (&fixture->info));
  fixture_set (fixture, "color-space=ypbpr");
  fixture_plug (fixture, 1, "mode=800x600p60,color-space=ypbpr");
  fixture_pull_exact (fixture, 1);
  fail_unless (GST_VIDEO_INFO_IS_YUV (&fixture->info));
}
GST_END_TEST;

GST_START_TEST (test_short_back_porch_is_not_tinted)
{
  const char *chip = __i__ ? "chip=fms9874a-108" : "chip=x98021";
  g_autoptr (Fixture) fixture = fixture_play (
      chip, chip, "mode=25.175 640 688 784 800 480 490 492 525 -hsync -vsync,pattern=desktop");

  fixture_pull_exact (fixture, 1);
}
GST_END_TEST;

static Suite *
sync_suite (void)
{
  TCase *tcase;
  Suite *suite = fixture_suite_new ("sync", &tcase);

  tcase_add_loop_test (tcase, test_sync_is_found_on_either_input, 0, 2 * G_N_ELEMENTS (kinds));
  tcase_add_test (tcase, test_sync_source_overrides);
  tcase_add_test (tcase, test_automatic_input_stays_until_lost);
  tcase_add_test (tcase, test_chosen_input_is_kept_without_signal);
  tcase_add_loop_test (tcase, test_second_vsync_is_unsupported, 0,
                       G_N_ELEMENTS (protected_sources));
  tcase_add_loop_test (tcase, test_colour_bars_have_studio_codes, 0,
                       G_N_ELEMENTS (component_sources) * G_N_ELEMENTS (component_boards));
  tcase_add_loop_test (tcase, test_fields_are_woven_in_order, 0,
                       G_N_ELEMENTS (interlaced_sources) * G_N_ELEMENTS (field_manners));
  tcase_add_loop_test (tcase, test_the_picture_tells_which_field_is_on_top, 0, 2);
  tcase_add_test (tcase, test_color_space_overrides);
  tcase_add_loop_test (tcase, test_short_back_porch_is_not_tinted, 0, 2);
  return suite;
}

GST_CHECK_MAIN (sync);
