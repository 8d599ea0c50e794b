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
  g_autoptr (Fixture) fixture =
      fixture_play (options, FMS_PROPERTIES " auto-adjust=none", VGA_STILL);

  fail_unless (fixture_pull (fixture, 1)->error >= 10);
  fixture_set (fixture, "auto-adjust=clock+phase+position");
  fixture_pull_exact (fixture, 1);
  assert_evidence (fixture, "black");

  /* The blanking is enough. */
  replug (fixture, "mode=800x600p60,pattern=black");
  fixture_pull_exact (fixture, 0);
  fixture_set (fixture, "offset=3");
  fixture_pull (fixture, 3);
  for (guint c = 0; c < 3; c++)
    fail_unless_equals_int (judge_sample (fixture->last, &fixture->info, c, 9, 9), 3);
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
  g_autoptr (Fixture) fixture =
      fixture_play (__i__ % 2 ? FMS_OPTIONS ",offset-error=9/-12/4" : NULL,
                    __i__ % 2 ? FMS_PROPERTIES WITH_LEVELS : "chip=x98021" WITH_LEVELS, source);

  fixture_pull_exact (fixture, 2);
  assert_evidence (fixture, "levels");
  fail_unless (frames_since_plug (fixture) <= 20);

  fixture_set (fixture, "auto-adjust=clock+phase+position");
  fail_unless (fixture_pull (fixture, 3)->error > 10);
}
GST_END_TEST;

GST_START_TEST (test_levels_under_noise)
{
  g_autoptr (Fixture) fixture =
      fixture_play (NULL, "chip=x98021" WITH_LEVELS, VGA ",level=600,noise=1.5,pattern=desktop");

  fixture_pull_exact (fixture, 10);
  fail_unless (fabs (fixture_status_number (fixture, "gain-green") * 600 / 700 - 1) < 0.01);
}
GST_END_TEST;

GST_START_TEST (test_levels_need_white)
{
  g_autoptr (Fixture) fixture =
      fixture_play (NULL, "chip=x98021" WITH_LEVELS, VGA ",level=600,pattern=black");

  fixture_pull (fixture, 1);
  assert_number (fixture, "gain-green", 1);
  fixture_plug (fixture, 1, VGA ",level=600,pattern=desktop");
  run_unjudged (fixture, 1500 * MS);
  fixture_pull_exact (fixture, 2);
}
GST_END_TEST;

GST_START_TEST (test_gain_by_hand_wins)
{
  g_autoptr (Fixture) fixture =
      fixture_play (NULL, "gain-red=0.8" WITH_LEVELS, VGA ",level=600,pattern=desktop");

  fixture_pull (fixture, 1);
  fail_unless (fabs (fixture_status_number (fixture, "gain-red") - 0.8) < 0.01);
  fail_unless (fabs (fixture_status_number (fixture, "gain-blue") - 700 / 600.0) < 0.01);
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
  g_autoptr (Fixture) fixture =
      fixture_play (__i__ % 2 ? FMS_OPTIONS : NULL,
                    __i__ % 2 ? FMS_PROPERTIES WITH_TRACK : "chip=x98021" WITH_TRACK, "none");
  guint n_touched = 0;

  fixture_teach (fixture, modelines);
  fixture_plug (fixture, 1, source);
  fixture_pull (fixture, 801);
  for (guint i = 0; i < fixture->shots->len; i++)
    n_touched += fixture_shot (fixture, i)->error > (strstr (source, "noise") ? 12 : 2);
  fail_unless (n_touched < fixture->shots->len / 20, "%u buffers were off", n_touched);
  fixture_assert_exact_since (fixture, 0, 12);
  fail_unless (phase_error (fixture) <= (strstr (source, "drift=0,") ? 2 : 16), "%.1f steps",
               phase_error (fixture));
  fail_unless_equals_int (fixture->n_caps, 1);
  assert_number (fixture, "dropped", 0);
  for (guint i = 1; i < fixture->shots->len; i++) {
    fail_if (fixture_shot (fixture, i)->flags & GST_BUFFER_FLAG_DISCONT);
    fail_unless (fixture_shot (fixture, i)->pts - fixture_shot (fixture, i - 1)->pts <
                 VGA_PERIOD_NS * 3 / 2);
  }
}
GST_END_TEST;

GST_START_TEST (test_drift_is_not_followed_by_default)
{
  g_autoptr (Fixture) fixture = fixture_play (NULL, NULL, VGA ",pattern=desktop,drift=0.4");

  fixture_pull (fixture, 1);
  run_unjudged (fixture, 1100 * MS);
  fail_unless (phase_error (fixture) > 20);
}
GST_END_TEST;

static Suite *
levels_suite (void)
{
  TCase *tcase;
  Suite *suite = fixture_suite_new ("levels", &tcase);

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
