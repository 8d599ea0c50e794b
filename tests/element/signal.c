/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Without a picture: states, messages, fillers and the timeout. */

#include "fixture.h"

static gboolean
has_signal (Fixture *fixture)
{
  gboolean signal;

  g_object_get (fixture->src, "signal", &signal, NULL);
  return signal;
}

static void
count_notification (GObject *object, GParamSpec *pspec, guint *count)
{
  (*count)++;
}

GST_START_TEST (test_loss_and_recovery_are_told_once)
{
  guint notifications = 0;
  g_autoptr (Fixture) fixture = fixture_play (__i__ ? "events=false" : NULL, NULL, "none");

  g_signal_connect (fixture->src, "notify::signal", G_CALLBACK (count_notification),
                    &notifications);
  fixture_run (fixture, 2 * AFE_SECOND);
  assert_messages (fixture, ELEMENT, "state=(string)no-signal", 1);
  assert_messages (fixture, WARNING, "", 0);
  fail_if (has_signal (fixture));

  fixture_plug (fixture, 1, VGA_STILL);
  fixture_pull_exact (fixture, 0);
  fail_unless (has_signal (fixture));
  assert_messages (fixture, ELEMENT, "state=(string)adjusting", 1);
  assert_messages (fixture, ELEMENT, "state=(string)locked", 1);
  assert_messages (fixture, INFO, "Signal recovered", 0);

  fixture_run (fixture, 7 * MS);
  fixture_plug (fixture, 1, "none");
  fixture_run (fixture, 2 * AFE_SECOND);
  fail_if (has_signal (fixture));
  fixture_plug (fixture, 1, VGA_STILL);
  fail_unless (fixture_pull_exact (fixture, 0)->flags & GST_BUFFER_FLAG_DISCONT);
  fail_unless_equals_int (fixture->shots->len, 2);
  assert_messages (fixture, WARNING, "", 1);
  assert_messages (fixture, WARNING, "Signal lost", 1);
  assert_messages (fixture, INFO, "Signal recovered", 1);
  assert_messages (fixture, ELEMENT, "state=(string)no-signal", 2);
  assert_messages (fixture, ELEMENT, "state=(string)unstable", 0);
  fail_unless_equals_int (notifications, 3);
}
GST_END_TEST;

static const struct {
  const char *fault, *source, *state, *reason;
} troubles[] = {
  { "", "none", "no-signal", "No signal on either input" },
  { "no-vsync", VGA_STILL, "no-signal", "no VSYNC" },
  { "no-hsync", "mode=640x480p60,pattern=black", "no-signal", "no HSYNC" },
  { "unstable", VGA_STILL, "unstable", "unstable" },
  { "out-of-range", VGA_STILL, "unsupported", "out of the grabber's range" },
  { "", "mode=1600x1200p75", "unsupported",
    "kHz, 1250 lines, 74.98 Hz). 1600x1200p75 needs 202.4 MHz; the x98014 reaches 140. Set "
    "alternate-sampling=true" },
  { "nonsense=zero-totals", VGA_STILL, "unsupported", "impossible timings" },
  { "nonsense=huge-totals", VGA_STILL, "unsupported", "impossible timings" },
};

GST_START_TEST (test_troubles_are_told_apart)
{
  g_autoptr (Fixture) fixture = fixture_play ("chip=x98014", "chip=x98014", VGA_STILL);

  fixture_pull (fixture, 1);
  fixture_configure (fixture, troubles[__i__].fault);
  fixture_plug (fixture, 1, "none");
  fixture_plug (fixture, 1, troubles[__i__].source);
  fail_if (fixture_try_pull (fixture, 1, 3 * AFE_SECOND));
  assert_status (fixture, "state", troubles[__i__].state);
  fail_unless (strstr (fixture_status_text (fixture, "reason"), troubles[__i__].reason), "%s",
               fixture_status_text (fixture, "reason"));
  assert_messages (fixture, ELEMENT, "afe-status", 3);
  assert_messages (fixture, WARNING, "Signal lost", 1);

  fixture_configure (
      fixture, "no-vsync=false,no-hsync=false,unstable=false,out-of-range=false,nonsense=none");
  fixture_plug (fixture, 1, VGA_STILL);
  fixture_pull_exact (fixture, 0);
  assert_messages (fixture, INFO, "Signal recovered", 1);
}
GST_END_TEST;

GST_START_TEST (test_fillers_hold_the_frame_rate)
{
  gboolean freeze = __i__ % 2, yuv = __i__ / 2;
  const char *source =
      yuv ? "mode=720x480p60,sync=green,pattern=bars" : "mode=640x480p60,pattern=bars";
  g_autoptr (Fixture) fixture =
      fixture_play (NULL, freeze ? "no-signal=freeze" : "no-signal=black", source);
  guint gaps = 0;

  fail_if (fixture_pull (fixture, 1)->flags & GST_BUFFER_FLAG_GAP);
  fixture_run (fixture, 105 * MS);
  fixture_plug (fixture, 1, "none");
  fixture_run (fixture, AFE_SECOND);
  fail_unless (GST_BUFFER_FLAG_IS_SET (fixture->last, GST_BUFFER_FLAG_GAP));
  fail_unless_equals_int (judge_sample (fixture->last, &fixture->info, 0, 10, 10),
                          freeze ? (yuv ? 235 : 255) : (yuv ? 16 : 0));
  if (yuv)
    fail_unless_equals_int (judge_sample (fixture->last, &fixture->info, 2, 10, 10), 128);
  fixture_plug (fixture, 1, source);
  fixture_run (fixture, 500 * MS);
  fail_if (GST_BUFFER_FLAG_IS_SET (fixture->last, GST_BUFFER_FLAG_GAP));

  for (guint i = 1; i < fixture->shots->len; i++) {
    const Shot *shot = fixture_shot (fixture, i), *before = fixture_shot (fixture, i - 1);

    gaps += (shot->flags & GST_BUFFER_FLAG_GAP) != 0;
    fail_unless (shot->pts - before->pts >= shot->duration / 2 &&
                 shot->pts - before->pts <= shot->duration * 8 / 5);
    fail_unless (shot->arrived_ns - before->arrived_ns < 2 * (gint64) shot->duration);
  }

  /* The outage, a few frames to find the sync, and the adjustment. */
  fail_unless (gaps >= 60 && gaps <= 60 + 6 + fixture_status_number (fixture, "frames-to-lock"),
               "%u", gaps);
  fail_unless_equals_int (fixture->n_caps, 1);
}
GST_END_TEST;

GST_START_TEST (test_fillers_before_any_signal)
{
  g_autoptr (Fixture) fixture =
      fixture_play (NULL, __i__ ? "no-signal=freeze mode=800x600p60" : "no-signal=black", "none");

  fail_unless (fixture_pull (fixture, 10)->flags & GST_BUFFER_FLAG_GAP);
  fail_unless_equals_int (fixture->info.width, __i__ ? 800 : 640);
  fail_unless_equals_int (judge_sample (fixture->last, &fixture->info, 1, 100, 100), 0);
  fixture_plug (fixture, 1, "mode=800x600p60");
  fixture_run (fixture, 500 * MS);
  fail_unless_equals_int (fixture_pull_exact (fixture, 0)->width, 800);
  fail_unless_equals_int (fixture->n_caps, __i__ ? 1 : 2);
}
GST_END_TEST;

GST_START_TEST (test_a_lost_frame_is_no_black_flash)
{
  g_autoptr (Fixture) fixture = fixture_play (NULL, "no-signal=black", VGA_STILL);

  fixture_pull (fixture, 2);
  fixture_configure (fixture, "drop-frames=2");
  fixture_pull_exact (fixture, 0);
}
GST_END_TEST;

GST_START_TEST (test_timeout)
{
  g_autoptr (Fixture) fixture = fixture_play (NULL, "no-signal=error timeout=1000000000", "none");

  fixture_run (fixture, 900 * MS);
  fixture_plug (fixture, 1, VGA_STILL);
  fixture_run (fixture, 300 * MS);
  fail_if (fixture->failed);
  fixture_plug (fixture, 1, "none");
  fixture_run (fixture, 950 * MS);
  fail_if (fixture->failed);
  fixture_run (fixture, 200 * MS);
  assert_messages (fixture, ERROR, "No signal on either input", 1);
}
GST_END_TEST;

GST_START_TEST (test_action_changes_while_waiting)
{
  g_autoptr (Fixture) fixture = fixture_play (NULL, NULL, "none");

  fail_if (fixture_try_pull (fixture, 1, 10 * AFE_SECOND));
  fixture_set (fixture, "no-signal=black");
  fail_unless (fixture_try_pull (fixture, 1, 20 * MS) != NULL);
}
GST_END_TEST;

GST_START_TEST (test_status_names_the_dead_input)
{
  g_autoptr (Fixture) fixture = fixture_play (NULL, "input-channel=1", "none");

  fixture_run (fixture, 300 * MS);
  fixture_set (fixture, "input-channel=2");
  fixture_run (fixture, 300 * MS);
  fail_unless (strstr (fixture_status_text (fixture, "reason"), "input 2"));
  assert_messages (fixture, ELEMENT, "no-signal", 1);
}
GST_END_TEST;

static Suite *
signal_suite (void)
{
  TCase *tcase;
  Suite *suite = fixture_suite_new ("signal", &tcase);

  tcase_add_loop_test (tcase, test_loss_and_recovery_are_told_once, 0, 2);
  tcase_add_loop_test (tcase, test_troubles_are_told_apart, 0, G_N_ELEMENTS (troubles));
  tcase_add_loop_test (tcase, test_fillers_hold_the_frame_rate, 0, 4);
  tcase_add_loop_test (tcase, test_fillers_before_any_signal, 0, 2);
  tcase_add_test (tcase, test_a_lost_frame_is_no_black_flash);
  tcase_add_test (tcase, test_timeout);
  tcase_add_test (tcase, test_status_names_the_dead_input);
  tcase_add_test (tcase, test_action_changes_while_waiting);
  return suite;
}

GST_CHECK_MAIN (signal);
