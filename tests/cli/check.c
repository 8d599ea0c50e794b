/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* afe-ctl check names each fault, and no other. */

#include "run.h"

#define STEPS                                                                                      \
  "chip-answer chip-family chip-memory grabber formats timings events sync mode pll frames "       \
  "timestamps buffers window channels data-bits"

static const char *const chips[] = { "x98021", "fms9874a-140" };

/* The steps that did not pass, as "step:fault" or "step:result", less those not reached. */
static char *
digest (const Run *run)
{
  JsonArray *steps;
  GString *text = g_string_new (NULL);
  gboolean passed = TRUE;

  fail_unless_equals_string (run->err, "");
  expect_json (run, "steps[*].step", STEPS);
  steps = json_object_get_array_member (json_node_get_object (run->documents->pdata[0]), "steps");
  for (guint i = 0; i < json_array_get_length (steps); i++) {
    JsonObject *step = json_array_get_object_element (steps, i);
    const char *result = json_object_get_string_member (step, "result");
    const char *fault = json_object_get_string_member (step, "fault");

    fail_unless_equals_int (g_str_equal (result, "fail"), fault != NULL);
    fail_unless_equals_int (json_object_get_null_member (step, "cause"), fault == NULL);
    passed &= fault == NULL;
    if (!g_str_equal (result, "pass") &&
        !g_str_has_prefix (json_object_get_string_member (step, "summary"), "Not reached, as"))
      g_string_append_printf (text, "%s%s:%s", text->len ? " " : "",
                              json_object_get_string_member (step, "step"), fault ? fault : result);
  }
  expect_json (run, "passed", passed ? "true" : "false");
  expect_exit (run, passed ? AFE_EXIT_OK : AFE_EXIT_FINDING);
  return g_string_free (text, FALSE);
}

static Run *
check (const char *chip, const char *options, const char *words, const char *expected)
{
  g_autofree char *all = g_strdup_printf ("chip=%s%s%s", chip, *options ? "," : "", options);
  g_autoptr (AfePort) board = board_new (all);
  Run *run = run_on (board, "check --json --chip %s %s", chip, words);
  g_autofree char *found = digest (run);
  AfeSimCounters counters = afe_sim_get_counters (board);

  fail_unless (g_pattern_match_simple (expected, found), "%s, %s: wanted '%s', and got '%s'", all,
               words, expected, found);
  fail_unless (counters.descriptors == 0 && counters.mappings == 0 &&
               counters.crystal_glitches == 0);
  return run;
}

GST_START_TEST (test_a_bus_that_is_too_fast)
{
  g_autoptr (Run) allowed = check ("x98021", "i2c-rate=400", "", "");
  g_autoptr (Run) fast = check ("fms9874a-140", "i2c-rate=400", "", "chip-answer:limited");
  g_autoptr (Run) silent =
      check ("x98021", "i2c-rate=1000", "--i2c-address 0x4d", "chip-answer:wrong-address");

  expect_json (allowed, "steps[0].result", "pass");
  expect_json (fast, "steps[0].summary", "*runs at 400 kHz, and the fms9874a-140 allows 100 kHz*");
  expect_json (silent, "steps[0].cause", "The bus runs at 1000 kHz*allows 400 kHz*");
}
GST_END_TEST

GST_START_TEST (test_the_report)
{
  g_autoptr (Run) json = check ("x98021", "", "", "");
  g_autoptr (AfePort) board = board_new ("stuck-low=0x001000,events=false");
  g_autoptr (Run) text = run_on (board, "check");

  expect_shape (json, "{steps:[{step:text result:text fault:null summary:text cause:null}] "
                      "passed:bool channels:{red:text green:text blue:text} "
                      "bits:{red:[text] green:[text] blue:[text]}}");
  expect_json (json, "channels.*", "red green blue");
  expect_json (json, "bits.blue[*]", "ok ok ok ok ok ok ok ok");
  expect_exit (text, AFE_EXIT_FINDING);
  expect_text (text->out,
               "pass chip-answer 0x4c on sim-i2c answers. *limited events *FAIL data-bits "
               "On the data bus, green bit 4 is stuck low. Likely cause: That data line *"
               "14 passed, 1 failed, 1 limited, 0 untested");
  fail_unless_equals_string (text->err, "");

  /* Unity gain, no offset, and standby. */
  fail_unless_equals_int (afe_sim_peek (board, 0, 0x07), 0x55);
  fail_unless_equals_int (afe_sim_peek (board, 0, 0x0a), 0x80);
  fail_unless_equals_int (afe_sim_peek (board, 0, 0x1b), 0x0f);
}
GST_END_TEST

GST_START_TEST (test_faults_are_named)
{
  static const struct {
    const char *options, *words, *digest, *cause;
  } rows[] = {
    { "address=0x4d", "", "chip-answer:wrong-address", "A wrong address*0x4c*" },

    { "i2c-dead", "", "chip-answer:bus", "*pull-ups*" },
    { "i2c-node=missing", "", "chip-answer:bus", "*" },
    { "node=output", "", "chip-memory:untested grabber:no-grabber", "Set device*" },
    { "timings=none", "", "timings:no-dv-timings events:limited", "*timing-device*set mode*" },
    { "no-hsync", "", "sync:no-hsync", "The HSYNC wire*" },
    { "no-vsync", "", "sync:no-vsync", "The VSYNC wire*" },
    { "no-vsync", "--sim-input1 mode=640x480p60,sync=composite", "sync:no-vsync", "*" },
    { "", "--sim-input1 none", "sync:no-sync", "The source is off*" },
    { "unstable", "", "sync:unstable-sync", "*cable*" },
    { "nonsense=huge-totals", "", "sync:bad-timings", "*driver*" },
    { "", "--sim-input1 mode=1920x1440p60", "mode:unsupported-mode", "*needs 234.* MHz*" },
    { "no-clock", "", "*frames:no-pixel-clock", "D*K does not reach the grabber*" },
    { "error-frames=100000", "--sim-input1 mode=640x350p85,pattern=black", "*frames:damaged-frames",
      "*FIFO*" },
    { "fail-streamon=100", "", "*frames:no-streaming", "*kernel log*" },
    { "stuck-low=0x00ff00", "", "channels:no-data data-bits:*", "*not connected*" },
    { "stuck-low=0xffffff", "", "*channels:no-data data-bits:untested", "*not connected*" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (rows); i++) {
    g_autoptr (Run) run = check (chips[__i__], rows[i].options, rows[i].words, rows[i].digest);
    g_autofree char *cause = g_strconcat ("*null ", rows[i].cause, " *", NULL);
    g_autofree char *causes = json_at (run, "steps[*].cause");
    g_autofree char *padded = g_strconcat ("null ", causes, " .", NULL);

    expect_text (padded, cause);
  }
}
GST_END_TEST

GST_START_TEST (test_faults_that_one_family_can_tell)
{
  static const char *const rows[][4] = {
    { "x98021", "no-clock,measure=afe-clock", "", "sync:no-pixel-clock" },
    { "x98021", "no-hsync", "--sim-input1 none --sim-input2 mode=640x480p60", "sync:no-hsync" },
    { "x98021", "no-vsync", "--sim-input1 mode=720x480i60,sync=green", "sync:no-vsync" },
    { "x98021", "", "--input-channel 2", "sync:no-sync" },
    { "x98021", "no-hsync,timings=none", "--mode 640x480p60", "* sync:no-hsync" },
    { "x98021", "no-vsync,timings=none", "--mode 640x480p60", "* sync:no-vsync" },
    { "x98021", "", "--pre-coast 255 --post-coast 255 --sim-input1 mode=640x400p70",
      "pll:no-lock" },
    { "fms9874a-108", "no-vsync,timings=none", "--mode 640x480p60",
      "* sync:untested pll:untested frames:no-frames" },
    { "fms9874a-108", "formats=YUYV", "", "formats:no-format" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (rows); i++)
    run_free (check (rows[i][0], rows[i][1], rows[i][2], rows[i][3]));
}
GST_END_TEST

GST_START_TEST (test_only_the_right_chip_is_written_to)
{
  static const char *const rows[][3] = {
    { "chip=x98021", "fms9874a-140", "chip-family:wrong-chip" },
    { "chip=isl98001-170", "fms9874a-108", "chip-family:wrong-chip" },
    { "chip=fms9874a-140", "x98017", "chip-family:wrong-chip" },
    { "address=0x4d", "x98021", "chip-answer:wrong-address" },
    { "node=missing", "x98021", "chip-memory:untested grabber:no-grabber" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (rows); i++) {
    g_autoptr (AfePort) board = board_new (rows[i][0]);
    g_autoptr (Run) run = run_on (board, "check --json --chip %s", rows[i][1]);
    g_autoptr (GArray) transfers = afe_sim_take_transfers (board);
    g_autofree char *found = digest (run);

    fail_unless_equals_string (found, rows[i][2]);
    fail_unless (transfers->len > 0);
    for (guint t = 0; t < transfers->len; t++) {
      const AfeSimTransfer *transfer = &g_array_index (transfers, AfeSimTransfer, t);

      fail_unless (!transfer->write && transfer->address == 0x4c);
    }
  }
}
GST_END_TEST

/* A high green offset on an X980xx reads like the FMS9874A's fixed bits. */
GST_START_TEST (test_a_chip_in_disguise_is_not_changed)
{
  g_autoptr (AfePort) board = board_new ("");
  g_autoptr (Run) run = NULL;
  g_autofree char *found = NULL;
  guint8 before[0x24];

  run_free (run_on (board, "status --offset 100"));
  for (guint reg = 0x03; reg < sizeof before; reg++)
    before[reg] = afe_sim_peek (board, 0, reg);
  run = run_on (board, "check --json --chip fms9874a-140");
  found = digest (run);
  fail_unless_equals_string (found, "chip-memory:wrong-chip");
  for (guint reg = 0x03; reg < sizeof before; reg++)
    fail_unless_equals_int (afe_sim_peek (board, 0, reg), before[reg]);
}
GST_END_TEST

GST_START_TEST (test_every_stuck_bit_is_found)
{
  for (guint row = 0; row < 2 * 8; row += ROW_STEP) {
    guint bits[] = { row / 2, (row / 2 + 3) % 8, (row / 2 + 5) % 8 };
    const char *fault = row % 2 ? "stuck-high" : "stuck-low";
    g_autofree char *options = g_strdup_printf (
        "seed=%u,%s=%u", row, fault, 0x10000U << bits[0] | 0x100U << bits[1] | 1U << bits[2]);
    g_autoptr (Run) run = check (chips[__i__], options, "--sim-input1 mode=640x480p60,noise=1",
                                 "*data-bits:stuck-bit");

    expect_json (run, "channels.*", "red green blue");
    for (guint i = 0; i < 3 * 8; i++) {
      g_autofree char *path = g_strdup_printf ("bits.%s[%u]", afe_channel_names[i / 8], i % 8);

      expect_json (run, path, i % 8 == bits[i / 8] ? fault : "ok");
    }
  }
}
GST_END_TEST

GST_START_TEST (test_bits_without_a_good_picture)
{
  static const char *const rows[][4] = {
    { "x98021", "", "black", "ok ok ok ok ok ok ok untested" },
    { "x98021", "stuck-low=0x80", "black", "ok ok ok ok ok ok ok untested" },
    { "x98021", "stuck-high=0x80", "black", "ok ok ok ok ok ok ok stuck-high" },
    { "x98021", "stuck-low=0x41", "black", "stuck-low ok ok ok ok ok stuck-low untested" },
    { "x98021", "stuck-low=0x80", "prompt", "ok ok ok ok ok ok ok stuck-low" },
    { "x98021", "stuck-high=0x80", "white", "ok ok ok ok ok ok ok stuck-high" },
    { "fms9874a-140", "offset-error=0", "black", "ok ok ok ok ok untested untested untested" },
    { "fms9874a-140", "offset-error=-27,stuck-low=1", "black", "stuck-low ok ok untested *" },
    { "fms9874a-140", "offset-error=28,stuck-high=0x80", "black", "* untested stuck-high" },
    { "fms9874a-140", "offset-error=0", "white", "ok ok ok ok ok ok ok untested" },
    { "fms9874a-140", "offset-error=0,stuck-high=0x40", "white", "* stuck-high untested" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (rows); i++) {
    g_autofree char *words =
        g_strconcat ("--sim-input1 mode=640x480p60,pattern=", rows[i][2], NULL);
    g_autoptr (Run) run =
        check (rows[i][0], rows[i][1], words,
               strstr (rows[i][3], "stuck") ? "*data-bits:stuck-bit" : "*data-bits:untested");

    expect_json (run, "bits.blue[*]", rows[i][3]);
  }
}
GST_END_TEST

GST_START_TEST (test_swapped_channels_are_found)
{
  static const char *const rows[][4] = {
    { "red-green", "game", "green red blue", "*red and green are swapped." },
    { "red-blue", "black", "blue green red", "*red and blue are swapped." },
    { "green-blue", "white", "red blue green", "*green and blue are swapped." },
  };

  for (guint i = 0; i < G_N_ELEMENTS (rows); i++) {
    g_autofree char *options = g_strconcat ("swap-channels=", rows[i][0], NULL);
    g_autofree char *words =
        g_strconcat ("--sim-input1 mode=640x480p60,pattern=", rows[i][1], NULL);
    g_autoptr (Run) run = check (chips[__i__], options, words, "*channels:swapped-channels*");

    expect_json (run, "channels.*", rows[i][2]);
    expect_json (run, "steps[14].summary", rows[i][3]);
  }
}
GST_END_TEST

GST_START_TEST (test_no_picture_raises_an_alarm)
{
  static const char *const patterns[] = { "card",   "desktop", "bios", "prompt", "photo",
                                          "scroll", "game",    "soft", "bars",   "grille",
                                          "ramp",   "black",   "white" };
  guint n_models;
  const AfeChipModel *models = afe_chip_models (&n_models);

  for (guint i = 0; i < 2 * G_N_ELEMENTS (patterns); i += ROW_STEP) {
    g_autofree char *options = g_strdup_printf ("seed=%u", i);
    g_autofree char *words = g_strdup_printf (
        "--sim-input1 mode=640x480p60,pattern=%s,noise=%u,level=%u,delay=0.%u,jitter=500",
        patterns[i / 2], i % 3, i % 5 ? 700 : 150, i % 10);
    g_autoptr (Run) run =
        check (i % 2 ? chips[1] : models[i / 2 % n_models].name, options, words, "*");

    expect_exit (run, AFE_EXIT_OK);
    expect_json (run, "channels.*", "red green blue");
  }
}
GST_END_TEST

GST_START_TEST (test_lesser_grabbers_pass_with_their_losses)
{
  static const char *const rows[][3] = {
    { "planes=multi,data-offset=64,subdev,stride-pad=24,formats=XRGB32+UYVY", "", "" },
    { "measure=afe-clock,measure-jitter=2,bogus-measurement,change-error,max-buffers=2", "", "" },
    { "width-align=256,width-rounding=down,partial-first-frame,timestamps=start", "", "" },
    { "fields=alternate,sequence=delivered", "--sim-input1 mode=720x480i60,sync=composite", "" },
    { "timings=standard,measure=preset,events=false", "", "events:limited window:limited" },
    { "timings=none", "--mode 640x480p60", "timings:limited events:limited window:limited" },
    { "timestamps=zero,orphans=false", "", "timestamps:limited buffers:limited" },
    { "timestamps=wall,create-bufs=false", "", "timestamps:limited buffers:limited" },
    { "timestamps=random,expbuf=false", "", "timestamps:limited buffers:limited" },
    { "dmabuf-import=false", "", "buffers:limited" },
    { "responsive=false", "", "*channels:untested data-bits:untested" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (rows); i += ROW_STEP)
    run_free (check (chips[(__i__ + i) % 2], rows[i][0], rows[i][1], rows[i][2]));
}
GST_END_TEST

GST_START_TEST (test_wirings)
{
  static const char *const rows[][5] = {
    { "x98021", "ablc=false\noffset-half-range=true\nstandby=true", "", "", "" },
    { "x98021", "external-clock=true", "clkinv=clock", "", "pll:untested" },
    { "x98021", "external-clamp=active-high", "clkinv=clamp", "", "" },
    { "x98021", "", "", "--sim-input1 mode=720x480p60,sync=green", "" },
    { "x98021", "", "formats=RGB24", "", "formats:limited" },
    { "x98021", "", "formats=NV16", "--sim-input1 mode=720x480p60,sync=green",
      "formats:limited channels:untested data-bits:untested" },
    { "x98021", "bus-width=48", "bus-width=48", "", "" },
    { "x98021", "three-state=clock", "", "", "frames:no-pixel-clock" },
    { "x98017", "[second-chip]\ni2c-address=0x4d", "second-chip=plain",
      "--sim-input1 mode=800x600p56", "" },
    { "x98017", "[second-chip]\ni2c-address=0x4d", "second-chip=plain", "", "data-bits:untested" },
    { "x98017", "[second-chip]\ni2c-address=0x4d", "", "", "chip-answer:wrong-address" },
    { "fms9874a-140", "invert-toggled=true", "clkinv=toggle", "", "" },
    { "fms9874a-140", "[power-down]\ndevice=sim-gpio\nline=1", "held=power-down", "", "" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (rows); i += ROW_STEP) {
    g_autofree char *text = g_strconcat ("[board]\nversion=1\n[wiring]\n", rows[i][1], NULL);
    g_autofree char *words =
        g_strdup_printf ("--board %s %s", scratch_file ("a.board", text), rows[i][3]);

    run_free (check (rows[i][0], rows[i][2], words, rows[i][4]));
  }
}
GST_END_TEST

/* Whenever the board breaks, the check ends, and does not blame the data bus. */
GST_START_TEST (test_trouble_in_the_middle)
{
  static const char *const faults[] = { "removed", "i2c-dead", "no-vsync", "chip-reset" };

  for (guint i = 0; i < 4 * G_N_ELEMENTS (faults); i += ROW_STEP) {
    g_autoptr (AfePort) board = board_new ("");
    g_autoptr (Run) run = NULL;
    g_autofree char *found = NULL;

    afe_sim_configure_at (board, afe_port_now (board) + (20 + 55 * i) * AFE_MILLISECOND,
                          faults[i % 4], NULL);
    run = run_on (board, "check --json");
    found = digest (run);
    fail_if (strstr (found, "stuck") || strstr (found, "swapped") || strstr (found, "no-data"),
             "%s", found);
    fail_unless (*found || i % 4 == 3, "%s went unnoticed", faults[i % 4]);
    fail_unless_equals_int (afe_sim_get_counters (board).descriptors, 0);
  }
}
GST_END_TEST

static Suite *
check_suite (void)
{
  Suite *suite = suite_create ("afe-ctl check");
  TCase *tc = tcase_create ("check");

  suite_add_tcase (suite, tc);
  tcase_set_timeout (tc, 120);
  tcase_add_checked_fixture (tc, NULL, scratch_clear);
  tcase_add_test (tc, test_the_report);
  tcase_add_test (tc, test_a_bus_that_is_too_fast);
  tcase_add_loop_test (tc, test_faults_are_named, 0, G_N_ELEMENTS (chips));
  tcase_add_test (tc, test_faults_that_one_family_can_tell);
  tcase_add_test (tc, test_only_the_right_chip_is_written_to);
  tcase_add_loop_test (tc, test_every_stuck_bit_is_found, 0, G_N_ELEMENTS (chips));
  tcase_add_test (tc, test_a_chip_in_disguise_is_not_changed);
  tcase_add_test (tc, test_bits_without_a_good_picture);
  tcase_add_loop_test (tc, test_swapped_channels_are_found, 0, G_N_ELEMENTS (chips));
  tcase_add_test (tc, test_no_picture_raises_an_alarm);
  tcase_add_loop_test (tc, test_lesser_grabbers_pass_with_their_losses, 0, G_N_ELEMENTS (chips));
  tcase_add_test (tc, test_wirings);
  tcase_add_test (tc, test_trouble_in_the_middle);
  return suite;
}

GST_CHECK_MAIN (check);
