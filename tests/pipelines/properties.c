/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What properties and messages tell the application. */

#include "player.h"

#define SINK "! fakesink name=sink sync=true"

static char *
status_text (Player *player, const char *field)
{
  g_autoptr (GstStructure) status = NULL;

  g_object_get (player->src, "status", &status, NULL);
  return g_strdup (gst_structure_get_string (status, field));
}

/* gst-launch-1.0 prints only the debug text of an info message. */
GST_START_TEST (test_the_debug_text_gives_the_reason)
{
  g_autoptr (Player) player = player_new (NULL, "none", SINK);

  player_play (player);
  player_show (player, 2);
  fail_unless_equals_int (player_count (player, GST_MESSAGE_INFO, "(No signal on either input"), 1);
}
GST_END_TEST;

static const char *const refused[][3] = {
  { "mode", "640x480p60", "bogus" },      { "mode", "auto", "25 640 1 2 3" },
  { "mode-file", NULL, "/no/such/file" }, { "sim-input2", "none", "pattern=bogus" },
  { "sim-board", "seed=0", "bogus=1" },
};

/* The value is refused while frames flow, or it is set just before the element stops. */
GST_START_TEST (test_a_refused_value_does_not_stay)
{
  const char *const *row = refused[__i__ / 2];
  g_autoptr (Player) player = player_new (NULL, VGA_SOURCE, SINK);
  g_autofree char *value = NULL;

  g_object_set (player->src, row[0], row[1], NULL);
  player_play (player);
  player_show (player, 1);
  g_object_set (player->src, row[0], row[2], NULL);
  if (__i__ % 2)
    player_show (player, 2);
  else
    gst_element_set_state (player->pipeline, GST_STATE_READY);
  g_object_get (player->src, row[0], &value, NULL);
  fail_unless (g_strcmp0 (value, row[1]) == 0, "%s reads as %s", row[0], value);
  fail_unless_equals_int (player_count (player, GST_MESSAGE_WARNING, "stays"), 1);

  gst_element_set_state (player->pipeline, GST_STATE_NULL);
  player_play (player);
  fail_unless (player_show (player, 2)->is_buffer);
}
GST_END_TEST;

GST_START_TEST (test_status_in_paused)
{
  g_autoptr (Player) player = player_new (NULL, __i__ ? VGA_SOURCE : "none", SINK);
  g_autofree char *state = NULL, *mode = NULL, *reason = NULL;
  gboolean signal;

  gst_element_set_state (player->pipeline, GST_STATE_PAUSED);
  state = status_text (player, "state");
  mode = status_text (player, "mode");
  reason = status_text (player, "reason");
  g_object_get (player->src, "signal", &signal, NULL);
  fail_unless_equals_int (signal, __i__);
  fail_unless_equals_string (state, __i__ ? "adjusting" : "no-signal");
  fail_unless_equals_string (mode, __i__ ? "640x480p60" : "");
  fail_unless (__i__ || g_str_has_prefix (reason, "No signal on either input"), "%s", reason);
}
GST_END_TEST;

GST_START_TEST (test_the_examples_of_the_sim_properties_work)
{
  static const char *const names[] = { "sim-board", "sim-input1", "sim-input2" };
  GstHarness *harness = gst_harness_new_with_padnames ("afesrc", NULL, "src");

  g_object_set (harness->element, "device", "sim", "num-buffers", 1, NULL);
  for (guint i = 0; i < G_N_ELEMENTS (names); i++) {
    GParamSpec *spec =
        g_object_class_find_property (G_OBJECT_GET_CLASS (harness->element), names[i]);
    const char *example = strstr (g_param_spec_get_blurb (spec), "For example: ");

    fail_unless (example != NULL, "%s has no example", names[i]);
    g_object_set (harness->element, names[i], example + strlen ("For example: "), NULL);
  }
  gst_harness_play (harness);
  gst_buffer_unref (gst_harness_pull (harness));
  gst_harness_teardown (harness);
}
GST_END_TEST;

static Suite *
properties_suite (void)
{
  TCase *tcase;
  Suite *suite = player_suite_new ("properties", &tcase);

  tcase_add_test (tcase, test_the_debug_text_gives_the_reason);
  tcase_add_loop_test (tcase, test_a_refused_value_does_not_stay, 0, 2 * G_N_ELEMENTS (refused));
  tcase_add_loop_test (tcase, test_status_in_paused, 0, 2);
  tcase_add_test (tcase, test_the_examples_of_the_sim_properties_work);
  return suite;
}

GST_CHECK_MAIN (properties);
