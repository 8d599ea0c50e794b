/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Time stamps, latency, lost frames and state changes. */

#include <stdlib.h>

#include "fixture.h"

static void
assert_paced (Fixture *fixture, guint from, gint64 tolerance_ns)
{
  for (guint i = from + 1; i < fixture->shots->len; i++) {
    const Shot *shot = fixture_shot (fixture, i);
    gint64 step_ns = GST_CLOCK_DIFF (shot[-1].pts, shot->pts);

    fail_unless (llabs (step_ns - VGA_PERIOD_NS) <= tolerance_ns,
                 "Buffer %u comes after %" G_GINT64_FORMAT " ns", i, step_ns);
    fail_if (shot->flags & GST_BUFFER_FLAG_DISCONT);
  }
}

static gint64
age_ns (Fixture *fixture, const Shot *shot)
{
  return shot->arrived_ns - fixture->base_ns - (gint64) shot->pts;
}

static const char *const stamps[] = {
  "timestamps=end",  "timestamps=zero",     "timestamps=random",
  "timestamps=wall", "timestamps=wrapping", "sequence-start=4294967260",
};

GST_START_TEST (test_pts_is_the_capture_time)
{
  g_autoptr (Fixture) fixture = fixture_play (stamps[__i__], NULL, "mode=640x480p60");

  fixture_pull (fixture, 70);
  fixture_assert_exact_since (fixture, 0, 0);
  assert_paced (fixture, 0, 2 * MS);
  for (guint i = 0; i < fixture->shots->len; i++)
    fail_unless (llabs (age_ns (fixture, fixture_shot (fixture, i))) < 2 * MS);
  assert_messages (fixture, QOS, "", 0);
}
GST_END_TEST;

GST_START_TEST (test_a_late_reader_does_not_move_the_stamps)
{
  g_autoptr (Fixture) fixture =
      fixture_play (__i__ ? "timestamps=start" : NULL, NULL, "mode=640x480p60");

  fixture_pull (fixture, 2);
  fixture->busy_ns = 30 * MS;
  fixture_pull (fixture, 1);
  fixture->busy_ns = 0;
  fail_unless (age_ns (fixture, fixture_pull (fixture, 1)) > 10 * MS);
  fixture_pull (fixture, 5);
  assert_paced (fixture, 0, 2000);
  fixture_assert_exact_since (fixture, 0, 0);
}
GST_END_TEST;

static const char *const numberings[] = { NULL, "sequence=delivered", "timestamps=zero" };

GST_START_TEST (test_lost_frames_give_discont_and_qos)
{
  g_autoptr (Fixture) fixture = fixture_play (numberings[__i__], NULL, VGA_STILL);
  GstClockTime before = fixture_pull (fixture, 12)->pts;
  const Shot *shot;

  fixture_configure (fixture, "drop-frames=3");
  shot = fixture_pull (fixture, 1);
  fail_unless (shot->flags & GST_BUFFER_FLAG_DISCONT);
  fail_unless (llabs (GST_CLOCK_DIFF (before, shot->pts) - 4 * VGA_PERIOD_NS) < 2 * MS);
  fixture_pull (fixture, 5);
  assert_paced (fixture, 12, 2 * MS);
  assert_messages (fixture, QOS, "dropped=(guint64)3", 1);
  fail_unless_equals_int (fixture_status_number (fixture, "dropped"), 3);
}
GST_END_TEST;

static GstClockTime
query_latency (Fixture *fixture)
{
  g_autoptr (GstQuery) query = gst_query_new_latency ();
  GstClockTime least, most;
  gboolean live;

  fail_unless (gst_pad_peer_query (fixture->sink, query));
  gst_query_parse_latency (query, &live, &least, &most);
  fail_unless (live && least > 0 && most >= least);
  return least;
}

GST_START_TEST (test_latency_follows_the_mode)
{
  g_autoptr (Fixture) fixture = fixture_play (NULL, NULL, "none");

  query_latency (fixture);
  fixture_plug (fixture, 1, "mode=640x480p75");
  fixture_pull (fixture, 1);
  fail_unless_equals_uint64 (query_latency (fixture), GST_SECOND / 75);
  fixture_plug (fixture, 1, "mode=720x576i50");
  fixture_pull (fixture, 1);
  fail_unless_equals_uint64 (query_latency (fixture), GST_SECOND / 25);
  assert_messages (fixture, LATENCY, "", 2);
}
GST_END_TEST;

/* A larger step back counts as a new start of running time. */
GST_START_TEST (test_pts_never_goes_back)
{
  g_autoptr (Fixture) fixture = fixture_play (NULL, NULL, VGA_STILL);
  GstClockTime before = fixture_pull (fixture, 2)->pts;

  gst_element_set_base_time (fixture->src, gst_element_get_base_time (fixture->src) + 40 * MS);
  fail_unless (fixture_pull (fixture, 1)->pts > before);
}
GST_END_TEST;

/* fixture_stop() holds the limit. */
GST_START_TEST (test_null_is_reached_at_once_from_any_state)
{
  static const char *const troubles[] = { NULL, "no-vsync", "unstable", "out-of-range",
                                          "stall=true" };
  static const char *const actions[] = { "no-signal=wait", "no-signal=black", "no-signal=error" };

  for (gint64 after_ns = 0; after_ns < 700 * MS; after_ns = after_ns * 2 + 10 * MS) {
    g_autoptr (Fixture) fixture =
        fixture_play (troubles[__i__ % 5], actions[__i__ / 5], "mode=" SMALL_MODE);

    fixture->judges = FALSE;
    fixture_run (fixture, after_ns);
    fixture_stop (fixture);
    fail_unless_equals_int (afe_sim_peek (fixture->sim, 0, 0x1b), 0x0f);
  }
}
GST_END_TEST;

static Suite *
time_suite (void)
{
  TCase *tcase;
  Suite *suite = fixture_suite_new ("time", &tcase);

  tcase_add_loop_test (tcase, test_pts_is_the_capture_time, 0, G_N_ELEMENTS (stamps));
  tcase_add_loop_test (tcase, test_a_late_reader_does_not_move_the_stamps, 0, 2);
  tcase_add_loop_test (tcase, test_lost_frames_give_discont_and_qos, 0, G_N_ELEMENTS (numberings));
  tcase_add_test (tcase, test_latency_follows_the_mode);
  tcase_add_test (tcase, test_pts_never_goes_back);
  tcase_add_loop_test (tcase, test_null_is_reached_at_once_from_any_state, 0, 15);
  return suite;
}

GST_CHECK_MAIN (time);
