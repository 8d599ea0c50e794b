/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What is remembered of a source, and the calibration file. */

#include "files-fixture.h"

#include <signal.h>
#include <sys/resource.h>
#include <unistd.h>

#include "tune/calibration.h"

#define SAMPLE "tests/data/v1/two-sources.calibration"
#define FILE_NAME "sources.ini"

static AfeSync
sync_of (const char *name, AfeSyncSource source)
{
  AfeMode mode = mode_named (name);

  return afe_sync_from_mode (&mode, source);
}

static void
remember (AfeCalibration *calibration, const char *name, double edge_delay)
{
  AfeSync sync = sync_of (name, AFE_SYNC_SEPARATE);
  AfeTuning tuning = { .mode = mode_named (name), .edge_delay = edge_delay, .gain = { 1, 1, 1 } };

  afe_calibration_remember (calibration, 1, &sync, &tuning);
}

/* The edge delay that is remembered for the mode, or NAN. */
static double
recall (const AfeCalibration *calibration, const char *name)
{
  AfeSync sync = sync_of (name, AFE_SYNC_SEPARATE);
  AfeTuning tuning;

  return afe_calibration_recall (calibration, 1, &sync, &tuning) ? tuning.edge_delay : NAN;
}

static AfeCalibration *
open_file (const char *path)
{
  AfeCalibration *calibration = afe_calibration_new ();

  fail_unless (afe_calibration_attach (calibration, path, NULL));
  return calibration;
}

static double
recall_from_file (const char *name)
{
  g_autoptr (AfeCalibration) calibration = open_file (FILE_NAME);

  return recall (calibration, name);
}

static void
expect_file (const char *path, const char *expected)
{
  g_autofree char *text = read_file (path);

  fail_unless_equals_string (text, expected);
}

GST_START_TEST (test_frozen_sample)
{
  g_autofree char *sample = read_source (SAMPLE);
  g_autoptr (AfeCalibration) calibration = afe_calibration_new ();
  AfeSync xga = sync_of ("1024x768p60", AFE_SYNC_SEPARATE);
  AfeSync ntsc = sync_of ("720x480i60", AFE_SYNC_GREEN);
  AfeTuning tuning;

  fail_unless (afe_calibration_parse (calibration, sample, strlen (sample), "", NULL));
  fail_unless (afe_calibration_recall (calibration, 1, &xga, &tuning));
  fail_unless_equals_string (tuning.mode.name, "1024x768p60");
  fail_unless (tuning.mode.origin == AFE_MODE_STANDARD && tuning.mode.h_back == 157);
  fail_unless_equals_int (tuning.evidence, AFE_EVIDENCE_CLOCK | AFE_EVIDENCE_PHASE |
                                               AFE_EVIDENCE_H_POSITION | AFE_EVIDENCE_V_POSITION);
  fail_unless (tuning.edge_delay == 0.55 && tuning.softness == 0.125 && tuning.offset_reversed);
  fail_unless (tuning.gain[0] == 1.02 && tuning.gain[1] == 1 && tuning.gain[2] == 0.98);
  fail_unless (tuning.offset[0] == -1.5 && tuning.offset[1] == 0 && tuning.offset[2] == 2);

  ntsc.v_sync_lines = 9;
  fail_unless (afe_calibration_recall (calibration, 2, &ntsc, &tuning));
  fail_unless (tuning.mode.television && tuning.mode.interlaced && tuning.mode.v_back == 15);

  fail_unless (afe_calibration_attach (calibration, FILE_NAME, NULL));
  fail_unless (afe_calibration_save (calibration, NULL));
  expect_file (FILE_NAME, sample);
}
GST_END_TEST

GST_START_TEST (test_a_source_is_its_input_and_its_sync)
{
  g_autoptr (AfeCalibration) calibration = afe_calibration_new ();
  AfeSync sync = sync_of ("1024x768p60", AFE_SYNC_SEPARATE);
  AfeSync composite = sync_of ("1024x768p60", AFE_SYNC_COMPOSITE);
  AfeTuning tuning;

  remember (calibration, "1024x768p60", 0.25);
  remember (calibration, "1024x768p60", 0.5);
  fail_unless (recall (calibration, "1024x768p60") == 0.5);
  fail_unless (isnan (recall (calibration, "1024x768p70")));
  fail_if (afe_calibration_recall (calibration, 2, &sync, &tuning));
  fail_if (afe_calibration_recall (calibration, 1, &composite, &tuning));
  sync.line_rate_hz *= 1.0015;
  fail_unless (afe_calibration_recall (calibration, 1, &sync, &tuning));
  sync.line_rate_hz *= 1.0015;
  fail_if (afe_calibration_recall (calibration, 1, &sync, &tuning));
}
GST_END_TEST

GST_START_TEST (test_the_oldest_source_makes_room)
{
  g_autoptr (AfeCalibration) calibration = open_file (FILE_NAME);

  for (guint i = 0; i <= AFE_CALIBRATION_MAX_SOURCES; i++) {
    g_autofree char *name = g_strdup_printf ("800x%up60-gtf", 400 + 2 * i);

    remember (calibration, name, 1);
    if (i % 100 == 0)
      fail_unless (afe_calibration_save (calibration, NULL));
  }
  fail_unless (afe_calibration_save (calibration, NULL));
  fail_unless (isnan (recall (calibration, "800x400p60-gtf")));
  fail_unless (isnan (recall_from_file ("800x400p60-gtf")));
  fail_unless (recall_from_file ("800x402p60-gtf") == 1);
  fail_unless (recall_from_file ("800x912p60-gtf") == 1);
}
GST_END_TEST

GST_START_TEST (test_only_news_is_written)
{
  g_autoptr (AfeCalibration) calibration = open_file (FILE_NAME);

  fail_unless (afe_calibration_save (calibration, NULL));
  fail_if (g_file_test (FILE_NAME, G_FILE_TEST_EXISTS));
  remember (calibration, "800x600p60", 1);
  fail_unless (afe_calibration_save (calibration, NULL));
  fail_unless (g_unlink (FILE_NAME) == 0);
  remember (calibration, "800x600p60", 1);
  fail_unless (afe_calibration_save (calibration, NULL));
  fail_if (g_file_test (FILE_NAME, G_FILE_TEST_EXISTS));
}
GST_END_TEST

GST_START_TEST (test_a_damaged_file_is_set_aside)
{
  static const char *const asides[] = { FILE_NAME ".damaged", FILE_NAME ".damaged-2" };
  g_autoptr (AfeCalibration) calibration = afe_calibration_new ();
  GError *error = NULL;

  write_file (FILE_NAME, "at the start");
  fail_if (afe_calibration_attach (calibration, FILE_NAME, &error));
  expect_error (&error, AFE_ERROR_SETTINGS, asides[0]);

  write_file (FILE_NAME, "while running");
  remember (calibration, "800x600p60", 1);
  fail_if (afe_calibration_save (calibration, &error));
  expect_error (&error, AFE_ERROR_SETTINGS, asides[1]);

  expect_file (asides[0], "at the start");
  expect_file (asides[1], "while running");
  fail_unless (recall_from_file ("800x600p60") == 1);
}
GST_END_TEST

GST_START_TEST (test_a_cut_file_never_gives_half_a_source)
{
  g_autofree char *sample = read_source (SAMPLE);
  const char *start = strstr (sample, "[source 2]");

  for (const char *end = start + 1; end < sample + strlen (sample) - 1; end++) {
    g_autoptr (AfeCalibration) calibration = afe_calibration_new ();

    fail_if (afe_calibration_parse (calibration, sample, end - sample, "", NULL));
    fail_unless (isnan (recall (calibration, "1024x768p60")));
  }
}
GST_END_TEST

GST_START_TEST (test_a_newer_file_or_a_folder_is_left_alone)
{
  static const char newer[] = "[calibration]\nversion=2\n";
  g_autoptr (AfeCalibration) calibration = afe_calibration_new ();
  GError *error = NULL;

  write_file ("folder/" FILE_NAME, newer);
  fail_if (afe_calibration_attach (calibration, "folder", &error));
  expect_error (&error, AFE_ERROR_SETTINGS, "is a folder");
  fail_if (afe_calibration_attach (calibration, "folder/" FILE_NAME, &error));
  expect_error (&error, AFE_ERROR_UNSUPPORTED, "left alone");
  remember (calibration, "800x600p60", 1);
  fail_unless (afe_calibration_save (calibration, NULL));
  fail_unless (recall (calibration, "800x600p60") == 1);
  expect_file ("folder/" FILE_NAME, newer);
}
GST_END_TEST

GST_START_TEST (test_a_failed_write_keeps_the_old_file)
{
  g_autofree char *sample = read_source (SAMPLE);
  struct rlimit usual, full_disk;
  GError *error = NULL;

  write_file (FILE_NAME, sample);

  g_autoptr (AfeCalibration) calibration = open_file (FILE_NAME);
  remember (calibration, "800x600p60", 1);
  fail_unless (getrlimit (RLIMIT_FSIZE, &usual) == 0 && signal (SIGXFSZ, SIG_IGN) != SIG_ERR);
  full_disk = (struct rlimit){ 100, usual.rlim_max };

  /* An assertion writes to a file too. */
  setrlimit (RLIMIT_FSIZE, &full_disk);
  gboolean saved = afe_calibration_save (calibration, &error);
  setrlimit (RLIMIT_FSIZE, &usual);

  fail_if (saved);
  expect_error (&error, AFE_ERROR_IO, "Cannot save the calibration file");
  expect_file (FILE_NAME, sample);

  remember (calibration, "800x600p75", 2);
  fail_unless (afe_calibration_save (calibration, NULL));
  fail_unless (recall_from_file ("800x600p60") == 1);
}
GST_END_TEST

GST_START_TEST (test_two_pipelines_share_a_file)
{
  g_autofree char *sample = read_source (SAMPLE);

  write_file (FILE_NAME, sample);

  g_autoptr (AfeCalibration) one = open_file (FILE_NAME);
  g_autoptr (AfeCalibration) other = open_file (FILE_NAME);
  remember (one, "1024x768p60", -1);
  remember (other, "800x600p60", 1);
  fail_unless (afe_calibration_save (one, NULL) && afe_calibration_save (other, NULL));
  fail_unless (recall_from_file ("1024x768p60") == -1);
  fail_unless (recall_from_file ("800x600p60") == 1);
}
GST_END_TEST

GST_START_TEST (test_a_link_and_the_permissions_stay)
{
  GStatBuf status;

  fail_unless (g_mkdir ("real", 0700) == 0 && symlink ("real/file", FILE_NAME) == 0);

  g_autoptr (AfeCalibration) calibration = open_file (FILE_NAME);
  remember (calibration, "800x600p60", 1);
  fail_unless (afe_calibration_save (calibration, NULL));
  fail_unless (g_chmod ("real/file", 0600) == 0);
  remember (calibration, "800x600p60", 2);
  fail_unless (afe_calibration_save (calibration, NULL));
  fail_unless (g_file_test (FILE_NAME, G_FILE_TEST_IS_SYMLINK));
  fail_unless (g_stat ("real/file", &status) == 0 && (status.st_mode & 0777) == 0600);
  fail_unless (recall_from_file ("800x600p60") == 2);
}
GST_END_TEST

GST_START_TEST (test_a_wild_result_does_not_spoil_the_file)
{
  g_autoptr (AfeCalibration) calibration = open_file (FILE_NAME);

  remember (calibration, "800x600p60", 1);
  remember (calibration, "800x600p75", 99);
  fail_unless (afe_calibration_save (calibration, NULL));
  fail_unless (recall_from_file ("800x600p60") == 1);
  fail_unless (isnan (recall_from_file ("800x600p75")));
}
GST_END_TEST

static Suite *
calibration_suite (void)
{
  Suite *suite = suite_create ("calibration");
  TCase *tc = tcase_create ("calibration");

  suite_add_tcase (suite, tc);
  tcase_add_checked_fixture (tc, enter_scratch, leave_scratch);
  tcase_add_test (tc, test_frozen_sample);
  tcase_add_test (tc, test_a_source_is_its_input_and_its_sync);
  tcase_add_test (tc, test_the_oldest_source_makes_room);
  tcase_add_test (tc, test_only_news_is_written);
  tcase_add_test (tc, test_a_damaged_file_is_set_aside);
  tcase_add_test (tc, test_a_cut_file_never_gives_half_a_source);
  tcase_add_test (tc, test_a_newer_file_or_a_folder_is_left_alone);
  tcase_add_test (tc, test_a_failed_write_keeps_the_old_file);
  tcase_add_test (tc, test_two_pipelines_share_a_file);
  tcase_add_test (tc, test_a_link_and_the_permissions_stay);
  tcase_add_test (tc, test_a_wild_result_does_not_spoil_the_file);
  return suite;
}

GST_CHECK_MAIN (calibration)
