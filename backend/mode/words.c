/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Splits pasted text into words, and looks among them. */

#include "mode/words.h"

#include <string.h>

#include "common/text.h"

/* Between quotes, so many blanks are those of a whole modeline and not of a name. */
#define MODELINE_BLANKS 8

/* Web pages and word processors turn quotes and hyphens into their typographic kin, and
 * forums put commands between backticks. */
static gunichar
plain (gunichar c)
{
  if (c >= 0x2018 && c <= 0x201b)
    return '\'';
  if ((c >= 0x201c && c <= 0x201f) || c == 0x2033)
    return '"';
  if ((c >= 0x2010 && c <= 0x2015) || c == 0x2212)
    return '-';
  return c == '`' ? ' ' : c;
}

/* Scripts and configuration files put a whole modeline between quotes. */
static void
drop_outer_quotes (char *line)
{
  char *close = strrchr (line, '\'') ?: strrchr (line, '"'), *open = close;
  guint blanks = 0;

  while (open && open > line && *--open != *close)
    blanks += g_ascii_isspace (open[0]) && g_ascii_isdigit (open[1]);
  if (blanks >= MODELINE_BLANKS && *open == *close && (open == line || strchr (" \t=", open[-1])) &&
      !memchr (open, '#', close - open))
    *open = *close = ' ';
}

static void
end_word (GPtrArray *words, GString *word)
{
  if (word->len && !g_str_equal (word->str, "\\"))
    g_ptr_array_add (words, g_strdup (word->str));
  g_string_truncate (word, 0);
}

/* A '#' also ends the prompt of a root shell, as in root@box:~# or [root@box ~]#. */
static gboolean
is_prompt (const GString *word)
{
  return word->len &&
         (strchr ("~]", word->str[word->len - 1]) || g_str_has_prefix (word->str, "root@"));
}

GStrv
afe_words_split (const char *line)
{
  GPtrArray *words = g_ptr_array_new ();
  g_autoptr (GString) word = g_string_new (NULL);
  g_autofree char *text = g_strdup (line);
  gunichar quote = 0;

  drop_outer_quotes (text);
  for (const char *at = text; *at; at = g_utf8_next_char (at)) {
    gunichar c = plain (g_utf8_get_char (at));

    if (c == '#' && !quote && !is_prompt (word))
      break;
    /* An apostrophe within a word, or between double quotes, is a letter. */
    if (c == '"' || (c == '\'' && (quote == c || !word->len))) {
      end_word (words, word);
      quote = quote ? 0 : c;
      if (quote)
        g_string_append_c (word, '"');
    } else if (!quote && (g_unichar_isspace (c) || c == '#' || c == '=')) {
      end_word (words, word);
      if (c == '=')
        g_ptr_array_add (words, g_strdup ("="));
    } else {
      g_string_append_unichar (word, c);
    }
  }
  end_word (words, word);
  g_ptr_array_add (words, NULL);
  return (GStrv) g_ptr_array_free (words, FALSE);
}

gboolean
afe_word_is (const char *word, const char *keyword)
{
  return word && afe_text_same_name (word, keyword);
}

gboolean
afe_word_is_quoted (const char *word)
{
  return word && *word == '"';
}

gboolean
afe_word_is_number (const char *word)
{
  double number;

  return word && afe_text_parse_double (word, &number);
}

const char *
afe_word_unquoted (const char *word)
{
  return word + afe_word_is_quoted (word);
}

char **
afe_words_find (char **words, const char *keyword)
{
  while (*words && !afe_word_is (*words, keyword))
    words++;
  return *words ? words : NULL;
}

guint
afe_words_count_numbers (char **words)
{
  guint count = 0;

  for (; *words; words++)
    count += afe_word_is_number (*words);
  return count;
}

guint
afe_words_count_leading_numbers (char **words)
{
  guint count = 0;

  while (afe_word_is_number (words[count]))
    count++;
  return count;
}

gboolean
afe_words_read_numbers (char **words, guint count, double *numbers)
{
  for (guint i = 0; i < count; i++) {
    if (!words[i] || !afe_text_parse_double (words[i], &numbers[i]))
      return FALSE;
  }
  return TRUE;
}
