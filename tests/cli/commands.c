/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* status, modes, registers and adjust. The members of their JSON are a promise to users. */

#include <math.h>
#include <png.h>

#include "chip/fields.h"
#include "mode/modeline.h"
#include "run.h"

#define X980XX_POWER_REGISTER 0x1b

GST_START_TEST (test_status)
{
  g_autoptr (AfePort) board = board_new ("");
  const char *words = "--sim-input1 mode=640x400p70,pattern=desktop status --sim-input2 "
                      "mode=720x480i60,sync=green";
  g_autoptr (Run) json = run_on (board, "%s --json", words);
  g_autoptr (Run) text = run_on (board, "%s", words);

  expect_exit (json, AFE_EXIT_OK);
  expect_shape (json,
                "{chip:text state:text reason:null input-channel:int "
                "inputs:[{input-channel:int active:bool hsync:bool vsync:bool sync-on-green:bool}] "
                "measurement:{sync-source:text tri-level:bool line-rate:real lines:int "
                "frame-rate:real interlaced:bool hsync-share:real vsync-lines:int "
                "hsync-polarity:text vsync-polarity:text} "
                "chosen:{" MODE_SHAPE " color-space:text why:text} "
                "runners-up:[{" MODE_SHAPE " same-sync:bool why:text}]}");
  expect_json (json, "state", "locked");
  expect_json (json, "inputs[*].hsync", "true false");
  expect_json (json, "inputs[*].sync-on-green", "false true");
  expect_json (json, "measurement.lines", "449");
  expect_json (json, "measurement.hsync-polarity", "negative");
  expect_json (json, "measurement.vsync-polarity", "positive");
  fail_unless (fabs (number_at (json, "measurement.line-rate") - 25.175e6 / 800) < 10);
  expect_json (json, "chosen.mode", "640x400p70");
  expect_json (json, "chosen.why", "*measured in the picture*");
  expect_json (json, "runners-up[0].mode", "720x400p70");
  expect_json (json, "runners-up[0].same-sync", "true");

  expect_text (text->out,
               "*Input 1 HSYNC negative, VSYNC positive (selected) Input 2 sync on green "
               "State locked Measured 31.47 kHz, 449 lines*Mode 640x400p70*Why *"
               "Runners-up 720x400p70*");
  fail_unless_equals_int (afe_sim_peek (board, 0, X980XX_POWER_REGISTER), 0x0f);
  fail_unless_equals_int (afe_sim_get_counters (board).descriptors, 0);
}
GST_END_TEST

GST_START_TEST (test_status_on_lesser_boards_and_signals)
{
  static const struct {
    const char *options, *words;
    AfeExit exit;
    const char *path, *value, *text;
  } rows[] = {
    { "", "--sim-input1 none", 3, "measurement", "null", "*no sync*State no-signal No signal*" },
    { "no-hsync", "", 3, "inputs[0].vsync", "true", "*VSYNC alone: HSYNC is missing*" },
    { "no-vsync", "", 3, "chosen", "null", "*HSYNC alone*" },
    { "unstable", "", 3, "state", "unstable", "*State unstable*" },
    { "no-clock", "", 5, "state", "failed", "*afe-ctl check*Measured 31.47 kHz*640x480p60*" },
    { "chip=x98014", "--chip x98014 --sim-input1 mode=1600x1200p60", 3, "state", "unsupported",
      "*needs 162.0 MHz*Measured 75.0*" },
    { "", "--sim-input1 mode=640x400p70,pattern=black", 0, "state", "locked", "*has not decided*" },
    { "", "--sim-input1 mode=720x480i60,sync=green", 0, "chosen.color-space", "ypbpr", "*YPbPr*" },
    { "", "--sim-input1 mode=640x480p60,sync=composite", 0, "measurement.sync-source", "composite",
      "*composite sync on HSYNC (selected)*" },
    { "chip=fms9874a-108", "--chip fms9874a-108", 0, "inputs[*].hsync", "null",
      "*Input 1 sync, as the grabber sees it (selected) State*" },
    { "timings=none", "--mode 640x480p60", 0, "measurement", "null", "*It is set by hand." },
  };

  for (guint i = 0; i < G_N_ELEMENTS (rows); i++) {
    g_autoptr (AfePort) board = board_new (rows[i].options);
    g_autoptr (Run) json = run_on (board, "status %s --json", rows[i].words);
    g_autoptr (Run) text = run_on (board, "status %s", rows[i].words);

    expect_exit (json, rows[i].exit);
    expect_json (json, rows[i].path, rows[i].value);
    expect_exit (text, rows[i].exit);
    expect_text (text->out, rows[i].text);
  }
}
GST_END_TEST

GST_START_TEST (test_status_waits_as_long_as_it_is_told)
{
  for (int wait_s = 1; wait_s <= 4; wait_s += 3) {
    g_autoptr (AfePort) board = board_new ("");
    g_autoptr (Run) run = NULL;

    afe_sim_plug_at (board, afe_port_now (board) + 3 * AFE_SECOND, 1, "mode=640x480p60", NULL,
                     NULL);
    run = run_on (board, "status --sim-input1 none --wait %d", wait_s);
    expect_exit (run, wait_s < 3 ? AFE_EXIT_NO_PICTURE : AFE_EXIT_OK);
  }
}
GST_END_TEST

GST_START_TEST (test_watch_tells_each_change_once)
{
  static const char *const sources[] = { "mode=800x600p56,pattern=desktop", "none",
                                         "mode=640x480p60,pattern=desktop" };
  g_autoptr (AfePort) board = board_new ("measure-jitter=1");
  g_autoptr (GString) told = g_string_new (NULL);
  g_autoptr (Run) run = NULL;

  for (guint i = 0; i < G_N_ELEMENTS (sources); i++)
    afe_sim_plug_at (board, afe_port_now (board) + (i + 1) * AFE_SECOND, 1, sources[i], NULL, NULL);
  run = run_on (board, "status --watch --duration 4 --json");
  expect_exit (run, AFE_EXIT_OK);
  while (run->documents->len) {
    g_autofree char *state = json_at (run, "state");
    g_autofree char *mode = json_at (run, "chosen.mode");

    g_string_append_printf (told, "%s %s;", state, mode);
    g_ptr_array_remove_index (run->documents, 0);
  }
  fail_unless_equals_string (told->str,
                             "locked 640x480p60;locked 800x600p56;no-signal ;locked 640x480p60;");
}
GST_END_TEST

static char *
sampling_of (const char *words, const char *name)
{
  g_autofree char *line = g_strconcat ("modes --json ", words, NULL);
  g_autoptr (Run) run = run_bare (line);
  JsonArray *modes =
      json_object_get_array_member (json_node_get_object (run->documents->pdata[0]), "modes");

  expect_exit (run, AFE_EXIT_OK);
  expect_shape (run, "{chip:text modes:[{" MODE_SHAPE
                     " line-rate:real sampling:text samples-per-pixel:int delivered-rate:real}]}");
  for (guint i = 0; i < json_array_get_length (modes); i++) {
    JsonObject *mode = json_array_get_object_element (modes, i);

    if (g_str_equal (json_object_get_string_member (mode, "mode"), name))
      return g_strdup_printf ("%s %d %.0f", json_object_get_string_member (mode, "sampling"),
                              (int) json_object_get_int_member (mode, "samples-per-pixel"),
                              json_object_get_double_member (mode, "delivered-rate"));
  }
  return g_strdup ("absent");
}

GST_START_TEST (test_modes_follow_the_board)
{
  static const char *const rows[][3] = {
    { "--chip x98017", "1600x1200p60", "direct 1 60" },
    { "--chip x98014", "1600x1200p60", "absent" },
    { "--chip x98014 --alternate-sampling", "1600x1200p60", "alternate 1 15" },
    { "--board sim-dual", "1920x1440p60", "two-chips 1 60" },
    { "--chip x98021 --device /nowhere", "256x240p60-snes", "direct 2 60" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (rows); i++) {
    g_autofree char *found = sampling_of (rows[i][0], rows[i][1]);

    fail_unless_equals_string (found, rows[i][2]);
  }
}
GST_END_TEST

GST_START_TEST (test_modes_prints_a_mode_file)
{
  g_autoptr (AfePort) board = board_new ("");
  const char *path =
      scratch_file ("own.modes", "Modeline \"mine\" 30 600 620 680 760 400 403 406 430\n");
  g_autoptr (Run) run = run_on (board, "modes --mode-file %s", path);
  g_autoptr (GArray) modes = afe_mode_file_parse (run->out, strlen (run->out), "output", NULL);
  g_autofree char *count = NULL;

  fail_unless (modes && modes->len > 66);
  fail_unless_equals_string (g_array_index (modes, AfeMode, 0).name, "mine");
  count = g_strdup_printf ("*# %u modes for the x98021;*", modes->len);
  expect_text (run->out, count);
  fail_unless_equals_int (afe_sim_get_counters (board).calls, 0);
}
GST_END_TEST

/* The data sheets' reset values, in their own units. */
GST_START_TEST (test_registers_only_reads)
{
  static const char *const rows[][2] = {
    { "x98017",
      "*0x03 0x44 2:0 hsync1-threshold 4 2000 mV*sog-threshold 8 160 mV*gain-red 85 1 V/V*"
      "offset-red 128 0 codes*bandwidth 7 780 MHz 7:4 peaking 0 off*divider 32 800 samples*"
      "pre-coast 8 8 lines*lock-edge1 0 trailing*ablc 0 on*ablc-width 0 16 samples*"
      "ablc-lines 4 512 lines*bus-width 0 24 bits*0x1c 0x47*0x23 0x08 6:4 clamp-impedance 0 off" },
    { "fms9874a-140",
      "*0x00 0x69*subdivider 0 1*divider 13 1694 cycles*offset-red 32 -1 codes*0x0a 0xf4 1 clock 0 "
      "pll*lock-edge 1 rising*phase 16 180 degrees*pump-current 1 100 uA*vco-band 1 10-70 MHz*" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (rows); i++) {
    g_autofree char *options = g_strconcat ("node=missing,chip=", rows[i][0], NULL);
    g_autoptr (AfePort) board = board_new (options);
    g_autoptr (Run) run = run_on (board, "registers --chip %s", rows[i][0]);
    g_autoptr (Run) wrong = run_on (board, "registers --chip %s", rows[1 - i][0]);

    expect_exit (run, AFE_EXIT_OK);
    expect_text (run->out, rows[i][1]);
    expect_exit (wrong, AFE_EXIT_USAGE);
    expect_text (wrong->err, "*looks like the * family*");
    fail_unless_equals_int (afe_sim_get_counters (board).smbus_writes, 0);
  }
}
GST_END_TEST

GST_START_TEST (test_registers_of_a_running_board)
{
  g_autoptr (AfePort) board = board_new ("chip=x98017,second-chip=plain");
  g_autoptr (Run) run = run_on (board, "--board sim-dual registers --live --json --peaking 3 "
                                       "--sim-input1 mode=1024x768p60");

  expect_exit (run, AFE_EXIT_OK);
  expect_shape (run, "{chip:text chips:[{i2c-address:int registers:[{register:int value:int}] "
                     "fields:{hsync1:{register:int bits:text code:int value:text unit:null} * "
                     "divider:{register:int bits:text code:int value:real unit:text} *}}]}");
  expect_json (run, "chips[*].i2c-address", "76 77");
  expect_json (run, "chips[*].fields.divider.value", "672.0 672.0");
  expect_json (run, "chips[*].fields.pll.value", "locked locked");
  expect_json (run, "chips[0].fields.peaking.value", "265.0");
  expect_json (run, "chips[0].fields.clamp-impedance.value", "228.0");
  expect_json (run, "chips[0].fields.power-pll.value", "on");
}
GST_END_TEST

static void
expect_fields (const char *chip, const guint8 *values, const char *pattern)
{
  g_autoptr (GString) all = g_string_new (NULL);
  guint8 used[AFE_N_REGISTERS] = { 0 };

  for (const AfeField *f = afe_chip_model_find (chip, NULL)->family->fields; f->name; f++) {
    guint mask = (2U << f->high_bit) - (1U << f->low_bit);
    g_auto (GStrv) words = f->words ? g_strsplit (f->words, "|", -1) : NULL;

    fail_if (used[f->reg] & mask, "%s overlaps", f->name);
    fail_unless (!words || g_strv_length (words) == 2U << (f->high_bit - f->low_bit), "%s",
                 f->name);
    used[f->reg] |= mask;
    g_string_append_printf (all, "%s=%.3f ", f->name, afe_field_decode (f, values).quantity);
  }
  expect_text (all->str, pattern);
}

GST_START_TEST (test_fields_follow_the_data_sheets)
{
  guint8 x980xx[AFE_N_REGISTERS] = { [0x07] = 0xff, [0x0a] = 0x84, [0x0c] = 0x11, [0x0e] = 0xff,
                                     [0x0f] = 0xff, [0x10] = 0xc1, [0x14] = 0xe1, [0x15] = 0x02 };
  const guint8 fms9874a[AFE_N_REGISTERS] = { 0x6b, 0x31, 0, 102, 255, 0x03, 31 << 2, 0xfc };

  expect_fields ("x98021", x980xx,
                 "*gain-red=0.500 gain-green=2.000*offset-red=-128.000 offset-green=4.000*"
                 "divider=16383.000 phase=5.625*clamp-start=258.000*");
  x980xx[0x17] = 0x01;
  expect_fields ("x98021", x980xx, "*offset-red=-64.000 offset-green=2.125*");
  expect_fields (
      "fms9874a-108", fms9874a,
      "*subdivider=2.000*divider=1716.000 gain-red=1.400 gain-green=1.000 gain-blue=0.700 "
      "offset-red=31.000 offset-green=0.000 offset-blue=-32.000*");
}
GST_END_TEST

/* Marks the bits that the rows of the table in @section name, and say how to set. */
static void
read_table (const char *section, guint8 covered[AFE_N_REGISTERS])
{
  g_auto (GStrv) lines = g_strsplit (strstr (section, "\n| 0x") + 1, "\n", -1);
  guint64 first = 0, last = 0;

  for (char **line = lines; **line == '|'; line++) {
    g_auto (GStrv) cells = g_strsplit (*line, "|", -1);
    g_auto (GStrv) ranges = g_strsplit (cells[2], ",", -1);

    fail_unless (*g_strstrip (cells[3]) && *g_strstrip (cells[4]), "%s", *line);
    if (strstr (cells[1], "0x")) {
      first = g_ascii_strtoull (cells[1], NULL, 16);
      last = g_ascii_strtoull (g_strrstr (cells[1], "0x"), NULL, 16);
    }
    for (char **range = ranges; *range; range++) {
      char *end;
      guint64 high = g_ascii_strtoull (*range, &end, 10);
      guint64 low = *end == ':' ? g_ascii_strtoull (end + 1, NULL, 10) : high;

      for (guint64 reg = first; reg <= last; reg++)
        covered[reg] |= (2U << high) - (1U << low);
    }
  }
}

GST_START_TEST (test_the_manual_says_how_each_field_is_set)
{
  static const char *const rows[][2] = { { "x98021", "### X980xx" },
                                         { "fms9874a-140", "### FMS9874A" } };
  g_autofree char *page = NULL;

  fail_unless (g_file_get_contents (AFE_SOURCE_DIR "/docs/afe-ctl.md", &page, NULL, NULL));
  for (guint i = 0; i < G_N_ELEMENTS (rows); i++) {
    guint8 covered[AFE_N_REGISTERS] = { 0 };

    read_table (strstr (page, rows[i][1]), covered);
    for (const AfeField *f = afe_chip_model_find (rows[i][0], NULL)->family->fields; f->name; f++)
      fail_if (((2U << f->high_bit) - (1U << f->low_bit)) & ~covered[f->reg], "%s", f->name);
  }
}
GST_END_TEST

/* The greatest difference from the source's picture, in the pixels that @flat_only leaves. */
static int
compare_png (const char *path, AfePort *board, gboolean flat_only)
{
  png_image image = { .version = PNG_IMAGE_VERSION };
  g_autofree guint8 *truth = afe_sim_get_picture (board, 1, afe_port_now (board));
  g_autofree guint8 *saved = NULL;
  const gsize reach = 4 * 3;
  AfeSimSourceTruth source;
  int worst = 0;

  fail_unless (afe_sim_get_source (board, 1, &source) &&
               png_image_begin_read_from_file (&image, path));
  fail_unless (image.width == source.mode.width && image.height == source.mode.height);
  image.format = PNG_FORMAT_RGB;
  saved = g_malloc (PNG_IMAGE_SIZE (image));
  fail_unless (png_image_finish_read (&image, NULL, saved, 0, NULL));
  for (gsize i = reach; i < PNG_IMAGE_SIZE (image) - reach - 3; i++) {
    if (!flat_only || memcmp (truth + i / 3 * 3 - reach, truth + i / 3 * 3 + reach, 3) == 0)
      worst = MAX (worst, abs (saved[i] - truth[i]));
  }
  return worst;
}

GST_START_TEST (test_adjust)
{
  const char *words = "adjust --sim-input1 'mode=26.056 640 660 756 828 480 490 492 525 -hsync "
                      "-vsync,pattern=desktop,delay=0.1'";
  g_autoptr (AfePort) board = board_new ("formats=XBGR32,stride-pad=32");
  const char *path = scratch_file ("picture.png", NULL);
  g_autoptr (Run) json = run_on (board, "%s --json --png %s", words, path);
  g_autoptr (Run) text = run_on (board, "%s", words);
  AfeSimSourceTruth source;

  expect_exit (json, AFE_EXIT_OK);
  expect_shape (json, "{" MODE_SHAPE " input-channel:int phase:real "
                      "gain:{red:real green:real blue:real} offset:{red:real green:real blue:real} "
                      "evidence:[text] reason:null phase-curve:[real] png:text}");
  expect_json (json, "modeline", "* 640 660 756 828 480 490 492 525 -hsync -vsync");
  expect_json (json, "evidence[*]", "clock phase h-position v-position");
  fail_unless_equals_string (json->err, "");
  afe_sim_get_source (board, 1, &source);
  fail_unless (fabs (number_at (json, "phase") - source.best_phase_degrees) <= 2 * 360.0 / 64);
  fail_unless (compare_png (path, board, FALSE) <= 1);

  /* The source moves at 90 degrees, and so is sampled at 270. */
  expect_text (text->err, "Adjusting 640x480p60 on input 1: probe frame 1 *");
  expect_text (text->out, "*Clock 828 pixels a line*Modeline \"*\" 26.0* 640 660 756 828 480 *");
  fail_unless (g_regex_match_simple ("^  \\| {10,15}[.#]+$.*^  \\+-{46,50}\\^", text->out,
                                     G_REGEX_MULTILINE | G_REGEX_DOTALL, 0),
               "%s", text->out);
}
GST_END_TEST

GST_START_TEST (test_adjust_saves_ypbpr_as_rgb)
{
  static const char *const rows[][2] = {
    { "formats=YUYV", "720x480p60" },
    { "formats=UYVY", "720x480i60" },
    { "formats=NV16", "1280x720p60" },
    { "formats=YUV24", "720x480p60" },
  };
  g_autoptr (AfePort) board = board_new (rows[__i__][0]);
  const char *path = scratch_file ("picture.png", NULL);
  g_autoptr (Run) run =
      run_on (board, "adjust --png %s --sim-input1 mode=%s,sync=%s,pattern=bars", path,
              rows[__i__][1], g_str_has_prefix (rows[__i__][1], "1280") ? "trilevel" : "green");

  /* A code of luma and one of chroma come to three in blue. */
  fail_unless (compare_png (path, board, TRUE) <= 3, "%s%s", run->out, run->err);
}
GST_END_TEST

GST_START_TEST (test_adjust_measures_what_is_remembered)
{
  g_autoptr (AfePort) board = board_new ("");
  const char *path = scratch_file ("kept.calibration", NULL);

  for (guint i = 0; i < 3; i++) {
    g_autoptr (Run) run = run_on (board, "adjust --json --calibration-file %s %s", path,
                                  i == 2 ? "--auto-adjust none" : "");

    expect_exit (run, AFE_EXIT_OK);
    expect_json (run, "phase-curve[*]", "?*");
    fail_unless (g_file_test (path, G_FILE_TEST_IS_REGULAR));
  }
}
GST_END_TEST

GST_START_TEST (test_adjust_says_what_it_cannot_do)
{
  g_autoptr (AfePort) board = board_new ("");
  g_autoptr (Run) unsaved = run_on (board, "adjust --png %s", scratch_file ("no/such.png", NULL));
  g_autoptr (Run) blank =
      run_on (board, "adjust --json --sim-input1 mode=640x480p60,pattern=black");

  expect_exit (unsaved, AFE_EXIT_FAILURE);
  expect_text (unsaved->err, "*Cannot write *such.png: No such file or directory*");
  expect_exit (blank, AFE_EXIT_FINDING);
  expect_json (blank, "reason", "*nominal*");
  expect_json (blank, "evidence", "[]");
  expect_json (blank, "phase-curve", "[]");
}
GST_END_TEST

static Suite *
commands_suite (void)
{
  Suite *suite = suite_create ("afe-ctl commands");
  TCase *tc = tcase_create ("commands");

  suite_add_tcase (suite, tc);
  tcase_set_timeout (tc, 120);
  tcase_add_checked_fixture (tc, NULL, scratch_clear);
  tcase_add_test (tc, test_status);
  tcase_add_test (tc, test_status_on_lesser_boards_and_signals);
  tcase_add_test (tc, test_status_waits_as_long_as_it_is_told);
  tcase_add_test (tc, test_watch_tells_each_change_once);
  tcase_add_test (tc, test_modes_follow_the_board);
  tcase_add_test (tc, test_modes_prints_a_mode_file);
  tcase_add_test (tc, test_registers_only_reads);
  tcase_add_test (tc, test_registers_of_a_running_board);
  tcase_add_test (tc, test_fields_follow_the_data_sheets);
  tcase_add_test (tc, test_the_manual_says_how_each_field_is_set);
  tcase_add_test (tc, test_adjust);
  tcase_add_loop_test (tc, test_adjust_saves_ypbpr_as_rgb, 0, 4);
  tcase_add_test (tc, test_adjust_measures_what_is_remembered);
  tcase_add_test (tc, test_adjust_says_what_it_cannot_do);
  return suite;
}

GST_CHECK_MAIN (commands);
