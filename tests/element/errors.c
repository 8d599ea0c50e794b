/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Bad input gets one error, with its cause and remedy, and the chip is left alone. */

#include "fixture.h"

#define FMS "chip=fms9874a-140"

static const struct {
  const char *options, *properties;
  GstResourceError code;
  const char *cause, *remedy;
} cases[] = {
  { "node=missing", NULL, GST_RESOURCE_ERROR_NOT_FOUND, "No such device: sim", "Check device" },
  { "node=forbidden", NULL, GST_RESOURCE_ERROR_NOT_AUTHORIZED, "No permission", "group 'video'" },
  { "node=output", NULL, GST_RESOURCE_ERROR_SETTINGS, "not a V4L2 video capture", "Set device" },
  { "node=busy", NULL, GST_RESOURCE_ERROR_BUSY, "busy", "Stop the" },
  { "i2c-node=missing", NULL, GST_RESOURCE_ERROR_NOT_FOUND, "sim-i2c", "Check i2c-device" },
  { "i2c-node=forbidden", NULL, GST_RESOURCE_ERROR_NOT_AUTHORIZED, "sim-i2c", "group 'i2c'" },
  { "i2c-node=busy", NULL, GST_RESOURCE_ERROR_BUSY, "kernel driver", "unbind" },
  { "address=0x4d", NULL, GST_RESOURCE_ERROR_NOT_FOUND, "No answer from the x98021 at 0x4c",
    "0x4d if" },
  { "i2c-dead", NULL, GST_RESOURCE_ERROR_READ, "is stuck", "pull-ups" },
  { "timings=none", NULL, GST_RESOURCE_ERROR_SETTINGS, "no DV timings", "Set mode" },
  { NULL, "i2c-address=0x9a", GST_RESOURCE_ERROR_NOT_FOUND, "at 0x4d", "Check" },
  { NULL, "i2c-address=0x50", GST_RESOURCE_ERROR_SETTINGS, "cannot be at 0x50", "Set i2c-address" },
  { NULL, "chip=x98012", GST_RESOURCE_ERROR_SETTINGS, "x98012", "x98021" },
  { NULL, "board=smi", GST_RESOURCE_ERROR_NOT_FOUND, "smi", "sim" },
  { NULL, "mode=1024x786p60", GST_RESOURCE_ERROR_SETTINGS, "1024x786p60", "1024x768p60" },
  { NULL, "mode-file=/nonexistent", GST_RESOURCE_ERROR_NOT_FOUND, "/nonexistent", "Check" },
  { "chip=x98014", "chip=x98014 mode=1600x1200p75", GST_RESOURCE_ERROR_SETTINGS, "202.5 MHz",
    "alternate-sampling=true" },
  { FMS, FMS " color-space=ypbpr", GST_RESOURCE_ERROR_SETTINGS, "YPbPr", "Use an RGB source" },
  { FMS, FMS " input-channel=2", GST_RESOURCE_ERROR_SETTINGS, "one input", "0 or 1" },
  { FMS, FMS " sync-source=green", GST_RESOURCE_ERROR_SETTINGS, "on green", "sync-stripper" },
  { FMS, FMS " peaking=3", GST_RESOURCE_ERROR_SETTINGS, "has no peaking", "-1" },
  { FMS, FMS " bandwidth=200", GST_RESOURCE_ERROR_SETTINGS, "has no bandwidth", "-1" },
  { FMS, FMS " sog-threshold=80", GST_RESOURCE_ERROR_SETTINGS, "has no sog-threshold", "-1" },
  { FMS, FMS " post-coast=4", GST_RESOURCE_ERROR_SETTINGS, "has no post-coast", "-1" },
  { NULL, "sim-input1=patern=bars", GST_RESOURCE_ERROR_SETTINGS, "patern", "pattern" },
};

static void
assert_error_code (Fixture *fixture, GQuark domain, int code)
{
  g_autoptr (GError) error = NULL;

  for (guint i = 0; i < fixture->messages->len && !error; i++) {
    if (GST_MESSAGE_TYPE (fixture->messages->pdata[i]) == GST_MESSAGE_ERROR)
      gst_message_parse_error (fixture->messages->pdata[i], &error, NULL);
  }
  fail_unless (g_error_matches (error, domain, code), "%s", fixture_describe_messages (fixture));
}

GST_START_TEST (test_refused_before_any_write)
{
  g_autoptr (Fixture) fixture = fixture_new (cases[__i__].options, cases[__i__].properties);

  fail_if (fixture_try_play (fixture));
  assert_messages (fixture, ERROR, "", 1);
  assert_messages (fixture, ERROR, cases[__i__].cause, 1);
  assert_messages (fixture, ERROR, cases[__i__].remedy, 1);
  assert_error_code (fixture, GST_RESOURCE_ERROR, cases[__i__].code);
  fail_unless_equals_string (fixture_take_writes (fixture), "");
}
GST_END_TEST;

GST_START_TEST (test_wrong_family)
{
  g_autoptr (Fixture) fixture = fixture_new (__i__ ? FMS : NULL, __i__ ? NULL : FMS);

  fail_if (fixture_try_play (fixture));
  assert_messages (fixture, ERROR, "Check chip", 1);
}
GST_END_TEST;

GST_START_TEST (test_downstream_takes_no_format)
{
  g_autoptr (Fixture) fixture = fixture_new (NULL, NULL);

  fixture->accepted =
      gst_caps_from_string (__i__ ? "video/x-raw,width=320" : "video/x-raw,format=I420");
  fail_unless (fixture_try_play (fixture));
  fail_if (fixture_try_pull (fixture, 1, AFE_SECOND));
  assert_messages (fixture, ERROR, "1024x768p60", 1);
  assert_messages (fixture, ERROR, "Add videoconvert", 1);
  assert_error_code (fixture, GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION);
}
GST_END_TEST;

GST_START_TEST (test_a_refused_value_leaves_the_stream_running)
{
  static const char *const values[] = { "mode=nonesuch", "input-channel=2", "color-space=ypbpr",
                                        "peaking=1", "sim-input1=mode=0" };
  g_autoptr (Fixture) fixture = fixture_play (FMS, FMS, VGA_STILL);

  fixture_pull_exact (fixture, 1);
  fixture_set (fixture, values[__i__]);
  fail_if (fixture_pull (fixture, 1)->flags & GST_BUFFER_FLAG_DISCONT);
  fixture_pull (fixture, 3);
  fixture_assert_exact_since (fixture, 0, 1);
  assert_messages (fixture, WARNING, "stays", 1);
}
GST_END_TEST;

GST_START_TEST (test_a_second_element_is_refused)
{
  g_autoptr (Fixture) fixture = fixture_play (NULL, NULL, VGA_STILL);
  g_autoptr (GstElement) rival = gst_object_ref_sink (fixture_new_element (fixture));
  g_autoptr (GstBus) bus = gst_bus_new ();
  g_autoptr (GstMessage) message = NULL;
  g_autoptr (GError) error = NULL;

  fixture_pull (fixture, 1);
  fixture_take_writes (fixture);
  gst_element_set_bus (rival, bus);
  fail_unless (gst_element_set_state (rival, GST_STATE_PAUSED) == GST_STATE_CHANGE_FAILURE);
  message = gst_bus_pop_filtered (bus, GST_MESSAGE_ERROR);
  gst_message_parse_error (message, &error, NULL);
  fail_unless (g_error_matches (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_BUSY));
  gst_element_set_state (rival, GST_STATE_NULL);
  gst_bus_set_flushing (bus, TRUE);

  fail_unless_equals_string (fixture_take_writes (fixture), "");
  fail_if (fixture_pull_exact (fixture, 0)->flags & GST_BUFFER_FLAG_DISCONT);
}
GST_END_TEST;

static Suite *
errors_suite (void)
{
  TCase *tcase;
  Suite *suite = fixture_suite_new ("errors", &tcase);

  tcase_add_loop_test (tcase, test_refused_before_any_write, 0, G_N_ELEMENTS (cases));
  tcase_add_loop_test (tcase, test_wrong_family, 0, 2);
  tcase_add_loop_test (tcase, test_downstream_takes_no_format, 0, 2);
  tcase_add_loop_test (tcase, test_a_refused_value_leaves_the_stream_running, 0, 5);
  tcase_add_test (tcase, test_a_second_element_is_refused);
  return suite;
}

GST_CHECK_MAIN (errors);
