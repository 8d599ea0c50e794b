/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "mode/modeline.h"

#include "common/error.h"
#include "common/text.h"
#include "mode/standards.h"
#include "mode/words.h"

#include <math.h>
#include <string.h>

enum {
  CLOCK,
  WIDTH,
  H_START,
  H_END,
  H_TOTAL,
  HEIGHT,
  V_START,
  V_END,
  V_TOTAL,
  N_FIGURES
};

static const char *const figure_names[N_FIGURES] = {
  "pixel clock", "width",       "HSYNC start", "HSYNC end",      "horizontal total",
  "height",      "VSYNC start", "VSYNC end",   "vertical total",
};

/* Those after DOUBLE_SCAN say nothing of the timing. */
enum {
  H_POSITIVE,
  H_NEGATIVE,
  V_POSITIVE,
  V_NEGATIVE,
  C_POSITIVE,
  C_NEGATIVE,
  INTERLACE,
  DOUBLE_SCAN
};

static const char *const flag_names[] = {
  "+hsync",     "-hsync", "+vsync",    "-vsync",   "+csync",     "-csync", "interlace",
  "doublescan", "csync",  "composite", "*current", "+preferred", NULL,
};

/* Web pages and word processors turn quotes and hyphens into their typographic kin. */
static gunichar
plain (gunichar c)
{
  if (c >= 0x2018 && c <= 0x201b)
    return '\'';
  if ((c >= 0x201c && c <= 0x201f) || c == 0x2033)
    return '"';
  if ((c >= 0x2010 && c <= 0x2015) || c == 0x2212)
    return '-';
  return c;
}

static void
end_word (GPtrArray *words, GString *word)
{
  if (word->len)
    g_ptr_array_add (words, g_strdup (word->str));
  g_string_truncate (word, 0);
}

GStrv
afe_words_split (const char *line)
{
  GPtrArray *words = g_ptr_array_new ();
  g_autoptr (GString) word = g_string_new (NULL);
  gunichar quote = 0;

  for (const char *at = line; *at; at = g_utf8_next_char (at)) {
    gunichar c = plain (g_utf8_get_char (at));

    if (c == '#' && !quote)
      break;
    /* An apostrophe within a word, or between double quotes, is a letter. */
    if (c == '"' || (c == '\'' && (quote == c || !word->len))) {
      end_word (words, word);
      quote = quote ? 0 : c;
      if (quote)
        g_string_append_c (word, '"');
    } else if (!quote && g_unichar_isspace (c)) {
      end_word (words, word);
    } else {
      g_string_append_unichar (word, c);
    }
  }
  end_word (words, word);
  g_ptr_array_add (words, NULL);
  return (GStrv) g_ptr_array_free (words, FALSE);
}

char **
afe_words_after_keyword (char **words)
{
  for (; *words; words++) {
    if (afe_text_same_name (*words + strspn (*words, "-"), "newmode") ||
        afe_text_same_name (*words, "modeline"))
      return words + 1;
  }
  return NULL;
}

static const char *
unquoted (const char *word)
{
  return word + (*word == '"');
}

static gboolean
parse_figure (const char *word, guint index, double *figure)
{
  g_autofree char *number = g_ascii_strdown (unquoted (word), -1);

  if (index == CLOCK && g_str_has_suffix (number, "mhz"))
    number[strlen (number) - strlen ("mhz")] = '\0';
  return afe_text_parse_double (number, figure);
}

static gboolean
read_name (char ***words, AfeMode *mode, GError **error)
{
  const char *word = **words;
  double number;

  if (!word || (*word != '"' && parse_figure (word, CLOCK, &number)))
    return TRUE;
  if (g_strlcpy (mode->name, unquoted (word), sizeof mode->name) >= sizeof mode->name)
    return afe_fail (error, AFE_ERROR_SETTINGS,
                     "The name is longer than %d bytes, or lacks its closing quote.",
                     AFE_MODE_NAME_SIZE - 1);
  for (char *c = mode->name; *c; c++) {
    if (g_ascii_iscntrl (*c))
      *c = ' ';
  }
  (*words)++;

  /* The X server's log has the rate after the name, as in "1024x768"x60.0. */
  word = **words;
  if (word && *word == 'x' && afe_text_parse_double (word + 1, &number))
    (*words)++;
  return TRUE;
}

static gboolean
read_figures (char ***words, double *figures, GError **error)
{
  for (guint i = 0; i < N_FIGURES; i++, (*words)++) {
    if (!**words)
      return afe_fail (error, AFE_ERROR_SETTINGS,
                       "The %s is missing. A modeline has the clock in MHz, then four horizontal "
                       "and four vertical figures.",
                       figure_names[i]);

    g_autofree char *shown = afe_text_excerpt (unquoted (**words));
    if (!parse_figure (**words, i, &figures[i]))
      return afe_fail (error, AFE_ERROR_SETTINGS, "The %s should be a number, not '%s'.",
                       figure_names[i], shown);
  }
  return TRUE;
}

/* HSYNC may start within the picture, or end within the next line's. */
static gboolean
is_overlap (const double *figures, guint index)
{
  return (index == H_START || index == H_TOTAL) && figures[H_END] > figures[WIDTH] &&
         figures[H_START] < figures[H_TOTAL] && figures[WIDTH] < figures[H_TOTAL] &&
         figures[H_END] - figures[H_START] <= figures[H_TOTAL] / 2;
}

/* With double scan a vertical figure counts pairs of lines, and so may end in a half. */
static gboolean
check_figures (const double *figures, guint scans, GError **error)
{
  for (guint i = WIDTH; i < N_FIGURES; i++) {
    double count = figures[i] * (i > HEIGHT ? scans : 1);
    g_autoptr (GString) shown = g_string_new (NULL);

    afe_text_append_double (shown, figures[i], 6);
    if (figures[i] < 0 || figures[i] > AFE_MODE_MAX_TOTAL ||
        (i != H_TOTAL && count != floor (count)))
      return afe_fail (error, AFE_ERROR_SETTINGS,
                       "The %s should be a whole number up to %d, not '%s'.", figure_names[i],
                       AFE_MODE_MAX_TOTAL, shown->str);
    if (i != WIDTH && i != HEIGHT && figures[i] < figures[i - 1] && !is_overlap (figures, i))
      return afe_fail (error, AFE_ERROR_SETTINGS,
                       "The %s, %s, is less than the %s. Each figure counts from the start of "
                       "the picture.",
                       figure_names[i], shown->str, figure_names[i - 1]);
  }
  return TRUE;
}

/* The X server's log ends a modeline with a remark in brackets. */
static gboolean
read_flags (char **words, guint *flags, GError **error)
{
  for (; *words && **words != '('; words++) {
    const char *word = unquoted (*words);
    guint i = 0;

    while (flag_names[i] && !afe_text_same_name (word, flag_names[i]))
      i++;
    if (flag_names[i]) {
      *flags |= 1U << i;
    } else if (afe_text_same_name (word, "hskew") && words[1]) {
      words++;
    } else {
      g_autofree char *shown = afe_text_excerpt (word);

      return afe_fail (error, AFE_ERROR_SETTINGS,
                       "'%s' after the figures is no flag. Did you mean '%s'?", shown,
                       afe_text_nearest (word, flag_names));
    }
  }
  return TRUE;
}

static gboolean
read_polarity (guint flags, guint positive, AfePolarity *polarity, GError **error)
{
  guint pair = flags >> positive & 3;

  if (pair == 3)
    return afe_fail (error, AFE_ERROR_SETTINGS, "Both %s and %s are given. Remove one.",
                     flag_names[positive], flag_names[positive + 1]);
  if (pair)
    *polarity = pair == 1 ? AFE_POLARITY_POSITIVE : AFE_POLARITY_NEGATIVE;
  return TRUE;
}

static void
set_vertical (AfeMode *mode, const double *figures, guint scans)
{
  mode->height = (guint) (figures[HEIGHT] * scans);
  mode->v_total = (guint) (figures[V_TOTAL] * scans);
  mode->v_sync = (guint) ((figures[V_END] - figures[V_START]) * scans);
  mode->v_back = (guint) ((figures[V_TOTAL] - figures[V_END]) * scans);
  if (!mode->interlaced)
    return;

  /* X11 counts both fields, and makes the total odd. */
  guint sync_and_back = (mode->v_sync + mode->v_back - mode->v_total % 2) / 2;
  mode->v_total |= 1;
  mode->v_sync = MIN ((mode->v_sync + 1) / 2, sync_and_back);
  mode->v_back = mode->v_sync ? sync_and_back - mode->v_sync : 0;
}

gboolean
afe_words_to_mode (char **words, AfeMode *mode, GError **error)
{
  AfeMode read = { .origin = AFE_MODE_USER };
  double figures[N_FIGURES] = { 0 };
  guint flags = 0;

  if (!read_name (&words, &read, error) || !read_figures (&words, figures, error) ||
      !read_flags (words, &flags, error) ||
      !read_polarity (flags, H_POSITIVE, &read.h_polarity, error) ||
      !read_polarity (flags, V_POSITIVE, &read.v_polarity, error) ||
      !read_polarity (flags, C_POSITIVE, &read.c_polarity, error))
    return FALSE;
  read.double_scan = (flags & 1U << DOUBLE_SCAN) != 0;
  if (!check_figures (figures, read.double_scan ? 2 : 1, error))
    return FALSE;

  /* To the six decimals that afe_modeline_format() keeps. */
  figures[H_TOTAL] = round (figures[H_TOTAL] * 1e6) / 1e6;
  read.pixel_clock_hz = round (figures[CLOCK] * 1e6);
  read.width = (guint) figures[WIDTH];
  read.h_sync = (guint) (figures[H_END] - figures[H_START]);
  read.h_back = (int) floor (figures[H_TOTAL] - figures[H_END]);
  read.h_total = figures[H_TOTAL];
  read.interlaced = (flags & 1U << INTERLACE) != 0;
  set_vertical (&read, figures, read.double_scan ? 2 : 1);
  if (!afe_mode_validate (&read, error))
    return FALSE;

  read.television = afe_standards_is_television (&read);
  if (!read.name[0])
    afe_mode_set_default_name (&read);
  *mode = read;
  return TRUE;
}

/* Text of several lines, such as all that cvt prints, is a small mode file. */
static gboolean
parse_lines (const char *text, AfeMode *mode, GError **error)
{
  g_autoptr (GArray) modes = afe_mode_file_parse (text, strlen (text), "modeline", error);

  if (!modes)
    return FALSE;
  if (modes->len != 1)
    return afe_fail (error, AFE_ERROR_SETTINGS, "There are %u modelines where one is expected.",
                     modes->len);
  *mode = g_array_index (modes, AfeMode, 0);
  return TRUE;
}

gboolean
afe_modeline_parse (const char *text, AfeMode *mode, GError **error)
{
  g_autofree char *line = afe_text_decode (text, strlen (text), "The modeline", error);

  if (!line)
    return FALSE;
  if (strchr (g_strstrip (line), '\n'))
    return parse_lines (text, mode, error);

  g_auto (GStrv) words = afe_words_split (line);
  char **rest = afe_words_after_keyword (words);

  return afe_words_to_mode (rest ? rest : words, mode, error);
}

static void
append_polarity (GString *line, AfePolarity polarity, guint positive)
{
  if (polarity != AFE_POLARITY_UNKNOWN)
    g_string_append_printf (line, " %s",
                            flag_names[positive + (polarity == AFE_POLARITY_NEGATIVE)]);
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
  append_polarity (line, mode->h_polarity, H_POSITIVE);
  append_polarity (line, mode->v_polarity, V_POSITIVE);
  if (mode->c_polarity == AFE_POLARITY_POSITIVE)
    append_polarity (line, mode->c_polarity, C_POSITIVE);
  if (mode->interlaced)
    g_string_append (line, " interlace");
  return g_string_free (line, FALSE);
}
