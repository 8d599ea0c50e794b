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
  g_autoptr (Rig) rig = play_family (__i__ % 2, firsts[__i__ / 2].source);

  rig_pull_exact (rig, 1);
  assert_status (rig, "mode", firsts[__i__ / 2].mode);
  assert_status (rig, "adjustment", "measured");
  assert_evidence (rig, "clock+phase");
  fail_unless (phase_error (rig) <= 2);
  fail_unless (frames_since_plug (rig) <= 20);
  fail_unless_equals_int (rig->n_caps, 1);
}
GST_END_TEST;

GST_START_TEST (test_noisy_photograph)
{
  g_autoptr (Rig) rig = play_family (__i__, "mode=1280x1024p75,pattern=photo,noise=1.5");

  rig_pull_exact (rig, 10);
  assert_evidence (rig, "clock+phase+h-position+v-position");
}
GST_END_TEST;

/* The measured line rate is a little low, and the probe wants more samples than the chip has. */
GST_START_TEST (test_probe_stays_within_the_chip)
{
  g_autoptr (Rig) rig = rig_play ("chip=fms9874a-108", "chip=fms9874a-108",
                                  "mode=1152x900p76-sun,ppm=1392,pattern=desktop,delay=0.4");

  rig_pull_exact (rig, 1);
  fail_unless (afe_sim_get_counters (rig->sim).max_sample_rate_hz <= 108e6 * 1.01);
}
GST_END_TEST;

GST_START_TEST (test_status_while_adjusting)
{
  g_autoptr (Rig) rig = rig_play (NULL, NULL, VGA ",pattern=desktop");

  rig_run (rig, 7 * VGA_PERIOD_NS);
  assert_status (rig, "state", "adjusting");
  assert_status (rig, "adjustment", "nominal");
  assert_number (rig, "phase", 180);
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
  g_autoptr (Rig) rig = rig_play (NULL, NULL, switches[__i__][0]);

  rig_pull_exact (rig, 1);
  for (guint turn = 1; turn <= 2; turn++) {
    /* A prompt has too little to show that it is back. */
    if (strstr (switches[__i__][turn % 2], "prompt"))
      break;
    rig_plug (rig, 1, switches[__i__][turn % 2]);
    run_unjudged (rig, 2000 * MS);
    rig_pull_exact (rig, 1);
    fail_unless_equals_int (rig->n_caps, 1 + turn);
  }
  assert_messages (rig, WARNING, "", 0);
}
GST_END_TEST;

GST_START_TEST (test_total_by_hand_wins)
{
  g_autoptr (Rig) rig = rig_play (NULL, "h-total=804", VGA_812 ",pattern=desktop");

  fail_unless (rig_pull (rig, 1)->error > 50);
  run_unjudged (rig, 1200 * MS);
  assert_number (rig, "h-total", 804);

  rig_set (rig, "h-total=812");
  rig_pull_exact (rig, 1);
  rig_set (rig, "h-total=0");
  rig_pull_exact (rig, 1);
  assert_evidence (rig, "clock");
}
GST_END_TEST;

GST_START_TEST (test_phase_by_hand_wins)
{
  g_autoptr (Rig) rig = rig_play (NULL, "phase=180 auto-adjust=clock+phase+position+track",
                                  VGA_812 ",pattern=desktop,delay=0.35");

  fail_unless (rig_pull (rig, 1)->error > 50);
  run_unjudged (rig, 1200 * MS);
  assert_number (rig, "phase", 180);
  assert_number (rig, "h-total", 812);

  rig_set (rig, "phase=-1");
  run_unjudged (rig, 300 * MS);
  fail_unless (phase_error (rig) <= 2);
}
GST_END_TEST;

GST_START_TEST (test_position_by_hand_is_added)
{
  g_autoptr (Rig) rig = rig_play (NULL, NULL, VGA_SHIFTED ",pattern=desktop");
  g_autoptr (GstBuffer) exact = NULL;

  rig_pull_exact (rig, 0);
  exact = gst_buffer_copy_deep (rig->last);
  rig_set (rig, "h-position=5 v-position=-2");
  run_unjudged (rig, 1200 * MS);
  g_signal_emit_by_name (rig->src, "adjust");
  rig_pull (rig, 2);
  assert_messages (rig, ELEMENT, "adjusting", 2);
  for (guint i = 0; i < 470; i += 7)
    fail_unless_equals_int (judge_sample (rig->last, &rig->info, 1, i, i + 2),
                            judge_sample (exact, &rig->info, 1, i + 5, i));
  fail_unless_equals_int (judge_sample (rig->last, &rig->info, 1, 635, 100), 0);
  fail_unless_equals_int (judge_sample (rig->last, &rig->info, 1, 100, 1), 0);
}
GST_END_TEST;

/* Each flag that is left out keeps its nominal value. */
GST_START_TEST (test_flags)
{
  g_autoptr (Rig) rig = rig_play (NULL, "auto-adjust=phase+position", VGA_812 ",pattern=desktop");

  rig_pull (rig, 1);
  assert_number (rig, "h-total", 800);
  rig_set (rig, "auto-adjust=clock+phase");
  replug (rig, VGA_SHIFTED ",pattern=desktop");
  fail_unless (rig_pull (rig, 1)->error > 50);
  fail_unless (phase_error (rig) <= 2);
  rig_set (rig, "auto-adjust=clock+position");
  rig_pull_exact (rig, 0);
  assert_number (rig, "phase", 180);
}
GST_END_TEST;

GST_START_TEST (test_television_keeps_its_clock)
{
  g_autoptr (Rig) rig = rig_play (
      NULL, NULL, "mode=27.377622 720 742 805 870 480 489 495 525 -hsync -vsync,pattern=desktop");

  rig_pull (rig, 1);
  run_unjudged (rig, 1200 * MS);
  assert_status (rig, "mode", "720x480p60");
  assert_number (rig, "h-total", 858);
  assert_messages (rig, ELEMENT, "adjusting", 1);

  replug (rig, "mode=27 720 741 803 858 480 487 493 525 -hsync -vsync,pattern=desktop,delay=0.5");
  rig_pull_exact (rig, 0);
  replug (rig, "mode=720x576i50,sync=green,pattern=desktop,delay=0.3");
  rig_pull_exact (rig, 2);
}
GST_END_TEST;

GST_START_TEST (test_adjust_signal)
{
  g_autoptr (Rig) rig = rig_play (NULL, __i__ ? "auto-adjust=none" : NULL, VGA ",pattern=desktop");

  rig_pull_exact (rig, 0);
  rig_plug (rig, 1, VGA_SHIFTED ",pattern=desktop,delay=0.5");
  fail_unless (rig_pull (rig, 3)->error > 50);
  g_signal_emit_by_name (rig->src, "adjust");
  fail_unless (rig_pull_exact (rig, 0)->flags & GST_BUFFER_FLAG_DISCONT);
  fail_unless (phase_error (rig) <= 2);
  fail_unless_equals_int (rig->n_caps, 1);
}
GST_END_TEST;

static const char *const stamps[] = { "timestamps=end", "timestamps=start", "timestamps=zero",
                                      "timestamps=start,sequence=delivered" };

/* Frames are lost, and the processor is held up, at another point of the adjustment each time. */
GST_START_TEST (test_lost_frames_make_it_later_but_as_exact)
{
  g_autoptr (Rig) rig = rig_play (stamps[__i__], NULL, "none");

  for (guint frame = 3; frame <= 10; frame++) {
    g_autofree char *source =
        g_strdup_printf ("mode=25.175 640 656 752 800 120 130 132 %u,pattern=desktop,delay=0.%u",
                         150 + 2 * frame, frame * 7);
    const gint64 period_ns = (150 + 2 * frame) * 31778L;

    replug (rig, source);
    rig_run (rig, frame * period_ns - period_ns / 3);
    rig_configure (rig, frame % 2 ? "drop-frames=3" : "error-frames=3");
    rig_run (rig, 4 * period_ns);
    afe_sim_advance (rig->sim, 5 * period_ns + period_ns / 2);
    rig_pull_exact (rig, 0);
    fail_unless (phase_error (rig) <= 2);
    fail_unless (frames_since_plug (rig) > 12);
  }
  rig_assert_exact_since (rig, 0, 0);
}
GST_END_TEST;

static Suite *
geometry_suite (void)
{
  TCase *tcase;
  Suite *suite = rig_suite_new ("geometry", &tcase);

  tcase_add_loop_test (tcase, test_first_buffer_is_exact, 0, 2 * G_N_ELEMENTS (firsts));
  tcase_add_loop_test (tcase, test_noisy_photograph, 0, 2);
  tcase_add_test (tcase, test_probe_stays_within_the_chip);
  tcase_add_test (tcase, test_status_while_adjusting);
  tcase_add_loop_test (tcase, test_switch_that_sync_does_not_announce, 0, G_N_ELEMENTS (switches));
  tcase_add_test (tcase, test_total_by_hand_wins);
  tcase_add_test (tcase, test_phase_by_hand_wins);
  tcase_add_test (tcase, test_position_by_hand_is_added);
  tcase_add_test (tcase, test_flags);
  tcase_add_test (tcase, test_television_keeps_its_clock);
  tcase_add_loop_test (tcase, test_adjust_signal, 0, 2);
  tcase_add_loop_test (tcase, test_lost_frames_make_it_later_but_as_exact, 0,
                       G_N_ELEMENTS (stamps));
  return suite;
}

GST_CHECK_MAIN (geometry);
