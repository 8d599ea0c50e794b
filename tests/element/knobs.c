/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Properties that act on the running picture. */

#include <math.h>

#include "rig.h"

#define FMS "chip=fms9874a-140"
#define RAMP "mode=640x480p60,pattern=ramp"
#define GRILLE "mode=640x480p60,pattern=grille,rise=0.5"

static Rig *
play_locked (const char *chip, const char *source)
{
  Rig *rig = rig_play (chip, chip, source);

  rig_pull_exact (rig, 1);
  rig_take_writes (rig);
  return rig;
}

static int
middle_of (Rig *rig, guint component)
{
  return judge_sample (rig->last, &rig->info, component, 320, 0);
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
  g_autoptr (Rig) rig = play_locked (fms ? FMS : NULL, RAMP);
  int before = middle_of (rig, 1);

  rig_run (rig, MS * __i__);
  rig_set (rig, change->properties);
  fail_if (rig_pull (rig, 1)->flags & GST_BUFFER_FLAG_DISCONT);
  fail_if (rig_pull (rig, 1)->flags & GST_BUFFER_FLAG_DISCONT);
  for (guint c = 0; c < 3; c++)
    fail_unless (fabs (middle_of (rig, c) - before * change->gain[c] - change->offset[c]) <= 1.5,
                 "%s: %d became %d", change->properties, before, middle_of (rig, c));
  fail_unless_equals_string (rig_take_writes (rig),
                             fms ? change->fms9874a_writes : change->x980xx_writes);
  fail_unless (fabs (rig_status_number (rig, "gain-blue") - change->gain[2]) < 0.005);
  fail_unless_equals_float (rig_status_number (rig, "offset-red"), change->offset[0]);
}
GST_END_TEST;

GST_START_TEST (test_phase_acts_within_two_frames)
{
  g_autoptr (Rig) rig = play_locked (__i__ ? FMS : NULL, GRILLE);

  rig_set (rig, "phase=90");
  fail_unless (rig_pull (rig, 2)->error > 100);
  fail_unless_equals_string (rig_take_writes (rig), __i__ ? "0b" : "10");
  fail_unless_equals_int (afe_sim_peek (rig->sim, 0, __i__ ? 0x0b : 0x10), __i__ ? 8 << 3 : 16);
  fail_unless_equals_float (rig_status_number (rig, "phase"), 90);
  rig_set (rig, "phase=-1");
  fail_unless (rig_pull (rig, 2)->error <= 1);
  fail_unless_equals_int (rig->n_caps, 1);
}
GST_END_TEST;

GST_START_TEST (test_excess_is_clamped_with_one_warning)
{
  g_autoptr (Rig) rig = play_locked (__i__ ? FMS : NULL, RAMP);

  rig_set (rig, "gain=3");
  rig_pull (rig, 2);
  rig_set (rig, "gain=4");
  rig_pull (rig, 2);
  assert_messages (rig, WARNING, "gain is beyond", 1);
  fail_unless_equals_float (rig_status_number (rig, "gain-red"), __i__ ? 1.4 : 2);
  rig_set (rig, "gain=1 offset=-200");
  rig_pull (rig, 40);
  assert_messages (rig, WARNING, "offset is beyond", 1);
  assert_messages (rig, WARNING, "", 2);
}
GST_END_TEST;

GST_START_TEST (test_position_moves_the_window)
{
  g_autoptr (Rig) rig = play_locked (NULL, "mode=640x480p60,pattern=photo");
  g_autofree guint8 *picture = afe_sim_get_picture (rig->sim, 1, rig_now (rig));

  rig_set (rig, "h-position=5 v-position=-3");
  rig_pull (rig, 2);
  for (gsize x = 0; x < 600; x++)
    fail_unless_equals_int (judge_sample (rig->last, &rig->info, 0, x, 303),
                            picture[3 * (300 * (gsize) 640 + x + 5)]);
  fail_unless_equals_int (rig->n_caps, 1);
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
  g_autoptr (Rig) rig = play_locked (signal_settings[__i__].chip, RAMP);

  rig_set (rig, signal_settings[__i__].property);
  fail_if (rig_pull (rig, 1)->flags & GST_BUFFER_FLAG_DISCONT);
  fail_unless_equals_int (afe_sim_peek (rig->sim, 0, signal_settings[__i__].reg),
                          signal_settings[__i__].value);
}
GST_END_TEST;

GST_START_TEST (test_steady_state_is_quiet_on_the_bus)
{
  const char *chip = __i__ ? FMS : NULL;
  g_autoptr (Rig) rig = play_locked (chip, VGA_STILL);
  guint64 reads = afe_sim_get_counters (rig->sim).smbus_reads;

  rig->judges = FALSE;
  rig_run (rig, 5 * AFE_SECOND);
  fail_unless (afe_sim_get_counters (rig->sim).smbus_reads - reads <= 50);
  fail_unless_equals_string (rig_take_writes (rig), "");
  /* A transfer takes bus time, which would show between a frame's end and its arrival. */
  for (guint i = 2; i < rig->shots->len; i++)
    fail_unless (rig_shot (rig, i)->arrived_ns - rig->base_ns - rig_shot (rig, i)->pts < 2 * MS);
}
GST_END_TEST;

static Suite *
knobs_suite (void)
{
  TCase *tcase;
  Suite *suite = rig_suite_new ("knobs", &tcase);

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
