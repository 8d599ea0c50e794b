/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Properties that act on the running picture. */

#include <math.h>

#include "fixture.h"

#define FMS "chip=fms9874a-140"
#define RAMP "mode=640x480p60,pattern=ramp"
#define GRILLE "mode=640x480p60,pattern=grille,rise=0.5"

static Fixture *
play_locked (const char *chip, const char *source)
{
  Fixture *fixture = fixture_play (chip, chip, source);

  fixture_pull_exact (fixture, 1);
  fixture_take_writes (fixture);
  return fixture;
}

static int
middle_of (Fixture *fixture, guint component)
{
  return judge_sample (fixture->last, &fixture->info, component, 320, 0);
}

static const struct {
  const char *properties, *x980xx_writes, *fms9874a_writes;
  double gain[3], offset[3];
} levels[] = {
  { "gain=1.2", "06 07 08", "02 03 04", { 1.2, 1.2, 1.2 } },
  { "gain-green=0.8", "07", "03", { 1, 0.8, 1 } },
  { "gain=0.9 gain-blue=1.4", "06 07 08", "02 03 04", { 0.9, 0.9, 1.26 } },
  { "offset=3", "09 0a 0b", "05 06 07", { 1, 1, 1 }, { 3, 3, 3 } },
  { "offset=2 offset-red=-5", "09 0a 0b", "05 06 07", { 1, 1, 1 }, { -3, 2, 2 } },
  { "offset-blue=-3", "0b", "07", { 1, 1, 1 }, { 0, 0, -3 } },
};

/* The change comes at any moment of a frame; the second buffer after it shows it from the top. */
GST_START_TEST (test_levels_act_within_two_frames)
{
  gboolean fms = __i__ % 2;
  const __typeof__ (*levels) *change = &levels[__i__ / 2];
  g_autoptr (Fixture) fixture = play_locked (fms ? FMS : NULL, RAMP);
  int before = middle_of (fixture, 1);

  fixture_run (fixture, MS * __i__);
  fixture_set (fixture, change->properties);
  fail_if (fixture_pull (fixture, 1)->flags & GST_BUFFER_FLAG_DISCONT);
  fail_if (fixture_pull (fixture, 1)->flags & GST_BUFFER_FLAG_DISCONT);
  for (guint c = 0; c < 3; c++)
    fail_unless (fabs (middle_of (fixture, c) - before * change->gain[c] - change->offset[c]) <=
                     1.5,
                 "%s: %d became %d", change->properties, before, middle_of (fixture, c));
  fail_unless_equals_string (fixture_take_writes (fixture),
                             fms ? change->fms9874a_writes : change->x980xx_writes);
  fail_unless (fabs (fixture_status_number (fixture, "gain-blue") - change->gain[2]) < 0.005);
  fail_unless_equals_float (fixture_status_number (fixture, "offset-red"), change->offset[0]);
}
GST_END_TEST;

GST_START_TEST (test_phase_acts_within_two_frames)
{
  g_autoptr (Fixture) fixture = play_locked (__i__ ? FMS : NULL, GRILLE);

  fixture_set (fixture, "phase=90");
  fail_unless (fixture_pull (fixture, 2)->error > 100);
  fail_unless_equals_string (fixture_take_writes (fixture), __i__ ? "0b" : "10");
  fail_unless_equals_int (afe_sim_peek (fixture->sim, 0, __i__ ? 0x0b : 0x10), __i__ ? 8 << 3 : 16);
  fail_unless_equals_float (fixture_status_number (fixture, "phase"), 90);
  fixture_set (fixture, "phase=-1");
  fail_unless (fixture_pull (fixture, 2)->error <= 1);
  fail_unless_equals_int (fixture->n_caps, 1);
}
GST_END_TEST;

GST_START_TEST (test_excess_is_clamped_with_one_warning)
{
  g_autoptr (Fixture) fixture = play_locked (__i__ ? FMS : NULL, RAMP);

  fixture_set (fixture, "gain=3");
  fixture_pull (fixture, 2);
  fixture_set (fixture, "gain=4");
  fixture_pull (fixture, 2);
  assert_messages (fixture, WARNING, "gain is beyond", 1);
  fail_unless_equals_float (fixture_status_number (fixture, "gain-red"), __i__ ? 1.4 : 2);
  fixture_set (fixture, "gain=1 offset=-200");
  fixture_pull (fixture, 40);
  assert_messages (fixture, WARNING, "offset is beyond", 1);
  assert_messages (fixture, WARNING, "", 2);
}
GST_END_TEST;

GST_START_TEST (test_position_moves_the_window)
{
  g_autoptr (Fixture) fixture = play_locked (NULL, "mode=640x480p60,pattern=photo");
  g_autofree guint8 *picture = afe_sim_get_picture (fixture->sim, 1, fixture_now (fixture));

  fixture_set (fixture, "h-position=5 v-position=-3");
  fixture_pull (fixture, 2);
  for (gsize x = 0; x < 600; x++)
    fail_unless_equals_int (judge_sample (fixture->last, &fixture->info, 0, x, 303),
                            picture[3 * (300 * (gsize) 640 + x + 5)]);
  fail_unless_equals_int (fixture->n_caps, 1);
}
GST_END_TEST;

/* The codes are the data sheets'. */
static const struct {
  const char *chip, *property;
  guint8 reg, value;
} signal_settings[] = {
  { NULL, "bandwidth=780", 0x0d, 0x0e },     { NULL, "bandwidth=140 peaking=5", 0x0d, 0x54 },
  { NULL, "sog-threshold=200", 0x04, 0x1a }, { NULL, "pre-coast=7", 0x11, 7 },
  { NULL, "post-coast=19", 0x12, 19 },       { NULL, "clamp-start=11", 0x15, 11 },
  { NULL, "clamp-width=9", 0x16, 9 },        { FMS, "clamp-start=11", 0x08, 11 },
  { FMS, "clamp-width=9", 0x09, 9 },
};

GST_START_TEST (test_signal_settings_act_while_playing)
{
  g_autoptr (Fixture) fixture = play_locked (signal_settings[__i__].chip, RAMP);

  fixture_set (fixture, signal_settings[__i__].property);
  fail_if (fixture_pull (fixture, 1)->flags & GST_BUFFER_FLAG_DISCONT);
  fail_unless_equals_int (afe_sim_peek (fixture->sim, 0, signal_settings[__i__].reg),
                          signal_settings[__i__].value);
}
GST_END_TEST;

GST_START_TEST (test_steady_state_is_quiet_on_the_bus)
{
  const char *chip = __i__ ? FMS : NULL;
  g_autoptr (Fixture) fixture = play_locked (chip, VGA_STILL);
  guint64 reads = afe_sim_get_counters (fixture->sim).smbus_reads;

  fixture->judges = FALSE;
  fixture_run (fixture, 5 * AFE_SECOND);
  fail_unless (afe_sim_get_counters (fixture->sim).smbus_reads - reads <= 50);
  fail_unless_equals_string (fixture_take_writes (fixture), "");
  /* A transfer takes bus time, which would show between a frame's end and its arrival. */
  for (guint i = 2; i < fixture->shots->len; i++)
    fail_unless (fixture_shot (fixture, i)->arrived_ns - fixture->base_ns -
                     fixture_shot (fixture, i)->pts <
                 2 * MS);
}
GST_END_TEST;

static Suite *
knobs_suite (void)
{
  TCase *tcase;
  Suite *suite = fixture_suite_new ("knobs", &tcase);

  tcase_add_loop_test (tcase, test_levels_act_within_two_frames, 0, 2 * G_N_ELEMENTS (levels));
  tcase_add_loop_test (tcase, test_phase_acts_within_two_frames, 0, 2);
  tcase_add_loop_test (tcase, test_excess_is_clamped_with_one_warning, 0, 2);
  tcase_add_test (tcase, test_position_moves_the_window);
  tcase_add_loop_test (tcase, test_signal_settings_act_while_playing, 0,
                       G_N_ELEMENTS (signal_settings));
  tcase_add_loop_test (tcase, test_steady_state_is_quiet_on_the_bus, 0, 2);
  return suite;
}

GST_CHECK_MAIN (knobs);
