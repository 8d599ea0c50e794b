/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads the detailed timings that edid-decode prints, in its present form and in its old one:
 *
 *   DTD 1:  1024x768   60.004 Hz   4:3    48.363 kHz  65.000 MHz
 *                Hfront   24 Hsync 136 Hback 160 Hpol N
 *                Vfront    3 Vsync   6 Vback  29 Vpol N
 *
 *   Detailed mode: Clock 65.000 MHz, 304 mm x 228 mm
 *                  1024 1048 1184 1344 hborder 0
 *                   768  771  777  806 vborder 0
 *                  -hsync -vsync
 */

#include "mode/formats/reader.h"

/* The word after the one that is @letter and @label, or NULL. */
static char **
find_value (char **words, char letter, const char *label)
{
  g_autofree char *keyword = g_strdup_printf ("%c%s", letter, label);
  char **place = afe_words_find (words, keyword);

  return place ? place + 1 : NULL;
}

/* A border counts as porch. */
static gboolean
read_porches (AfeModeReader *reader, char letter, double size, AfeFigures *figures)
{
  static const char *const labels[] = { "front", "sync", "back", "border" };
  char **words = afe_mode_reader_take_next_line (reader), **pol = find_value (words, letter, "pol");
  double n[G_N_ELEMENTS (labels)] = { 0 };
  gboolean vertical = letter == 'V';

  for (guint i = 0; i < G_N_ELEMENTS (labels); i++) {
    char **value = find_value (words, letter, labels[i]);

    if (value ? !afe_words_read_numbers (value, 1, &n[i]) : i < 3)
      return FALSE;
  }
  if (vertical && (figures->flags & AFE_FLAG_INTERLACE))
    figures->v = afe_axis_from_field_porches (size, n[0] + n[3], n[1], n[2] + n[3]);
  else
    *(vertical ? &figures->v : &figures->h) =
        afe_axis_from_porches (size, n[0] + n[3], n[1], n[2] + n[3]);
  if (pol)
    figures->flags |= (afe_word_is (*pol, "P") ? AFE_FLAG_H_POSITIVE : AFE_FLAG_H_NEGATIVE)
                      << 2 * vertical;
  return TRUE;
}

/* Such as 1920x1080i. */
static gboolean
read_size (const char *word, double *width, double *height, AfeFigures *figures)
{
  char *end;

  *width = (double) g_ascii_strtoull (word, &end, 10);
  if (*width == 0 || g_ascii_tolower (*end) != 'x')
    return FALSE;
  *height = (double) g_ascii_strtoull (end + 1, &end, 10);
  figures->flags = afe_word_is (end, "i") ? AFE_FLAG_INTERLACE : 0;
  return TRUE;
}

static gboolean
read_present_form (AfeModeReader *reader, char **words, AfeFigures *figures)
{
  double width = 0, height = 0;

  while (*words && !read_size (*words, &width, &height, figures))
    words++;
  return *words && read_porches (reader, 'H', width, figures) &&
         read_porches (reader, 'V', height, figures);
}

/* Of an interlaced mode it gives one field. */
static gboolean
read_old_form (AfeModeReader *reader, AfeFigures *figures)
{
  double h[4], v[4];

  if (!afe_words_read_numbers (afe_mode_reader_take_next_line (reader), 4, h) ||
      !afe_words_read_numbers (afe_mode_reader_take_next_line (reader), 4, v))
    return FALSE;
  for (char **word = reader->next_words; *word; word++)
    afe_modeline_read_flags ((char *[]){ *word, NULL }, figures, NULL);
  figures->h = afe_axis_from_numbers (h);
  figures->v = figures->flags & AFE_FLAG_INTERLACE
                   ? afe_axis_from_field_porches (2 * v[0], v[1] - v[0], v[2] - v[1], v[3] - v[2])
                   : afe_axis_from_numbers (v);
  return TRUE;
}

gboolean
afe_read_edid_decode_mode (AfeModeReader *reader, char **words)
{
  gboolean present = afe_word_is (reader->next_words[0], "Hfront");
  char **unit = afe_words_find (words, present ? "MHz" : "MHz,");
  AfeFigures figures = { 0 };

  if (!unit || unit == words || !afe_words_read_numbers (unit - 1, 1, &figures.clock_mhz) ||
      !(present || afe_words_find (reader->next_words, "hborder")))
    return FALSE;
  if (!(present ? read_present_form (reader, words, &figures) : read_old_form (reader, &figures)))
    return afe_mode_reader_fail (reader, "A timing of edid-decode should go on here, whole.");
  return afe_mode_reader_add_figures (reader, &figures, TRUE);
}
