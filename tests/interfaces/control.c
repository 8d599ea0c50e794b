/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Control bindings on gain, offset and phase. */

#include <gst/controller/controller.h>

#include "common.h"

#define START_NS (100 * MS)
#define END_NS (300 * MS)

/* The tolerance is a step of the register. */
static const struct {
  const char *property, *field;
  double from, to, tolerance;
} ramps[] = {
  { "gain", "gain-red", 0.6, 1.4, 0.006 },         { "gain-red", "gain-red", 0.6, 1.4, 0.006 },
  { "gain-green", "gain-green", 0.6, 1.4, 0.006 }, { "gain-blue", "gain-blue", 1.4, 0.6, 0.006 },
  { "offset", "offset-blue", -40, 40, 1 },         { "offset-red", "offset-red", -40, 40, 1 },
  { "offset-green", "offset-green", -40, 40, 1 },  { "offset-blue", "offset-blue", 40, -40, 1 },
  { "phase", "phase", 20, 340, 360.0 / 64 },
};

static void
bind_ramp (Fixture *fixture, const char *property, double from, double to)
{
  g_autoptr (GstControlSource) source = gst_interpolation_control_source_new ();
  GstTimedValueControlSource *points = GST_TIMED_VALUE_CONTROL_SOURCE (source);
  GstObject *object = GST_OBJECT (fixture->src);

  g_object_set (source, "mode", GST_INTERPOLATION_MODE_LINEAR, NULL);
  gst_timed_value_control_source_set (points, 0, from);
  gst_timed_value_control_source_set (points, START_NS, from);
  gst_timed_value_control_source_set (points, END_NS, to);
  fail_unless (gst_object_add_control_binding (
      object, gst_direct_control_binding_new_absolute (object, property, source)));
}

static double
ramp_at (GstClockTime time, double from, double to)
{
  return from + (to - from) * CLAMP (((double) time - START_NS) / (END_NS - START_NS), 0, 1);
}

/* Pulls the next buffer, and returns by how much the ramp moves in the two frames allowed. */
static double
pull (Fixture *fixture, double from, double to, double *expected)
{
  const Shot *shot = fixture_pull (fixture, 1);

  *expected = ramp_at (shot->pts, from, to);
  return fabs (to - from) * 2 * (double) shot->duration / (END_NS - START_NS);
}

GST_START_TEST (test_the_chip_follows_a_ramp)
{
  g_autoptr (Fixture) fixture = fixture_new (NULL, RAMP_PROPERTIES);
  double from = ramps[__i__].from, to = ramps[__i__].to, expected;

  fixture->judges = FALSE;
  bind_ramp (fixture, ramps[__i__].property, from, to);
  fixture_plug (fixture, 1, RAMP);
  fail_unless (fixture_try_play (fixture));
  do {
    double lag = pull (fixture, from, to, &expected);

    assert_near (fixture_status_number (fixture, ramps[__i__].field), expected,
                 lag + ramps[__i__].tolerance);
  } while (GST_BUFFER_PTS (fixture->last) < END_NS + 20 * MS);
  assert_near (fixture_status_number (fixture, ramps[__i__].field), to, ramps[__i__].tolerance);
  assert_messages (fixture, WARNING, "", 0);
}
GST_END_TEST;

GST_START_TEST (test_a_fade_shows_and_loses_no_frame)
{
  g_autoptr (Fixture) fixture = fixture_new (NULL, RAMP_PROPERTIES);
  double expected;

  bind_ramp (fixture, "gain", 1.5, 0.5);
  fixture_plug (fixture, 1, RAMP);
  fail_unless (fixture_try_play (fixture));
  do {
    double lag = pull (fixture, 1.5 * RAMP_MIDDLE, 0.5 * RAMP_MIDDLE, &expected);

    assert_near (middle_of (fixture, 1), expected, lag + 2);
  } while (GST_BUFFER_PTS (fixture->last) < END_NS + 20 * MS);

  fail_unless (fixture_shot (fixture, 0)->pts < START_NS);
  for (guint i = 1; i < fixture->shots->len; i++) {
    const Shot *shot = fixture_shot (fixture, i);

    assert_near (shot->pts - fixture_shot (fixture, i - 1)->pts, shot->duration,
                 shot->duration / 4.0);
  }
}
GST_END_TEST;

static Suite *
control_suite (void)
{
  TCase *tcase;
  Suite *suite = fixture_suite_new ("control", &tcase);

  tcase_add_loop_test (tcase, test_the_chip_follows_a_ramp, 0, G_N_ELEMENTS (ramps));
  tcase_add_test (tcase, test_a_fade_shows_and_loses_no_frame);
  return suite;
}

GST_CHECK_MAIN (control)
