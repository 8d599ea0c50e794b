/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Remembered results, and their check against the picture. */

#include <glib/gstdio.h>

#include "common.h"

#define MACHINE VGA_812 ",pattern=desktop,delay=0.4"

static char *folder, *path, *properties;

static void
make_folder (void)
{
  folder = g_dir_make_tmp ("afe-XXXXXX", NULL);
  path = g_build_filename (folder, "sources", NULL);
  properties = g_strconcat ("calibration-file=", path, NULL);
}

static void
remove_folder (void)
{
  g_autofree char *damaged = g_strconcat (path, ".damaged", NULL);

  g_unlink (path);
  g_unlink (damaged);
  fail_if (g_rmdir (folder), "Something else was left in %s", folder);
  g_free (properties);
  g_free (path);
  g_free (folder);
}

static void
visit_another_source (Fixture *fixture)
{
  replug (fixture, "mode=" OTHER_SMALL_MODE ",pattern=black");
  fixture_pull (fixture, 1);
}

static void
assert_recalled (Fixture *fixture, double frames)
{
  fixture_pull_exact (fixture, 1);
  assert_status (fixture, "adjustment", "remembered");
  fail_unless (frames_since_plug (fixture) <= frames, "%.1f frames", frames_since_plug (fixture));
}

GST_START_TEST (test_in_memory)
{
  g_autoptr (Fixture) fixture = play_family (__i__, MACHINE);

  fixture_pull_exact (fixture, 1);
  assert_status (fixture, "adjustment", "measured");
  visit_another_source (fixture);
  replug (fixture, MACHINE);
  assert_recalled (fixture, 6);

  /* With dark borders, and with no picture. The stream starts again, to see what lies outside. */
  visit_another_source (fixture);
  replug (fixture, VGA_812 ",pattern=bios,delay=0.4");
  assert_recalled (fixture, 7.5);
  visit_another_source (fixture);
  replug (fixture, VGA_812 ",pattern=black,delay=0.4");
  assert_recalled (fixture, 6);
  assert_number (fixture, "h-total", 812);
}
GST_END_TEST;

static void
run_once (const char *source, const char *adjustment, guint n_warnings)
{
  g_autoptr (Fixture) fixture = fixture_play (NULL, properties, source);

  fixture_pull_exact (fixture, 1);
  assert_status (fixture, "adjustment", adjustment);
  assert_messages (fixture, WARNING, "", n_warnings);
  if (g_str_equal (adjustment, "remembered"))
    fail_unless (frames_since_plug (fixture) <= 6);
}

GST_START_TEST (test_in_a_file)
{
  run_once (MACHINE, "measured", 0);
  run_once ("mode=" SMALL_MODE ",pattern=photo", "measured", 0);
  run_once (MACHINE, "remembered", 0);
  run_once ("mode=" SMALL_MODE ",pattern=photo", "remembered", 0);
}
GST_END_TEST;

GST_START_TEST (test_damaged_file_is_set_aside)
{
  g_autofree char *aside = g_strconcat (path, ".damaged", NULL), *text = NULL, *kept = NULL;
  gsize length;

  run_once (MACHINE, "measured", 0);
  fail_unless (g_file_get_contents (path, &text, &length, NULL));
  text[length / 2] = '\0';
  fail_unless (g_file_set_contents (path, text, -1, NULL));

  run_once (MACHINE, "measured", 1);
  fail_unless (g_file_get_contents (aside, &kept, NULL, NULL));
  fail_unless_equals_string (kept, text);
  run_once (MACHINE, "remembered", 0);
}
GST_END_TEST;

GST_START_TEST (test_failure_to_save_is_told_with_the_first_buffer)
{
  g_autofree char *in_no_folder = g_strconcat (properties, "/sources", NULL);
  g_autoptr (Fixture) fixture = fixture_play (NULL, in_no_folder, MACHINE);

  fixture_pull_exact (fixture, 1);
  assert_messages (fixture, WARNING, path, 1);
}
GST_END_TEST;

static const char *const neighbours[][2] = {
  { MACHINE, VGA_812 ",pattern=desktop,delay=0.9" },
  { MACHINE, VGA_812 ",pattern=desktop,delay=0.79" },
  { MACHINE, VGA_812 ",pattern=desktop,delay=1.4" },
  { MACHINE, VGA ",pattern=desktop,delay=0.4" },
  { VGA ",pattern=desktop", VGA_SHIFTED ",pattern=desktop" },
  { VGA ",pattern=photo", VGA ",pattern=photo,delay=0.45" },
  { VGA ",pattern=photo,rise=0.7", VGA ",pattern=photo,rise=0.7,delay=0.3" },
  { VGA ",pattern=bios", VGA ",pattern=bios,delay=0.45" },

  { "mode=720x400p70,pattern=bios", "mode=640x400p70,pattern=bios" },
  { "mode=768x512p55-x68000,pattern=desktop", "mode=512x512p55-x68000,pattern=desktop" },
};

GST_START_TEST (test_two_machines_on_one_sync)
{
  g_autoptr (Fixture) fixture = fixture_play (NULL, NULL, "none");

  for (guint turn = 0; turn < 3; turn++) {
    if (turn == 2)
      visit_another_source (fixture);
    replug (fixture, neighbours[__i__][turn % 2]);
    fixture_pull_exact (fixture, 2);
    fail_unless (frames_since_plug (fixture) <= 20);
  }
}
GST_END_TEST;

GST_START_TEST (test_check_waits_for_a_picture)
{
  g_autoptr (Fixture) fixture = fixture_play (NULL, NULL, MACHINE);

  fixture_pull_exact (fixture, 0);
  replug (fixture, VGA_SHIFTED ",pattern=black");
  fixture_pull (fixture, 1);
  fixture_plug (fixture, 1, VGA_SHIFTED ",pattern=desktop");
  run_unjudged (fixture, 1500 * MS);
  fixture_pull_exact (fixture, 0);
}
GST_END_TEST;

static Suite *
memory_suite (void)
{
  TCase *tcase;
  Suite *suite = fixture_suite_new ("memory", &tcase);

  tcase_add_checked_fixture (tcase, make_folder, remove_folder);
  tcase_add_loop_test (tcase, test_in_memory, 0, 2);
  tcase_add_test (tcase, test_in_a_file);
  tcase_add_test (tcase, test_damaged_file_is_set_aside);
  tcase_add_test (tcase, test_failure_to_save_is_told_with_the_first_buffer);
  tcase_add_loop_test (tcase, test_two_machines_on_one_sync, 0, G_N_ELEMENTS (neighbours));
  tcase_add_test (tcase, test_check_waits_for_a_picture);
  return suite;
}

GST_CHECK_MAIN (memory);
