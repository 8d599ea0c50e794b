/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* GstColorBalance. */

#include "common.h"

static GstColorBalanceChannel *
channel_of (GstElement *element, const char *label)
{
  const GList *link = gst_color_balance_list_channels (GST_COLOR_BALANCE (element));

  for (; link; link = link->next) {
    if (g_str_equal (GST_COLOR_BALANCE_CHANNEL (link->data)->label, label))
      return link->data;
  }
  fail ("There is no channel %s", label);
  return NULL;
}

static int
get (GstElement *element, const char *label)
{
  return gst_color_balance_get_value (GST_COLOR_BALANCE (element), channel_of (element, label));
}

static void
set (GstElement *element, const char *label, int value)
{
  gst_color_balance_set_value (GST_COLOR_BALANCE (element), channel_of (element, label), value);
}

static const struct {
  const char *label;
  int value;
  int rgb[3];
} moves[] = {
  { "BRIGHTNESS", 250, { 144, 144, 144 } },   { "CONTRAST", 585, { 192, 192, 192 } },
  { "RED_OFFSET", -500, { 96, 128, 128 } },   { "RED_GAIN", -1000, { 64, 128, 128 } },
  { "GREEN_OFFSET", 500, { 128, 160, 128 } }, { "GREEN_GAIN", 585, { 128, 192, 128 } },
  { "BLUE_OFFSET", 750, { 128, 128, 176 } },  { "BLUE_GAIN", -415, { 128, 128, 96 } },
};

GST_START_TEST (test_a_slider_moves_its_colours)
{
  g_autoptr (Fixture) fixture = fixture_play (NULL, RAMP_PROPERTIES, RAMP);
  const GstColorBalanceChannel *channel = channel_of (fixture->src, moves[__i__].label);

  fail_unless_equals_int (get (fixture->src, channel->label),
                          (channel->min_value + channel->max_value) / 2);
  fixture_pull (fixture, 1);
  set (fixture->src, channel->label, moves[__i__].value);
  fixture_pull (fixture, 3);
  for (guint c = 0; c < 3; c++)
    assert_near (middle_of (fixture, c), moves[__i__].rgb[c], 2);
}
GST_END_TEST;

GST_START_TEST (test_every_position_reads_back)
{
  g_autoptr (GstElement) element = new_element (NULL);

  fail_unless_equals_int (gst_color_balance_get_balance_type (GST_COLOR_BALANCE (element)),
                          GST_COLOR_BALANCE_HARDWARE);
  for (int value = -1005; value <= 1005; value++) {
    set (element, "CONTRAST", value);
    set (element, "BRIGHTNESS", value);
    fail_unless (get (element, "CONTRAST") == CLAMP (value, -1000, 1000) &&
                 get (element, "BRIGHTNESS") == CLAMP (value, -1000, 1000));
  }
  assert_settings (element, "gain=2 offset=64");
}
GST_END_TEST;

static void
note_change (GstColorBalance *balance, GstColorBalanceChannel *channel, int value, GString *log)
{
  g_string_append_printf (log, "%s=%d ", channel->label, value);
}

GST_START_TEST (test_sliders_follow_the_properties)
{
  g_autoptr (GstElement) element = new_element (NULL);
  g_autoptr (GString) log = g_string_new (NULL);

  g_signal_connect (element, "value-changed", G_CALLBACK (note_change), log);
  set (element, "RED_GAIN", 7);
  set (element, "RED_GAIN", 7);
  g_object_set (element, "offset", 32.0, NULL);
  g_object_set (element, "gain", 0.0, NULL);
  g_object_set (element, "phase", 10.0, NULL);
  fail_unless_equals_string (log->str, "RED_GAIN=7 BRIGHTNESS=500 CONTRAST=-1000 ");
}
GST_END_TEST;

static Suite *
balance_suite (void)
{
  TCase *tcase;
  Suite *suite = fixture_suite_new ("balance", &tcase);

  tcase_add_loop_test (tcase, test_a_slider_moves_its_colours, 0, G_N_ELEMENTS (moves));
  tcase_add_test (tcase, test_every_position_reads_back);
  tcase_add_test (tcase, test_sliders_follow_the_properties);
  return suite;
}

GST_CHECK_MAIN (balance)
