/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What is stored when a region and its margins are asked of each kind of grabber. */

#include <gst/check/gstcheck.h>

#include "device/window.h"
#include "mode/table.h"

#define ALL G_MAXINT

/* 800x600p60 has 1056 samples and 628 lines, and its picture begins at 216, 27. */
#define PICTURE                                                                                    \
  {                                                                                                \
    216, 800, 27, 600                                                                              \
  }

static const struct {
  const char *grabber;
  int h_delay;
  AfeRegion region;
  AfeMargins margins;
  AfeRegion held;
  gboolean fixed, crosses_line, within_line;
} cases[] = {
  { "", 0, PICTURE, { 0 }, PICTURE },
  { "", 0, PICTURE, { 1, 2, 3, 1 }, { 215, 803, 24, 604 } },
  { "", 0, PICTURE, { ALL, ALL, ALL, ALL }, { 0, 1056, 0, 628 } },
  { "", 5, PICTURE, { ALL, ALL }, { -5, 1056, 27, 600 } },
  { "", 0, PICTURE, { 0, 60, 0, 60 }, { 216, 860, 27, 601 }, .crosses_line = TRUE },
  { "", 0, PICTURE, { 0, 60 }, { 216, 840, 27, 600 }, .within_line = TRUE },
  { "", 0, PICTURE, { 500, 500 }, { 88, 1056, 27, 600 }, .crosses_line = TRUE },
  { "", 0, { 300, 800, 27, 600 }, { ALL, ALL }, { 44, 1056, 27, 600 }, .crosses_line = TRUE },
  { "", 0, { -6, 800, 27, 600 }, { 2, 0, ALL }, { -8, 802, 1, 626 }, .crosses_line = TRUE },
  { "width-align=64,width-rounding=down", 0, PICTURE, { 0 }, { 216, 832, 27, 600 } },
  { "width-align=64,width-rounding=down", 0, PICTURE, { ALL, ALL }, { 0, 1024, 27, 600 } },
  { "timings=standard", 0, PICTURE, { 8, 8 }, PICTURE, .fixed = TRUE },
  { "timings=none", 0, PICTURE, { 8, 8 }, PICTURE, .fixed = TRUE },
  { "timings=none,width-align=64,width-rounding=down", 0, PICTURE, { 0 }, PICTURE, .fixed = TRUE },
};

GST_START_TEST (test_place)
{
  g_autoptr (AfeDevice) device = NULL;
  g_autoptr (GError) error = NULL;
  AfeWindow window = { .sampling = { AFE_LANES_ONE, 1056, 1 },
                       .within_line = cases[__i__].within_line };
  const AfeRegion *held = &window.held;
  AfeSettings settings;
  AfeMode mode;

  afe_settings_init (&settings);
  g_free (settings.device);
  settings.device = g_strdup ("sim");
  settings.sim_board = g_strdup (cases[__i__].grabber);
  device = afe_device_new (&settings, NULL, NULL);
  afe_settings_clear (&settings);
  fail_unless (device && afe_device_open_grabber (device, NULL));
  fail_unless (afe_mode_lookup ("800x600p60", NULL, &mode, NULL));
  device->board->h_delay = cases[__i__].h_delay;
  window.sync = afe_sync_from_mode (&mode, AFE_SYNC_SEPARATE);
  window.format = device->grabber->formats->pdata[0];

  afe_window_place (&window, device, &cases[__i__].region, &cases[__i__].margins, &mode, &error);
  g_assert_no_error (error);
  fail_unless (memcmp (held, &cases[__i__].held, sizeof *held) == 0, "It holds %ux%u at %d, %d",
               held->width, held->height, held->x, held->row);
  fail_unless_equals_int (window.fixed, cases[__i__].fixed);
  fail_unless_equals_int (window.crosses_line, cases[__i__].crosses_line);
}
GST_END_TEST;

static Suite *
window_suite (void)
{
  Suite *suite = suite_create ("window");
  TCase *tcase = tcase_create ("window");

  tcase_set_timeout (tcase, 60);
  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, test_place, 0, G_N_ELEMENTS (cases));
  return suite;
}

GST_CHECK_MAIN (window);
