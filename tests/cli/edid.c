/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* afe-ctl edid, judged by edid-decode. tests/fpga loads one into a grabber. */

#include <math.h>

#include "mode/table.h"
#include "run.h"

/* What edid-decode reads from the EDID that @flags give. The EDID must conform. */
static char *
decode (const char *flags)
{
  const char *path = scratch_file ("edid.bin", "");
  g_autofree char *words = g_strdup_printf ("edid --output %s %s", path, flags);
  g_autoptr (Run) run = run_bare (words);
  const char *argv[] = { "edid-decode", "--check", "--skip-hex-dump", path, NULL };
  char *text = NULL;
  int status;

  expect_exit (run, AFE_EXIT_OK);
  fail_unless (g_spawn_sync (NULL, (char **) argv, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, &text,
                             NULL, &status, NULL),
               "edid-decode is missing");
  fail_unless (status == 0 && strstr (text, "EDID conformity: PASS"), "%s:\n%s", flags, text);
  return text;
}

/* The timings in @text, each as "WIDTHxHEIGHT HZ MHZ", and the fastest one's clock. */
static GHashTable *
read_timings (const char *text, double *fastest_mhz)
{
  g_autoptr (GRegex) pattern =
      g_regex_new ("(\\d+x\\d+)(i?) +([\\d.]+) Hz .* kHz +([\\d.]+) MHz", 0, 0, NULL);
  g_autoptr (GMatchInfo) match = NULL;
  GHashTable *timings = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);

  *fastest_mhz = 0;
  for (g_regex_match (pattern, text, 0, &match); g_match_info_matches (match);
       g_match_info_next (match, NULL)) {
    g_auto (GStrv) parts = g_match_info_fetch_all (match);
    double rate_hz = g_ascii_strtod (parts[3], NULL) / (*parts[2] ? 2 : 1);
    double clock_mhz = g_ascii_strtod (parts[4], NULL);

    g_hash_table_add (timings, g_strdup_printf ("%s %.0f %.0f", parts[1], rate_hz, clock_mhz));
    *fastest_mhz = MAX (*fastest_mhz, clock_mhz);
  }
  return timings;
}

static const struct {
  const char *flags, *preferred;
  double fastest_mhz;
} boards[] = {
  { "--chip x98014", "1280x1024p60", 136.75 },
  { "--chip x98017", "1920x1080p60", 162 },
  { "--chip x98021", "1920x1080p60", 204.75 },
  { "--chip fms9874a-140", "1280x1024p60", 136.75 },
  { "--chip x98014 --alternate-sampling", "1280x1024p60", 281.25 },
  { "--board sim-dual", "1920x1080p60", 297 },
};

GST_START_TEST (test_it_offers_what_the_board_can_capture)
{
  g_autofree char *text = decode (boards[__i__].flags);
  g_autofree char *words = g_strconcat ("edid --json ", boards[__i__].flags, NULL);
  g_autoptr (Run) run = run_bare (words);
  g_autofree char *listed = json_at (run, "modes[*].mode");
  g_auto (GStrv) names = g_strsplit (listed, " ", -1);
  double fastest_mhz;
  g_autoptr (GHashTable) timings = read_timings (text, &fastest_mhz);

  expect_json (run, "preferred.mode", boards[__i__].preferred);
  fail_unless_equals_float (fastest_mhz, boards[__i__].fastest_mhz);
  fail_unless_equals_int (g_hash_table_size (timings), g_strv_length (names));
  for (char **name = names; *name; name++) {
    g_autofree char *timing = NULL;
    AfeMode mode;

    fail_unless (afe_mode_lookup (*name, NULL, &mode, NULL));
    timing = g_strdup_printf ("%ux%u %.0f %.0f", mode.width, mode.height,
                              afe_mode_frame_rate_hz (&mode), mode.pixel_clock_hz / 1e6);
    fail_unless (g_hash_table_contains (timings, timing), "%s is not in:\n%s", timing, text);
  }
}
GST_END_TEST

static const struct {
  const char *mode, *timing;
} preferred[] = {
  { "800x600p72", "*DTD 1: 800x600 72.18* 50.000000 MHz Hfront 56 Hsync 120 Hback 64 Hpol P "
                  "Vfront 37 Vsync 6 Vback 23 Vpol P*" },
  { "1920x1080i60", "*DTD 1: 1920x1080i 60.0* 74.250000 MHz Hfront 88 Hsync 44 Hback 148 Hpol P "
                    "Vfront 2 Vsync 5 Vback 15 Vpol P*" },
  { "'91.5 1104 1400 1700 1800 700 720 740 790 -hsync +vsync'",
    "*DTD 1: 1104x700 * 91.500000 MHz Hfront 296 Hsync 300 Hback 100 Hpol N "
    "Vfront 20 Vsync 20 Vback 50 Vpol P*" },
};

GST_START_TEST (test_the_preferred_mode_can_be_chosen)
{
  g_autofree char *flags = g_strconcat ("--chip x98021 --mode ", preferred[__i__].mode, NULL);
  g_autofree char *text = decode (flags);

  expect_text (text, preferred[__i__].timing);
}
GST_END_TEST

GST_START_TEST (test_each_built_in_mode_conforms_or_is_refused)
{
  guint n_modes, n_taken = 0;
  const AfeMode *modes = afe_mode_table (&n_modes);

  for (guint i = 0; i < n_modes; i += ROW_STEP) {
    g_autofree char *flags = g_strconcat ("--board sim-dual --mode ", modes[i].name, NULL);
    g_autofree char *words = g_strconcat ("edid ", flags, NULL);
    g_autoptr (Run) run = run_bare (words);

    if (run->exit == AFE_EXIT_OK) {
      g_free (decode (flags));
      n_taken++;
    } else {
      expect_text (run->err, "*mode.*");
    }
  }
  fail_unless (n_taken * ROW_STEP > n_modes * 3 / 4);
}
GST_END_TEST

static const struct {
  const char *chip, *wiring, *syncs;
} syncs[] = {
  { "x98017", "", "Separate Composite SyncOnGreen Serration" },
  { "fms9874a-140", "", "Separate" },
  { "fms9874a-140", "external-coast=active-high", "Separate Composite Serration" },
  { "fms9874a-140", "external-coast=active-high\nsync-stripper=true",
    "Separate Composite SyncOnGreen Serration" },
};

GST_START_TEST (test_it_offers_the_syncs_that_the_board_takes)
{
  g_autofree char *board =
      g_strdup_printf ("[board]\nversion=1\ndevice=sim\nchip=%s\n[wiring]\n%s\n", syncs[__i__].chip,
                       syncs[__i__].wiring);
  g_autofree char *flags = g_strconcat ("--board ", scratch_file ("a.board", board), NULL);
  g_autofree char *text = decode (flags);
  g_autofree char *line = g_strdup_printf ("Sync: %s\n", syncs[__i__].syncs);

  fail_unless (strstr (text, line), "%s", text);
}
GST_END_TEST

static const struct {
  const char *words;
  AfeExit exit;
  const char *message;
} refusals[] = {
  { "edid", AFE_EXIT_USAGE, "*chip*" },
  { "edid --chip x98014 --mode 1600x1200p60", AFE_EXIT_NO_PICTURE, "*needs 162.0 MHz*" },
  { "edid --chip x98021 --mode '30 640 656 752 800 480 550 552 600'", AFE_EXIT_USAGE,
    "*vertical front porch of 1 to 63*" },
  { "edid --chip x98021 --output /nowhere/edid.bin", AFE_EXIT_FAILURE, "*Cannot write /nowhere*" },
  { "edid --chip x98021 --output /dev/full", AFE_EXIT_FAILURE, "*No space left*" },
  { "edid --device sim --load", AFE_EXIT_FAILURE, "*sim takes no EDID. Save it with --output*" },
};

GST_START_TEST (test_what_cannot_be_done_is_explained)
{
  g_autoptr (Run) run = run_bare (refusals[__i__].words);

  expect_exit (run, refusals[__i__].exit);
  expect_text (run->err, refusals[__i__].message);
}
GST_END_TEST

static Suite *
edid_suite (void)
{
  Suite *suite = suite_create ("afe-ctl edid");
  TCase *tc = tcase_create ("edid");

  suite_add_tcase (suite, tc);
  tcase_set_timeout (tc, 120);
  tcase_add_checked_fixture (tc, NULL, scratch_clear);
  tcase_add_loop_test (tc, test_it_offers_what_the_board_can_capture, 0, G_N_ELEMENTS (boards));
  tcase_add_loop_test (tc, test_the_preferred_mode_can_be_chosen, 0, G_N_ELEMENTS (preferred));
  tcase_add_loop_test (tc, test_it_offers_the_syncs_that_the_board_takes, 0, G_N_ELEMENTS (syncs));
  tcase_add_test (tc, test_each_built_in_mode_conforms_or_is_refused);
  tcase_add_loop_test (tc, test_what_cannot_be_done_is_explained, 0, G_N_ELEMENTS (refusals));
  return suite;
}

GST_CHECK_MAIN (edid);
