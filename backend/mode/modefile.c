/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds the modes in what people paste. Each line is offered to every format, and passed over if it
 * belongs to none. */

#include <string.h>

#include "common/error.h"
#include "common/text.h"
#include "mode/formats/reader.h"

/* The last takes what merely looks like a modeline, as the figures of others may. */
static const AfeFormatFunc formats[] = {
  afe_read_drm_mode,         afe_read_mode_block, afe_read_xrandr_mode,
  afe_read_edid_decode_mode, afe_read_pi_config,  afe_read_modeline,
};

GArray *
afe_mode_file_parse (const char *data, gsize length, const char *origin, GError **error)
{
  g_autofree char *text = afe_text_decode (data, length, origin, error);
  g_auto (AfeModeReader) reader = { 0 };
  gboolean blank;
  guint first_line;

  if (!text)
    return NULL;
  blank = text[strspn (text, " \t\n")] == '\0';
  afe_mode_reader_init (&reader, text);
  first_line = reader.next_line;
  while (!reader.error && (*reader.words || afe_mode_reader_advance (&reader))) {
    char **words = afe_mode_reader_take_line (&reader);

    for (guint i = 0; i < G_N_ELEMENTS (formats) && !formats[i](&reader, words); i++)
      continue;
  }

  if (reader.error) {
    g_propagate_prefixed_error (error, g_steal_pointer (&reader.error), "%s:%u: ", origin,
                                reader.line);
    return NULL;
  }
  /* An empty file is what a failed command leaves; modes that are commented out are meant. */
  if (blank) {
    afe_fail (error, AFE_ERROR_SETTINGS,
              "%s holds no timings. Paste a modeline, or the output of xrandr --verbose.", origin);
    return NULL;
  }
  if (first_line && reader.modes->len == 0) {
    afe_fail (error, AFE_ERROR_SETTINGS,
              "%s:%u: The text from here on holds no timings. Paste a modeline, or the output of "
              "xrandr --verbose.",
              origin, first_line);
    return NULL;
  }
  return g_steal_pointer (&reader.modes);
}

GArray *
afe_mode_file_load (const char *path, GError **error)
{
  gsize length;
  g_autofree char *data = afe_text_read (path, AFE_TEXT_MAX_BYTES, &length, error);

  return data ? afe_mode_file_parse (data, length, path, error) : NULL;
}

static gboolean
parse_one_mode (const char *text, AfeMode *mode, GError **error)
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
    return parse_one_mode (text, mode, error);

  /* One line that is of no format is told what it lacks as a modeline. */
  g_auto (GStrv) words = afe_words_split (line);
  return parse_one_mode (text, mode, NULL) ||
         afe_modeline_read (afe_modeline_after_keyword (words) ?: words, mode, error);
}
