/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* afesrc on chips that take every liberty that their data sheets leave them. */

#include <glib/gstdio.h>
#include <unistd.h>

#include "../element/fixture.h"

#define SMALL_STILL "pattern=card-still,mode=" SMALL_MODE
#define NAMED "mode=\"" SMALL_MODE "\" " NOMINAL

static const guint lags_ms[] = { 0, 1, 20, 70, 120 };

/* A 3.3 V pulse is 2.1 V behind the advised resistor, and a TTL output's least is 1.5 V. */
static const char *const syncs[] = {
  "sync-level=2100",
  "sync-level=1500",
  "sync=composite,sync-level=2100",
  "sync=composite,composite-polarity=positive",
  "sync=green",
};

GST_START_TEST (test_late_status_bits_only_delay_the_picture)
{
  gboolean measures = __i__ % 2;
  g_autofree char *source = g_strconcat (SMALL_STILL ",", syncs[__i__ / 2], NULL);

  for (guint i = 0; i < G_N_ELEMENTS (lags_ms); i++) {
    g_autofree char *options =
        g_strdup_printf ("status-lag=%u,timings=%s", lags_ms[i], measures ? "any" : "none");
    g_autoptr (Fixture) fixture = fixture_play (options, NAMED, source);

    for (guint plugs = 0; plugs < 2; plugs++) {
      fail_unless (fixture_try_pull (fixture, 1, (100 + 4 * lags_ms[i]) * MS) != NULL, "%s %s:\n%s",
                   options, source, fixture_describe_messages (fixture));
      fixture_pull (fixture, 30);
      fixture_assert_exact_since (fixture, 0, 1);
      fixture_plug (fixture, 1, "none");
      fixture_run (fixture, 600 * MS);
      fixture_forget (fixture);
      fixture_plug (fixture, 1, source);
    }
  }
}
GST_END_TEST;

/* A picture passes for sync on green while the HSYNC bit is still on its way. */
GST_START_TEST (test_a_false_bit_that_comes_first_is_soon_overruled)
{
  g_autoptr (Fixture) fixture = fixture_play ("status-lag=20", NAMED, "none");

  for (guint plugs = 0; plugs < 20; plugs++) {
    fixture_run (fixture, (600 + plugs) * MS);
    fixture_plug (fixture, 1, SMALL_STILL ",sync=composite");
    fail_unless (fixture_try_pull (fixture, 1, 90 * MS) != NULL, "plug %u", plugs);
    fixture_plug (fixture, 1, "none");
  }
}
GST_END_TEST;

static Fixture *
play_on_board (const char *options, const char *properties, const char *text, const char *source)
{
  Fixture *fixture = fixture_new (options, properties);
  g_autofree char *path = NULL;

  close (g_file_open_tmp ("XXXXXX.board", &path, NULL));
  fail_unless (g_file_set_contents (path, text, -1, NULL));
  g_object_set (fixture->src, "board", path, NULL);
  fixture_plug (fixture, 1, source);
  fail_unless (fixture_try_play (fixture));
  g_unlink (path);
  return fixture;
}

/* Negative composite sync without serrations slips in its second second, unless it is inverted. */
GST_START_TEST (test_the_inverter_waits_for_the_polarity_bit)
{
  g_autofree char *options = g_strdup_printf ("status-lag=%u", lags_ms[__i__ / 2]);
  g_autoptr (Fixture) fixture = play_on_board (
      options, NAMED,
      "[board]\nversion=1\ndevice=sim\nchip=x98021\n[csync-invert]\ndevice=sim-gpio\nline=2",
      __i__ % 2 ? SMALL_STILL ",sync=composite,serrations=false,composite-polarity=positive"
                : SMALL_STILL ",sync=composite,serrations=false");

  fixture_pull (fixture, 1);
  fixture_run (fixture, 1200 * MS);
  fixture_pull (fixture, 1);
  fixture_assert_exact_since (fixture, 0, 1);
  fail_unless_equals_int (afe_sim_peek (fixture->sim, 0, 0x02) & 1, 0);
}
GST_END_TEST;

/* One board file serves both rates: 80 ns are two pixels of the one, and four of the other. */
GST_START_TEST (test_a_delay_in_time_is_made_up_for_at_any_rate)
{
  const char *mode = __i__ % 2 ? "50 1280 1312 1504 1600 120 130 132 165 -hsync -vsync"
                               : "25 640 656 752 800 120 130 132 165 -hsync -vsync";
  const char *delay = __i__ / 2 ? "h-delay-ns=-80" : "h-delay-ns=80";
  g_autofree char *properties = g_strdup_printf ("mode=\"%s\" " NOMINAL, mode);
  g_autofree char *text = g_strconcat ("[board]\nversion=1\ndevice=sim\n", delay, NULL);
  g_autofree char *source = g_strconcat ("pattern=card-still,mode=", mode, NULL);
  g_autoptr (Fixture) fixture = play_on_board (delay, properties, text, source);

  fixture_pull_exact (fixture, 1);
}
GST_END_TEST;

static const struct {
  const char *options, *properties;
} polarity_boards[] = {
  { "timings=none", "" },
  { "timings=any", "" },
  { "timings=any,chip=fms9874a-140,offset-error=0", "chip=fms9874a-140" },
};

GST_START_TEST (test_measured_polarity_beats_that_of_a_named_mode)
{
  g_autofree char *properties = g_strconcat (NAMED " ", polarity_boards[__i__].properties, NULL);
  g_autoptr (Fixture) fixture = fixture_play (polarity_boards[__i__].options, properties,
                                              "pattern=card-still,sync-level=2100,mode=25.175 640 "
                                              "656 752 800 120 130 132 165 +hsync +vsync");

  fixture_pull_exact (fixture, 1);
}
GST_END_TEST;

/* With neither status bits nor timings, the polarity is that which composite sync usually has. */
static const char *const blind_modes[][2] = {
  { "mode=800x600p60", "mode=800x600p60" },
  { "mode=\"" SMALL_MODE " +csync\"", "mode=" SMALL_MODE " +csync" },
};

GST_START_TEST (test_composite_sync_on_a_board_that_measures_nothing)
{
  g_autofree char *properties = g_strconcat ("chip=fms9874a-140 sync-source=composite " NOMINAL " ",
                                             blind_modes[__i__][0], NULL);
  g_autofree char *source =
      g_strconcat ("pattern=card-still,sync=composite,", blind_modes[__i__][1], NULL);
  g_autoptr (Fixture) fixture = fixture_play (
      "chip=fms9874a-140,offset-error=0,timings=none,coast-pin=active-high", properties, source);

  fixture_pull_exact (fixture, 1);
}
GST_END_TEST;

GST_START_TEST (test_the_test_register_is_cleared_whichever_byte_is_refused)
{
  g_autoptr (Fixture) fixture =
      fixture_play (__i__ ? "chip=fms9874a-140,offset-error=0,refused-byte=pointer"
                          : "chip=fms9874a-140,offset-error=0,refused-byte=data",
                    "chip=fms9874a-140 " NAMED, SMALL_STILL);

  fixture_pull_exact (fixture, 1);
  fixture_configure (fixture, "chip-reset");
  fixture_run (fixture, 2 * AFE_SECOND);
  fixture_pull_exact (fixture, 1);
}
GST_END_TEST;

static Suite *
limits_suite (void)
{
  TCase *tcase;
  Suite *suite = fixture_suite_new ("limits", &tcase);

  tcase_add_loop_test (tcase, test_late_status_bits_only_delay_the_picture, 0,
                       2 * G_N_ELEMENTS (syncs));
  tcase_add_test (tcase, test_a_false_bit_that_comes_first_is_soon_overruled);
  tcase_add_loop_test (tcase, test_the_inverter_waits_for_the_polarity_bit, 0,
                       2 * G_N_ELEMENTS (lags_ms));
  tcase_add_loop_test (tcase, test_a_delay_in_time_is_made_up_for_at_any_rate, 0, 4);
  tcase_add_loop_test (tcase, test_measured_polarity_beats_that_of_a_named_mode, 0,
                       G_N_ELEMENTS (polarity_boards));
  tcase_add_loop_test (tcase, test_composite_sync_on_a_board_that_measures_nothing, 0,
                       G_N_ELEMENTS (blind_modes));
  tcase_add_loop_test (tcase, test_the_test_register_is_cleared_whichever_byte_is_refused, 0, 2);
  return suite;
}

GST_CHECK_MAIN (limits);
