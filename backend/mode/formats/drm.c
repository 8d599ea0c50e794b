/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads modes as Linux's display drivers print them in dmesg and debugfs, and as modetest does.
 * Both have the refresh rate where a modeline has the clock, and the clock in kHz:
 *
 *   Modeline "1024x768": 60 65000 1024 1048 1184 1344 768 771 777 806 0x40 0xa
 *   #0 1024x768 60.00 1024 1048 1184 1344 768 771 777 806 65000 flags: nhsync, nvsync; type: driver
 */

#include <string.h>

#include "common/text.h"
#include "mode/formats/reader.h"

#define N_NUMBERS 10

/* In the order of AfeFigureFlags, with their DRM_MODE_FLAG_ values. */
static const struct {
  const char *name;
  guint bit;
} flags[] = {
  { "phsync", 0x01 }, { "nhsync", 0x02 },  { "pvsync", 0x04 },    { "nvsync", 0x08 },
  { "pcsync", 0x80 }, { "ncsync", 0x100 }, { "interlace", 0x10 }, { "dblscan", 0x20 },
};

static gboolean
read_hex (const char *word, gint64 *value)
{
  return word && g_ascii_strncasecmp (word, "0x", 2) == 0 && afe_text_parse_int (word, value);
}

static AfeFigureFlags
flags_by_bit (gint64 bits)
{
  AfeFigureFlags found = 0;

  for (guint i = 0; i < G_N_ELEMENTS (flags); i++)
    found |= bits & flags[i].bit ? 1U << i : 0;
  return found;
}

static AfeFigureFlags
flags_by_name (char **words)
{
  AfeFigureFlags found = 0;

  for (; *words; words++) {
    for (guint i = 0; i < G_N_ELEMENTS (flags); i++)
      found |=
          g_ascii_strncasecmp (*words, flags[i].name, strlen (flags[i].name)) == 0 ? 1U << i : 0;
  }
  return found;
}

/* Older versions of modetest print no clock. */
static double
clock_from_rate (const AfeFigures *figures, double rate_hz)
{
  return rate_hz * figures->h.total * figures->v.total / 1e6 *
         (figures->flags & AFE_FLAG_DOUBLE_SCAN ? 2 : 1) /
         (figures->flags & AFE_FLAG_INTERLACE ? 2 : 1);
}

/* @run is a run of @count numbers. */
static gboolean
read_run (char **run, guint count, AfeFigures *figures)
{
  double numbers[N_NUMBERS];
  gint64 type, bits;
  gboolean kernel =
      count == N_NUMBERS && read_hex (run[count], &type) && read_hex (run[count + 1], &bits);

  if (!kernel &&
      !((count == N_NUMBERS || count == N_NUMBERS - 1) && afe_word_is (run[count], "flags:")))
    return FALSE;
  afe_words_read_numbers (run, count, numbers);
  figures->h = afe_axis_from_numbers (numbers + 1 + kernel);
  figures->v = afe_axis_from_numbers (numbers + 5 + kernel);
  figures->flags = kernel ? flags_by_bit (bits) : flags_by_name (run + count);
  figures->clock_mhz =
      count < N_NUMBERS ? clock_from_rate (figures, numbers[0]) : numbers[kernel ? 1 : 9] / 1e3;
  return TRUE;
}

gboolean
afe_read_drm_mode (AfeModeReader *reader, char **words)
{
  const char *name = "";
  AfeFigures figures = { 0 };

  for (guint count; *words; words += MAX (count, 1)) {
    count = afe_words_count_leading_numbers (words);
    if (read_run (words, count, &figures)) {
      /* An output that is off has a mode of zeros. */
      if (figures.clock_mhz == 0)
        return TRUE;
      afe_figures_set_name (&figures, name, &reader->error);
      return afe_mode_reader_add_figures (reader, &figures, TRUE);
    }
    if (!g_str_equal (*words, ":"))
      name = g_str_has_suffix (*words, ":") ? "" : *words;
  }
  return FALSE;
}
