/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The command line, errors, and the tool as a process. */

#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "run.h"

GST_START_TEST (test_mistakes_are_answered)
{
  static const char *const rows[][2] = {
    { "", "No command is given*" },
    { "stauts", "Unknown command 'stauts'. The nearest is status;*" },
    { "status modes", "'modes' is one word too many*" },
    { "help chek", "Unknown command 'chek'. The nearest is check;*" },
    { "help check modes", "'modes' is one word too many*" },
    { "device=sim status", "*Write a setting as --device=sim." },
    { "--i2c-adress 76 status", "Unknown flag '--i2c-adress'. The nearest is --i2c-address;*" },
    { "- status", "Unknown flag '-'*" },
    { "status --chip", "--chip needs a value*" },
    { "status --chip --device sim", "--chip needs a value*" },
    { "status --gain 11", "--gain takes a number from 0 to 10, not '11'." },
    { "status --gain nan", "--gain takes a number*" },
    { "status --input-channel 1.5",
      "--input-channel takes a whole number from 0 to 2, not '1.5'." },
    { "status --sync-source=red", "*takes auto, separate, composite or green, not 'red'." },
    { "status --sync-source separate+green", "--sync-source takes*" },
    { "status --auto-adjust=", "--auto-adjust takes a sum (with +) of none, clock,*" },
    { "status --alternate-sampling=maybe", "*takes true or false, not 'maybe'." },
    { "status --watch=1", "--watch takes no value*" },
    { "status --wait 0", "--wait takes a number of seconds*" },
    { "status --png a.png", "--png goes with adjust, not with status." },
    { "status --timeout 5", "timeout concerns only the element*" },
    { "modes", "The chip is not named*" },
    { "modes --chip x98018", "Unknown chip 'x98018'*" },
    { "--device sim check --mode 1024x768p61x", "*1024x768p61x*" },
    { "--device sim registers --sim-board stuck", "sim-board: *" },
    { "--board sim-fms9874a adjust --peaking 3", "The fms9874a-140 has no peaking*" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (rows); i++) {
    g_autofree char *with_json = g_strconcat (rows[i][0], " --json", NULL);
    g_autofree char *message = g_strconcat ("afe-ctl: ", rows[i][1], NULL);
    g_autoptr (Run) text = run_bare (rows[i][0]);
    g_autoptr (Run) json = run_bare (with_json);

    expect_exit (text, AFE_EXIT_USAGE);
    expect_text (text->err, message);
    fail_unless_equals_string (text->out, "");
    expect_exit (json, AFE_EXIT_USAGE);
    expect_shape (json, "{error:{kind:text message:text}}");
    expect_json (json, "error.kind", "settings");
    expect_json (json, "error.message", rows[i][1]);
  }
}
GST_END_TEST

GST_START_TEST (test_values_reach_the_chip)
{
  g_autoptr (AfePort) board = board_new ("address=0x4d");
  g_autoptr (Run) run = run_on (
      board, "--i2c-address 0X4D --offset -5 --gain-red=1,5 --alternate-sampling false registers "
             "--auto-adjust Clock+position --sync-source SEPARATE --phase 90 --live --json");

  expect_exit (run, AFE_EXIT_OK);
  expect_json (run, "chips[0].i2c-address", "77");
  expect_json (run, "chips[0].fields.offset-green.code", "123");
  expect_json (run, "chips[0].fields.gain-red.code", "170");
  expect_json (run, "chips[0].fields.phase.code", "16");
}
GST_END_TEST

GST_START_TEST (test_help_and_man_page_are_complete)
{
  static const char *const own[] = { "json",  "wait", "watch",   "duration", "live", "png",
                                     "trace", "help", "version", "output",   "load" };
  g_autoptr (Run) help = run_bare ("status -h");
  g_autoptr (Run) version = run_bare ("--version");
  g_autofree char *page = NULL;
  guint n_settings, n_listed = 0;
  const AfeSetting *settings = afe_settings_table (&n_settings);

  expect_exit (help, AFE_EXIT_OK);
  fail_unless_equals_string (version->out, "afe-ctl " AFE_VERSION "\n");
  fail_unless (g_file_get_contents (AFE_SOURCE_DIR "/backend/cli/afe-ctl.1", &page, NULL, NULL));
  for (guint i = 0; i < n_settings; i++) {
    g_autofree char *flag = g_strdup_printf ("\n  --%s ", settings[i].name);

    n_listed += strstr (help->out, flag) != NULL;
  }
  fail_unless_equals_int (n_listed, n_settings - 3);
  for (guint i = 0; i < G_N_ELEMENTS (own); i++) {
    g_autofree char *flag = g_strconcat ("\n  --", own[i], NULL);
    g_autofree char *roff = g_strconcat (" \\-\\-", own[i], NULL);

    fail_unless (strstr (help->out, flag) && strstr (page, roff), "%s", own[i]);
  }
  for (const AfeCommand *command = afe_commands; command->name; command++) {
    g_autofree char *roff = g_strdup_printf (".TP\n.B %s\n", command->name);

    fail_unless (strstr (help->out, command->summary) && strstr (page, roff), "%s", command->name);
  }
}
GST_END_TEST

GST_START_TEST (test_help_on_a_command)
{
  g_autoptr (Run) overview = run_bare ("help");
  g_autoptr (Run) flag = run_bare ("--help");
  g_autoptr (Run) adjust = run_bare ("help adjust");

  expect_exit (overview, AFE_EXIT_OK);
  fail_unless_equals_string (overview->out, flag->out);
  expect_exit (adjust, AFE_EXIT_OK);
  expect_text (adjust->out, "Usage: afe-ctl * adjust *Example: afe-ctl *--json *--png FILE *");
  fail_if (strstr (adjust->out, "--watch"));
}
GST_END_TEST

GST_START_TEST (test_user_text_is_escaped)
{
  g_autoptr (AfePort) board = board_new ("");
  const char *png = scratch_file ("a\"b\\c\t\33[2J\37\xff\xc3\xa9\n.png", NULL);
  g_autoptr (Run) saved = run_on (board, "adjust --json --png '%s'", png);
  g_autoptr (Run) failed = run_on (board, "status --json --i2c-device 'a\"\33[2J\37\xff'");

  expect_exit (saved, AFE_EXIT_OK);
  fail_unless (g_file_test (png, G_FILE_TEST_IS_REGULAR));
  expect_json (saved, "png", "*/a\"b\\c\t\33[2J\37\xef\xbf\xbd\xc3\xa9\n.png");
  expect_exit (failed, AFE_EXIT_FAILURE);
  expect_json (failed, "error.kind", "not-found");
  expect_json (failed, "error.message", "*a\"*");
  fail_if (strchr (failed->err, '\33'));
}
GST_END_TEST

GST_START_TEST (test_failures_have_their_own_exit_status)
{
  static const struct {
    const char *options, *kind;
    int exit;
  } rows[] = {
    { "node=missing", "not-found", 5 },
    { "i2c-node=forbidden", "permission", 5 },
    { "i2c-dead", "io", 5 },
    { "node=busy", "busy", 4 },
    { "no-hsync", "no-signal", 3 },
    { "unstable", "unstable", 3 },
    { "out-of-range", "unsupported", 3 },
  };

  for (guint i = 0; i < G_N_ELEMENTS (rows); i++) {
    g_autoptr (AfePort) board = board_new (rows[i].options);
    g_autoptr (Run) run = run_on (board, "adjust --json");

    expect_exit (run, rows[i].exit);
    expect_json (run, "error.kind", rows[i].kind);
  }
}
GST_END_TEST

static void
expect_next_frame (AfeCapture *capture, gboolean discont)
{
  const gint stop = FALSE;
  AfeFrame frame;

  fail_unless_equals_int (
      afe_inspect_await (capture, &(AfeAwait){ AFE_SECOND, &stop }, &frame, NULL),
      AFE_AWAITED_FRAME);
  fail_unless_equals_int (frame.discont, discont);
  afe_slot_give_back (frame.slot);
}

GST_START_TEST (test_a_running_capture_is_left_alone)
{
  static const char *const commands[] = { "status",           "status --watch", "registers",
                                          "registers --live", "check",          "adjust" };
  g_autoptr (AfePort) board = board_new ("");
  g_autoptr (AfeCapture) capture = NULL;
  g_autoptr (Run) modes = NULL;
  g_auto (AfeSettings) settings;

  afe_settings_init (&settings);
  settings.device = g_strdup ("sim");
  capture = afe_capture_open (&settings, NULL, board, NULL);
  expect_next_frame (capture, TRUE);
  for (guint i = 0; i < G_N_ELEMENTS (commands); i++) {
    AfeSimCounters before = afe_sim_get_counters (board);
    g_autoptr (Run) run = run_on (board, "%s --json", commands[i]);
    AfeSimCounters after = afe_sim_get_counters (board);

    expect_exit (run, AFE_EXIT_BUSY);
    expect_json (run, "error.kind", "busy");
    fail_unless (after.smbus_reads == before.smbus_reads &&
                 after.smbus_writes == before.smbus_writes);
    fail_unless (after.descriptors == before.descriptors && after.buffers == before.buffers);
    expect_next_frame (capture, FALSE);
  }
  modes = run_on (board, "modes");
  expect_exit (modes, AFE_EXIT_OK);
}
GST_END_TEST

GST_START_TEST (test_a_claimed_chip_is_left_alone)
{
  g_autoptr (AfePort) board = board_new ("");
  int fd = board->ops->open (board, AFE_SIM_I2C);

  fail_unless_equals_int (board->ops->claim (board, fd, 0x4c), 0);
  for (const AfeCommand *command = afe_commands; command->name; command++) {
    g_autoptr (Run) run = run_on (board, "%s", command->name);
    gboolean needs_no_chip = g_strv_contains (
        (const char *[]){ "boards", "modes", "edid", "help", NULL }, command->name);

    expect_exit (run, needs_no_chip ? AFE_EXIT_OK : AFE_EXIT_BUSY);
  }
  fail_unless_equals_int (afe_sim_get_counters (board).smbus_reads, 0);
  fail_unless_equals_int (afe_sim_get_counters (board).smbus_writes, 0);
  board->ops->close (board, fd);
}
GST_END_TEST

static char *
shell (const char *script, int exit)
{
  const char *args[] = { "sh", "-c", script, AFE_CTL, scratch_file ("", NULL), NULL };
  char *out = NULL;
  int status = 0;

  fail_unless (g_spawn_sync (NULL, (char **) args, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, &out,
                             NULL, &status, NULL));
  fail_unless (WIFEXITED (status) && WEXITSTATUS (status) == exit, "%s: status 0x%x", script,
               status);
  return out;
}

GST_START_TEST (test_the_locale_changes_nothing)
{
#define COMMANDS                                                                                   \
  "for c in status adjust 'adjust --json' registers modes --help 'status --mode \xc3\xa9'; do "    \
  "\"$0\" --device sim --sim-board clock=virtual --sim-input1 mode=640x480p60 --gain 1.25 $c "     \
  "2>&1; done"
  g_autofree char *plain = shell ("export LC_ALL=C; " COMMANDS, AFE_EXIT_USAGE);
  g_autofree char *other = shell (
      "export LOCPATH=$1; localedef -i tr_TR -f ISO-8859-9 \"$1/comma\"; export LC_ALL=comma; "
      "trap 'rm -r \"$1/comma\"' EXIT; test \"$(locale decimal_point)\" = , || exit; " COMMANDS,
      AFE_EXIT_USAGE);

  expect_text (plain, "*31.47 kHz*gain 1.2*");
  fail_unless (g_str_equal (plain, other));
}
GST_END_TEST

GST_START_TEST (test_boards_says_what_is_found_and_where)
{
#define BOARDS                                                                                     \
  "cd \"$1\"; trap 'rm -r a b' EXIT; mkdir a b; export GST_AFE_BOARD_PATH=a:b:c "                  \
  "XDG_CONFIG_HOME=/none XDG_CONFIG_DIRS=/none XDG_DATA_HOME=/none XDG_DATA_DIRS=/none; "          \
  "printf '[board]\\nversion=1\\nchip=x98017\\ndevice=/dev/video7\\n' | tee a/lab.board "          \
  ">b/lab.board; "                                                                                 \
  "printf '[board]\\nversion=1\\nchip=x98017\\n[wiring]\\nodd-samples=1' >b/odd.board; "           \
  "echo nonsense >b/broken.board; \"$0\" boards "
  g_autofree char *text = shell (BOARDS, AFE_EXIT_OK);
  g_autofree char *json = shell (BOARDS "--json", AFE_EXIT_OK);
  g_autofree char *one = shell (BOARDS "--board b/lab.board", AFE_EXIT_OK);
  g_autofree char *bad = shell (BOARDS "--board odd 2>&1", AFE_EXIT_USAGE);

  expect_text (text,
               "*broken File b/broken.board Error b/broken.board:1: *"
               "lab File a/lab.board Chip x98017 Grabber /dev/video7 Hides b/lab.board "
               "*odd File *b/odd.board:5: The x98017 has no odd-samples*"
               "sim: Virtual board* File built in *order: a b c (absent) /none/gst-afe/boards*");
  expect_text (json,
               "{\"boards\":[*{\"name\":\"lab\",\"file\":\"a/lab.board\",\"description\":null,"
               "\"chip\":\"x98017\",\"device\":\"/dev/video7\",\"i2c-device\":null,"
               "\"error\":null,\"hides\":[\"b/lab.board\"]},*{\"name\":\"sim\",\"file\":null,*],"
               "\"folders\":[\"a\",\"b\",\"c\",*");
  expect_text (one, "lab File b/lab.board Chip x98017 Grabber /dev/video7*");
  expect_text (bad, "afe-ctl: b/odd.board:5: *");
}
GST_END_TEST

GST_START_TEST (test_output_that_cannot_be_written)
{
  g_autofree char *message = shell ("\"$0\" --chip x98021 modes 2>&1 >/dev/full", AFE_EXIT_FAILURE);

  expect_text (message, "afe-ctl: Cannot write the output*");
}
GST_END_TEST

GST_START_TEST (test_a_signal_ends_a_watch_in_good_order)
{
  const char *args[] = { AFE_CTL, "--device=sim", "--sim-input1=none", "status", "--watch", NULL };
  int out, status;
  char byte;
  GPid pid;

  fail_unless (g_spawn_async_with_pipes (NULL, (char **) args, NULL, G_SPAWN_DO_NOT_REAP_CHILD,
                                         NULL, NULL, &pid, NULL, &out, NULL, NULL));
  fail_unless_equals_int (read (out, &byte, 1), 1);
  kill (pid, SIGTERM);
  fail_unless_equals_int (waitpid (pid, &status, 0), pid);
  fail_unless (WIFEXITED (status) && WEXITSTATUS (status) == AFE_EXIT_OK);
  close (out);
}
GST_END_TEST

static Suite *
flags_suite (void)
{
  Suite *suite = suite_create ("afe-ctl flags");
  TCase *tc = tcase_create ("flags");

  suite_add_tcase (suite, tc);
  tcase_set_timeout (tc, 120);
  tcase_add_checked_fixture (tc, NULL, scratch_clear);
  tcase_add_test (tc, test_mistakes_are_answered);
  tcase_add_test (tc, test_values_reach_the_chip);
  tcase_add_test (tc, test_help_and_man_page_are_complete);
  tcase_add_test (tc, test_help_on_a_command);
  tcase_add_test (tc, test_boards_says_what_is_found_and_where);
  tcase_add_test (tc, test_user_text_is_escaped);
  tcase_add_test (tc, test_failures_have_their_own_exit_status);
  tcase_add_test (tc, test_a_running_capture_is_left_alone);
  tcase_add_test (tc, test_a_claimed_chip_is_left_alone);
  tcase_add_test (tc, test_the_locale_changes_nothing);
  tcase_add_test (tc, test_output_that_cannot_be_written);
  tcase_add_test (tc, test_a_signal_ends_a_watch_in_good_order);
  return suite;
}

GST_CHECK_MAIN (flags);
