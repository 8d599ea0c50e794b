/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Pictures that tell little or nothing. */

#include "common.h"

static const struct {
  const char *options, *source;
} silences[] = {
  { "", VGA_812 ",pattern=black,noise=1.5" },
  { "", VGA_812 ",pattern=soft,noise=1" },
  { "responsive=false,", VGA ",pattern=desktop,delay=0.4" },
  { "responsive=false,", VGA ",pattern=bars" },
  { "responsive=false,timings=standard,", VGA ",pattern=card" },
};

GST_START_TEST (test_no_evidence_gives_nominal)
{
  g_autofree char *options =
      g_strconcat (silences[__i__ / 2].options, __i__ % 2 ? FMS_OPTIONS : "chip=x98021", NULL);
  g_autoptr (Fixture) fixture =
      fixture_play (options, __i__ % 2 ? FMS_PROPERTIES : NULL, silences[__i__ / 2].source);

  fixture_pull (fixture, 1);
  fail_unless (frames_since_plug (fixture) <= 20);
  run_unjudged (fixture, 600 * MS);
  assert_status (fixture, "state", "locked");
  assert_status (fixture, "adjustment", "nominal");
  fail_unless (
      strstr (fixture_status_text (fixture, "modeline"), "640 656 752 800 480 490 492 525"));
  assert_number (fixture, "phase", 180);
  assert_messages (fixture, ELEMENT, "adjusting", 1);
}
GST_END_TEST;

/* It is as far from the window's corner as from that of the source's picture, less the shift. */
GST_START_TEST (test_prompt_stays_where_it_is)
{
  g_autofree char *shifted = g_strdup_printf (
      "mode=25.175 640 650 746 800 480 487 489 525 -hsync -vsync,pattern=prompt,seed=%d", __i__);
  g_autofree char *source =
      g_strdup_printf (VGA ",pattern=prompt,seed=%d,delay=0.%d", __i__, 2 * __i__);
  g_autoptr (Fixture) fixture = fixture_play (NULL, NULL, source);

  fixture_pull_exact (fixture, 0);
  replug (fixture, shifted);
  fixture_pull (fixture, 1);
  g_signal_emit_by_name (fixture->src, "adjust");
  run_unjudged (fixture, 700 * MS);
  fail_unless (
      strstr (fixture_status_text (fixture, "modeline"), "640 656 752 800 480 490 492 525"));
  fail_if (strstr (fixture_status_text (fixture, "evidence"), "position"));
}
GST_END_TEST;

#define STRANGER "mode=30 700 720 790 900 500 510 515 561 +hsync +vsync"

static const char *const appearances[][2] = {
  { VGA_812 ",pattern=black", VGA_812 ",pattern=desktop,delay=0.4" },
  { VGA_812 ",pattern=soft", VGA_812 ",pattern=photo,delay=0.4" },
  { VGA_812 ",pattern=white", VGA_812 ",pattern=scroll,delay=0.4" },
  { VGA_812 ",pattern=prompt", VGA_812 ",pattern=desktop" },
  { VGA_SHIFTED ",pattern=prompt", VGA_SHIFTED ",pattern=desktop" },
  { VGA_SHIFTED ",pattern=bios", VGA_SHIFTED ",pattern=photo" },
  { VGA ",pattern=black", VGA ",pattern=bios,delay=0.4" },
  { STRANGER ",pattern=bios", STRANGER ",pattern=desktop" },
  { STRANGER ",pattern=black", STRANGER ",pattern=game" },
};

GST_START_TEST (test_adjusts_when_detail_appears)
{
  g_autoptr (Fixture) fixture = fixture_play (NULL, NULL, appearances[__i__][0]);

  fixture_pull (fixture, 1);
  fixture_plug (fixture, 1, appearances[__i__][1]);
  run_unjudged (fixture, 1500 * MS);
  fixture_pull_exact (fixture, 1);
  assert_status (fixture, "adjustment", "measured");
}
GST_END_TEST;

/* A monitor is often still black when its sync is stable. */
GST_START_TEST (test_picture_that_appears_while_adjusting)
{
  g_autoptr (Fixture) fixture = fixture_play (NULL, NULL, VGA_812 ",pattern=black");

  fixture_run (fixture, (4 + __i__) * VGA_PERIOD_NS + 5 * MS);
  fixture_plug (fixture, 1, VGA_812 ",pattern=desktop,delay=0.4");
  run_unjudged (fixture, 1500 * MS);
  fixture_pull_exact (fixture, 0);
}
GST_END_TEST;

static const char *const poorer[] = { "black", "prompt", "soft", "bios",
                                      "white", "bars",   "ramp", "grille" };

GST_START_TEST (test_good_picture_is_never_made_worse)
{
  g_autofree char *source = g_strconcat (VGA_812 ",delay=0.4,pattern=", poorer[__i__], NULL);
  g_autoptr (Fixture) fixture = fixture_play (NULL, NULL, VGA_812 ",delay=0.4,pattern=desktop");

  fixture_pull_exact (fixture, 0);
  fixture_plug (fixture, 1, source);
  run_unjudged (fixture, 600 * MS);
  assert_messages (fixture, ELEMENT, "adjusting", 1);
  g_signal_emit_by_name (fixture->src, "adjust");
  fixture_pull_exact (fixture, 0);
  fixture_plug (fixture, 1, VGA_812 ",delay=0.4,pattern=desktop");
  fixture_pull (fixture, 1);
  fixture_pull_exact (fixture, 0);
  fail_unless_equals_int (fixture->n_caps, 1);
}
GST_END_TEST;

static Suite *
evidence_suite (void)
{
  TCase *tcase;
  Suite *suite = fixture_suite_new ("evidence", &tcase);

  tcase_add_loop_test (tcase, test_no_evidence_gives_nominal, 0, 2 * G_N_ELEMENTS (silences));
  tcase_add_loop_test (tcase, test_prompt_stays_where_it_is, 0, 4);
  tcase_add_loop_test (tcase, test_adjusts_when_detail_appears, 0, G_N_ELEMENTS (appearances));
  tcase_add_loop_test (tcase, test_picture_that_appears_while_adjusting, 0, 7);
  tcase_add_loop_test (tcase, test_good_picture_is_never_made_worse, 0, G_N_ELEMENTS (poorer));
  return suite;
}

GST_CHECK_MAIN (evidence);
