/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Board files: their keys, their folders, and their check against a chip. */

#include "files-fixture.h"

#include "board/file.h"
#include "sim/sim.h"

#define HEAD "[board]\nversion=1\n"
#define GPIO "device=/dev/gpiochip0\nline=1\n"

static AfeBoard *
parse (const char *text, GError **error)
{
  return afe_board_parse (text, strlen (text), "my.board", error);
}

/* Also checks the board against its own chip. */
static AfeBoard *
load (const char *name_or_path)
{
  g_autoptr (GError) error = NULL;
  AfeBoard *board = afe_board_load (name_or_path, &error);
  gboolean ok = board && afe_board_check (board, afe_chip_model_find (board->chip, NULL), &error);

  fail_unless (ok, "%s", error ? error->message : "");
  return board;
}

static AfeBoard *
load_source (const char *name)
{
  g_autofree char *path = source_path (name);

  return load (path);
}

static void
expect_description (const char *name, const char *description)
{
  g_autoptr (AfeBoard) board = load (name);

  fail_unless_equals_string (board->description, description);
}

static void
write_board (const char *path, const char *description)
{
  g_autofree char *text = g_strconcat (HEAD "chip=x98021\ndescription=", description, NULL);

  write_file (path, text);
}

GST_START_TEST (test_frozen_x980xx_sample)
{
  static const AfeWiring wiring = {
    .dc_coupled = TRUE,
    .external_coast = AFE_PIN_ACTIVE_HIGH,
    .standby = TRUE,
    .oversample = 2,
    .bus_width = 48,
    .bus_interleave = TRUE,
    .bus_swap = TRUE,
    .data_on_rising_edge = TRUE,
    .hsout_active_low = TRUE,
    .vsout_active_low = TRUE,
    .hsout_width = 32,
    .three_state = 0x70,
    .crystal_output = AFE_CRYSTAL_FULL,
    .clamp_impedance_ohms = 533,
    .clamp_in_coast = TRUE,
    .ablc_width = 64,
    .ablc_lines = 128,
    .offset_half_range = TRUE,
    .hsync_threshold_mv = 1200,
  };
  g_autoptr (AfeBoard) board = load_source ("tests/data/v1/x98017.board");
  const AfeBoardSecondChip *pair = &board->second;

  fail_unless_equals_string (board->name, "x98017");
  fail_unless_equals_string (board->description, "Rack 2, caf\u00e9 side");
  fail_unless_equals_string (board->device, "/dev/video3");
  fail_unless_equals_string (board->timing_device, "/dev/v4l-subdev1");
  fail_unless_equals_string (board->chip, "x98017");
  fail_unless_equals_string (board->i2c_device, "/dev/i2c-7");
  fail_unless (board->i2c_address == 0x4d && board->timing_pad == 1);
  fail_unless (board->h_delay == -3 && board->v_delay == 1);
  fail_unless (board->window == AFE_BOARD_WINDOW_GRABBER && board->video_input == -1);
  fail_unless (!board->cached_buffers && afe_board_h_delay (board, 162e6, NULL) == -3);
  fail_unless (memcmp (&board->wiring, &wiring, sizeof wiring) == 0);
  fail_unless (pair->i2c_address == 0x4c && !pair->inverted && pair->phase_trim_degrees == -5.625);
  fail_unless (pair->gain[0] == 1.01 && pair->gain[1] == 0.99 && pair->gain[2] == 1.02);
  fail_unless (pair->offset[0] == 1.5 && pair->offset[1] == -2 && pair->offset[2] == 0.25);
  fail_unless_equals_string (board->reset.device, "/dev/gpiochip0");
  fail_unless (board->reset.offset == 4 && !board->reset.active_low);
  fail_unless_equals_string (board->csync_invert.device, "/dev/gpiochip1");
  fail_unless (board->csync_invert.offset == 17 && board->csync_invert.active_low);
}
GST_END_TEST

GST_START_TEST (test_frozen_fms9874a_sample)
{
  g_autoptr (AfeBoard) board = load_source ("tests/data/v1/fms9874a.board");
  AfeWiring wiring = AFE_WIRING_DEFAULT;

  wiring.external_clock = wiring.invert_toggled = TRUE;
  wiring.external_clamp = AFE_PIN_ACTIVE_LOW;
  wiring.odd_samples = wiring.subdivider_phase = wiring.sync_stripper = TRUE;
  fail_unless (memcmp (&board->wiring, &wiring, sizeof wiring) == 0);
  fail_unless (board->i2c_address == 0x4f && !board->i2c_device && !board->reset.device);
  fail_unless_equals_string (board->power_down.device, "sim-gpio");
  fail_unless (board->power_down.offset == 1 && board->power_down.active_low);
  fail_unless_equals_string (board->sim_options, "stripper,xck,clamp-pin=active-low");
}
GST_END_TEST

GST_START_TEST (test_shipped_boards_need_no_installation)
{
  static const char *const virtual[][2] = { { "sim", "x98021" },
                                            { "sim-dual", "x98017" },
                                            { "sim-fms9874a", "fms9874a-140" } };
  static const char *const examples[] = { "x98021", "dual-x98017", "fms9874a", "receiver" };
  g_auto (GStrv) names = afe_board_list ();

  for (guint i = 0; i < G_N_ELEMENTS (virtual); i++) {
    g_autoptr (AfeBoard) board = load (virtual[i][0]);

    fail_unless (g_strv_contains ((const char **) names, virtual[i][0]));
    fail_unless_equals_string (board->name, virtual[i][0]);
    fail_unless_equals_string (board->chip, virtual[i][1]);
    fail_unless_equals_string (board->device, "sim");

    AfePort *sim = afe_sim_new (board->sim_options, NULL);
    fail_unless (sim != NULL);
    afe_port_unref (sim);
  }
  for (guint i = 0; i < G_N_ELEMENTS (examples); i++) {
    g_autofree char *path = g_strdup_printf ("presets/boards/examples/%s.board", examples[i]);
    g_autoptr (AfeBoard) board = load_source (path);

    /* A name must never lead to a bus that the user did not choose. */
    fail_unless (board->i2c_device && !g_strv_contains ((const char **) names, examples[i]));
  }
}
GST_END_TEST

GST_START_TEST (test_the_order_of_the_folders)
{
  static const char *const paths[] = {
    "share/gst-afe/boards/sim.board",
    "data/gst-afe/boards/sim.board",
    "etc/gst-afe/boards/sim.board",
    "config/gst-afe/boards/sim.board",
    "own/sim.board",
  };
  GError *error = NULL;

  for (guint i = 0; i < G_N_ELEMENTS (paths); i++) {
    write_board (paths[i], paths[i]);
    expect_description ("sim", paths[i]);
  }
  write_board ("own/sim-a.board", "");
  write_board ("own/sim-b.txt", "");
  write_board ("own/sim-c.board/inner.board", "");

  g_auto (GStrv) names = afe_board_list ();
  g_autofree char *list = g_strjoinv (" ", names);
  fail_unless (strstr (list, "sim sim-a sim-dual sim-fms9874a"), "%s", list);
  fail_if (strstr (list, "sim sim "));
  fail_if (afe_board_load ("sim-daul", &error));
  expect_error (&error, AFE_ERROR_NOT_FOUND, "The nearest name is 'sim-dual'");
}
GST_END_TEST

GST_START_TEST (test_a_name_cannot_leave_the_folders)
{
  static const char *const paths[] = { "../outside", "/etc/passwd", "a/b", "outside.board" };
  static const char *const neither[] = { "", ".", "..", ".hidden", "..\\outside", "a\nb", "\xff" };
  GError *error = NULL;

  write_board ("own/inside.board", "inside");
  write_board ("outside.board", "outside");
  for (guint i = 0; i < G_N_ELEMENTS (paths); i++)
    fail_if (afe_board_name_is_valid (paths[i]));
  for (guint i = 0; i < G_N_ELEMENTS (neither); i++) {
    fail_if (afe_board_load (neither[i], &error));
    expect_error (&error, AFE_ERROR_SETTINGS, "is not a board name");
  }

  fail_if (afe_board_load ("../outside", &error));
  expect_error (&error, AFE_ERROR_NOT_FOUND, "There is no file ../outside.");
  fail_if (afe_board_load ("outside", &error));
  expect_error (&error, AFE_ERROR_NOT_FOUND, "There is no board 'outside'");
  expect_description ("inside", "inside");
  expect_description ("outside.board", "outside");
}
GST_END_TEST

GST_START_TEST (test_ways_to_write_an_address)
{
  static const char *const addresses[] = { "0x4c", "0X4C", "76", "076", "0x98", "152", "'0x4C'" };

  for (guint i = 0; i < G_N_ELEMENTS (addresses); i++) {
    g_autofree char *text = g_strconcat (HEAD "i2c-address=", addresses[i], NULL);
    g_autoptr (AfeBoard) board = parse (text, NULL);

    fail_unless (board && board->i2c_address == 0x4c, "%s", addresses[i]);
  }
}
GST_END_TEST

GST_START_TEST (test_keys_for_a_stock_receiver)
{
  g_autoptr (AfeBoard) board =
      parse (HEAD "window=raster\nvideo-input=0\ncached-buffers=yes", NULL);

  fail_unless (board->window == AFE_BOARD_WINDOW_RASTER);
  fail_unless (board->video_input == 0 && board->cached_buffers);
}
GST_END_TEST

GST_START_TEST (test_a_delay_in_time_grows_with_the_sample_rate)
{
  g_autoptr (AfeBoard) late = parse (HEAD "h-delay=2\nh-delay-ns=7.5", NULL);
  g_autoptr (AfeBoard) early = parse (HEAD "h-delay-ns=-7.5", NULL);
  double fraction;

  fail_unless_equals_int (afe_board_h_delay (late, 40e6, &fraction), 2);
  fail_unless (G_APPROX_VALUE (fraction, 0.3, 1e-9));
  fail_unless_equals_int (afe_board_h_delay (late, 162e6, &fraction), 3);
  fail_unless (G_APPROX_VALUE (fraction, 0.215, 1e-9));
  fail_unless_equals_int (afe_board_h_delay (early, 162e6, &fraction), -2);
  fail_unless (G_APPROX_VALUE (fraction, 0.785, 1e-9));
}
GST_END_TEST

GST_START_TEST (test_mistakes_are_answered_with_line_and_cause)
{
  static const char *const cases[][2] = {
    { "[board]\nchip=x98021", "my.board:1: The format version is missing" },
    { "version=1", "my.board:1: This key is in no group" },
    { "[board]\nversion=one", "my.board:2: version is that of the file format" },
    { HEAD "version=1", "my.board:3: version is already set on line 2" },
    { HEAD "i2c-adress=76", "my.board:3: Unknown key 'i2c-adress'. Did you mean 'i2c-address'?" },
    { HEAD "h-delay=1\n[sim]\n[Board]\nH_Delay=2", "my.board:6: h-delay is already set on line 3" },
    { HEAD "[wirring]", "my.board:3: Unknown group [wirring]. Did you mean [wiring]?" },
    { HEAD "bus-width=48", "my.board:3: bus-width is no key of [board]. Move it under [wiring]" },
    { HEAD "chip x98021", "my.board:3: 'chip x98021' is neither [group] nor key=value" },
    { HEAD "chip=x9821", "my.board:3: chip: Unknown chip 'x9821'. Did you mean 'x98021'?" },
    { HEAD "i2c-address=4c", "my.board:3: i2c-address: '4c' is not an address" },
    { HEAD "i2c-address=0x50", "Write one from 0x4c to 0x4f" },
    { HEAD "h-delay=1.5", "'1.5' is not a whole number from -256 to 256" },
    { HEAD "h-delay-ns=7.5ns", "'7.5ns' is not a number from -1000 to 1000" },
    { HEAD "window=rastr", "is not one of grabber, raster. Did you mean 'raster'?" },
    { HEAD "video-input=-1", "'-1' is not a whole number from 0 to 255" },
    { HEAD "[wiring]\nablc=maybe", "my.board:4: ablc: 'maybe' is not true or false" },
    { HEAD "[wiring]\nbus-width=32", "'32' is not one of 24, 48." },
    { HEAD "[wiring]\nthree-state=red;gren", "Did you mean 'green'?" },
    { HEAD "[wiring]\nthree-state=red ; green", "The ';' before 'green' begins a comment" },
    { HEAD "[second-chip]\ngain-red=nan", "'nan' is not a number from 0.5 to 2" },
    { HEAD "[reset]\ndevice=/dev/gpiochip0", "my.board:3: This group needs the key 'line'" },
    { HEAD "[reset]\ndevice=\nline=1", "my.board:4: device: The value is missing" },
  };
  GError *error = NULL;

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    fail_if (parse (cases[i][0], &error), "%s", cases[i][0]);
    expect_error (&error, AFE_ERROR_SETTINGS, cases[i][1]);
  }
  fail_if (parse ("[board]\nnew-key=1\nversion=2", &error));
  expect_error (&error, AFE_ERROR_UNSUPPORTED, "my.board:3: The file has format version 2");
}
GST_END_TEST

GST_START_TEST (test_what_a_chip_lacks_is_refused_by_name)
{
  /* The text, then what the X980xx and the FMS9874A say to it; NULL if they take it. */
  static const char *const cases[][3] = {
    { "[wiring]\nablc=true", NULL, "my.board:4: The fms9874a-140 has no ablc" },
    { "[wiring]\nodd-samples=on", "my.board:4: The x98017 has no odd-samples", NULL },
    { "[reset]\n" GPIO, NULL, "my.board:3: The fms9874a-140 has no reset" },
    { "[csync-invert]\n" GPIO, NULL, "has no csync-invert" },
    { "[wiring]\nstandby=on\n[power-down]\n" GPIO, "has no power-down", NULL },
    { "i2c-address=0x4e", "my.board: The x98017 cannot be at 0x4e", NULL },
    { "[second-chip]\ni2c-address=0x4c", "Both chips are at 0x4c", "has no second-chip" },
    { "[wiring]\nexternal-coast=active-low", "cannot take external-coast=active-low", NULL },
    { "[wiring]\nexternal-clock=on\ninvert-toggled=on",
      "external-clock and invert-toggled both need the x98017's CLKINV", NULL },
    { "[wiring]\nexternal-clamp=active-high\n[second-chip]\ni2c-address=0x4d\ninverted=on",
      "external-clamp and an inverted [second-chip]", "has no second-chip" },
    { "[wiring]\nbus-swap=on", "bus-swap needs the 48-bit bus", "has no bus-swap" },
    { "[wiring]\nbus-interleave=on", "bus-interleave needs the 48", "has no bus-interleave" },
    { "[wiring]\nbus-width=48\nhsout-width=1", "at least 2", "has no bus-width" },
    { "[wiring]\nthree-state=red-secondary\nbus-width=48", "needs the secondary outputs",
      "has no three-state" },
    { "[wiring]\ncrystal-output=half\n[reset]\n" GPIO, "Remove [reset]", "has no crystal-output" },
    { "[wiring]\nstandby=on", NULL, "powers down only by its pin" },
    { "[wiring]\nstandby=on\nsync-stripper=on\n[power-down]\n" GPIO, "has no sync-stripper",
      "no signal could wake the chip" },
  };
  static const char *const chips[] = { "x98017", "fms9874a-140" };
  GError *error = NULL;

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autofree char *text = g_strconcat (HEAD, cases[i][0], NULL);
    g_autoptr (AfeBoard) board = parse (text, NULL);

    for (guint j = 0; j < G_N_ELEMENTS (chips); j++) {
      const char *refusal = cases[i][1 + j];

      fail_unless (afe_board_check (board, afe_chip_model_find (chips[j], NULL), &error) ==
                       !refusal,
                   "%s on the %s", text, chips[j]);
      if (refusal)
        expect_error (&error, AFE_ERROR_SETTINGS, refusal);
    }
  }
}
GST_END_TEST

GST_START_TEST (test_the_manual_has_every_key)
{
  g_autofree char *manual = read_source ("docs/boards.md");

  for (const AfeBoardGroup *group = afe_board_groups (); group->name; group++) {
    g_autofree char *heading = g_strdup_printf ("`[%s]`", group->name);

    fail_unless (strstr (manual, heading), "%s", heading);
    for (const AfeKey *key = group->keys; key->name; key++) {
      g_autofree char *name = g_strdup_printf ("`%s`", key->name);

      fail_unless (strstr (manual, name), "%s", name);
    }
  }
}
GST_END_TEST

static Suite *
board_suite (void)
{
  Suite *suite = suite_create ("board");
  TCase *tc = tcase_create ("board");

  suite_add_tcase (suite, tc);
  tcase_add_checked_fixture (tc, enter_scratch, leave_scratch);
  tcase_add_test (tc, test_frozen_x980xx_sample);
  tcase_add_test (tc, test_frozen_fms9874a_sample);
  tcase_add_test (tc, test_shipped_boards_need_no_installation);
  tcase_add_test (tc, test_the_order_of_the_folders);
  tcase_add_test (tc, test_a_name_cannot_leave_the_folders);
  tcase_add_test (tc, test_ways_to_write_an_address);
  tcase_add_test (tc, test_keys_for_a_stock_receiver);
  tcase_add_test (tc, test_a_delay_in_time_grows_with_the_sample_rate);
  tcase_add_test (tc, test_mistakes_are_answered_with_line_and_cause);
  tcase_add_test (tc, test_what_a_chip_lacks_is_refused_by_name);
  tcase_add_test (tc, test_the_manual_has_every_key);
  return suite;
}

/* GLib reads these variables only once, so they lead to whichever folder a test runs in. */
int
main (int argc, char **argv)
{
  g_setenv ("GST_AFE_BOARD_PATH", "nowhere:own", TRUE);
  g_setenv ("XDG_CONFIG_HOME", "/proc/self/cwd/config", TRUE);
  g_setenv ("XDG_CONFIG_DIRS", "/proc/self/cwd/etc", TRUE);
  g_setenv ("XDG_DATA_HOME", "/proc/self/cwd/data", TRUE);
  g_setenv ("XDG_DATA_DIRS", "/proc/self/cwd/share", TRUE);
  gst_check_init (&argc, &argv);
  return gst_check_run_suite (board_suite (), "board", __FILE__);
}
