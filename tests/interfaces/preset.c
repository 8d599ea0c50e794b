/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* GstPreset. */

#include <glib/gstdio.h>

#include "common.h"

#define WIRING                                                                                     \
  "board=lab device=/dev/video7 timing-device=/dev/v4l-subdev7 chip=x98014 "                       \
  "i2c-device=/dev/i2c-7 i2c-address=77 io-mode=mmap input-channel=2 mode-file=lab.modes "         \
  "calibration-file=lab.calibration sim-board=seed=1 sim-input1=none sim-input2=pattern=bars "

#define PICTURE                                                                                    \
  "sync-source=composite color-space=rgb alternate-sampling=true "                                 \
  "mode='25.175 640 656 752 800 480 490 492 525 -hsync -vsync' gain=1.25 gain-red=0.5 "            \
  "gain-green=0.75 gain-blue=1.5 offset=4 offset-red=-1 offset-green=2.5 offset-blue=3 phase=90 "  \
  "h-total=801 h-position=-2 v-position=3 auto-adjust=clock+phase+position+levels+track "          \
  "no-signal=freeze timeout=7000000000 bandwidth=230 peaking=4 sog-threshold=120 pre-coast=5 "     \
  "post-coast=6 clamp-start=7 clamp-width=24 "

static char *
user_file (void)
{
  return g_build_filename (g_get_user_data_dir (), "gstreamer-1.0/presets/GstAfeSrc.prs", NULL);
}

static void
forget_user_presets (void)
{
  g_autofree char *path = user_file ();

  g_remove (path);
}

static gboolean
lists (GstElement *element, const char *name)
{
  g_auto (GStrv) names = gst_preset_get_preset_names (GST_PRESET (element));

  return g_strv_contains ((const char *const *) names, name);
}

GST_START_TEST (test_a_saved_preset_has_the_picture_and_no_wiring)
{
  g_autoptr (GstElement) tuned = new_element (WIRING PICTURE);
  g_autoptr (GstElement) other = new_element (NULL);
  g_autofree char *path = user_file (), *text = NULL;

  fail_unless (gst_preset_save_preset (GST_PRESET (tuned), "mine"));
  fail_unless (g_file_get_contents (path, &text, NULL, NULL));
  fail_if (strstr (text, "/dev/") || strstr (text, "lab"), "%s", text);
  fail_unless (lists (other, "mine") && lists (other, "component"));
  fail_unless (gst_preset_load_preset (GST_PRESET (other), "mine"));
  assert_settings (other, PICTURE);

  fail_unless (gst_preset_delete_preset (GST_PRESET (other), "mine"));
  fail_if (gst_preset_load_preset (GST_PRESET (other), "mine"));
}
GST_END_TEST;

/* Lines as people type them, what they must set, and the warning that they must give. */
static const char *const edits[][3] = {
  { "no-signal=BLACK", "no-signal=black" },
  { "no-signal=black ", "no-signal=black" },
  { "gain=1,25", "gain=1.25" },
  { "gain = 1.25\t\r", "gain=1.25" },
  { "mode=720x400p70 ", "mode=720x400p70" },
  { "No_Signal=freeze", "no-signal=freeze" },
  { "auto-adjust=Clock + Phase", "auto-adjust=clock+phase" },
  { "no-signal=blue\ngain=2", "gain=2", "not 'blue'" },
  { "gain=11", "", "not '11'" },
  { "gian=2", "", "The nearest name is 'gain'" },
  { "board=lab\ni2c-address=77\ncalibration-file=lab\ngain=2", "gain=2", "cannot set board" },
};

GST_START_TEST (test_an_edited_preset_is_understood_or_warned_of)
{
  g_autoptr (GstElement) element = new_element (NULL);
  g_autoptr (GstBus) bus = gst_bus_new ();
  g_autofree char *path = user_file (), *folder = g_path_get_dirname (path), *warning = NULL;
  g_autofree char *text = g_strdup_printf (
      "[_presets_]\nelement-name=GstAfeSrc\nversion=1.20.0\n[edited]\n%s\n", edits[__i__][0]);
  g_autoptr (GstMessage) message = NULL;

  g_mkdir_with_parents (folder, 0700);
  fail_unless (g_file_set_contents (path, text, -1, NULL));
  gst_element_set_bus (element, bus);
  fail_unless (gst_preset_load_preset (GST_PRESET (element), "edited"));
  assert_settings (element, edits[__i__][1]);
  message = gst_bus_pop_filtered (bus, GST_MESSAGE_WARNING);
  warning = message ? fixture_text_of_message (message) : NULL;
  fail_unless (edits[__i__][2] ? warning && strstr (warning, edits[__i__][2]) : !warning,
               "The warning is: %s", warning ? warning : "none");
  gst_bus_set_flushing (bus, TRUE);
}
GST_END_TEST;

/* Each is refused by GStreamer. Only the last is beyond understanding. */
static const char *const files[] = {
  "[_presets_]\nelement-name=GstAfeSrc \n[streaming]\ngain=2\n",
  "\xef\xbb\xbf[_presets_]\nelement-name=GstAfeSrc\n[streaming]\ngain=2\n",
  "[streaming]\rgain=2\r",
  "[_presets_]\nelement-name=GstAfeSrc\n[streaming]\ngain 2\n",
};

GST_START_TEST (test_a_file_that_gstreamer_refuses_is_understood_or_warned_of)
{
  gboolean broken = __i__ == G_N_ELEMENTS (files) - 1;
  g_autoptr (GstElement) element = new_element (NULL);
  g_autoptr (GstBus) bus = gst_bus_new ();
  g_autofree char *path = user_file (), *folder = g_path_get_dirname (path), *warning = NULL;
  g_autoptr (GstMessage) message = NULL;

  g_mkdir_with_parents (folder, 0700);
  fail_unless (g_file_set_contents (path, files[__i__], -1, NULL));
  gst_element_set_bus (element, bus);
  fail_unless (gst_preset_load_preset (GST_PRESET (element), "streaming"));
  message = gst_bus_pop_filtered (bus, GST_MESSAGE_WARNING);
  if (broken) {
    warning = fixture_text_of_message (message);
    fail_unless (strstr (warning, path) && strstr (warning, "gain 2"), "%s", warning);
  } else {
    fail_if (message);
    assert_settings (element, "gain=2");
  }
}
GST_END_TEST;

GST_START_TEST (test_a_file_of_version_1_loads)
{
  g_autoptr (GstElement) element = new_element (NULL);

  g_setenv ("GST_PRESET_PATH", AFE_SOURCE_DIR "/tests/data/v1", TRUE);
  fail_unless (gst_preset_load_preset (GST_PRESET (element), "bench"));
  assert_settings (element, PICTURE);
  fail_unless (gst_preset_load_preset (GST_PRESET (element), "nominal"));
  assert_settings (element, "auto-adjust=none");
}
GST_END_TEST;

static const char *const shipped[][2] = {
  { "component", "sync-source=green color-space=ypbpr" },
  { "default", "" },
  { "dos-graphics", "mode=640x400p70" },
  { "dos-text", "mode=720x400p70" },
  { "full-range", "auto-adjust=clock+phase+position+levels" },
  { "rgb-sync-on-green", "sync-source=green color-space=rgb" },
  { "streaming", "auto-adjust=clock+phase+position+track no-signal=black" },
  { "test-rig", "no-signal=error timeout=10000000000" },
};

/* Once compiled in, and once from the file that is installed. */
GST_START_TEST (test_the_shipped_presets)
{
  g_autoptr (GstElement) element = new_element (WIRING PICTURE);
  GstPreset *preset = GST_PRESET (element);
  g_auto (GStrv) names = NULL;

  if (__i__)
    g_setenv ("GST_PRESET_PATH", AFE_SOURCE_DIR "/presets", TRUE);
  names = gst_preset_get_preset_names (preset);
  fail_unless_equals_int (g_strv_length (names), G_N_ELEMENTS (shipped));
  for (guint i = 0; i < G_N_ELEMENTS (shipped); i++) {
    g_autofree char *expected = g_strconcat (WIRING, shipped[i][1], NULL), *comment = NULL;

    fail_unless_equals_string (names[i], shipped[i][0]);
    fail_unless (gst_preset_get_meta (preset, names[i], "comment", &comment) && comment);
    fail_unless (gst_preset_load_preset (preset, "default"));
    fail_unless (gst_preset_load_preset (preset, names[i]));
    assert_settings (element, expected);
  }
  fail_if (gst_preset_load_preset (preset, "unheard-of"));
}
GST_END_TEST;

GST_START_TEST (test_only_saving_replaces_a_shipped_preset)
{
  g_autoptr (GstElement) tuned = new_element ("gain=2");
  g_autoptr (GstElement) other = new_element (NULL);

  gst_preset_set_meta (GST_PRESET (other), "dos-text", "comment", "Mine");
  fail_unless (gst_preset_load_preset (GST_PRESET (other), "dos-text"));
  assert_settings (other, "mode=720x400p70");
  fail_unless (gst_preset_save_preset (GST_PRESET (tuned), "dos-text"));
  fail_unless (gst_preset_load_preset (GST_PRESET (other), "dos-text"));
  assert_settings (other, "gain=2");
}
GST_END_TEST;

GST_START_TEST (test_a_preset_acts_while_playing)
{
  g_autoptr (Fixture) fixture =
      fixture_play (NULL, NULL, "mode=720x480p60,pattern=card-still,sync=green,color-space=rgb");

  fixture_pull (fixture, 1);
  fail_unless (GST_VIDEO_INFO_IS_YUV (&fixture->info));
  fail_unless (gst_preset_load_preset (GST_PRESET (fixture->src), "rgb-sync-on-green"));
  fixture_pull (fixture, 1);
  fail_unless (GST_VIDEO_INFO_IS_RGB (&fixture->info));
  fixture_pull_exact (fixture, 1);
}
GST_END_TEST;

GST_START_TEST (test_a_pasted_modeline_survives)
{
  const char *pasted = "mode='Modeline \"small\" " SMALL_MODE "'";
  g_autoptr (GstElement) tuned = new_element (pasted);
  g_autoptr (GstElement) other = new_element (NULL);

  fail_unless (gst_preset_save_preset (GST_PRESET (tuned), "mine"));
  fail_unless (gst_preset_load_preset (GST_PRESET (other), "mine"));
  assert_settings (other, pasted);

  g_object_set (tuned, "mode", "auto", NULL);
  fail_unless (gst_preset_save_preset (GST_PRESET (tuned), "mine"));
  fail_unless (gst_preset_load_preset (GST_PRESET (other), "mine"));
  assert_settings (other, "");
}
GST_END_TEST;

GST_START_TEST (test_the_capture_sees_no_half_loaded_preset)
{
  g_autoptr (Fixture) fixture = fixture_play (NULL, RAMP_PROPERTIES, RAMP);

  gst_afe_changes_begin_batch (gst_afe_changes_of (fixture->src));
  fixture_set (fixture, "mode=unheard-of gain=0.5");
  fixture_pull (fixture, 3);
  assert_near (middle_of (fixture, 0), RAMP_MIDDLE, 2);
  fixture_set (fixture, RAMP_PROPERTIES);
  gst_afe_changes_end_batch (gst_afe_changes_of (fixture->src));
  fixture_pull (fixture, 3);
  assert_near (middle_of (fixture, 0), RAMP_MIDDLE * 0.5, 2);
  assert_messages (fixture, WARNING, "", 0);
}
GST_END_TEST;

static Suite *
preset_suite (void)
{
  TCase *tcase;
  Suite *suite = fixture_suite_new ("preset", &tcase);

  tcase_add_checked_fixture (tcase, forget_user_presets, NULL);
  tcase_add_test (tcase, test_a_saved_preset_has_the_picture_and_no_wiring);
  tcase_add_loop_test (tcase, test_an_edited_preset_is_understood_or_warned_of, 0,
                       G_N_ELEMENTS (edits));
  tcase_add_loop_test (tcase, test_a_file_that_gstreamer_refuses_is_understood_or_warned_of, 0,
                       G_N_ELEMENTS (files));
  tcase_add_test (tcase, test_a_file_of_version_1_loads);
  tcase_add_loop_test (tcase, test_the_shipped_presets, 0, 2);
  tcase_add_test (tcase, test_only_saving_replaces_a_shipped_preset);
  tcase_add_test (tcase, test_a_preset_acts_while_playing);
  tcase_add_test (tcase, test_a_pasted_modeline_survives);
  tcase_add_test (tcase, test_the_capture_sees_no_half_loaded_preset);
  return suite;
}

int
main (void)
{
  return run_in_empty_home (preset_suite, "preset");
}
