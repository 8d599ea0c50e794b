/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds the modes in what people paste: modelines, xorg.conf, and the output of xrandr --verbose.
 */

#include "mode/modeline.h"

#include "common/error.h"
#include "common/text.h"
#include "mode/words.h"

#include <string.h>

#define MODELINE_FIGURES 9
#define MAX_TYPING_ERRORS 3

/* The parts of a mode that is spread over several lines, in the order of a modeline. */
enum {
  NAME,
  CLOCK,
  HORIZONTAL,
  VERTICAL,
  FLAGS,
  N_PARTS
};

typedef enum {
  BLOCK_NONE,
  BLOCK_XORG,
  BLOCK_XRANDR,
} Block;

typedef struct {
  GArray *modes;
  gboolean in_other_text; /* In an xorg.conf section, or among the properties of an output. */
  gboolean has_text;
  Block block;
  GStrv parts[N_PARTS];
} Reader;

static void
end_block (Reader *reader)
{
  reader->block = BLOCK_NONE;
  for (guint i = 0; i < N_PARTS; i++)
    g_clear_pointer (&reader->parts[i], g_strfreev);
}

static gboolean
is_word (const char *word, const char *keyword)
{
  return word && afe_text_same_name (word, keyword);
}

static gboolean
add_mode (Reader *reader, char **words, GError **error)
{
  AfeMode mode;

  if (reader->modes->len == AFE_MODE_FILE_MAX_MODES)
    return afe_fail (error, AFE_ERROR_SETTINGS, "A file may hold up to %d modes. Remove some.",
                     AFE_MODE_FILE_MAX_MODES);
  if (!afe_words_to_mode (words, &mode, error))
    return FALSE;
  g_array_append_val (reader->modes, mode);
  return TRUE;
}

static gboolean
add_block (Reader *reader, GError **error)
{
  g_autoptr (GPtrArray) words = g_ptr_array_new ();

  if (!reader->parts[CLOCK] || !reader->parts[HORIZONTAL] || !reader->parts[VERTICAL])
    return afe_fail (error, AFE_ERROR_SETTINGS,
                     "The mode that ends here lacks its clock, or its horizontal or vertical "
                     "timings.");
  for (guint i = 0; i < N_PARTS; i++) {
    for (char **word = reader->parts[i]; word && *word; word++)
      g_ptr_array_add (words, *word);
  }
  g_ptr_array_add (words, NULL);

  gboolean ok = add_mode (reader, (char **) words->pdata, error);
  end_block (reader);
  return ok;
}

static gboolean
set_part (Reader *reader, guint part, char **words, GError **error)
{
  static const guint lengths[N_PARTS] = { [CLOCK] = 1, [HORIZONTAL] = 4, [VERTICAL] = 4 };

  if (reader->parts[part])
    return afe_fail (error, AFE_ERROR_SETTINGS, "This mode already has such a line. Remove one.");
  if (lengths[part] && g_strv_length (words) != lengths[part])
    return afe_fail (error, AFE_ERROR_SETTINGS, "This line has %u figures, and should have %u.",
                     g_strv_length (words), lengths[part]);
  reader->parts[part] = g_strdupv (words);
  return TRUE;
}

static gboolean
read_xorg_line (Reader *reader, char **words, GError **error)
{
  static const char *const keywords[] = {
    [NAME] = "EndMode", "DotClock", "HTimings", "VTimings", "Flags", "HSkew", NULL,
  };

  if (is_word (words[0], "EndMode"))
    return add_block (reader, error);
  if (is_word (words[0], "HSkew"))
    return TRUE;
  for (guint part = CLOCK; part < N_PARTS; part++) {
    if (is_word (words[0], keywords[part]))
      return set_part (reader, part, words + 1, error);
  }

  g_autofree char *shown = afe_text_excerpt (words[0]);
  return afe_fail (error, AFE_ERROR_SETTINGS,
                   "'%s' does not belong between Mode and EndMode. Did you mean '%s'?", shown,
                   afe_text_nearest (words[0], keywords));
}

/* h: width 1024 start 1048 end 1184 total 1344 skew 0 clock 48.36KHz */
static gboolean
read_xrandr_line (Reader *reader, char **words, GError **error)
{
  gboolean vertical = is_word (words[0], "v:");

  if (g_strv_length (words) < 9 || !(vertical || is_word (words[0], "h:")))
    return afe_fail (error, AFE_ERROR_SETTINGS,
                     "The 'h:' and 'v:' lines of xrandr --verbose should follow here, whole.");

  char *figures[] = { words[2], words[4], words[6], words[8], NULL };
  return set_part (reader, vertical ? VERTICAL : HORIZONTAL, figures, error) &&
         (!vertical || add_block (reader, error));
}

/* 1024x768 (0x4a) 65.000MHz -HSync -VSync */
static gboolean
begin_xrandr_block (Reader *reader, char **words)
{
  if (g_strv_length (words) < 3 || g_ascii_strncasecmp (words[1], "(0x", 3) != 0)
    return FALSE;
  reader->block = BLOCK_XRANDR;
  reader->parts[NAME] = g_strdupv ((char *[]){ words[0], NULL });
  reader->parts[CLOCK] = g_strdupv ((char *[]){ words[2], NULL });
  reader->parts[FLAGS] = g_strdupv (words + 3);
  return TRUE;
}

static guint
count_numbers (char **words)
{
  guint count = 0;
  double number;

  for (; *words; words++)
    count += afe_text_parse_double (*words, &number);
  return count;
}

/* A command that was pasted with its output, with or without the prompt, or xrandr's first line. */
static gboolean
is_chatter (char **words)
{
  static const char *const starts[] = { "xrandr", "cvt", "gtf", "Screen" };

  for (guint i = 0; i < G_N_ELEMENTS (starts); i++) {
    if (is_word (words[0], starts[i]))
      return TRUE;
  }
  return g_str_has_suffix (words[0], "$");
}

/* A mode must not be lost among the lines that are passed over, for a keyword that is misspelt or
 * left out. */
static gboolean
read_other_line (Reader *reader, char **words, GError **error)
{
  guint numbers = count_numbers (words);
  gboolean has_figures = numbers >= MODELINE_FIGURES;
  AfeMode mode;

  if (has_figures && afe_words_to_mode (words, &mode, NULL))
    return add_mode (reader, words, error);
  if (!has_figures || afe_text_distance (words[0], "Modeline") > MAX_TYPING_ERRORS) {
    if (reader->in_other_text || (!has_figures && is_chatter (words)))
      return TRUE;
    if (numbers > 2)
      return add_mode (reader, words, error);
  }

  g_autofree char *shown = afe_text_excerpt (words[0]);
  return afe_fail (error, AFE_ERROR_SETTINGS,
                   "'%s' does not begin a mode. Write 'Modeline' and its figures, or '#' before a "
                   "comment.",
                   shown);
}

static gboolean
read_line (Reader *reader, char **words, GError **error)
{
  char **after_keyword = afe_words_after_keyword (words);

  if (reader->block == BLOCK_XORG)
    return read_xorg_line (reader, words, error);
  if (reader->block == BLOCK_XRANDR)
    return read_xrandr_line (reader, words, error);
  if (after_keyword)
    return add_mode (reader, after_keyword, error);
  if (begin_xrandr_block (reader, words))
    return TRUE;

  if (is_word (words[0], "Mode") && g_strv_length (words) == 2) {
    reader->block = BLOCK_XORG;
    return set_part (reader, NAME, words + 1, error);
  }
  if (is_word (words[0], "Section") || is_word (words[1], "connected") ||
      is_word (words[1], "disconnected")) {
    reader->in_other_text = TRUE;
    return TRUE;
  }
  if (is_word (words[0], "EndSection")) {
    reader->in_other_text = FALSE;
    return TRUE;
  }

  return read_other_line (reader, words, error);
}

static gboolean
read_text (Reader *reader, char *text, const char *origin, GError **error)
{
  gboolean blank = text[strspn (text, " \t\n")] == '\0';
  guint number = 0;

  for (char *line; (line = afe_text_next_line (&text));) {
    g_auto (GStrv) words = afe_words_split (line);

    number++;
    reader->has_text |= words[0] != NULL;
    if (words[0] && !read_line (reader, words, error)) {
      g_prefix_error (error, "%s:%u: ", origin, number);
      return FALSE;
    }
  }
  if (reader->block != BLOCK_NONE)
    return afe_fail (error, AFE_ERROR_SETTINGS, "%s:%u: The last mode lacks its %s line.", origin,
                     number, reader->block == BLOCK_XORG ? "EndMode" : "'v:'");
  /* An empty file is what a failed command leaves; modes that are commented out are meant. */
  if ((blank || reader->has_text) && reader->modes->len == 0)
    return afe_fail (error, AFE_ERROR_SETTINGS,
                     "%s holds no timings. Paste a modeline, or the output of xrandr --verbose.",
                     origin);
  return TRUE;
}

GArray *
afe_mode_file_parse (const char *data, gsize length, const char *origin, GError **error)
{
  g_autofree char *text = afe_text_decode (data, length, origin, error);
  g_autoptr (GArray) modes = g_array_new (FALSE, FALSE, sizeof (AfeMode));
  Reader reader = { .modes = modes };
  gboolean ok = text && read_text (&reader, text, origin, error);

  end_block (&reader);
  return ok ? g_steal_pointer (&modes) : NULL;
}

GArray *
afe_mode_file_load (const char *path, GError **error)
{
  gsize length;
  g_autofree char *data = afe_text_read (path, AFE_TEXT_MAX_BYTES, &length, error);

  return data ? afe_mode_file_parse (data, length, path, error) : NULL;
}
