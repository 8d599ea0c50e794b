/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Clock, phase, position and size from the picture, and values set by hand. */

#include "common.h"

static const struct {
  const char *source, *mode;
} firsts[] = {
  { "mode=720x400p70,pattern=bios,delay=0.3", "720x400p70" },
  { "mode=640x400p70,pattern=bios,delay=0.3", "640x400p70" },
  { "mode=768x512p55-x68000,pattern=game", "768x512p55-x68000" },
  { "mode=512x512p55-x68000,pattern=game", "512x512p55-x68000" },
  { VGA_SHIFTED ",pattern=desktop,delay=0.9,rise=0.7", "640x480p60" },
  { VGA_812 ",pattern=photo,delay=0.5", "640x480p60" },
  /* 15 % more and fewer pixels than the table has. */
  { "mode=28.95125 640 720 830 920 480 490 492 525 -hsync -vsync,pattern=desktop", "640x480p60" },
  { "mode=21.39875 544 558 640 680 480 490 492 525 -hsync -vsync,pattern=desktop", "544x480p60" },
  /* In no table. */
  { "mode=30 700 720 790 900 500 510 515 561 +hsync +vsync,pattern=photo", "700x500p59" },
  { "mode=" SMALL_MODE ",pattern=desktop,delay=0.6", "640x120p191" },
  { "mode=14.318 640 712 776 912 200 224 227 262 +hsync +vsync,pattern=card-still", "640x200p60" },
};

GST_START_TEST (test_first_buffer_is_exact)
{
  g_autoptr (Fixture) fixture = play_family (__i__ % 2, firsts[__i__ / 2].source);

  fixture_pull_exact (fixture, 1);
  assert_status (fixture, "mode", firsts[__i__ / 2].mode);
  assert_status (fixture, "adjustment", "measured");
  assert_evidence (fixture, "clock+phase");
  fail_unless (phase_error (fixture) <= 2);
  fail_unless (frames_since_plug (fixture) <= 20);
  fail_unless_equals_int (fixture->n_caps, 1);
}
GST_END_TEST;

GST_START_TEST (test_noisy_photograph)
{
  g_autoptr (Fixture) fixture = play_family (__i__, "mode=1280x1024p75,pattern=photo,noise=1.5");

  fixture_pull_exact (fixture, 10);
  assert_evidence (fixture, "clock+phase+h-position+v-position");
}
GST_END_TEST;

/* The measured line rate is a little low, and the probe wants more samples than the chip has. */
GST_START_TEST (test_probe_stays_within_the_chip)
{
  g_autoptr (Fixture) fixture =
      fixture_play ("chip=fms9874a-108", "chip=fms9874a-108",
                    "mode=1152x900p76-sun,ppm=1392,pattern=desktop,delay=0.4");

  fixture_pull_exact (fixture, 1);
  fail_unless (afe_sim_get_counters (fixture->sim).max_sample_rate_hz <= 108e6 * 1.01);
}
GST_END_TEST;

GST_START_TEST (test_status_while_adjusting)
{
  g_autoptr (Fixture) fixture = fixture_play (NULL, NULL, VGA ",pattern=desktop");

  fixture_run (fixture, 7 * VGA_PERIOD_NS);
  assert_status (fixture, "state", "adjusting");
  assert_status (fixture, "adjustment", "nominal");
  assert_number (fixture, "phase", 180);
}
GST_END_TEST;

static const char *const switches[][2] = {
  { "mode=720x400p70,pattern=bios", "mode=640x400p70,pattern=desktop" },
  { "mode=640x400p70,pattern=game", "mode=720x400p70,pattern=bios" },
  { "mode=720x400p70,pattern=prompt", "mode=640x400p70,pattern=photo" },
  { "mode=720x400p70,pattern=bios,rise=0.2,delay=0.4",
    "mode=640x400p70,pattern=bios,rise=0.2,delay=0.4" },
  { "mode=720x400p70,pattern=bios,rise=0.8", "mode=640x400p70,pattern=photo,rise=0.8" },
  { "mode=720x400p70,pattern=bios",
    "mode=25.30086 640 658 754 804 400 413 415 449 -hsync +vsync,pattern=desktop" },
  { "mode=768x512p55-x68000,pattern=desktop", "mode=512x512p55-x68000,pattern=game" },
  { "mode=512x512p55-x68000,pattern=desktop", "mode=768x512p55-x68000,pattern=desktop" },
  { "mode=768x512p55-x68000,pattern=bios,rise=0.2",
    "mode=512x512p55-x68000,pattern=bios,rise=0.2" },
};

GST_START_TEST (test_switch_that_sync_does_not_announce)
{
  g_autoptr (Fixture) fixture = fixture_play (NULL, NULL, switches[__i__][0]);

  fixture_pull_exact (fixture, 1);
  for (guint turn = 1; turn <= 2; turn++) {
    /* A prompt has too little to show that it is back. */
    if (strstr (switches[__i__][turn % 2], "prompt"))
      break;
    fixture_plug (fixture, 1, switches[__i__][turn % 2]);
    run_unjudged (fixture, 2000 * MS);
    fixture_pull_exact (fixture, 1);
    fail_unless_equals_int (fixture->n_caps, 1 + turn);
  }
  assert_messages (fixture, WARNING, "", 0);
}
GST_END_TEST;

GST_START_TEST (test_total_by_hand_wins)
{
  g_autoptr (Fixture) fixture = fixture_play (NULL, "h-total=804", VGA_812 ",pattern=desktop");

  fail_unless (fixture_pull (fixture, 1)->error > 50);
  run_unjudged (fixture, 1200 * MS);
  assert_number (fixture, "h-total", 804);

  fixture_set (fixture, "h-total=812");
  fixture_pull_exact (fixture, 1);
  fixture_set (fixture, "h-total=0");
  fixture_pull_exact (fixture, 1);
  assert_evidence (fixture, "clock");
}
GST_END_TEST;

GST_START_TEST (test_phase_by_hand_wins)
{
  g_autoptr (Fixture) fixture =
      fixture_play (NULL, "phase=180 auto-adjust=clock+phase+position+track",
                    VGA_812 ",pattern=desktop,delay=0.35");

  fail_unless (fixture_pull (fixture, 1)->error > 50);
  run_unjudged (fixture, 1200 * MS);
  assert_number (fixture, "phase", 180);
  assert_number (fixture, "h-total", 812);

  fixture_set (fixture, "phase=-1");
  run_unjudged (fixture, 300 * MS);
  fail_unless (phase_error (fixture) <= 2);
}
GST_END_TEST;

GST_START_TEST (test_position_by_hand_is_added)
{
  g_autoptr (Fixture) fixture = fixture_play (NULL, NULL, VGA_SHIFTED ",pattern=desktop");
  g_autoptr (GstBuffer) exact = NULL;

  fixture_pull_exact (fixture, 0);
  exact = gst_buffer_copy_deep (fixture->last);
  fixture_set (fixture, "h-position=5 v-position=-2");
  run_unjudged (fixture, 1200 * MS);
  g_signal_emit_by_name (fixture->src, "adjust");
  fixture_pull (fixture, 2);
  assert_messages (fixture, ELEMENT, "adjusting", 2);
  for (guint i = 0; i < 470; i += 7)
    fail_unless_equals_int (judge_sample (fixture->last, &fixture->info, 1, i, i + 2),
                            judge_sample (exact, &fixture->info, 1, i + 5, i));
  fail_unless_equals_int (judge_sample (fixture->last, &fixture->info, 1, 635, 100), 0);
  fail_unless_equals_int (judge_sample (fixture->last, &fixture->info, 1, 100, 1), 0);
}
GST_END_TEST;

/* Each flag that is left out keeps its nominal value. */
GST_START_TEST (test_flags)
{
  g_autoptr (Fixture) fixture =
      fixture_play (NULL, "auto-adjust=phase+position", VGA_812 ",pattern=desktop");

  fixture_pull (fixture, 1);
  assert_number (fixture, "h-total", 800);
  fixture_set (fixture, "auto-adjust=clock+phase");
  replug (fixture, VGA_SHIFTED ",pattern=desktop");
  fail_unless (fixture_pull (fixture, 1)->error > 50);
  fail_unless (phase_error (fixture) <= 2);
  fixture_set (fixture, "auto-adjust=clock+position");
  fixture_pull_exact (fixture, 0);
  assert_number (fixture, "phase", 180);
}
GST_END_TEST;

#define TV_870 "mode=27.377622 720 742 805 870 480 489 495 525 -hsync -vsync"

GST_START_TEST (test_television_rates)
{
  g_autoptr (Fixture) fixture = fixture_play (NULL, NULL, TV_870 ",pattern=soft");

  /* Video shows no clock of its own, and a computer does. */
  fixture_pull (fixture, 1);
  run_unjudged (fixture, 1200 * MS);
  assert_status (fixture, "mode", "720x480p60");
  assert_number (fixture, "h-total", 858);
  assert_messages (fixture, ELEMENT, "adjusting", 1);
  replug (fixture, TV_870 ",pattern=desktop");
  fixture_pull_exact (fixture, 0);
  assert_number (fixture, "h-total", 870);

  replug (fixture,
          "mode=27 720 741 803 858 480 487 493 525 -hsync -vsync,pattern=desktop,delay=0.5");
  fixture_pull_exact (fixture, 0);
  replug (fixture, "mode=720x576i50,sync=green,pattern=desktop,delay=0.3");
  fixture_pull_exact (fixture, 2);
}
GST_END_TEST;

GST_START_TEST (test_adjust_signal)
{
  g_autoptr (Fixture) fixture =
      fixture_play (NULL, __i__ ? "auto-adjust=none" : NULL, VGA ",pattern=desktop");

  fixture_pull_exact (fixture, 0);
  fixture_plug (fixture, 1, VGA_SHIFTED ",pattern=desktop,delay=0.5");
  fail_unless (fixture_pull (fixture, 3)->error > 50);
  g_signal_emit_by_name (fixture->src, "adjust");
  fail_unless (fixture_pull_exact (fixture, 0)->flags & GST_BUFFER_FLAG_DISCONT);
  fail_unless (phase_error (fixture) <= 2);
  fail_unless_equals_int (fixture->n_caps, 1);
}
GST_END_TEST;

GST_START_TEST (test_adjust_signal_waits_for_a_source)
{
  g_autoptr (Fixture) fixture = fixture_play (NULL, "auto-adjust=none", "none");

  g_signal_emit_by_name (fixture->src, "adjust");
  fixture_run (fixture, 100 * MS);
  fixture_plug (fixture, 1, VGA_SHIFTED ",pattern=desktop,delay=0.5");
  fixture_pull_exact (fixture, 0);
}
GST_END_TEST;

/* The margin that is being monitored changes its shape with each of these. */
GST_START_TEST (test_position_by_hand_while_monitoring)
{
  g_autoptr (Fixture) fixture = fixture_play (NULL, NULL, "mode=1024x768p60,pattern=prompt");

  fixture_pull_exact (fixture, 0);
  fixture_set (fixture, "v-position=-100");
  run_unjudged (fixture, 100 * MS);
  fixture_plug (fixture, 1, "mode=1024x768p60,pattern=bios");
  run_unjudged (fixture, 100 * MS);
  fixture_set (fixture, "v-position=0");
  run_unjudged (fixture, 200 * MS);
  fixture_pull_exact (fixture, 0);
  assert_messages (fixture, ELEMENT, "adjusting", 1);
}
GST_END_TEST;

GST_START_TEST (test_phase_by_hand_ends_tracking)
{
  g_autoptr (Fixture) fixture =
      fixture_play (NULL, "auto-adjust=clock+phase+position+track", VGA ",pattern=desktop");

  fixture->judges = FALSE;
  fixture_pull (fixture, 4 + 3 * __i__);
  fixture_set (fixture, "phase=180");
  fixture_pull (fixture, 3);
  fail_unless_equals_int (afe_sim_peek (fixture->sim, 0, 0x10), 32);
}
GST_END_TEST;

GST_START_TEST (test_fixed_window_is_never_restarted)
{
  g_autoptr (Fixture) fixture =
      fixture_play ("timings=standard,stride-pad=64,stride-wishes=false", NULL, VGA_STILL);

  run_unjudged (fixture, 7000 * MS);
  for (guint i = 1; i < fixture->shots->len; i++)
    fail_if (fixture_shot (fixture, i)->flags & GST_BUFFER_FLAG_DISCONT, "Buffer %u", i);
}
GST_END_TEST;

static const char *const stamps[] = { "timestamps=end", "timestamps=start", "timestamps=zero",
                                      "timestamps=start,sequence=delivered" };

/* Frames are lost, and the processor is held up, at another point of the adjustment each time. */
GST_START_TEST (test_lost_frames_make_it_later_but_as_exact)
{
  g_autoptr (Fixture) fixture = fixture_play (stamps[__i__], NULL, "none");

  for (guint frame = 3; frame <= 10; frame++) {
    g_autofree char *source =
        g_strdup_printf ("mode=25.175 640 656 752 800 120 130 132 %u,pattern=desktop,delay=0.%u",
                         150 + 2 * frame, frame * 7);
    const gint64 period_ns = (150 + 2 * frame) * 31778L;

    replug (fixture, source);
    fixture_run (fixture, frame * period_ns - period_ns / 3);
    fixture_configure (fixture, frame % 2 ? "drop-frames=3" : "error-frames=3");
    fixture_run (fixture, 4 * period_ns);
    afe_sim_advance (fixture->sim, 5 * period_ns + period_ns / 2);
    fixture_pull_exact (fixture, 0);
    fail_unless (phase_error (fixture) <= 2);
    fail_unless (frames_since_plug (fixture) > 12);
  }
  fixture_assert_exact_since (fixture, 0, 0);
}
GST_END_TEST;

static Suite *
geometry_suite (void)
{
  TCase *tcase;
  Suite *suite = fixture_suite_new ("geometry", &tcase);

  tcase_add_loop_test (tcase, test_first_buffer_is_exact, 0, 2 * G_N_ELEMENTS (firsts));
  tcase_add_loop_test (tcase, test_noisy_photograph, 0, 2);
  tcase_add_test (tcase, test_probe_stays_within_the_chip);
  tcase_add_test (tcase, test_status_while_adjusting);
  tcase_add_loop_test (tcase, test_switch_that_sync_does_not_announce, 0, G_N_ELEMENTS (switches));
  tcase_add_test (tcase, test_total_by_hand_wins);
  tcase_add_test (tcase, test_phase_by_hand_wins);
  tcase_add_test (tcase, test_position_by_hand_is_added);
  tcase_add_test (tcase, test_flags);
  tcase_add_test (tcase, test_television_rates);
  tcase_add_loop_test (tcase, test_adjust_signal, 0, 2);
  tcase_add_test (tcase, test_adjust_signal_waits_for_a_source);
  tcase_add_test (tcase, test_position_by_hand_while_monitoring);
  tcase_add_loop_test (tcase, test_phase_by_hand_ends_tracking, 0, 4);
  tcase_add_test (tcase, test_fixed_window_is_never_restarted);
  tcase_add_loop_test (tcase, test_lost_frames_make_it_later_but_as_exact, 0,
                       G_N_ELEMENTS (stamps));
  return suite;
}

GST_CHECK_MAIN (geometry);
