/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds modelines in any text. A mistyped one must not be lost among the lines that are passed
 * over, so whatever is plainly meant as a modeline has to be valid. */

#include "common/text.h"
#include "mode/formats/reader.h"

#define MAX_TYPING_ERRORS 3

/* Sizes and totals, unlike the bytes of a hex dump or a list of rates. */
static gboolean
is_large (const char *word)
{
  gint64 number;

  return *word != '0' && afe_text_parse_int (word, &number) && number >= 100 &&
         number <= AFE_MODE_MAX_TOTAL;
}

/* Whether @words, which may begin with a name, are most of a modeline and little else. */
static gboolean
resembles_modeline (char **words)
{
  guint large = 0, others = 0;

  for (char **word = words + 1; *word && **word != '('; word++) {
    large += is_large (*word);
    others += !afe_word_is_number (*word) && !afe_modeline_is_flag (*word);
  }
  return large >= 4 && others <= 2 && afe_words_count_numbers (words) <= AFE_N_FIGURES + 2 &&
         !g_str_has_suffix (words[0], ":");
}

/* Whether @words go on with a modeline that has @n_numbers so far. */
static gboolean
continues (char **words, guint n_numbers)
{
  guint more = afe_words_count_leading_numbers (words);

  if (more > 0 && n_numbers + more > AFE_N_FIGURES)
    return FALSE;
  for (char **word = words + more; *word; word++) {
    if (!afe_modeline_is_flag (*word))
      return FALSE;
  }
  return words[0] != NULL;
}

/* A driver that does not know its timing logs a modeline with a clock of 0. */
static gboolean
has_no_clock (char **words)
{
  double clock_mhz;

  while (*words && !afe_word_is_number (*words))
    words++;
  return afe_words_read_numbers (words, 1, &clock_mhz) && clock_mhz == 0;
}

/* xorg.conf and terminals let it go on over several lines. */
static gboolean
read_whole (AfeModeReader *reader, char **words, gboolean logged)
{
  g_autoptr (GPtrArray) all = g_ptr_array_new_with_free_func (g_free);
  guint n_numbers = 0;
  AfeMode mode;

  if (logged && has_no_clock (words))
    return TRUE;
  for (;; words = afe_mode_reader_take_next_line (reader)) {
    n_numbers += afe_words_count_numbers (words);
    while (*words)
      g_ptr_array_add (all, g_strdup (*words++));
    if (!continues (reader->next_words, n_numbers))
      break;
  }
  g_ptr_array_add (all, NULL);
  return !afe_modeline_read ((char **) all->pdata, &mode, &reader->error) ||
         afe_mode_reader_add (reader, &mode, logged);
}

/* The word is also used in prose, and for options such as "modeline auto". */
static gboolean
is_meant (char **rest, gboolean begins_line)
{
  guint numbers = afe_words_count_numbers (rest);

  if (begins_line)
    return numbers > 0 || !rest[0] || afe_word_is_quoted (rest[0]);
  return numbers >= (afe_word_is_quoted (rest[0]) ? 2 : 5);
}

static gboolean
is_valid (char **words)
{
  AfeMode mode;

  return afe_modeline_read (words, &mode, NULL);
}

/* The first run of just nine numbers, with its name if that is quoted; else the last quoted word.
 */
static char **
find_candidate (char **words)
{
  char **quoted = NULL;

  for (char **word = words; *word;) {
    guint run = afe_words_count_leading_numbers (word);

    if (run == AFE_N_FIGURES)
      return quoted && quoted + 1 == word ? quoted : word;
    if (afe_word_is_quoted (*word))
      quoted = word;
    word += MAX (run, 1);
  }
  return quoted;
}

gboolean
afe_read_modeline (AfeModeReader *reader, char **words)
{
  char **rest = afe_modeline_after_keyword (words);

  if (rest && is_meant (rest, rest == words + 1))
    return read_whole (reader, rest, rest != words + 1);
  if (is_valid (words))
    return read_whole (reader, words, FALSE);
  if (words[1] && afe_text_distance (words[0], "Modeline") <= MAX_TYPING_ERRORS &&
      resembles_modeline (words + 1)) {
    g_autofree char *shown = afe_text_excerpt (words[0]);

    return afe_mode_reader_fail (reader,
                                 "'%s' does not begin a mode. Write 'Modeline' and its figures, or "
                                 "'#' before a comment.",
                                 shown);
  }

  rest = find_candidate (words);
  if (rest && rest != words &&
      (is_valid (rest) || (afe_word_is_quoted (*rest) && resembles_modeline (rest))))
    return read_whole (reader, rest, TRUE);
  return resembles_modeline (words) && read_whole (reader, words, FALSE);
}
