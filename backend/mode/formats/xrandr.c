/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads the modes that xrandr --verbose prints:
 *
 *   1024x768 (0x4a) 65.000MHz -HSync -VSync
 *         h: width  1024 start 1048 end 1184 total 1344 skew    0 clock  48.36KHz
 *         v: height  768 start  771 end  777 total  806           clock  60.00Hz
 */

#include <string.h>

#include "common/text.h"
#include "mode/formats/reader.h"

static gboolean
read_axis (AfeModeReader *reader, const char *label, AfeAxis *axis)
{
  char **words = afe_mode_reader_take_next_line (reader);
  double numbers[4];

  if (g_strv_length (words) < 9 || !afe_word_is (words[0], label) ||
      !afe_words_read_numbers ((char *[]){ words[2], words[4], words[6], words[8] }, 4, numbers))
    return FALSE;
  *axis = afe_axis_from_numbers (numbers);
  return TRUE;
}

static gboolean
read_clock (const char *word, double *clock_mhz)
{
  gsize length = word ? strspn (word, "0123456789.,") : 0;
  g_autofree char *number = g_strndup (word, length);

  return length && afe_word_is (word + length, "MHz") && afe_text_parse_double (number, clock_mhz);
}

gboolean
afe_read_xrandr_mode (AfeModeReader *reader, char **words)
{
  g_autoptr (GString) name = g_string_new (words[0]);
  AfeFigures figures = { 0 };

  while (*++words && g_ascii_strncasecmp (*words, "(0x", 3) != 0)
    g_string_append_printf (name, " %s", afe_word_unquoted (*words));
  if (!*words || !read_clock (words[1], &figures.clock_mhz))
    return FALSE;

  if (!afe_figures_set_name (&figures, name->str, &reader->error) ||
      !afe_modeline_read_flags (words + 2, &figures, &reader->error))
    return TRUE;
  if (!read_axis (reader, "h:", &figures.h) || !read_axis (reader, "v:", &figures.v))
    return afe_mode_reader_fail (
        reader, "The 'h:' and 'v:' lines of xrandr --verbose should follow here, whole.");
  return afe_mode_reader_add_figures (reader, &figures, FALSE);
}
