/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The plugin follows vivid's signal: modes, their changes, and every kind of absence. */

#include "player.h"

#define NODE GUEST_SINGLE_PLANAR
#define SIGNAL_MODE "dv_timings_signal_mode"

static const struct {
  const char *timings, *status, *caps;
} modes[] = {
  { "800x600p72", "mode=800x600p72,h-total=1040", "width=800,height=600,framerate=7219/100" },
  { "720x480p59", "mode=720x480p60,h-total=858",
    "width=720,height=480,framerate=60000/1001,pixel-aspect-ratio={10/11,8/9}" },
  { "1280x720p50", "mode=1280x720p50,h-total=1980", "width=1280,height=720,framerate=50/1" },
  { "1920x1080i25", "mode=1920x1080i50,h-total=2640",
    "width=1920,height=1080,framerate=25/1,interlace-mode=interleaved" },
  { "720x400p85", "mode=720x400p85,h-total=936", "width=720,height=400" },
  { VGA_TIMINGS, "mode=640x480p60,h-total=800",
    "width=640,height=480,pixel-aspect-ratio=1/1,interlace-mode=progressive,colorimetry=sRGB" },
};

GST_START_TEST (test_caps_follow_the_timings)
{
  g_autoptr (Player) player = player_new (__i__, " ");

  player_play (player);
  for (guint i = 0; i < G_N_ELEMENTS (modes); i++) {
    guest_plug (__i__, modes[i].timings);
    player_await_caps (player, modes[i].caps);
    player_assert_status (player, modes[i].status);
    fail_unless_equals_int (guest_read_register (GUEST_FIRST_CHIP, 0x0e) << 8 |
                                guest_read_register (GUEST_FIRST_CHIP, 0x0f),
                            player_status_number (player, "h-total"));
  }
  fail_unless_equals_int (player_count_caps (player), 1 + G_N_ELEMENTS (modes));
  assert_messages (player, LATENCY, "", 1 + (int) G_N_ELEMENTS (modes));
  assert_messages (player, WARNING, "", 0);
}
GST_END_TEST

/* A picture that changes throughout is tried again, in case it was only a passing one. */
static const struct {
  const char *name;
  guint max_retries;
} patterns[] = { { "100% Colorbar" }, { "100% Black" }, { "Alternating Vert" }, { "Noise", 2 } };

GST_START_TEST (test_frames_that_do_not_respond_get_nominal_settings)
{
  g_autoptr (Player) player = player_new (NODE, "%s", __i__ % 2 ? "chip=fms9874a-108" : "");
  Shot shot;

  player->any_picture = TRUE;
  guest_select_item (NODE, "test_pattern", patterns[__i__ / 2].name);
  guest_select_item (NODE, "osd_text_mode", __i__ / 2 == 0 ? "All" : "None");
  player_play (player);
  shot = player_shot (player, 0);
  fail_unless (shot.arrived <= 20 * shot.duration, "The first buffer took %.1f frames",
               (double) shot.arrived / (double) shot.duration);

  /* Long enough for several glances. */
  player_skip (player, patterns[__i__ / 2].max_retries ? 300 : 100);
  player_assert_status (player, "state=locked,adjustment=nominal,evidence=none,h-total=800");
  fail_unless (player_count_flagged (player, 1, GST_BUFFER_FLAG_DISCONT) <=
               patterns[__i__ / 2].max_retries);
}
GST_END_TEST

GST_START_TEST (test_without_adjustment_the_picture_comes_in_six_frames)
{
  g_autoptr (Player) player = player_new (__i__, "auto-adjust=0");
  Shot shot;

  player_play (player);
  shot = player_shot (player, 0);
  fail_unless (shot.arrived <= 6 * shot.duration, "The first buffer took %.1f frames",
               (double) shot.arrived / (double) shot.duration);
}
GST_END_TEST

static const struct {
  const char *item, *state;
} absences[] = {
  { "No Signal", "no-signal" },
  { "No Lock", "unstable" },
  { "Out of Range", "unsupported" },
};

/* vivid goes on sending frames, of noise. None of them may get out. */
GST_START_TEST (test_absences_are_told_apart)
{
  GuestNode node = __i__ % GUEST_N_NODES;
  g_autoptr (Player) player = player_new (node, " ");
  gboolean has_signal;
  guint n_shots;

  player_play (player);
  guest_select_item (node, SIGNAL_MODE, absences[__i__].item);
  player_await_state (player, absences[__i__].state);
  n_shots = player_count_shots (player);
  g_usleep (G_USEC_PER_SEC);
  g_object_get (player->src, "signal", &has_signal, NULL);
  fail_if (has_signal);
  fail_unless_equals_int (player_count_shots (player), n_shots);

  guest_plug (node, VGA_TIMINGS);
  player_skip (player, 2);
  fail_unless (player_shot (player, n_shots).flags & GST_BUFFER_FLAG_DISCONT);
  fail_unless_equals_int (player_count_caps (player), 1);
  assert_messages (player, ELEMENT, absences[__i__].state, 1);
  assert_messages (player, WARNING, "Signal lost", 1);
  assert_messages (player, INFO, "Signal recovered", 1);
  assert_messages (player, ERROR, "", 0);
}
GST_END_TEST

GST_START_TEST (test_a_mode_beyond_the_chip_is_unsupported)
{
  g_autoptr (Player) player = player_new (NODE, "chip=x98014");

  guest_plug (NODE, "1600x1200p75");
  fail_unless (player_try_play (player));
  player_await_state (player, "unsupported");
  assert_messages (player, WARNING, "202.5 MHz", 1);
  guest_plug (NODE, VGA_TIMINGS);
  player_await_caps (player, "width=640");
}
GST_END_TEST

GST_START_TEST (test_an_unlocked_pll_holds_frames_back)
{
  g_autoptr (Player) player = player_new (NODE, " ");

  guest_write_register (GUEST_FIRST_CHIP, X980XX_STATUS, X980XX_LOCKED_TO_INPUT_1 & ~0x40);
  fail_unless (player_try_play (player));
  player_await_state (player, "unstable");
  fail_unless_equals_int (player_count_shots (player), 0);
  guest_write_register (GUEST_FIRST_CHIP, X980XX_STATUS, X980XX_LOCKED_TO_INPUT_1);
  player_await_caps (player, "width=640");
}
GST_END_TEST

GST_START_TEST (test_fillers_hold_the_frame_rate)
{
  gboolean freeze = __i__;
  g_autoptr (Player) player = player_new (NODE, "no-signal=%s", freeze ? "freeze" : "black");
  g_autoptr (GstSample) filler = NULL;

  player_play (player);
  guest_select_item (NODE, SIGNAL_MODE, "No Signal");
  player_skip (player, 30);
  filler = player_pull (player);
  fail_unless (GST_BUFFER_FLAG_IS_SET (gst_sample_get_buffer (filler), GST_BUFFER_FLAG_GAP));
  fail_unless_equals_int (bars_are_shown (filler), freeze);
  fail_unless_equals_int (bars_color_at (filler, 0, 0), freeze ? BARS_WHITE : BARS_BLACK);
  guest_plug (NODE, "800x600p60");
  player_await_caps (player, "width=800");

  for (guint i = 1; i < player_count_shots (player); i++) {
    Shot before = player_shot (player, i - 1), shot = player_shot (player, i);

    fail_unless (shot.pts - before.pts < 2 * shot.duration, "Buffer %u comes after a hole", i);
  }
}
GST_END_TEST

GST_START_TEST (test_no_signal_can_be_an_error)
{
  g_autoptr (Player) player = player_new (NODE, "no-signal=error timeout=300000000");

  guest_select_item (NODE, SIGNAL_MODE, "No Signal");
  fail_unless (player_try_play (player));
  player_assert_error (player, GST_RESOURCE_ERROR_READ, "No signal");
}
GST_END_TEST

GST_START_TEST (test_a_signal_that_never_rests_gives_no_picture)
{
  g_autoptr (Player) player = player_new (NODE, " ");

  /* Each query finds another mode. */
  guest_select_item (NODE, SIGNAL_MODE, "Cycle");
  fail_unless (player_try_play (player));
  player_await_state (player, "unstable");
  fail_unless_equals_int (player_count_shots (player), 0);
  guest_plug (NODE, VGA_TIMINGS);
  player_await_caps (player, "width=640");
  assert_messages (player, ERROR, "", 0);
}
GST_END_TEST

GST_START_TEST (test_time_stamps_are_the_capture_times)
{
  g_autoptr (Player) player = player_new (NODE, " ");

  guest_set_control (NODE, "timestamp_source", __i__);
  player_play (player);
  player_skip (player, 30);
  player_stop (player);
  for (guint i = 1; i < player_count_shots (player); i++) {
    Shot before = player_shot (player, i - 1), shot = player_shot (player, i);

    fail_unless (shot.pts <= shot.arrived && shot.arrived - shot.pts < shot.duration);
    fail_unless (ABS (GST_CLOCK_DIFF (before.pts + shot.duration, shot.pts)) <
                 (GstClockTimeDiff) shot.duration / 2);
  }
}
GST_END_TEST

GST_START_TEST (test_a_pause_leaves_no_stale_frame)
{
  g_autoptr (Player) player = player_new (NODE, " ");
  g_autoptr (GstSample) sample = NULL;

  player->any_picture = TRUE;
  player_play (player);
  gst_element_set_state (player->pipeline, GST_STATE_PAUSED);
  g_usleep (2 * G_USEC_PER_SEC);
  guest_select_item (NODE, "test_pattern", "100% Blue");
  fail_unless (player_try_play (player));
  sample = player_pull (player);
  fail_unless_equals_int (bars_color_at (sample, 0, 0), BARS_BLUE);
  assert_messages (player, WARNING, "", 0);
}
GST_END_TEST

static const char *const signal_modes[] = { "Selected", "No Signal", "No Lock", "Out of Range" };

/* The first three moments fall into the adjustment. */
GST_START_TEST (test_stopping_takes_under_100_ms)
{
  static const guint moments_ms[] = { 0, 20, 110, 500 };
  g_autoptr (Player) player = player_new (NODE, " ");

  guest_select_item (NODE, SIGNAL_MODE, signal_modes[__i__]);
  for (guint i = 0; i < G_N_ELEMENTS (moments_ms); i++) {
    gint64 start_us;

    fail_unless (player_try_play (player));
    g_usleep (moments_ms[i] * G_TIME_SPAN_MILLISECOND);
    start_us = g_get_monotonic_time ();
    player_stop (player);
    fail_unless (g_get_monotonic_time () - start_us < 100 * G_TIME_SPAN_MILLISECOND);
    assert_register (GUEST_FIRST_CHIP, 0x1b, 0x0f);
  }
}
GST_END_TEST

/* Downstream takes longer over a buffer than a stall lasts, and vivid fills the queue with noise
 * and with frames of the wrong size meanwhile. */
GST_START_TEST (test_changes_while_downstream_blocks)
{
  g_autoptr (Player) player = player_new (__i__, "! identity name=slow sleep-time=1500000");
  g_autoptr (GstElement) slow = gst_bin_get_by_name (GST_BIN (player->pipeline), "slow");

  player_play (player);
  player_skip (player, 1);
  guest_select_item (__i__, SIGNAL_MODE, "No Signal");
  g_usleep (G_USEC_PER_SEC / 2);
  guest_plug (__i__, VGA_TIMINGS);
  player_skip (player, 2);
  guest_plug (__i__, "800x600p60");
  g_object_set (slow, "sleep-time", 0, NULL);
  player_skip (player, 1);
  player_assert_status (player, "mode=800x600p60");
  assert_messages (player, WARNING, "Starting over", 0);
}
GST_END_TEST

static Suite *
signal_suite (void)
{
  Suite *suite = suite_create ("kernel-signal");
  TCase *tcase = player_add_tcase (suite, "plugin");

  tcase_add_loop_test (tcase, test_caps_follow_the_timings, 0, GUEST_N_NODES);
  tcase_add_loop_test (tcase, test_frames_that_do_not_respond_get_nominal_settings, 0,
                       2 * G_N_ELEMENTS (patterns));
  tcase_add_loop_test (tcase, test_without_adjustment_the_picture_comes_in_six_frames, 0,
                       GUEST_N_NODES);
  tcase_add_loop_test (tcase, test_absences_are_told_apart, 0, G_N_ELEMENTS (absences));
  tcase_add_test (tcase, test_a_mode_beyond_the_chip_is_unsupported);
  tcase_add_test (tcase, test_an_unlocked_pll_holds_frames_back);
  tcase_add_loop_test (tcase, test_fillers_hold_the_frame_rate, 0, 2);
  tcase_add_test (tcase, test_no_signal_can_be_an_error);
  tcase_add_test (tcase, test_a_signal_that_never_rests_gives_no_picture);
  tcase_add_loop_test (tcase, test_time_stamps_are_the_capture_times, 0, 2);
  tcase_add_test (tcase, test_a_pause_leaves_no_stale_frame);
  tcase_add_loop_test (tcase, test_stopping_takes_under_100_ms, 0, G_N_ELEMENTS (signal_modes));
  tcase_add_loop_test (tcase, test_changes_while_downstream_blocks, 0, GUEST_N_NODES);
  return suite;
}

GST_CHECK_MAIN (signal)
