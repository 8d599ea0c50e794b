/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Board, mode and calibration files give the same result however they were typed and saved. */

#include "files-fixture.h"

#include <locale.h>
#include <sys/stat.h>
#include <unistd.h>

#include "board/file.h"
#include "common/text.h"
#include "mode/match.h"
#include "tune/calibration.h"

#define SEEDS 200

/* Each reader gives all that it understood as text, or NULL. */
typedef char *(*Reader) (const char *path, GError **error);

static char *
read_board (const char *path, GError **error)
{
  g_autoptr (AfeBoard) board = afe_board_load (path, error);

  if (!board)
    return NULL;

  GString *text = g_string_new (NULL);
  const char *names[] = {
    board->device,
    board->timing_device,
    board->chip,
    board->i2c_device,
    board->reset.device,
    board->power_down.device,
    board->csync_invert.device,
  };

  for (const AfeBoardGroup *group = afe_board_groups (); group->name; group++)
    afe_keys_write (group->keys, G_STRUCT_MEMBER_P (board, group->offset), text);
  for (guint i = 0; i < G_N_ELEMENTS (names); i++)
    g_string_append_printf (text, "%s\n", names[i] ?: "");
  g_string_append_printf (text, "%x %x\n", board->i2c_address, board->second.i2c_address);
  return g_string_free (text, FALSE);
}

static char *
read_modes (const char *path, GError **error)
{
  g_autoptr (GArray) modes = afe_mode_file_load (path, error);

  return modes ? format_modes (modes) : NULL;
}

static char *
read_calibration (const char *path, GError **error)
{
  g_autoptr (AfeCalibration) calibration = afe_calibration_new ();

  g_unlink ("copy");
  if (!afe_calibration_attach (calibration, path, error))
    return NULL;
  fail_unless (afe_calibration_attach (calibration, "copy", NULL));
  fail_unless (afe_calibration_save (calibration, NULL));
  return read_file ("copy");
}

static const struct {
  const char *path;
  Reader read;
} samples[] = {
  { "tests/data/v1/x98017.board", read_board },
  { "tests/data/v1/fms9874a.board", read_board },
  { "tests/data/v1/user.modes", read_modes },
  { "tests/data/pasted/xorg.conf", read_modes },
  { "tests/data/pasted/xrandr-verbose.txt", read_modes },
  { "tests/data/pasted/fb.modes", read_modes },
  { "tests/data/pasted/edid-decode.txt", read_modes },
  { "tests/data/v1/two-sources.calibration", read_calibration },
};

#define PICK(dice, ...)                                                                            \
  pick (dice, (const char *[]){ __VA_ARGS__ }, G_N_ELEMENTS (((const char *[]){ __VA_ARGS__ })))

static const char *
pick (GRand *dice, const char *const *choices, int count)
{
  return choices[g_rand_int_range (dice, 0, count)];
}

static const char *
some_blanks (GRand *dice)
{
  return PICK (dice, "", "", " ", "\t", "  \t", "\u00a0");
}

static void
append_in_any_case (GString *text, const char *word, GRand *dice)
{
  for (; *word; word++)
    g_string_append_c (text, g_rand_boolean (dice) ? g_ascii_toupper (*word) : *word);
}

/* Paths and free text keep their spelling. */
static void
retype_value (GString *text, const char *key, char *value, GRand *dice)
{
  gboolean verbatim =
      *value == '/' ||
      g_strv_contains ((const char *[]){ "description", "options", "modeline", NULL }, key);
  const char *quote = *value == '"' ? "" : PICK (dice, "", "\"", "'");

  g_string_append (text, quote);
  if (verbatim)
    g_string_append (text, value);
  else if (g_str_has_prefix (value, "0x") && g_rand_boolean (dice))
    g_string_append_printf (text, g_rand_boolean (dice) ? "%d" : "%#x",
                            (int) g_ascii_strtoll (value, NULL, 16)
                                << g_rand_int_range (dice, 0, 2));
  else
    append_in_any_case (text, g_strdelimit (value, ".", *PICK (dice, ".", ",")), dice);
  g_string_append (text, quote);
}

static void
retype_key_line (GString *text, char *line, GRand *dice)
{
  char *value = line, *key = strsep (&value, "=");

  append_in_any_case (text, g_strdelimit (key, "-", *PICK (dice, "-", "_")), dice);
  if (!value)
    return;
  g_string_append_printf (text, "%s=", some_blanks (dice));
  g_string_append (text, some_blanks (dice));
  retype_value (text, key, value, dice);
}

/* A name keeps its spelling: it is quoted, or has an x in it. */
static void
retype_mode_line (GString *text, char *line, GRand *dice)
{
  for (char *word; (word = strsep (&line, " "));) {
    if (strpbrk (word, "\"x"))
      g_string_append (text, word);
    else
      append_in_any_case (text, g_strdelimit (word, ".", *PICK (dice, ".", ",")), dice);
    g_string_append (text, PICK (dice, " ", "\t", "   "));
  }
}

static GString *
retype (const char *sample, Reader read, gboolean legacy_comments, GRand *dice)
{
  g_auto (GStrv) lines = g_strsplit (sample, "\n", -1);
  const char *end = PICK (dice, "\n", "\r\n", "\r");
  GString *text = g_string_new (NULL);

  for (char **line = lines; *line; line++) {
    /* Windows-1252, Windows-1251 and Shift JIS, whose last byte here is a backslash. */
    const char *comment =
        legacy_comments ? PICK (dice, " # \x93gr\xfcn\x94\x85", " # \xf2\xe5\xf1\xf2", " # \x95\\")
                        : PICK (dice, " # gr\u00fcn=\"1", " # \u8868 [x]");

    g_string_append (text, some_blanks (dice));
    (read == read_modes ? retype_mode_line : retype_key_line) (text, *line, dice);
    g_string_append (text, PICK (dice, "", "", " \t", comment));
    for (int blank_lines = g_rand_int_range (dice, 0, 2); blank_lines >= 0; blank_lines--)
      g_string_append (text, end);
  }
  while (g_rand_int_range (dice, 0, 10) && g_ascii_isspace (text->str[text->len - 1]))
    g_string_truncate (text, text->len - 1);
  return text;
}

static void
save_variant (const char *path, const char *sample, Reader read, guint seed)
{
  g_autoptr (GRand) dice = g_rand_new_with_seed (seed);
  const char *encoding = PICK (dice, NULL, "UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE");
  g_autoptr (GString) text = retype (sample, read, !encoding, dice);
  gsize length = 0;

  if (g_rand_boolean (dice) || (encoding && strstr (encoding, "32")))
    g_string_prepend (text, "\ufeff");

  g_autofree char *encoded =
      encoding ? g_convert (text->str, -1, encoding, "UTF-8", NULL, &length, NULL) : NULL;
  fail_unless (!encoding || encoded);
  g_unlink (path);
  fail_unless (
      g_file_set_contents (path, encoded ?: text->str, encoded ? (gssize) length : -1, NULL));
}

static char *
read_sample (guint index)
{
  g_autofree char *sample = read_source (samples[index].path);

  write_file ("./sample", sample);

  char *result = samples[index].read ("./sample", NULL);
  fail_unless (result != NULL, "%s", samples[index].path);
  return result;
}

static void
check_variants (guint index, const char *expected, guint n_seeds)
{
  g_autofree char *sample = read_source (samples[index].path);

  for (guint seed = 0; seed < n_seeds; seed++) {
    g_autoptr (GError) error = NULL;

    save_variant ("./variant", sample, samples[index].read, seed);

    g_autofree char *result = samples[index].read ("./variant", &error);
    fail_unless (g_strcmp0 (result, expected) == 0, "%s, seed %u: %s", samples[index].path, seed,
                 error ? error->message : result);
  }
}

GST_START_TEST (test_any_way_of_saving_gives_the_same_result)
{
  for (guint i = 0; i < G_N_ELEMENTS (samples); i++) {
    g_autofree char *expected = read_sample (i);

    check_variants (i, expected, SEEDS);
  }
}
GST_END_TEST

/* Turkish has a decimal comma, and an I whose lower case is not i. */
GST_START_TEST (test_nothing_depends_on_the_locale)
{
  g_autoptr (GPtrArray) expected = g_ptr_array_new_with_free_func (g_free);

  for (guint i = 0; i < G_N_ELEMENTS (samples); i++)
    g_ptr_array_add (expected, read_sample (i));

  fail_unless (g_spawn_command_line_sync ("localedef -i tr_TR -f ISO-8859-9 ./comma", NULL, NULL,
                                          NULL, NULL));
  g_setenv ("LOCPATH", scratch, TRUE);
  fail_unless (setlocale (LC_ALL, "comma"), "This test needs the package locales.");
  fail_unless_equals_string (localeconv ()->decimal_point, ",");

  for (guint i = 0; i < G_N_ELEMENTS (samples); i++)
    check_variants (i, expected->pdata[i], SEEDS / 10);

  AfeMode computed = mode_named ("800x600p59.5-GTF"), mode = mode_named ("1920X1080I59.94");
  AfeSync sync = afe_sync_from_mode (&mode, AFE_SYNC_SEPARATE);
  g_autofree char *description = afe_sync_describe (&sync);
  fail_unless_equals_string (computed.name, "800x600p59.5-gtf");
  fail_unless_equals_string (description, "33.72 kHz, 1125 lines interlaced, 59.94 Hz");
}
GST_END_TEST

static void
expect_refusal (const char *path, AfeError code, const char *words)
{
  static const Reader readers[] = { read_board, read_modes, read_calibration };
  GError *error = NULL;

  for (guint i = 0; i < G_N_ELEMENTS (readers); i++) {
    fail_if (readers[i](path, &error));
    expect_error (&error, code, words);
  }
}

GST_START_TEST (test_what_is_no_text_file_is_refused_at_once)
{
  fail_unless (mkfifo ("pipe", 0600) == 0);
  expect_refusal ("./pipe", AFE_ERROR_SETTINGS, "not a regular file");
  expect_refusal ("./", AFE_ERROR_SETTINGS, "is a folder");

  write_file ("./huge", "");
  fail_unless (truncate ("huge", (off_t) 1 << 32) == 0);
  expect_refusal ("./huge", AFE_ERROR_SETTINGS, "larger than the limit of 1048576 bytes");
  fail_unless (truncate ("huge", 1000) == 0);
  expect_refusal ("./huge", AFE_ERROR_SETTINGS, "is not a text file");
}
GST_END_TEST

GST_START_TEST (test_the_size_limit_is_exact)
{
  for (guint i = 0; i < G_N_ELEMENTS (samples); i++) {
    g_autofree char *sample = read_source (samples[i].path), *expected = read_sample (i);
    g_autofree char *padding = g_strnfill (AFE_TEXT_MAX_BYTES - strlen (sample), '#');
    g_autoptr (GString) text = g_string_append (g_string_new (sample), padding);

    write_file ("./full", text->str);

    g_autofree char *result = samples[i].read ("./full", NULL);
    fail_unless_equals_string (result, expected);
    write_file ("./full", g_string_append_c (text, '#')->str);
    expect_refusal ("./full", AFE_ERROR_SETTINGS, "larger than the limit");
  }
}
GST_END_TEST

static Suite *
files_as_saved_suite (void)
{
  Suite *suite = suite_create ("files-as-saved");
  TCase *tc = tcase_create ("files-as-saved");

  suite_add_tcase (suite, tc);
  tcase_set_timeout (tc, 120);
  tcase_add_checked_fixture (tc, enter_scratch, leave_scratch);
  tcase_add_test (tc, test_any_way_of_saving_gives_the_same_result);
  tcase_add_test (tc, test_nothing_depends_on_the_locale);
  tcase_add_test (tc, test_what_is_no_text_file_is_refused_at_once);
  tcase_add_test (tc, test_the_size_limit_is_exact);
  return suite;
}

GST_CHECK_MAIN (files_as_saved)
