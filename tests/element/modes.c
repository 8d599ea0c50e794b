/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Detection from sync alone, and the picture that nominal settings give. */

#include <glib/gstdio.h>

#include "chip/model.h"
#include "fixture.h"
#include "mode/table.h"

static gboolean
is_within (const AfeChipModel *model, const AfeMode *mode)
{
  double line_rate_hz = afe_mode_line_rate_hz (mode);

  return mode->pixel_clock_hz <= model->max_rate_hz * 1.01 &&
         line_rate_hz >= model->family->min_line_rate_hz &&
         line_rate_hz <= model->family->max_line_rate_hz;
}

static Fixture *
play_chip (const AfeChipModel *model)
{
  g_autofree char *options = g_strdup_printf ("chip=%s,offset-error=0", model->name);
  g_autofree char *properties = g_strdup_printf ("chip=%s " NOMINAL, model->name);

  return fixture_play (options, properties, "none");
}

static void
plug_mode (Fixture *fixture, const char *mode, const char *more)
{
  g_autofree char *source = g_strdup_printf ("mode=%s,%s", mode, more);

  fixture_plug (fixture, 1, "none");
  fixture_plug (fixture, 1, source);
}

/* Drawing is the slow part, so only the fastest chip of each family has its pictures judged. */
GST_START_TEST (test_every_standard_mode_on_every_chip)
{
  guint n_models, n_modes, named = 0, named_dmt = 0;
  const AfeChipModel *model = &afe_chip_models (&n_models)[__i__];
  const AfeMode *modes = afe_mode_table (&n_modes);
  g_autoptr (Fixture) fixture = play_chip (model);

  fixture->judges =
      g_str_equal (model->name, "x98021") || g_str_equal (model->name, "fms9874a-140");
  for (const AfeMode *mode = modes; mode < modes + n_modes; mode++) {
    if (mode->origin != AFE_MODE_STANDARD || !is_within (model, mode))
      continue;
    plug_mode (fixture, mode->name, fixture->judges ? "pattern=card-still" : "pattern=black");
    fixture_pull (fixture, 1);
    assert_status (fixture, "mode", mode->name);
    fail_unless_equals_int (fixture->info.width, mode->width);
    fail_unless_equals_int (fixture->info.height, mode->height);
    named++;
    named_dmt += !mode->television;
  }
  fixture_assert_exact_since (fixture, 0, 1);
  fail_unless (named >= 35);
  if (model->max_rate_hz == 210e6)
    fail_unless (named_dmt >= 66 - 2, "%u", named_dmt); /* 720p60 and 1080p60 are in both. */
  fail_unless (afe_sim_get_counters (fixture->sim).max_sample_rate_hz <=
               model->max_rate_hz * 1.0105);
}
GST_END_TEST;

static const struct {
  const char *source, *caps;
} truths[] = {
  { "mode=1024x768p60",
    "format=RGB,width=1024,height=768,framerate=60/1,pixel-aspect-ratio=1/1,colorimetry=sRGB,"
    "interlace-mode=progressive" },
  { "mode=640x480p60", "framerate=2997/50" },
  { "mode=800x600p60", "framerate=1508/25" },
  { "mode=720x480p60,sync=green",
    "format=YUY2,framerate=60000/1001,pixel-aspect-ratio=10/11,colorimetry=bt601" },
  { "mode=720x576p50,sync=green", "framerate=50/1,pixel-aspect-ratio=12/11,colorimetry=bt601" },
  { "mode=1280x720p60,sync=trilevel", "format=YUY2,framerate=60/1,colorimetry=bt709" },
  { "mode=1280x720p60,sync=trilevel,ppm=-999", "framerate=60000/1001" },
  { "mode=1920x1080p60,ppm=-999", "format=RGB,framerate=60000/1001" },
  { "mode=1920x1080p24,sync=trilevel,ppm=-999", "framerate=24000/1001" },
  { "mode=720x480i60,sync=green",
    "height=480,framerate=30000/1001,interlace-mode=interleaved,field-order=top-field-first" },
  { "mode=720x576i50,sync=green", "height=576,framerate=25/1,interlace-mode=interleaved" },
  { "mode=1920x1080i60,sync=trilevel,ppm=-999",
    "height=1080,framerate=30000/1001,pixel-aspect-ratio=1/1,field-order=top-field-first" },
};

GST_START_TEST (test_caps_tell_the_truth)
{
  g_autofree char *source = g_strconcat (truths[__i__].source, ",pattern=black", NULL);
  g_autofree char *text = g_strconcat ("video/x-raw,", truths[__i__].caps, NULL);
  g_autoptr (Fixture) fixture = fixture_play (NULL, NOMINAL, source);
  g_autoptr (GstCaps) wanted = gst_caps_from_string (text), caps = NULL;

  fixture_pull (fixture, 1);
  caps = gst_pad_get_current_caps (fixture->sink);
  fail_unless (gst_caps_is_subset (caps, wanted), "%s", gst_caps_to_string (caps));
}
GST_END_TEST;

GST_START_TEST (test_frame_rate_is_steady_under_jitter)
{
  g_autoptr (Fixture) fixture = fixture_play ("measure-jitter=1,events=false", NOMINAL, VGA_STILL);

  for (guint i = 0; i < 10; i++) {
    fixture_plug (fixture, 1, "none");
    fixture_run (fixture, 200 * MS);
    fixture_plug (fixture, 1, VGA_STILL);
    fixture_pull (fixture, 20);
  }
  fail_unless_equals_int (fixture->n_caps, 1);
  fail_unless_equals_int (fixture->shots->len, 200);
}
GST_END_TEST;

GST_START_TEST (test_shipped_machines_at_native_pixels)
{
  guint n_modes;
  const AfeMode *modes = afe_mode_table (&n_modes);
  g_autoptr (Fixture) fixture =
      fixture_play (__i__ ? "chip=fms9874a-140" : NULL, __i__ ? "chip=fms9874a-140" : NULL, "none");

  for (const AfeMode *mode = modes; mode < modes + n_modes; mode++) {
    if (mode->origin != AFE_MODE_PRESET)
      continue;
    plug_mode (fixture, mode->name,
               mode->v_total < 320 ? "pattern=card-still,sync=composite,disturbance=0"
                                   : "pattern=card-still");
    if (__i__)
      fixture_configure (fixture, "coast-pin=active-high");
    fixture_pull_exact (fixture, 1);
    assert_status (fixture, "mode", mode->name);
  }
  fail_unless (fixture->shots->len >= 17);
}
GST_END_TEST;

static const struct {
  const char *modeline, *name;
} strangers[] = {
  { "94.50 1280 1352 1480 1680 900 903 913 934 -hsync +vsync", NULL },
  { "81.75 1152 1216 1336 1520 864 867 871 897 -hsync +vsync", "1152x864p60-cvt" },
  { "81.62 1152 1216 1336 1520 864 865 868 895 -hsync +vsync", "1152x864p60-gtf" },
  { "30.00 700 720 790 900 500 510 515 561 +hsync +vsync", NULL },
};

GST_START_TEST (test_modes_in_no_table)
{
  g_autoptr (Fixture) fixture = fixture_play (NULL, NULL, "none");

  plug_mode (fixture, strangers[__i__].modeline, "pattern=desktop");
  fixture_pull_exact (fixture, 1);
  if (strangers[__i__].name)
    assert_status (fixture, "mode", strangers[__i__].name);
}
GST_END_TEST;

GST_START_TEST (test_rate_off_by_one_percent)
{
  g_autoptr (Fixture) fixture =
      fixture_play ("chip=fms9874a-108,offset-error=0", "chip=fms9874a-108 " NOMINAL,
                    __i__ ? "mode=1280x1024p60,ppm=9000,pattern=card-still"
                          : "mode=1280x1024p60,ppm=-9000,pattern=card-still");

  fixture_pull_exact (fixture, 1);
  assert_status (fixture, "mode", "1280x1024p60");
}
GST_END_TEST;

GST_START_TEST (test_mode_file_is_preferred)
{
  g_autofree char *path = NULL, *properties = NULL;
  g_autoptr (Fixture) fixture =
      fixture_play (NULL, NOMINAL, "mode=25.175 632 656 752 800 472 490 492 525 -hsync -vsync");

  g_close (g_file_open_tmp ("afe-XXXXXX.modes", &path, NULL), NULL);
  fail_unless (g_file_set_contents (
      path, "Modeline \"mine\" 25.175 632 656 752 800 472 490 492 525 -hsync -vsync\n", -1, NULL));
  fixture_pull (fixture, 1);
  assert_status (fixture, "mode", "640x480p60");
  properties = g_strdup_printf ("mode-file=%s", path);
  fixture_set (fixture, properties);
  fixture_pull_exact (fixture, 0);
  assert_status (fixture, "mode", "mine");
  g_unlink (path);
}
GST_END_TEST;

GST_START_TEST (test_forced_mode)
{
  g_autoptr (Fixture) fixture =
      fixture_play (NULL, "mode=640x400p70 " NOMINAL, "mode=640x400p70,pattern=card-still");

  fixture_pull_exact (fixture, 0);
  assert_messages (fixture, WARNING, "", 0);

  fixture_set (fixture, "mode=1024x768p60");
  fail_if (fixture_try_pull (fixture, 1, 500 * MS));
  assert_status (fixture, "state", "unsupported");
  fail_unless (strstr (fixture_status_text (fixture, "reason"), "It cannot be 1024x768p60"));

  fixture_plug (fixture, 1, "mode=1024x768p75");
  fixture_pull (fixture, 5);
  assert_messages (fixture, WARNING, "does not look like 1024x768p60", 1);
}
GST_END_TEST;

static Suite *
modes_suite (void)
{
  TCase *tcase;
  Suite *suite = fixture_suite_new ("modes", &tcase);
  guint n_models;

  afe_chip_models (&n_models);
  tcase_add_loop_test (tcase, test_every_standard_mode_on_every_chip, 0, n_models);
  tcase_add_loop_test (tcase, test_caps_tell_the_truth, 0, G_N_ELEMENTS (truths));
  tcase_add_test (tcase, test_frame_rate_is_steady_under_jitter);
  tcase_add_loop_test (tcase, test_shipped_machines_at_native_pixels, 0, 2);
  tcase_add_loop_test (tcase, test_modes_in_no_table, 0, G_N_ELEMENTS (strangers));
  tcase_add_loop_test (tcase, test_rate_off_by_one_percent, 0, 2);
  tcase_add_test (tcase, test_mode_file_is_preferred);
  tcase_add_test (tcase, test_forced_mode);
  return suite;
}

GST_CHECK_MAIN (modes);
