/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Black, levels, and following a drifting phase. */

#include "common.h"

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define SANITIZED TRUE
#else
#define SANITIZED FALSE
#endif

#define WITH_LEVELS " auto-adjust=clock+phase+position+levels"
#define WITH_TRACK " auto-adjust=clock+phase+position+track"

/* The data sheet's extremes, and one part in between. */
static const char *const parts[] = { "28/-27/0", "-27/-27/-27", "28/28/28", "5/-3/11" };

GST_START_TEST (test_fms9874a_black_is_trimmed)
{
  g_autofree char *options = g_strconcat (FMS_OPTIONS ",offset-error=", parts[__i__], NULL);
  g_autoptr (Rig) rig = rig_play (options, FMS_PROPERTIES " auto-adjust=none", VGA_STILL);

  fail_unless (rig_pull (rig, 1)->error >= 10);
  rig_set (rig, "auto-adjust=clock+phase+position");
  rig_pull_exact (rig, 1);
  assert_evidence (rig, "black");

  /* The blanking is enough. */
  replug (rig, "mode=800x600p60,pattern=black");
  rig_pull_exact (rig, 0);
  rig_set (rig, "offset=3");
  rig_pull (rig, 3);
  for (guint c = 0; c < 3; c++)
    fail_unless_equals_int (judge_sample (rig->last, &rig->info, c, 9, 9), 3);
}
GST_END_TEST;

static const char *const swings[] = {
  "level=550,pattern=desktop",
  "level=900,pattern=desktop",
  "level=640/720/780,pattern=card-still",
  "level=550/900/700,pattern=card-still",
  "level=714,black=54,pattern=card-still",
  "level=700,black=20/45/0,pattern=card-still",
  "level=800,pattern=bios",
  "level=600,rise=0.8,delay=0.4,pattern=bios",
};

GST_START_TEST (test_levels)
{
  g_autofree char *source = g_strconcat (VGA ",", swings[__i__ / 2], NULL);
  g_autoptr (Rig) rig =
      rig_play (__i__ % 2 ? FMS_OPTIONS ",offset-error=9/-12/4" : NULL,
                __i__ % 2 ? FMS_PROPERTIES WITH_LEVELS : "chip=x98021" WITH_LEVELS, source);

  rig_pull_exact (rig, 2);
  assert_evidence (rig, "levels");
  fail_unless (frames_since_plug (rig) <= 20);

  rig_set (rig, "auto-adjust=clock+phase+position");
  fail_unless (rig_pull (rig, 3)->error > 10);
}
GST_END_TEST;

GST_START_TEST (test_levels_under_noise)
{
  g_autoptr (Rig) rig =
      rig_play (NULL, "chip=x98021" WITH_LEVELS, VGA ",level=600,noise=1.5,pattern=desktop");

  rig_pull_exact (rig, 10);
  fail_unless (fabs (rig_status_number (rig, "gain-green") * 600 / 700 - 1) < 0.01);
}
GST_END_TEST;

GST_START_TEST (test_levels_need_white)
{
  g_autoptr (Rig) rig = rig_play (NULL, "chip=x98021" WITH_LEVELS, VGA ",level=600,pattern=black");

  rig_pull (rig, 1);
  assert_number (rig, "gain-green", 1);
  rig_plug (rig, 1, VGA ",level=600,pattern=desktop");
  run_unjudged (rig, 1500 * MS);
  rig_pull_exact (rig, 2);
}
GST_END_TEST;

GST_START_TEST (test_gain_by_hand_wins)
{
  g_autoptr (Rig) rig =
      rig_play (NULL, "gain-red=0.8" WITH_LEVELS, VGA ",level=600,pattern=desktop");

  rig_pull (rig, 1);
  fail_unless (fabs (rig_status_number (rig, "gain-red") - 0.8) < 0.01);
  fail_unless (fabs (rig_status_number (rig, "gain-blue") - 700 / 600.0) < 0.01);
}
GST_END_TEST;

/* 640x480p60's line, and a sixth of its picture. */
#define DRIFTING "25.175 640 656 752 800 80 490 492 525 -hsync -vsync"

static const char *const drifts[] = {
  "pattern=desktop,drift=0.1",
  "pattern=desktop,drift=-0.1,delay=0.5",
  "pattern=bios,drift=0.05,rise=0.6,delay=0.1",
  "pattern=photo,drift=-0.05",
  "pattern=scroll,drift=0.05,delay=0.6",
  "pattern=desktop,drift=0,delay=0.35",
  "pattern=desktop,drift=0.02,noise=1.5,jitter=300,rise=0.8",
  "pattern=game,drift=0,delay=0.35",
};

/* Up to more than a pixel, so that the phase wraps and the window has to follow. The buffers that
 * feel for a transition may touch it. */
GST_START_TEST (test_track_follows_drift)
{
  const char *const modelines[] = { DRIFTING, NULL };
  g_autofree char *source = g_strconcat ("mode=" DRIFTING ",", drifts[__i__ / 2], NULL);
  g_autoptr (Rig) rig =
      rig_play (__i__ % 2 ? FMS_OPTIONS : NULL,
                __i__ % 2 ? FMS_PROPERTIES WITH_TRACK : "chip=x98021" WITH_TRACK, "none");
  guint n_touched = 0;

  rig_teach (rig, modelines);
  rig_plug (rig, 1, source);
  rig_pull (rig, 801);
  for (guint i = 0; i < rig->shots->len; i++)
    n_touched += rig_shot (rig, i)->error > (strstr (source, "noise") ? 12 : 2);
  fail_unless (n_touched < rig->shots->len / 20, "%u buffers were off", n_touched);
  rig_assert_exact_since (rig, 0, 12);
  fail_unless (phase_error (rig) <= (strstr (source, "drift=0,") ? 2 : 16), "%.1f steps",
               phase_error (rig));
  fail_unless_equals_int (rig->n_caps, 1);
  assert_number (rig, "dropped", 0);
  for (guint i = 1; i < rig->shots->len; i++) {
    fail_if (rig_shot (rig, i)->flags & GST_BUFFER_FLAG_DISCONT);
    fail_unless (rig_shot (rig, i)->pts - rig_shot (rig, i - 1)->pts < VGA_PERIOD_NS * 3 / 2);
  }
}
GST_END_TEST;

GST_START_TEST (test_drift_is_not_followed_by_default)
{
  g_autoptr (Rig) rig = rig_play (NULL, NULL, VGA ",pattern=desktop,drift=0.4");

  rig_pull (rig, 1);
  run_unjudged (rig, 1100 * MS);
  fail_unless (phase_error (rig) > 20);
}
GST_END_TEST;

static Suite *
levels_suite (void)
{
  TCase *tcase;
  Suite *suite = rig_suite_new ("levels", &tcase);

  tcase_add_loop_test (tcase, test_fms9874a_black_is_trimmed, 0, G_N_ELEMENTS (parts));
  tcase_add_loop_test (tcase, test_levels, 0, 2 * G_N_ELEMENTS (swings));
  tcase_add_test (tcase, test_levels_under_noise);
  tcase_add_test (tcase, test_levels_need_white);
  tcase_add_test (tcase, test_gain_by_hand_wins);
  tcase_add_loop_test (tcase, test_track_follows_drift, 0,
                       SANITIZED ? 2 : 2 * G_N_ELEMENTS (drifts));
  tcase_add_test (tcase, test_drift_is_not_followed_by_default);
  return suite;
}

GST_CHECK_MAIN (levels);
