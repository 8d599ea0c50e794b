/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads and writes the words of one X11 modeline. */

#include "mode/modeline.h"

#include <string.h>

#include "common/error.h"
#include "common/text.h"
#include "mode/words.h"

#define N_TIMING_FLAGS 8
#define MAX_SCANS 16

/* In the order of AfeFigureFlags. The rest say nothing of the timing. */
static const char *const flag_names[] = {
  "+hsync", "-hsync",    "+vsync", "-vsync", "+csync",   "-csync",     "interlace", "doublescan",
  "csync",  "composite", "bcast",  "custom", "*current", "+preferred", NULL,
};

/* A list, or a command, may go on after a modeline. */
static char *
without_separator (const char *word)
{
  gsize length = strlen (word);

  return g_strndup (word, length > 1 && strchr (",;", word[length - 1]) ? length - 1 : length);
}

/* The X server's log has a remark in brackets, and a shell has operators. */
static gboolean
ends_modeline (const char *word)
{
  return !word || strchr ("([|&;,>", *word) || g_str_has_prefix (word, "2>") ||
         g_str_has_prefix (word, "//") || g_str_has_prefix (word, "/*");
}

static gboolean
is_last (const char *word)
{
  return g_str_has_suffix (word, ",") || g_str_has_suffix (word, ";");
}

static gboolean
parse_figure (const char *word, gboolean is_clock, double *figure)
{
  g_autofree char *bare = without_separator (afe_word_unquoted (word));
  g_autofree char *number = g_ascii_strdown (bare, -1);

  if (is_clock && g_str_has_suffix (number, "mhz"))
    number[strlen (number) - strlen ("mhz")] = '\0';
  return afe_text_parse_double (number, figure);
}

static int
find_flag (const char *word)
{
  g_autofree char *name = without_separator (afe_word_unquoted (word));

  for (int i = 0; flag_names[i]; i++) {
    if (afe_word_is (name, flag_names[i]))
      return i;
  }
  return afe_word_is (name, "interlaced") ? g_bit_nth_lsf (AFE_FLAG_INTERLACE, -1) : -1;
}

gboolean
afe_modeline_is_flag (const char *word)
{
  return find_flag (word) >= 0;
}

gboolean
afe_modeline_read_flags (char **words, AfeFigures *figures, GError **error)
{
  for (; !ends_modeline (*words); words++) {
    int flag = find_flag (*words);
    gint64 scans;

    if (flag >= 0) {
      figures->flags |= flag < N_TIMING_FLAGS ? 1U << flag : 0;
    } else if (afe_word_is (*words, "hskew") && words[1]) {
      words++;
    } else if (afe_word_is (*words, "vscan") && words[1]) {
      if (!afe_text_parse_int (*++words, &scans) || scans < 0 || scans > MAX_SCANS)
        return afe_fail (error, AFE_ERROR_SETTINGS, "VScan should be a whole number up to %d.",
                         MAX_SCANS);
      figures->scans = scans;
    } else {
      g_autofree char *shown = afe_text_excerpt (afe_word_unquoted (*words));

      return afe_fail (error, AFE_ERROR_SETTINGS,
                       "'%s' after the figures is no flag. Did you mean '%s'?", shown,
                       afe_text_nearest (shown, flag_names));
    }
    if (is_last (*words))
      break;
  }
  return TRUE;
}

static gboolean
read_name (char ***words, AfeFigures *figures, GError **error)
{
  const char *word = **words;
  double number;

  if (!word || (!afe_word_is_quoted (word) && parse_figure (word, TRUE, &number)))
    return TRUE;
  if (!afe_figures_set_name (figures, word, error))
    return FALSE;

  /* The X server's log has the rate after the name, as in "1024x768"x60.0. */
  word = *++*words;
  if (word && g_ascii_tolower (*word) == 'x' && afe_word_is_number (word + 1))
    (*words)++;
  return TRUE;
}

gboolean
afe_modeline_read (char **words, AfeMode *mode, GError **error)
{
  AfeFigures figures = { 0 };
  double numbers[AFE_N_FIGURES];

  if (!read_name (&words, &figures, error))
    return FALSE;
  for (guint i = 0; i < AFE_N_FIGURES; i++, words++) {
    if (!*words)
      return afe_fail (error, AFE_ERROR_SETTINGS,
                       "The %s is missing. A modeline has the clock in MHz, then four horizontal "
                       "and four vertical figures.",
                       afe_figure_name (i));
    if (!parse_figure (*words, i == 0, &numbers[i])) {
      g_autofree char *shown = afe_text_excerpt (afe_word_unquoted (*words));

      return afe_fail (error, AFE_ERROR_SETTINGS, "The %s should be a number, not '%s'.",
                       afe_figure_name (i), shown);
    }
  }
  figures.clock_mhz = numbers[0];
  figures.h = afe_axis_from_numbers (numbers + 1);
  figures.v = afe_axis_from_numbers (numbers + 5);
  return afe_modeline_read_flags (words, &figures, error) &&
         afe_figures_to_mode (&figures, mode, error);
}

/* Other programs have their own names for it, such as device_video_modeline. */
static gboolean
is_keyword (const char *word)
{
  g_autofree char *name = g_ascii_strdown (word + strspn (word, "-"), -1);

  return g_str_equal (name, "newmode") || g_str_has_suffix (name, "modeline") ||
         g_str_has_suffix (name, "modeline:");
}

char **
afe_modeline_after_keyword (char **words)
{
  for (; *words; words++) {
    if (!afe_word_is_quoted (*words) && is_keyword (*words))
      return words + 1 + afe_word_is (words[1], "=");
  }
  return NULL;
}

static void
append_polarity (GString *line, AfePolarity polarity, const char *signal)
{
  if (polarity != AFE_POLARITY_UNKNOWN)
    g_string_append_printf (line, " %c%s", polarity == AFE_POLARITY_POSITIVE ? '+' : '-', signal);
}

char *
afe_modeline_format (const AfeMode *mode)
{
  GString *line = g_string_new (NULL);
  guint fields = mode->interlaced ? 2 : 1;
  guint h_end = (guint) ((int) mode->h_total - mode->h_back);
  guint v_end = mode->v_total - fields * mode->v_back - (fields - 1);

  g_string_append_printf (line, "\"%s\" ", mode->name);
  afe_text_append_double (line, mode->pixel_clock_hz / 1e6, 6);
  g_string_append_printf (line, " %u %u %u ", mode->width, h_end - mode->h_sync, h_end);
  afe_text_append_double (line, mode->h_total, 6);
  g_string_append_printf (line, " %u %u %u %u", mode->height, v_end - fields * mode->v_sync, v_end,
                          mode->v_total);
  append_polarity (line, mode->h_polarity, "hsync");
  append_polarity (line, mode->v_polarity, "vsync");
  if (mode->c_polarity == AFE_POLARITY_POSITIVE)
    append_polarity (line, mode->c_polarity, "csync");
  if (mode->interlaced)
    g_string_append (line, " interlace");
  return g_string_free (line, FALSE);
}
