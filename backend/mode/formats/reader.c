/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Steps through the lines of a mode file, and collects its modes. */

#include "mode/formats/reader.h"

#include <string.h>

#include "common/error.h"
#include "common/text.h"

/* Mail quotes with '>'. modetest numbers its modes with '#', which is no comment there. */
static const char *
skip_margin (const char *line)
{
  line += strspn (line, "> \t");
  return line[0] == '#' && g_ascii_isdigit (line[1]) && strstr (line, "flags:") ? line + 1 : line;
}

static void
look_ahead (AfeModeReader *reader)
{
  char *line;

  do {
    line = afe_text_next_line (&reader->text);
    reader->n_lines++;
    g_strfreev (reader->next_words);
    reader->next_words = afe_words_split (line ? skip_margin (line) : "");
  } while (line && !reader->next_words[0]);
  reader->next_line = line ? reader->n_lines : 0;
}

void
afe_mode_reader_init (AfeModeReader *reader, char *text)
{
  *reader = (AfeModeReader){
    .modes = g_array_new (FALSE, FALSE, sizeof (AfeMode)),
    .text = text,
    .line_words = afe_words_split (""),
    .logged = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL),
  };
  reader->words = reader->line_words;
  look_ahead (reader);
}

void
afe_mode_reader_clear (AfeModeReader *reader)
{
  g_clear_pointer (&reader->modes, g_array_unref);
  g_clear_pointer (&reader->logged, g_hash_table_unref);
  g_clear_pointer (&reader->line_words, g_strfreev);
  g_clear_pointer (&reader->next_words, g_strfreev);
  g_clear_error (&reader->error);
}

gboolean
afe_mode_reader_advance (AfeModeReader *reader)
{
  if (!reader->next_line)
    return FALSE;
  g_strfreev (reader->line_words);
  reader->words = reader->line_words = g_steal_pointer (&reader->next_words);
  reader->line = reader->next_line;
  look_ahead (reader);
  return TRUE;
}

char **
afe_mode_reader_take_line (AfeModeReader *reader)
{
  static char *none[] = { NULL };
  char **words = reader->words;

  reader->words = none;
  return words;
}

char **
afe_mode_reader_take_next_line (AfeModeReader *reader)
{
  afe_mode_reader_advance (reader);
  return afe_mode_reader_take_line (reader);
}

gboolean
afe_mode_reader_add (AfeModeReader *reader, const AfeMode *mode, gboolean logged)
{
  if (logged && !g_hash_table_add (reader->logged, afe_modeline_format (mode)))
    return TRUE;
  if (reader->modes->len == AFE_MODE_FILE_MAX_MODES)
    return afe_mode_reader_fail (reader, "A file may hold up to %d modes. Remove some.",
                                 AFE_MODE_FILE_MAX_MODES);
  g_array_append_vals (reader->modes, mode, 1);
  return TRUE;
}

gboolean
afe_mode_reader_add_figures (AfeModeReader *reader, const AfeFigures *figures, gboolean logged)
{
  AfeMode mode;

  /* A display's list may have modes far beyond analog video, which are nobody's mistake. */
  if (logged && figures->clock_mhz * 1e6 > AFE_MODE_MAX_CLOCK_HZ)
    return TRUE;
  return reader->error || !afe_figures_to_mode (figures, &mode, &reader->error) ||
         afe_mode_reader_add (reader, &mode, logged);
}

gboolean
afe_mode_reader_fail (AfeModeReader *reader, const char *format, ...)
{
  va_list args;

  va_start (args, format);
  if (!reader->error)
    reader->error = g_error_new_valist (AFE_ERROR, AFE_ERROR_SETTINGS, format, args);
  va_end (args);
  return TRUE;
}
