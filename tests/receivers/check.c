/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* afe-ctl check tells a receiver from a grabber that cuts out the picture. */

#include "run.h"

#define RECEIVER "timings=none,window=raster"
#define VGA "--mode 640x480p60"
#define HD "--mode 1280x720p60 --sim-input1 mode=1280x720p60,sync=trilevel"
#define SD "--mode 720x576i50 --sim-input1 mode=720x576i50,sync=green,macrovision=pal"

static const struct {
  const char *options, *window, *words;
  const char *fault, *summary;
} cases[] = {
  { RECEIVER, "grabber", VGA, "needs-raster", "It stores from the sync edges*" },
  { RECEIVER ",chip=fms9874a-140", "grabber", VGA " --chip fms9874a-140", "needs-raster", "*" },
  { RECEIVER ",media=bridge", "grabber", HD, "needs-raster", "*" },
  { RECEIVER ",fields=alternate", "grabber", SD, "needs-raster", "*" },
  { "window=raster", "grabber", "", "needs-raster", "*" },
  { RECEIVER, "grabber", VGA " --sim-input1 mode=640x480p60,pattern=black", "null",
    "*too dark*window=raster*" },
  { RECEIVER, "raster", VGA, "null", "It stores 800x524 of a raster of 800x525*" },
  { RECEIVER ",chip=fms9874a-140", "raster", VGA " --chip fms9874a-140", "null", "It stores*" },
  { RECEIVER, "raster", HD, "null", "It stores*" },
  { "timings=none", "raster", VGA, "not-raster", "There is picture where*" },
  { "timings=none", "grabber", HD, "null", "*only standard modes work." },
  { "timings=none", "grabber", SD, "null", "*only standard modes work." },
};

GST_START_TEST (test_window_step)
{
  g_autofree char *text =
      g_strdup_printf ("[board]\nversion=1\ndevice=sim\nwindow=%s\n", cases[__i__].window);
  g_autoptr (AfePort) board = board_new (cases[__i__].options);
  g_autoptr (Run) run = run_on (board, "check --json --board %s %s",
                                scratch_file ("receiver.board", text), cases[__i__].words);

  scratch_clear ();
  expect_json (run, "steps[13].step", "window");
  expect_json (run, "steps[13].fault", cases[__i__].fault);
  expect_json (run, "steps[13].summary", cases[__i__].summary);
  expect_exit (run, g_str_equal (cases[__i__].fault, "null") ? AFE_EXIT_OK : AFE_EXIT_FINDING);
}
GST_END_TEST;

GST_START_TEST (test_cached_buffers_that_are_not_offered)
{
  g_autoptr (AfePort) board = board_new (__i__ ? "cache-hints" : "");
  g_autoptr (Run) run = run_on (
      board, "check --json --board %s",
      scratch_file ("cached.board", "[board]\nversion=1\ndevice=sim\ncached-buffers=true\n"));

  scratch_clear ();
  expect_json (run, "steps[12].step", "buffers");
  expect_json (run, "steps[12].summary", __i__ ? "They can be*" : "*cached-buffers does nothing.");
}
GST_END_TEST;

static Suite *
recognition_suite (void)
{
  Suite *suite = suite_create ("recognition");
  TCase *tcase = tcase_create ("check");

  tcase_set_timeout (tcase, 120);
  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, test_window_step, 0, G_N_ELEMENTS (cases));
  tcase_add_loop_test (tcase, test_cached_buffers_that_are_not_offered, 0, 2);
  return suite;
}

GST_CHECK_MAIN (recognition);
