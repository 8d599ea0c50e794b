/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Every fault ends in recovery or in one clear error. */

#include "rig.h"

#define FMS "chip=fms9874a-140"
#define MOVING "mode=640x480p60"

/* The base class adds an error of its own whenever a stream ends badly. */
static guint
count_own_errors (Rig *rig)
{
  return rig_count (rig, GST_MESSAGE_ERROR, "") -
         rig_count (rig, GST_MESSAGE_ERROR, "Internal data stream error");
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
  g_autoptr (Rig) rig = rig_play (NULL, NULL, MOVING);

  rig_pull (rig, 2);
  rig_configure (rig, trifles[__i__].fault);
  rig_pull (rig, 40);
  rig_assert_exact_since (rig, 0, 0);
  fail_unless_equals_int (GST_BUFFER_OFFSET (rig->last), 41 + trifles[__i__].lost);
  fail_unless (rig_shot (rig, 41)->pts - rig_shot (rig, 0)->pts <
               (42 + trifles[__i__].lost) * (GstClockTime) VGA_PERIOD_NS);
  assert_messages (rig, WARNING, "", 0);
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
  g_autoptr (Rig) rig = rig_play (NULL, NULL, MOVING);

  rig_pull (rig, 5);
  rig_configure (rig, setbacks[__i__][0]);
  rig_run (rig, 1500 * MS);
  rig_pull (rig, 2);
  rig_assert_exact_since (rig, 0, 0);
  assert_messages (rig, WARNING, setbacks[__i__][1], 1);
  assert_messages (rig, WARNING, "", 1);
  fail_unless_equals_int (rig->n_caps, 1);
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
  g_autoptr (Rig) rig = rig_play (NULL, __i__ % 2 ? "no-signal=black" : NULL, "mode=" SMALL_MODE);

  rig_pull (rig, 5);
  rig_forget (rig);
  rig->judges = FALSE;
  rig_configure (rig, disasters[__i__ / 2][0]);
  rig_run (rig, 10 * AFE_SECOND);
  assert_messages (rig, ERROR, disasters[__i__ / 2][1], 1);
  rig_stop (rig);
  fail_unless_equals_int (count_own_errors (rig), 1);
}
GST_END_TEST;

GST_START_TEST (test_impossible_timings_are_unsupported)
{
  g_autoptr (Rig) rig =
      rig_play (__i__ ? "nonsense=huge-totals" : "nonsense=zero-totals", NULL, MOVING);

  fail_if (rig_try_pull (rig, 1, AFE_SECOND));
  assert_messages (rig, WARNING, "impossible timings", 1);
  rig_configure (rig, "nonsense=none");
  rig_pull_exact (rig, 0);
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
  g_autoptr (Rig) rig =
      rig_play (reset_boards[__i__][0], reset_boards[__i__][1], "mode=1024x768p60");

  rig_pull_exact (rig, 1);
  for (guint i = 1; i <= 2; i++) {
    rig->judges = FALSE;
    rig_run (rig, 130 * MS * i);
    rig_configure (rig, "chip-reset");
    rig_run (rig, 2 * AFE_SECOND - 20 * MS);
    rig->judges = TRUE;
    fail_unless (rig_try_pull (rig, 1, 20 * MS) != NULL);
    rig_assert_exact_since (rig, 0, 1);
    assert_messages (rig, WARNING, "has been reset", i);
  }
}
GST_END_TEST;

GST_START_TEST (test_a_reset_while_there_is_no_signal)
{
  g_autoptr (Rig) rig = rig_play (reset_boards[__i__][0], reset_boards[__i__][1], "none");

  rig_run (rig, 600 * MS);
  rig_configure (rig, "chip-reset");
  rig_plug (rig, 1, "mode=1024x768p60");
  rig_pull_exact (rig, 1);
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
run_cycle (Rig *rig)
{
  gboolean good;

  rig_teach (rig, (const char *[]){ SMALL_MODE, OTHER_SMALL_MODE, NULL });
  rig_plug (rig, 1, "mode=" SMALL_MODE);
  good = rig_try_play (rig) && rig_try_pull (rig, 2, 5 * AFE_SECOND);
  if (good) {
    rig_plug (rig, 1, "mode=" OTHER_SMALL_MODE);
    good = rig_try_pull (rig, 2, 5 * AFE_SECOND) != NULL;
  }
  rig_stop (rig);
  return good;
}

GST_START_TEST (test_each_call_fails_in_turn)
{
  guint64 n_calls = 0;
  guint recovered = 0;

  for (guint call = 0; call <= n_calls; call++) {
    g_autofree char *options =
        g_strdup_printf ("%s,offset-error=0,fail-call=%u", cycle_boards[__i__][0], call);
    g_autoptr (Rig) rig = rig_new (options, cycle_boards[__i__][1]);
    gboolean good = run_cycle (rig);
    guint errors = count_own_errors (rig);

    if (call == 0)
      n_calls = afe_sim_get_counters (rig->sim).calls;
    fail_unless (errors == 1 || (good && errors == 0), "Call %u:\n%s", call,
                 rig_describe_messages (rig));
    for (guint i = 0; i < rig->shots->len; i++)
      fail_unless (rig_shot (rig, i)->error <= 1, "Call %u:\n%s", call,
                   rig_describe_messages (rig));
    recovered += good;
  }
  fail_unless (n_calls > 100 && recovered > 0 && recovered < n_calls);
}
GST_END_TEST;

/* A write costs some frames, and each of them takes half the time allowed for a stall. */
GST_START_TEST (test_rare_frames_are_no_stall)
{
  g_autoptr (Rig) rig = rig_play (NULL, NULL, VGA_STILL);

  for (guint i = 0; i < 40 && rig->shots->len == 0; i++) {
    rig_configure (rig, "drop-frames=30");
    rig_run (rig, 31 * VGA_PERIOD_NS);
  }
  fail_unless (rig->shots->len > 0, "%s", rig_describe_messages (rig));
  rig_assert_exact_since (rig, 0, 1);
  assert_messages (rig, WARNING, "", 0);
}
GST_END_TEST;

static Suite *
faults_suite (void)
{
  TCase *tcase;
  Suite *suite = rig_suite_new ("faults", &tcase);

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
