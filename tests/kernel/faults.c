/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The plugin under vivid's injected faults: each ends in recovery, or in one error. */

#include <signal.h>
#include <sys/time.h>

#include "player.h"

#define NODE GUEST_SINGLE_PLANAR

/* vivid's sequence wraps after 128 frames, and its time after 16 s. */
#define SEQUENCE_WRAP_FRAMES 128
#define TIME_WRAP_S 16

static Player *
new_player (GuestNode node)
{
  return player_new (node, "auto-adjust=0");
}

GST_START_TEST (test_a_buffer_flagged_as_an_error_is_dropped)
{
  g_autoptr (Player) player = new_player (__i__);

  player_play (player);
  guest_set_control (__i__, "inject_v4l2_buf_flag_error", 1);
  player_skip (player, 5);
  fail_unless_equals_int (player_status_number (player, "dropped"), 1);
  fail_unless_equals_int (player_count_flagged (player, 1, GST_BUFFER_FLAG_DISCONT), 1);
  assert_messages (player, QOS, "", 1);
  assert_messages (player, WARNING, "", 0);
}
GST_END_TEST

static const char *const start_faults[] = {
  "inject_vidioc_reqbufs_error",
  "inject_vidioc_qbuf_error",
  "inject_vidioc_streamon_error",
};

GST_START_TEST (test_a_failed_call_is_tried_again)
{
  GuestNode node = __i__ % GUEST_N_NODES;
  const char *fault = start_faults[__i__ / GUEST_N_NODES];
  g_autoptr (Player) player = player_new (node, " ");

  guest_set_control (node, fault, 1);
  player_play (player);

  guest_set_control (node, fault, 1);
  guest_plug (node, "800x600p60");
  player_await_caps (player, "width=800");
  assert_messages (player, ERROR, "", 0);
}
GST_END_TEST

static const char *const stream_faults[] = {
  "inject_vidioc_qbuf_error",
  "inject_fatal_streaming_error",
};

GST_START_TEST (test_a_broken_queue_is_restarted)
{
  GuestNode node = __i__ % GUEST_N_NODES;
  g_autoptr (Player) player = new_player (node);
  g_autoptr (GstSample) held = NULL;

  player_play (player);
  player_skip (player, 5);
  held = player_pull (player);
  guest_set_control (node, stream_faults[__i__ / GUEST_N_NODES], 1);
  player_skip (player, 5);
  fail_unless (bars_are_shown (held));
  fail_unless_equals_int (player_count_flagged (player, 1, GST_BUFFER_FLAG_DISCONT), 1);
  fail_unless_equals_int (player_count_caps (player), 1);
  assert_messages (player, WARNING, "Starting over", 1);
  assert_messages (player, ERROR, "", 0);
}
GST_END_TEST

GST_START_TEST (test_dropped_frames_are_accounted_for)
{
  g_autoptr (Player) player = new_player (NODE);
  guint64 missing = 0, dropped;
  guint holes = 0;

  player_play (player);
  guest_set_control (NODE, "percentage_of_dropped_buffers", 30);
  player_skip (player, 60);
  guest_set_control (NODE, "percentage_of_dropped_buffers", 0);
  player_skip (player, 2);
  dropped = player_status_number (player, "dropped");
  player_stop (player);

  for (guint i = 1; i < player_count_shots (player); i++) {
    Shot before = player_shot (player, i - 1), shot = player_shot (player, i);
    guint64 lost = (shot.pts - before.pts + shot.duration / 2) / shot.duration - 1;

    fail_unless_equals_int (lost > 0, (shot.flags & GST_BUFFER_FLAG_DISCONT) != 0);
    missing += lost;
    holes += lost > 0;
  }
  fail_unless (holes > 0);
  fail_unless_equals_uint64 (dropped, missing);
  assert_messages (player, QOS, "", holes);
  assert_messages (player, WARNING, "", 0);
}
GST_END_TEST

GST_START_TEST (test_a_stall_ends_in_one_error)
{
  g_autoptr (Player) player = new_player (NODE);

  player_play (player);
  guest_set_control (NODE, "percentage_of_dropped_buffers", 100);
  player_assert_error (player, GST_RESOURCE_ERROR_READ, "delivers no good frame");
  assert_messages (player, ERROR, "delivers no good frame", 1);
}
GST_END_TEST

static void
assert_unbroken (Player *player)
{
  player_stop (player);
  for (guint i = 1; i < player_count_shots (player); i++) {
    Shot shot = player_shot (player, i);

    fail_if (shot.flags & GST_BUFFER_FLAG_DISCONT, "Buffer %u is a discontinuity", i);
    fail_unless (shot.pts <= shot.arrived && shot.arrived - shot.pts < shot.duration,
                 "Buffer %u has a wrong time", i);
  }
  assert_messages (player, WARNING, "", 0);
}

GST_START_TEST (test_the_sequence_wraps)
{
  g_autoptr (Player) player = new_player (NODE);

  guest_set_control (NODE, "wrap_sequence_number", 1);
  player_play (player);
  player_skip (player, SEQUENCE_WRAP_FRAMES + 10);
  assert_unbroken (player);
}
GST_END_TEST

GST_START_TEST (test_the_time_wraps)
{
  g_autoptr (Player) player = player_new (NODE, "auto-adjust=0 color-space=ypbpr");

  guest_select_item (NODE, "wrap_timestamp", __i__ ? "32" : "64");
  player_play (player);
  g_usleep ((TIME_WRAP_S + 1) * G_USEC_PER_SEC);
  fail_unless (player_count_shots (player) > TIME_WRAP_S * 60);
  assert_unbroken (player);
}
GST_END_TEST

static void
ignore_signal (int number)
{
}

/* The test's own thread blocks the signal once the streaming thread has started without that. */
GST_START_TEST (test_signals_interrupt_no_frame)
{
  const struct sigaction without_restart = { .sa_handler = ignore_signal };
  const struct itimerval often = { { .tv_usec = 700 }, { .tv_usec = 700 } }, never = { 0 };
  g_autoptr (Player) player = player_new (NODE, " ");
  sigset_t alarm;

  fail_unless (player_try_play (player));
  sigemptyset (&alarm);
  sigaddset (&alarm, SIGALRM);
  pthread_sigmask (SIG_BLOCK, &alarm, NULL);
  sigaction (SIGALRM, &without_restart, NULL);
  setitimer (ITIMER_REAL, &often, NULL);
  player_skip (player, 40);
  setitimer (ITIMER_REAL, &never, NULL);
  assert_unbroken (player);
}
GST_END_TEST

GST_START_TEST (test_removal_is_one_error)
{
  GuestNode node = __i__ % GUEST_N_NODES;
  gboolean has_signal = __i__ / GUEST_N_NODES;
  g_autoptr (Player) player = new_player (node);
  g_autoptr (GstSample) held = NULL;

  player_play (player);
  held = player_pull (player);
  if (!has_signal) {
    guest_select_item (node, "dv_timings_signal_mode", "No Signal");
    player_await_state (player, "no-signal");
  }
  guest_set_control (node, "disconnect", 1);
  player_assert_error (player, GST_RESOURCE_ERROR_READ, "was removed");
  player_stop (player);
  assert_messages (player, ERROR, "was removed", 1);
  assert_messages (player, WARNING, "Starting over", 0);
  assert_register (GUEST_FIRST_CHIP, 0x1b, 0x0f);
  fail_unless (bars_are_shown (held));
}
GST_END_TEST

static Suite *
faults_suite (void)
{
  Suite *suite = suite_create ("kernel-faults");
  TCase *tcase = player_add_tcase (suite, "plugin");

  tcase_add_loop_test (tcase, test_a_buffer_flagged_as_an_error_is_dropped, 0, GUEST_N_NODES);
  tcase_add_loop_test (tcase, test_a_failed_call_is_tried_again, 0,
                       G_N_ELEMENTS (start_faults) * GUEST_N_NODES);
  tcase_add_loop_test (tcase, test_a_broken_queue_is_restarted, 0,
                       G_N_ELEMENTS (stream_faults) * GUEST_N_NODES);
  tcase_add_test (tcase, test_dropped_frames_are_accounted_for);
  tcase_add_test (tcase, test_a_stall_ends_in_one_error);
  tcase_add_test (tcase, test_the_sequence_wraps);
  tcase_add_loop_test (tcase, test_the_time_wraps, 0, 2);
  tcase_add_test (tcase, test_signals_interrupt_no_frame);
  tcase_add_loop_test (tcase, test_removal_is_one_error, 0, 2 * GUEST_N_NODES);
  return suite;
}

GST_CHECK_MAIN (faults)
