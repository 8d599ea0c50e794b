/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The debug categories. */

#include <sys/mman.h>

#include "common.h"

/* Returns the log of a capture up to its first buffer, and what crossed the bus meanwhile.
 * GStreamer leaks a list for each log function that is added, so this reads standard error. */
static char *
log_capture (const char *category, GArray **transfers)
{
  g_autoptr (Fixture) fixture = fixture_new (NULL, NULL);
  int file = memfd_create ("log", 0), terminal = dup (STDERR_FILENO);
  g_autofree char *path = g_strdup_printf ("/proc/self/fd/%d", file);
  char *log = NULL;

  dup2 (file, STDERR_FILENO);
  gst_debug_set_color_mode (GST_DEBUG_COLOR_MODE_OFF);
  gst_debug_set_threshold_for_name (category, GST_LEVEL_DEBUG);
  fixture_plug (fixture, 1, VGA_STILL);
  fail_unless (fixture_try_play (fixture));
  fixture_pull (fixture, 1);
  gst_debug_unset_threshold_for_name (category);
  dup2 (terminal, STDERR_FILENO);

  fail_unless (g_file_get_contents (path, &log, NULL, NULL));
  close (file);
  close (terminal);
  if (transfers)
    *transfers = afe_sim_take_transfers (fixture->sim);
  return log;
}

static const char *const categories[] = {
  "afesrc", "afecapture", "aferegisters", "afegrabber", "afetune", "afesim",
};

GST_START_TEST (test_a_layer_speaks_alone)
{
  g_autofree char *log = log_capture (categories[__i__], NULL);

  for (int i = 0; i < (int) G_N_ELEMENTS (categories); i++) {
    g_autofree char *prefix = g_strconcat (" ", categories[i], " ", NULL);

    fail_unless ((strstr (log, prefix) != NULL) == (i == __i__), "%s in:\n%.1000s", prefix, log);
  }
}
GST_END_TEST;

GST_START_TEST (test_the_trace_has_every_transfer)
{
  g_autoptr (GArray) transfers = NULL;
  g_autofree char *log = log_capture ("aferegisters", &transfers);
  g_auto (GStrv) lines = g_strsplit (g_strchomp (log), "\n", -1);

  fail_unless (transfers->len > 20);
  fail_unless_equals_int (g_strv_length (lines), transfers->len);
  for (guint i = 0; i < transfers->len; i++) {
    const AfeSimTransfer *transfer = &g_array_index (transfers, AfeSimTransfer, i);
    g_autofree char *expected =
        g_strdup_printf (": 0x%02x: %s 0x%02x = 0x%02x", transfer->address,
                         transfer->write ? "write" : "read", transfer->reg, transfer->value);

    fail_unless (strstr (lines[i], expected) != NULL, "'%s' is not '%s'", lines[i], expected);
  }
}
GST_END_TEST;

static Suite *
debug_suite (void)
{
  TCase *tcase;
  Suite *suite = fixture_suite_new ("debug", &tcase);

  tcase_add_loop_test (tcase, test_a_layer_speaks_alone, 0, G_N_ELEMENTS (categories));
  tcase_add_test (tcase, test_the_trace_has_every_transfer);
  return suite;
}

GST_CHECK_MAIN (debug)
