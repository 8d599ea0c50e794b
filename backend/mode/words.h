/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A line of pasted text as a NULL-terminated list of words. */

#pragma once

#include <glib.h>

/* Splits UTF-8 @line at blanks, up to a comment. A quoted word keeps a '"' in front, and '=' is a
 * word of its own. */
GStrv afe_words_split (const char *line);

/* Each takes NULL for @word, which is then nothing of the kind. */
gboolean afe_word_is (const char *word, const char *keyword);
gboolean afe_word_is_quoted (const char *word);
gboolean afe_word_is_number (const char *word);

const char *afe_word_unquoted (const char *word);

/* The place of @keyword in @words, or NULL. */
char **afe_words_find (char **words, const char *keyword);

/* How many of @words are numbers: all told, and from the first on without a gap. */
guint afe_words_count_numbers (char **words);
guint afe_words_count_leading_numbers (char **words);

/* Reads the first @count of @words, if they are there and are numbers. */
gboolean afe_words_read_numbers (char **words, guint count, double *numbers);
