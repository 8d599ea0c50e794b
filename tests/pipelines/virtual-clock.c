/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* sim-board=clock=virtual, as a user's own tests meet it. */

#include <stdlib.h>

#include "player.h"

#define ELEMENT "afesrc name=src device=sim sim-board=clock=virtual sim-input1=" VGA_SOURCE
#define N_FRAMES 120

typedef enum {
  NO_CLOCK,
  TEST_CLOCK,
  CRANKED_TEST_CLOCK,
  SYSTEM_CLOCK,
  N_CLOCKS
} Clock;

static void
record_stamps (Clock clock, GstClockTime stamps[N_FRAMES])
{
  GstHarness *harness = gst_harness_new_parse (clock == CRANKED_TEST_CLOCK ? ELEMENT " ! clocksync"
                                                                           : ELEMENT " ! identity");

  gst_harness_set (harness, "afesrc", "num-buffers", N_FRAMES, NULL);
  if (clock == NO_CLOCK)
    gst_element_set_clock (harness->element, NULL);
  else if (clock == SYSTEM_CLOCK)
    gst_harness_use_systemclock (harness);
  else
    gst_harness_use_testclock (harness);
  gst_harness_play (harness);
  for (guint i = 0; i < N_FRAMES; i++) {
    g_autoptr (GstBuffer) buffer = NULL;

    fail_unless (clock != CRANKED_TEST_CLOCK || gst_harness_crank_single_clock_wait (harness));
    buffer = gst_harness_pull (harness);
    stamps[i] = GST_BUFFER_PTS (buffer);
  }
  gst_harness_teardown (harness);
}

GST_START_TEST (test_stamps_follow_the_board_whatever_the_clock)
{
  GstClockTime reference[N_FRAMES], stamps[N_FRAMES];

  record_stamps (NO_CLOCK, reference);
  for (guint i = 1; i < N_FRAMES; i++)
    fail_unless (llabs (GST_CLOCK_DIFF (reference[i - 1], reference[i]) - VGA_PERIOD_NS) <= 1000);
  for (Clock clock = NO_CLOCK; clock < N_CLOCKS; clock++) {
    record_stamps (clock, stamps);
    for (guint i = 0; i < N_FRAMES; i++)
      fail_unless_equals_uint64 (stamps[i], reference[i]);
  }
}
GST_END_TEST;

/* Returns where the last gap ends. It takes a quiet tenth of a second for the end of them. */
static GstClockTime
await_rest (GstHarness *harness)
{
  GstClockTime start = 0, duration = 0;

  while (start + duration < 3 * GST_SECOND / 2 || gst_harness_events_in_queue (harness)) {
    g_autoptr (GstEvent) event = gst_harness_pull_event (harness);

    if (GST_EVENT_TYPE (event) == GST_EVENT_GAP)
      gst_event_parse_gap (event, &start, &duration);
    fail_unless (start < 5 * GST_SECOND, "The board's time races on");
    if (start + duration >= 3 * GST_SECOND / 2 && !gst_harness_events_in_queue (harness))
      g_usleep (G_USEC_PER_SEC / 10);
  }
  return start + duration;
}

static GstClockTime
stamp_after_outage (gboolean waits)
{
  GstHarness *harness = gst_harness_new_parse (ELEMENT " sim-input1=none num-buffers=1 ! identity");
  g_autoptr (GstBuffer) buffer = NULL;
  GstClockTime pts;

  gst_harness_play (harness);
  if (waits)
    await_rest (harness);
  else
    while (gst_harness_events_received (harness) < 4)
      gst_event_unref (gst_harness_pull_event (harness));
  gst_harness_set (harness, "afesrc", "sim-input1", VGA_SOURCE, NULL);
  buffer = gst_harness_pull (harness);
  pts = GST_BUFFER_PTS (buffer);
  gst_harness_teardown (harness);
  return pts;
}

GST_START_TEST (test_without_a_signal_the_board_comes_to_rest)
{
  GstClockTime pts = stamp_after_outage (TRUE);

  fail_unless (pts < 3 * GST_SECOND);
  fail_unless_equals_uint64 (stamp_after_outage (FALSE), pts);
}
GST_END_TEST;

static guint64
next_offset (GstHarness *harness)
{
  g_autoptr (GstBuffer) buffer = NULL;

  fail_unless (gst_harness_crank_single_clock_wait (harness));
  buffer = gst_harness_pull (harness);
  fail_unless (gst_harness_wait_for_clock_id_waits (harness, 1, 60));
  return GST_BUFFER_OFFSET (buffer);
}

GST_START_TEST (test_each_set_of_a_fault_strikes)
{
  GstHarness *harness = gst_harness_new_parse (ELEMENT " no-signal=black ! clocksync");

  gst_harness_use_testclock (harness);
  gst_harness_play (harness);
  next_offset (harness);
  for (guint i = 0; i < 3; i++) {
    guint64 before;

    gst_harness_set (harness, "afesrc", "sim-board", "drop-frames=3", NULL);
    before = next_offset (harness);
    fail_unless_equals_uint64 (next_offset (harness), before + 4);
  }
  gst_harness_teardown (harness);
}
GST_END_TEST;

static Suite *
virtual_clock_suite (void)
{
  TCase *tcase;
  Suite *suite = player_suite_new ("virtual-clock", &tcase);

  tcase_add_test (tcase, test_stamps_follow_the_board_whatever_the_clock);
  tcase_add_test (tcase, test_without_a_signal_the_board_comes_to_rest);
  tcase_add_test (tcase, test_each_set_of_a_fault_strikes);
  return suite;
}

GST_CHECK_MAIN (virtual_clock);
