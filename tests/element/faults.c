/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Every fault ends in recovery or in one clear error. */

#include "fixture.h"

#define FMS "chip=fms9874a-140"
#define MOVING "mode=640x480p60"

/* The base class adds an error of its own whenever a stream ends badly. */
static guint
count_own_errors (Fixture *fixture)
{
  return fixture_count (fixture, GST_MESSAGE_ERROR, "") -
         fixture_count (fixture, GST_MESSAGE_ERROR, "Internal data stream error");
}

static const struct {
  const char *fault;
  guint lost;
} trifles[] = {
  { "i2c-nack=2" },        { "i2c-arbitration=2" }, { "eintr=20" },         { "eagain=1" },
  { "error-frames=2", 2 }, { "short-frames=3", 3 }, { "drop-frames=1", 1 },
};

GST_START_TEST (test_a_trifle_costs_only_its_own_frames)
{
  g_autoptr (Fixture) fixture = fixture_play (NULL, NULL, MOVING);

  fixture_pull (fixture, 2);
  fixture_configure (fixture, trifles[__i__].fault);
  fixture_pull (fixture, 40);
  fixture_assert_exact_since (fixture, 0, 0);
  fail_unless_equals_int (GST_BUFFER_OFFSET (fixture->last), 41 + trifles[__i__].lost);
  fail_unless (fixture_shot (fixture, 41)->pts - fixture_shot (fixture, 0)->pts <
               (42 + trifles[__i__].lost) * (GstClockTime) VGA_PERIOD_NS);
  assert_messages (fixture, WARNING, "", 0);
}
GST_END_TEST;

static const char *const setbacks[][2] = {
  { "i2c-nack=6", "stopped answering" },
  { "fail-qbuf=1", "failed to queue a buffer" },
  { "queue-error", "failed to deliver a frame" },
  { "queue-error,fail-reqbufs=2", "Starting over" },
  { "queue-error,fail-streamon=2", "Starting over" },
  { "stall=until-restart", "delivers no good frame" },
};

GST_START_TEST (test_recovery_with_one_warning)
{
  g_autoptr (Fixture) fixture = fixture_play (NULL, NULL, MOVING);

  fixture_pull (fixture, 5);
  fixture_configure (fixture, setbacks[__i__][0]);
  fixture_run (fixture, 1500 * MS);
  fixture_pull (fixture, 2);
  fixture_assert_exact_since (fixture, 0, 0);
  assert_messages (fixture, WARNING, setbacks[__i__][1], 1);
  assert_messages (fixture, WARNING, "", 1);
  fail_unless_equals_int (fixture->n_caps, 1);
}
GST_END_TEST;

static const char *const disasters[][2] = {
  { "i2c-dead", "Check its power and the I2C wiring" },
  { "chip-absent", "stopped answering" },
  { "removed", "was removed. Reconnect it" },
  { "stall=true", "afe-ctl check" },
  { "no-clock", "afe-ctl check" },
  { "error-frames=100000", "no good frame" },
  { "fail-qbuf=1000", "See the kernel log" },
  { "queue-error,fail-reqbufs=1000", "no memory" },
  { "queue-error,fail-streamon=1000", "start streaming" },
  { "queue-error,nonsense=stride", "driver" },
  { "queue-error,nonsense=size", "driver" },
};

GST_START_TEST (test_one_error)
{
  g_autoptr (Fixture) fixture =
      fixture_play (NULL, __i__ % 2 ? "no-signal=black" : NULL, "mode=" SMALL_MODE);

  fixture_pull (fixture, 5);
  fixture_forget (fixture);
  fixture->judges = FALSE;
  fixture_configure (fixture, disasters[__i__ / 2][0]);
  fixture_run (fixture, 10 * AFE_SECOND);
  assert_messages (fixture, ERROR, disasters[__i__ / 2][1], 1);
  fixture_stop (fixture);
  fail_unless_equals_int (count_own_errors (fixture), 1);
}
GST_END_TEST;

GST_START_TEST (test_impossible_timings_are_unsupported)
{
  g_autoptr (Fixture) fixture =
      fixture_play (__i__ ? "nonsense=huge-totals" : "nonsense=zero-totals", NULL, MOVING);

  fail_if (fixture_try_pull (fixture, 1, AFE_SECOND));
  assert_messages (fixture, WARNING, "impossible timings", 1);
  fixture_configure (fixture, "nonsense=none");
  fixture_pull_exact (fixture, 0);
}
GST_END_TEST;

static const char *const reset_boards[][2] = {
  { NULL, NULL },
  { FMS, FMS },
  { "chip=isl98001-170", "chip=isl98001-170" },
  { "chip=x98017,second-chip=plain", "board=sim-dual" },
};

GST_START_TEST (test_a_reset_is_mended_within_two_seconds)
{
  g_autoptr (Fixture) fixture =
      fixture_play (reset_boards[__i__][0], reset_boards[__i__][1], "mode=1024x768p60");

  fixture_pull_exact (fixture, 1);
  for (guint i = 1; i <= 2; i++) {
    fixture->judges = FALSE;
    fixture_run (fixture, 130 * MS * i);
    fixture_configure (fixture, "chip-reset");
    fixture_run (fixture, 2 * AFE_SECOND - 20 * MS);
    fixture->judges = TRUE;
    fail_unless (fixture_try_pull (fixture, 1, 20 * MS) != NULL);
    fixture_assert_exact_since (fixture, 0, 1);
    assert_messages (fixture, WARNING, "has been reset", i);
  }
}
GST_END_TEST;

GST_START_TEST (test_a_reset_while_there_is_no_signal)
{
  g_autoptr (Fixture) fixture =
      fixture_play (reset_boards[__i__][0], reset_boards[__i__][1], "none");

  fixture_run (fixture, 600 * MS);
  fixture_configure (fixture, "chip-reset");
  fixture_plug (fixture, 1, "mode=1024x768p60");
  fixture_pull_exact (fixture, 1);
}
GST_END_TEST;

static const char *const cycle_boards[][2] = {
  { "chip=x98021", NULL },
  { "chip=x98021,planes=multi,subdev=true,events=false,fail-errno=12", "io-mode=dmabuf" },
  { FMS ",fail-errno=22", FMS },
  { FMS ",fail-errno=19", FMS " auto-adjust=none phase=234" },
};

/* Returns whether it ended in a picture. */
static gboolean
run_cycle (Fixture *fixture)
{
  gboolean good;

  fixture_teach (fixture, (const char *[]){ SMALL_MODE, OTHER_SMALL_MODE, NULL });
  fixture_plug (fixture, 1, "mode=" SMALL_MODE);
  good = fixture_try_play (fixture) && fixture_try_pull (fixture, 2, 5 * AFE_SECOND);
  if (good) {
    fixture_plug (fixture, 1, "mode=" OTHER_SMALL_MODE);
    good = fixture_try_pull (fixture, 2, 5 * AFE_SECOND) != NULL;
  }
  fixture_stop (fixture);
  return good;
}

GST_START_TEST (test_each_call_fails_in_turn)
{
  guint64 n_calls = 0;
  guint recovered = 0;

  for (guint call = 0; call <= n_calls; call++) {
    g_autofree char *options =
        g_strdup_printf ("%s,offset-error=0,fail-call=%u", cycle_boards[__i__][0], call);
    g_autoptr (Fixture) fixture = fixture_new (options, cycle_boards[__i__][1]);
    gboolean good = run_cycle (fixture);
    guint errors = count_own_errors (fixture);

    if (call == 0)
      n_calls = afe_sim_get_counters (fixture->sim).calls;
    fail_unless (errors == 1 || (good && errors == 0), "Call %u:\n%s", call,
                 fixture_describe_messages (fixture));
    for (guint i = 0; i < fixture->shots->len; i++)
      fail_unless (fixture_shot (fixture, i)->error <= 1, "Call %u:\n%s", call,
                   fixture_describe_messages (fixture));
    recovered += good;
  }
  fail_unless (n_calls > 100 && recovered > 0 && recovered < n_calls);
}
GST_END_TEST;

/* A write costs some frames, and each of them takes half the time allowed for a stall. */
GST_START_TEST (test_rare_frames_are_no_stall)
{
  g_autoptr (Fixture) fixture = fixture_play (NULL, NULL, VGA_STILL);

  for (guint i = 0; i < 40 && fixture->shots->len == 0; i++) {
    fixture_configure (fixture, "drop-frames=30");
    fixture_run (fixture, 31 * VGA_PERIOD_NS);
  }
  fail_unless (fixture->shots->len > 0, "%s", fixture_describe_messages (fixture));
  fixture_assert_exact_since (fixture, 0, 1);
  assert_messages (fixture, WARNING, "", 0);
}
GST_END_TEST;

static Suite *
faults_suite (void)
{
  TCase *tcase;
  Suite *suite = fixture_suite_new ("faults", &tcase);

  tcase_add_loop_test (tcase, test_a_trifle_costs_only_its_own_frames, 0, G_N_ELEMENTS (trifles));
  tcase_add_loop_test (tcase, test_recovery_with_one_warning, 0, G_N_ELEMENTS (setbacks));
  tcase_add_loop_test (tcase, test_one_error, 0, 2 * G_N_ELEMENTS (disasters));
  tcase_add_loop_test (tcase, test_impossible_timings_are_unsupported, 0, 2);
  tcase_add_loop_test (tcase, test_a_reset_is_mended_within_two_seconds, 0,
                       G_N_ELEMENTS (reset_boards));
  tcase_add_loop_test (tcase, test_a_reset_while_there_is_no_signal, 0,
                       G_N_ELEMENTS (reset_boards));
  tcase_add_loop_test (tcase, test_each_call_fails_in_turn, 0, G_N_ELEMENTS (cycle_boards));
  tcase_add_test (tcase, test_rare_frames_are_no_stall);
  return suite;
}

GST_CHECK_MAIN (faults);
