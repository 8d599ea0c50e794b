/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs a fuzz target without libFuzzer: on each file in the folders that are its arguments, and on
 * seeded mutations of them. */

#include <gst/check/gstcheck.h>

#include "target.h"

#define MUTATIONS 200
#define MAX_SPAN 12

static GPtrArray *paths;

static void
run_target (const GString *input)
{
  /* A copy of the exact size lets AddressSanitizer see a read past the end. */
  g_autofree guint8 *copy = g_malloc (MAX (input->len, 1));

  memcpy (copy, input->str, input->len);
  LLVMFuzzerTestOneInput (copy, input->len);
}

static void
mutate (GString *input, GRand *dice)
{
  static const char marks[] = "0123456789 \n\"'#;=,.-[]";
  int at = g_rand_int_range (dice, 0, (int) input->len + 1);
  int span = g_rand_int_range (dice, 0, MIN ((int) input->len - at, MAX_SPAN) + 1);
  char byte = (char) (g_rand_boolean (dice) ? g_rand_int_range (dice, 0, 256)
                                            : marks[g_rand_int_range (dice, 0, sizeof marks)]);

  switch (g_rand_int_range (dice, 0, 4)) {
    case 0:
      g_string_erase (input, at, span);
      break;
    case 1:
      g_string_insert_len (input, at, input->str + at, span);
      break;
    case 2:
      g_string_insert_c (input, at, byte);
      break;
    default:
      g_string_overwrite_len (input, at, &byte, 1);
  }
}

GST_START_TEST (test_inputs_and_their_mutations)
{
  fail_unless (paths->len > 0);
  for (guint i = 0; i < paths->len; i++) {
    g_autofree char *data = NULL;
    gsize length;

    fail_unless (g_file_get_contents (paths->pdata[i], &data, &length, NULL));
    for (guint seed = 0; seed <= MUTATIONS; seed++) {
      g_autoptr (GString) input = g_string_new_len (data, (gssize) length);
      g_autoptr (GRand) dice = g_rand_new_with_seed (seed);

      GST_INFO ("%s, mutation %u", (char *) paths->pdata[i], seed);
      for (guint edits = seed ? 1 + seed % 3 : 0; edits > 0; edits--)
        mutate (input, dice);
      run_target (input);
    }
  }
}
GST_END_TEST

int
main (int argc, char **argv)
{
  g_autoptr (GPtrArray) files = g_ptr_array_new_with_free_func (g_free);

  gst_check_init (&argc, &argv);
  for (int i = 1; i < argc; i++) {
    g_autoptr (GDir) dir = g_dir_open (argv[i], 0, NULL);

    g_assert_nonnull (dir);
    for (const char *name; (name = g_dir_read_name (dir));)
      g_ptr_array_add (files, g_build_filename (argv[i], name, NULL));
  }
  paths = files;

  Suite *suite = suite_create ("replay");
  TCase *tc = tcase_create ("replay");

  suite_add_tcase (suite, tc);
  tcase_set_timeout (tc, 120);
  tcase_add_test (tc, test_inputs_and_their_mutations);
  return gst_check_run_suite (suite, "replay", __FILE__);
}
