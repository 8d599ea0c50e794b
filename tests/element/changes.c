/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The stream survives whatever happens to the source. */

#include "fixture.h"
#include "mode/table.h"

/* Sync alone tells each of these from all others. Small ones are quick to draw. */
static const struct {
  const char *mode, *syncs[3];
} sources[] = {
  { "640x480p60", { "separate", "composite", "green" } },
  { "640x480p75", { "separate", "composite", "green" } },
  { "720x400p70", { "separate", "separate", "separate" } },
  { "640x350p85", { "separate", "separate", "separate" } },
  { "800x600p56", { "separate", "composite", "green" } },
  { "512x384p60-mac", { "separate", "composite", "green" } },
  { "640x400p56-pc98", { "separate", "composite", "separate" } },
  { "720x480p60", { "separate", "composite", "green" } },
  { "720x576p50", { "separate", "green", "green" } },
  { "720x480i60", { "separate", "composite", "composite" } },
  { "720x576i50", { "separate", "composite", "green" } },
  { "720x288p50", { "composite", "composite", "composite" } },
  { "256x240p60-snes", { "composite", "composite", "composite" } },
  { "1280x720p60", { "separate", "trilevel", "trilevel" } },
};

static const char *const manners[] = {
  NULL,
  "events=false,bogus-measurement=true",
  "change-error=true,sequence=delivered,bogus-measurement=true",
  "subdev=true,planes=multi,timestamps=zero,partial-first-frame=true",
};

static char *
pick_source (GRand *dice, const char **mode)
{
  guint pick = g_rand_int_range (dice, 0, G_N_ELEMENTS (sources));

  *mode = sources[pick].mode;
  return g_strdup_printf ("mode=%s,sync=%s,pattern=card-still", *mode,
                          sources[pick].syncs[g_rand_int_range (dice, 0, 3)]);
}

static void
switch_at_random (Fixture *fixture, GRand *dice, guint *input, const char **mode)
{
  g_autofree char *source = pick_source (dice, mode);
  guint other = 3 - *input, action = g_rand_int_range (dice, 0, 4);

  fixture_run (fixture, g_rand_int_range (dice, 0, 20000000));
  if (action == 0) {
    g_autofree char *choice = g_strdup_printf ("input-channel=%u", other);

    fixture_plug (fixture, other, source);
    fixture_set (fixture, choice);
    *input = other;
    return;
  }
  if (action == 1) {
    fixture_set (fixture, "input-channel=0");
    fixture_plug (fixture, *input, "none");
    *input = other;
  }
  fixture_plug (fixture, *input, "none");
  if (action != 1)
    fixture_plug (fixture, other, "none");
  if (action >= 2)
    fixture_run (fixture, g_rand_int_range (dice, 1, action == 2 ? 400 : 30) * MS);
  fixture_plug (fixture, *input, source);
}

GST_START_TEST (test_a_thousand_random_switches)
{
  g_autoptr (Fixture) fixture = fixture_play (manners[__i__], NOMINAL, "none");
  g_autoptr (GRand) dice = g_rand_new_with_seed (100 + __i__);
  guint input = 1;

  for (guint i = 0; i < 1000 / G_N_ELEMENTS (manners); i++) {
    guint from = fixture->shots->len;
    gint64 switched_ns;
    const char *mode;

    switch_at_random (fixture, dice, &input, &mode);
    switched_ns = fixture_now (fixture);
    /* A frame that was complete before the switch may still be on its way. */
    while (fixture->base_ns + (gint64) fixture_pull (fixture, 1)->pts <= switched_ns)
      continue;
    fixture_assert_exact_since (fixture, from, 1);
    assert_status (fixture, "mode", mode);
    fail_unless_equals_int (fixture_status_number (fixture, "input-channel"), input);
    fail_unless (from == 0 ||
                 fixture_shot (fixture, from)->pts > fixture_shot (fixture, from - 1)->pts);
  }
  assert_messages (fixture, WARNING, "Starting over", 0);
}
GST_END_TEST;

/* Counted from the moment of plugging in, so the grabber's own measuring is included. */
GST_START_TEST (test_first_buffer_within_six_frames)
{
  g_autoptr (Fixture) fixture = fixture_play (manners[__i__], NOMINAL, "none");
  g_autoptr (GRand) dice = g_rand_new_with_seed (7);

  fixture->judges = FALSE;
  for (guint i = 0; i < 40; i++) {
    const char *name;
    g_autofree char *source = pick_source (dice, &name);
    gint64 plugged_ns;
    const Shot *shot;

    fixture_plug (fixture, 1, "none");
    fixture_run (fixture, g_rand_int_range (dice, 50, 400) * MS);
    plugged_ns = fixture_now (fixture);
    fixture_plug (fixture, 1, source);
    shot = fixture_pull (fixture, 1);
    fail_unless (shot->arrived_ns - plugged_ns <= 6 * (gint64) shot->duration, "%s: %.2f frames",
                 source, (double) (shot->arrived_ns - plugged_ns) / (double) shot->duration);
  }
}
GST_END_TEST;

GST_START_TEST (test_change_while_downstream_holds_buffers)
{
  g_autoptr (Fixture) fixture = fixture_new (__i__ ? "orphans=false" : NULL, NULL);
  g_autofree guint8 *picture = NULL;
  GstVideoInfo vga;

  fixture_hold (fixture);
  fixture_plug (fixture, 1, VGA_STILL);
  fail_unless (fixture_try_play (fixture));
  fixture_pull (fixture, 3);
  vga = fixture->info;
  picture = afe_sim_get_picture (fixture->sim, 1, fixture_now (fixture));
  fixture_plug (fixture, 1, "mode=800x600p60");
  fail_unless_equals_int (fixture_pull (fixture, 3)->width, 800);
  fixture_assert_exact_since (fixture, 0, 0);
  fixture_stop (fixture);
  for (guint i = 0; i < 3; i++)
    fail_unless_equals_int (judge_picture (fixture->held->pdata[i], &vga, picture), 0);
}
GST_END_TEST;

GST_START_TEST (test_same_caps_are_not_sent_again)
{
  g_autoptr (Fixture) fixture = fixture_play (NULL, NULL, VGA_STILL);

  fixture_pull_exact (fixture, 0);
  fixture_plug (fixture, 2, "mode=640x480p60,pattern=desktop,sync=composite");
  fixture_set (fixture, "input-channel=2");
  fail_unless (fixture_pull_exact (fixture, 0)->flags & GST_BUFFER_FLAG_DISCONT);
  fixture_set (fixture, "h-total=800");
  fixture_pull_exact (fixture, 0);
  g_signal_emit_by_name (fixture->src, "adjust");
  fixture_pull_exact (fixture, 0);
  fail_unless_equals_int (fixture->n_caps, 1);
  assert_messages (fixture, LATENCY, "", 1);
}
GST_END_TEST;

GST_START_TEST (test_240p_to_480i_does_not_flap)
{
  g_autoptr (Fixture) fixture =
      fixture_play ("bogus-measurement=true", NULL, "mode=320x240p60-playstation,sync=composite");

  for (guint i = 0; i < 6; i++) {
    fixture_pull (fixture, 5);
    fixture_run (fixture, (gint64) i * 3 * MS);
    fixture_plug (fixture, 1,
                  i % 2 ? "mode=320x240p60-playstation,sync=composite"
                        : "mode=720x480i60,sync=composite");
  }
  fixture_pull (fixture, 5);
  fixture_assert_exact_since (fixture, 0, 1);
  fail_unless_equals_int (fixture->n_caps, 7);
  assert_messages (fixture, ELEMENT, "state=(string)locked", 7);
  assert_messages (fixture, ELEMENT, "state=(string)un", 0);
  assert_messages (
      fixture, ELEMENT, "afe-status",
      fixture_count (fixture, GST_MESSAGE_ELEMENT, "mode=(string)720x480i60,") +
          fixture_count (fixture, GST_MESSAGE_ELEMENT, "mode=(string)320x240p60-playstation,"));
}
GST_END_TEST;

GST_START_TEST (test_downstream_changes_its_mind)
{
  g_autoptr (Fixture) fixture = fixture_play (NULL, NULL, VGA_STILL);

  fixture_pull_exact (fixture, 0);
  gst_pad_push_event (fixture->sink, gst_event_new_reconfigure ());
  fail_if (fixture_pull (fixture, 3)->flags & GST_BUFFER_FLAG_DISCONT);
  fixture->accepted = gst_caps_from_string ("video/x-raw,format={I420,BGRx}");
  gst_pad_push_event (fixture->sink, gst_event_new_reconfigure ());
  fixture_pull (fixture, 3);
  fixture_assert_exact_since (fixture, 0, 0);
  fail_unless_equals_int (GST_VIDEO_INFO_FORMAT (&fixture->info), GST_VIDEO_FORMAT_BGRx);
}
GST_END_TEST;

GST_START_TEST (test_restart)
{
  g_autoptr (Fixture) fixture = fixture_play (NULL, NULL, VGA_STILL);

  fixture_pull_exact (fixture, 0);
  fixture_stop (fixture);
  fail_unless_equals_int (afe_sim_peek (fixture->sim, 0, 0x1b), 0x0f);
  assert_status (fixture, "state", "no-signal");
  fail_unless (fixture_try_play (fixture));
  fail_unless (fixture_pull_exact (fixture, 0)->pts < GST_SECOND / 4);
}
GST_END_TEST;

static Suite *
changes_suite (void)
{
  TCase *tcase;
  Suite *suite = fixture_suite_new ("changes", &tcase);

  tcase_add_loop_test (tcase, test_a_thousand_random_switches, 0, G_N_ELEMENTS (manners));
  tcase_add_loop_test (tcase, test_first_buffer_within_six_frames, 0, G_N_ELEMENTS (manners));
  tcase_add_loop_test (tcase, test_change_while_downstream_holds_buffers, 0, 2);
  tcase_add_test (tcase, test_same_caps_are_not_sent_again);
  tcase_add_test (tcase, test_240p_to_480i_does_not_flap);
  tcase_add_test (tcase, test_downstream_changes_its_mind);
  tcase_add_test (tcase, test_restart);
  return suite;
}

GST_CHECK_MAIN (changes);
