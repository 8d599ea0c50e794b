/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* GstURIHandler. */

#include "common.h"

static const struct {
  const char *uri, *properties, *canonical;
} good[] = {
  { "afe://sim", "board=sim" },
  { "AFE://Lab/?", "board=Lab", "afe://Lab" },
  { "afe://bench%203", "board='bench 3'" },
  { "afe://lab?input-channel=2", "board=lab input-channel=2" },
  { "afe://lab?phase=90.5&sync-source=green&", "board=lab phase=90.5 sync-source=green",
    "afe://lab?sync-source=green&phase=90.5" },
  { "afe://lab?auto-adjust=clock+track", "board=lab auto-adjust=clock+track" },
  { "afe://lab?auto-adjust=none", "board=lab auto-adjust=none" },
  { "afe://lab?alternate-sampling=true&mode=1600x1200p60",
    "board=lab alternate-sampling=true mode=1600x1200p60" },
  { "afe://lab?mode=25.2%20640%20656%20752%20800%20480%20490%20492%20525%20+hsync",
    "board=lab mode='25.2 640 656 752 800 480 490 492 525 +hsync'" },
};

GST_START_TEST (test_a_uri_replaces_what_was_set)
{
  g_autoptr (GstElement) element = new_element ("device=sim chip=x98014 i2c-address=77 gain=2");
  GstURIHandler *handler = GST_URI_HANDLER (element);
  g_autoptr (GError) error = NULL;
  g_autofree char *uri = NULL;

  if (!gst_uri_handler_set_uri (handler, good[__i__].uri, &error))
    fail ("%s", error->message);
  assert_settings (element, good[__i__].properties);
  uri = gst_uri_handler_get_uri (handler);
  fail_unless_equals_string (uri, good[__i__].canonical ?: good[__i__].uri);
}
GST_END_TEST;

static const char *const bad[][2] = {
  { "afe://", "names no board" },
  { "afe:sim", "names no board" },
  { "afe://?gain=2", "names no board" },
  { "afe:///boards/lab.board", "names no board" },
  { "afe://lab.board", "names no board" },
  { "afe://../lab", "names no board" },
  { "afe://..%2Flab", "names no board" },
  { "afe://lab/more", "names no board" },
  { "afe://lab%00", "names no board" },
  { "afe://lab%zz", "names no board" },
  { "afe://sim?gain=2&board=other", "cannot set board" },
  { "afe://sim?device=node", "cannot set device" },
  { "afe://sim?timing-device=node", "cannot set timing-device" },
  { "afe://sim?i2c-device=node", "cannot set i2c-device" },
  { "afe://sim?i2c-address=77", "cannot set i2c-address" },
  { "afe://sim?chip=x98014", "cannot set chip" },
  { "afe://sim?calibration%2Dfile=file", "cannot set calibration-file" },
  { "afe://sim?mode-file=file", "cannot set mode-file" },
  { "afe://sim?sim-input1=image=file", "cannot set sim-input1" },
  { "afe://sim?name=other", "no setting 'name'" },
  { "afe://sim?input-chanel=2", "nearest name is 'input-channel'" },
  { "afe://sim?input-channel=3", "input-channel cannot be '3'" },
  { "afe://sim?input-channel=-1", "input-channel cannot be" },
  { "afe://sim?gain=nan", "gain cannot be" },
  { "afe://sim?gain=1,5", "gain cannot be" },
  { "afe://sim?gain=", "gain cannot be" },
  { "afe://sim?no-signal=blue", "no-signal cannot be" },
  { "afe://sim?auto-adjust=clock+colour", "auto-adjust cannot be" },
  { "afe://sim?gain=1&gain=2", "gain twice" },
  { "afe://sim?gain", "PROPERTY=VALUE" },
  { "afe://sim?mode=%ff", "PROPERTY=VALUE" },
};

GST_START_TEST (test_a_bad_uri_changes_nothing)
{
  g_autoptr (GstElement) element = new_element ("board=lab chip=x98014 offset=3");

  for (guint i = 0; i < G_N_ELEMENTS (bad); i++) {
    g_autoptr (GError) error = NULL;

    fail_if (gst_uri_handler_set_uri (GST_URI_HANDLER (element), bad[i][0], &error), "%s was taken",
             bad[i][0]);
    fail_unless (g_error_matches (error, GST_URI_ERROR, GST_URI_ERROR_BAD_URI) &&
                     strstr (error->message, bad[i][1]),
                 "%s: %s", bad[i][0], error->message);
    assert_settings (element, "board=lab chip=x98014 offset=3");
  }
}
GST_END_TEST;

GST_START_TEST (test_only_a_named_board_has_a_uri)
{
  static const char *const cases[][2] = {
    { "" },
    { "device=/dev/video7" },
    { "board=boards/lab.board" },
    { "board=lab i2c-address=77" },
    { "board=lab device=sim" },
    { "device=sim calibration-file=file", "afe://sim" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (GstElement) element = new_element (cases[i][0]);
    g_autofree char *uri = gst_uri_handler_get_uri (GST_URI_HANDLER (element));

    fail_unless (g_strcmp0 (uri, cases[i][1]) == 0, "'%s' gives %s", cases[i][0], uri ?: "none");
  }
}
GST_END_TEST;

GST_START_TEST (test_a_uri_captures_and_then_stays)
{
  g_autoptr (Fixture) fixture = fixture_new (NULL, NULL);
  GstURIHandler *handler = GST_URI_HANDLER (fixture->src);
  g_autoptr (GError) error = NULL;

  fail_unless (gst_uri_handler_set_uri (handler, "afe://sim?input-channel=2", NULL));
  fixture_plug (fixture, 2, VGA_STILL);
  fail_unless (fixture_try_play (fixture));
  fail_unless_equals_int (fixture_pull_exact (fixture, 0)->width, 640);

  fail_if (gst_uri_handler_set_uri (handler, "afe://sim?input-channel=1", &error));
  fail_unless (g_error_matches (error, GST_URI_ERROR, GST_URI_ERROR_BAD_STATE));
  assert_settings (fixture->src, "board=sim input-channel=2");
}
GST_END_TEST;

static Suite *
uri_suite (void)
{
  TCase *tcase;
  Suite *suite = fixture_suite_new ("uri", &tcase);

  tcase_add_loop_test (tcase, test_a_uri_replaces_what_was_set, 0, G_N_ELEMENTS (good));
  tcase_add_test (tcase, test_a_bad_uri_changes_nothing);
  tcase_add_test (tcase, test_only_a_named_board_has_a_uri);
  tcase_add_test (tcase, test_a_uri_captures_and_then_stays);
  return suite;
}

int
main (void)
{
  return run_in_empty_home (uri_suite, "uri");
}
