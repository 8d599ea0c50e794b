/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A board file that tells the truth about the wiring gives the picture, and one that is silent does
 * not. */

#include <glib/gstdio.h>
#include <unistd.h>

#include "fixture.h"

#define X98021 "chip=x98021\n"
#define FMS "chip=fms9874a-140\n"
#define ON_FMS "chip=fms9874a-140,"
#define WIRING "[wiring]\n"
#define GPIO(group, line) "[" group "]\ndevice=/dev/gpiochip0\nline=" #line "\n"

/* @text goes on from the group [board]. */
static Fixture *
new_board (const char *options, const char *text, const char *properties, const char *source)
{
  g_autofree char *file = g_strconcat ("[board]\nversion=1\ndevice=sim\n", text, NULL);
  g_autofree char *path = NULL;
  Fixture *fixture = fixture_new (options, properties);

  close (g_file_open_tmp ("XXXXXX.board", &path, NULL));
  fail_unless (g_file_set_contents (path, file, -1, NULL));
  g_object_set (fixture->src, "board", path, NULL);
  fixture_plug (fixture, 1, source);
  fixture->failed = !fixture_try_play (fixture);
  g_unlink (path);
  return fixture;
}

static const struct {
  const char *options, *chip, *keys, *source;
} wirings[] = {
  { "bus-width=48", X98021, WIRING "bus-width=48" },
  { "bus-width=48,interleave", X98021, WIRING "bus-width=48\nbus-interleave=true" },
  { "bus-width=48,bus-swap", X98021, WIRING "bus-width=48\nbus-swap=true" },
  { "clock-edge=falling", X98021, WIRING "data-on-rising-edge=true" },
  { "hsout=active-low", X98021, WIRING "hsout-active-low=true\nhsout-width=40" },
  { "vsout=active-low", X98021, WIRING "vsout-active-low=true" },
  { "coupling=dc", X98021, WIRING "dc-coupled=true" },
  { "h-delay=7,v-delay=-2", X98021, "h-delay=7\nv-delay=-2" },
  { "h-delay=-3,v-delay=1", X98021, "h-delay=-3\nv-delay=1", "mode=720x576i50,sync=green" },
  { "held=reset", X98021, GPIO ("reset", 0) },
  { "clkinv=clock", X98021, WIRING "external-clock=true",
    "mode=25.175 640 651 747 795 480 490 492 525 -hsync -vsync" },
  { "clkinv=coast", X98021, WIRING "external-coast=active-high",
    "mode=720x576i50,sync=green,macrovision=pal" },
  { ON_FMS "coupling=dc", FMS, WIRING "dc-coupled=true" },
  { ON_FMS "coast-pin=active-low", FMS, WIRING "external-coast=active-low" },
  { ON_FMS "stripper,coast-pin=active-high", FMS, WIRING "sync-stripper=true",
    "mode=1280x720p60,sync=trilevel,color-space=rgb" },
  { ON_FMS "held=power-down", FMS, GPIO ("power-down", 1) },
  { ON_FMS "h-delay=5", FMS, "h-delay=5" },
};

GST_START_TEST (test_wiring_must_be_told)
{
  const char *source = wirings[__i__].source ? wirings[__i__].source : VGA_STILL;
  g_autofree char *options = g_strconcat (wirings[__i__].options, ",offset-error=0", NULL);
  g_autofree char *text = g_strconcat (wirings[__i__].chip, wirings[__i__].keys, NULL);
  g_autoptr (Fixture) told = new_board (options, text, NOMINAL, source);
  g_autoptr (Fixture) untold = new_board (options, wirings[__i__].chip, NOMINAL, source);
  const Shot *shot = untold->failed ? NULL : fixture_try_pull (untold, 1, AFE_SECOND);

  fixture_pull_exact (told, 1);
  fail_unless (!shot || shot->error > 1, "%s makes no difference", options);
}
GST_END_TEST;

/* These leave the picture as it is. The codes are the data sheets'. */
static const struct {
  const char *options, *text;
  guint8 reg, mask, value;
} functions[] = {
  { NULL, X98021 WIRING "three-state=red-secondary;clock-inverted", 0x1a, 0xff, 0x42 },
  { NULL, X98021 WIRING "crystal-output=half", 0x13, 0xc0, 0x40 },
  { NULL, X98021 WIRING "clamp-impedance=400", 0x23, 0xff, 0x48 },
  { NULL, X98021 WIRING "clamp-in-coast=true", 0x05, 0x20, 0x20 },
  { NULL, X98021 WIRING "ablc=false", 0x17, 0x01, 0x01 },
  { NULL, X98021 WIRING "ablc=false\noffset-half-range=true", 0x0c, 0x01, 0x01 },
  { NULL, X98021 WIRING "ablc-width=32\nablc-lines=32", 0x17, 0x7d, 0x04 },
  { NULL, X98021 WIRING "hsync-threshold=1200\nglitch-filter=false", 0x03, 0xff, 0xa2 },
  { NULL, X98021 WIRING "sog-filter=false", 0x04, 0x10, 0x00 },
  { NULL, X98021 WIRING "oversample=2", 0x0e, 0x3f, 1600 >> 8 },
  { "clkinv=clamp", X98021 WIRING "external-clamp=active-high", 0x13, 0x38, 0x10 },
  { ON_FMS "clamp-pin=active-low", FMS WIRING "external-clamp=active-low", 0x0a, 0x0c, 0x08 },
  { ON_FMS "xck", FMS WIRING "external-clock=true", 0x0a, 0x02, 0x02 },
  { "chip=fms9874a-140", FMS WIRING "oversample=2", 0x00, 0xff, 1599 >> 4 },
  { "chip=fms9874a-140", FMS WIRING "odd-samples=true", 0x0d, 0x10, 0x10 },
  { "chip=fms9874a-140", FMS WIRING "subdivider-phase=true", 0x01, 0x04, 0x04 },
};

GST_START_TEST (test_function_reaches_its_register)
{
  g_autofree char *options = g_strjoin (",", "offset-error=0", functions[__i__].options, NULL);
  g_autoptr (Fixture) fixture = new_board (options, functions[__i__].text, NULL, VGA_STILL);

  fixture_pull_exact (fixture, 1);
  fail_unless_equals_int_hex (afe_sim_peek (fixture->sim, 0, functions[__i__].reg) &
                                  functions[__i__].mask,
                              functions[__i__].value);
}
GST_END_TEST;

GST_START_TEST (test_crystal_output_never_glitches)
{
  g_autoptr (Fixture) fixture =
      new_board (NULL, X98021 WIRING "standby=true\n" GPIO ("reset", 0), NULL, VGA_STILL);

  fixture_pull (fixture, 1);
  fixture_plug (fixture, 1, "none");
  fixture_run (fixture, AFE_SECOND);
  fixture_plug (fixture, 2, "mode=720x480p60,sync=green");
  fixture_pull_exact (fixture, 1);
  fixture_stop (fixture);
  fail_unless_equals_int (afe_sim_get_counters (fixture->sim).crystal_glitches, 0);
}
GST_END_TEST;

static gboolean
is_asleep (Fixture *fixture, gboolean fms)
{
  return fms ? !afe_sim_get_gpio (fixture->sim, AFE_SIM_GPIO_POWER_DOWN)
             : afe_sim_peek (fixture->sim, 0, 0x1b) == 0x0f;
}

GST_START_TEST (test_standby_without_signal)
{
  g_autoptr (Fixture) fixture = new_board (
      __i__ ? "chip=fms9874a-140" : NULL,
      __i__ ? FMS WIRING "standby=true\n" GPIO ("power-down", 1) : X98021 WIRING "standby=true",
      NULL, "none");

  for (guint i = 0; i < 2; i++) {
    fixture_run (fixture, AFE_SECOND);
    fail_unless (is_asleep (fixture, __i__));
    fixture_plug (fixture, 1, VGA_STILL);
    fixture_pull_exact (fixture, 1);
    fail_if (is_asleep (fixture, __i__));
    fixture_plug (fixture, 1, "none");
  }
  assert_messages (fixture, WARNING, "", 1);
}
GST_END_TEST;

GST_START_TEST (test_xor_gate_cures_the_composite_sync_anomaly)
{
  g_autoptr (Fixture) fixture = new_board (NULL, __i__ ? X98021 GPIO ("csync-invert", 2) : X98021,
                                           NOMINAL, VGA_STILL ",sync=composite,serrations=false");
  guint wrong = 0;

  fixture_run (fixture, 5 * AFE_SECOND);
  for (guint i = 0; i < fixture->shots->len; i++)
    wrong += fixture_shot (fixture, i)->error > 1;
  fail_unless (fixture->shots->len > 250);
  fail_unless_equals_int (wrong == 0, __i__);
}
GST_END_TEST;

#define PAIR "chip=x98017\n[second-chip]\ni2c-address=0x4d\n"
#define ALTERNATE "alternate-sampling=true"

static const struct {
  const char *options, *text, *properties, *mode;
  double chip_hz, frames_per_s;
} doublings[] = {
  { "chip=x98014", "chip=x98014", ALTERNATE, "1600x1200p60", 140e6, 15 },
  { "chip=x98014,clkinv=toggle", "chip=x98014\n" WIRING "invert-toggled=true", ALTERNATE,
    "1600x1200p60", 140e6, 30 },
  { "chip=fms9874a-140", FMS, ALTERNATE, "1600x1200p85", 140e6, 21.25 },
  { ON_FMS "clkinv=toggle", FMS WIRING "invert-toggled=true", ALTERNATE, "1600x1200p85", 140e6,
    42.5 },
  { "chip=x98017,second-chip=plain", PAIR, NULL, "1920x1440p60", 170e6, 60 },
  { "chip=x98017,second-chip=inverted", PAIR "inverted=true", NULL, "1920x1440p60", 170e6, 60 },
  { "chip=x98017,second-chip=plain,second-skew=1500,second-gain=0.85/1/1",
    PAIR "phase-trim=-63\ngain-red=1.176", NULL, "1920x1440p60", 170e6, 60 },
  { "chip=x98017,second-chip=plain", PAIR, NULL, "1024x768p60", 170e6, 60 },
};

GST_START_TEST (test_twice_the_rate_of_the_chip)
{
  const __typeof__ (*doublings) *doubling = &doublings[__i__];
  g_autofree char *source =
      g_strconcat ("pattern=card-still,delay=0.3,mode=", doubling->mode, NULL);
  g_autoptr (Fixture) fixture =
      new_board (doubling->options, doubling->text, doubling->properties, source);
  const Shot *last = fixture_pull (fixture, 3);

  fixture_assert_exact_since (fixture, 0, 1);
  assert_status (fixture, "mode", doubling->mode);
  fail_unless (ABS ((double) fixture->info.fps_n / fixture->info.fps_d - doubling->frames_per_s) <
               0.01);
  fail_unless (ABS ((double) (last->pts - last[-1].pts) * doubling->frames_per_s / GST_SECOND - 1) <
               0.01);
  fail_unless (afe_sim_get_counters (fixture->sim).max_sample_rate_hz <= 1.01 * doubling->chip_hz);
  assert_messages (fixture, QOS, "", 0);
}
GST_END_TEST;

GST_START_TEST (test_second_chip_has_its_own_offset)
{
  g_autoptr (Fixture) fixture = new_board ("chip=x98017,second-chip=plain", PAIR "offset-green=-6",
                                           "offset=2", "mode=1024x768p60");

  fixture_pull (fixture, 1);
  fail_unless_equals_int (afe_sim_peek (fixture->sim, 0, 0x0a), 0x80 + 2);
  fail_unless_equals_int (afe_sim_peek (fixture->sim, 1, 0x0a), 0x80 + 2 - 6);
}
GST_END_TEST;

static Suite *
boards_suite (void)
{
  TCase *tcase;
  Suite *suite = fixture_suite_new ("boards", &tcase);

  tcase_add_loop_test (tcase, test_wiring_must_be_told, 0, G_N_ELEMENTS (wirings));
  tcase_add_loop_test (tcase, test_function_reaches_its_register, 0, G_N_ELEMENTS (functions));
  tcase_add_test (tcase, test_crystal_output_never_glitches);
  tcase_add_loop_test (tcase, test_standby_without_signal, 0, 2);
  tcase_add_loop_test (tcase, test_xor_gate_cures_the_composite_sync_anomaly, 0, 2);
  tcase_add_loop_test (tcase, test_twice_the_rate_of_the_chip, 0, G_N_ELEMENTS (doublings));
  tcase_add_test (tcase, test_second_chip_has_its_own_offset);
  return suite;
}

GST_CHECK_MAIN (boards);
