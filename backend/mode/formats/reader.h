/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the formats of mode files share: a cursor in the text, and the modes found so far. */

#pragma once

#include "mode/modeline.h"
#include "mode/words.h"

/* Lines without words are left out. */
typedef struct {
  GArray *modes;
  GError *error; /* Ends the reading, and is reported with the present line. */

  guint line, next_line; /* From 1; 0 where there is none. */
  char **words;          /* Those of the present line that are not taken yet. */
  GStrv next_words;      /* Empty at the end. */

  /*< private >*/
  char *text;
  guint n_lines;
  GStrv line_words;
  GHashTable *logged;
} AfeModeReader;

/* Cuts @text up, and stands before its first line. */
void afe_mode_reader_init (AfeModeReader *reader, char *text);
void afe_mode_reader_clear (AfeModeReader *reader);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (AfeModeReader, afe_mode_reader_clear)

/* Moves to the next line, and frees the words of the present one. FALSE at the end. */
gboolean afe_mode_reader_advance (AfeModeReader *reader);

/* Takes the rest of the present line, or all of the next. */
char **afe_mode_reader_take_line (AfeModeReader *reader);
char **afe_mode_reader_take_next_line (AfeModeReader *reader);

/* These return TRUE, so that a format can end with them. A log names a mode again and again, so one
 * that is @logged is added once. */
gboolean afe_mode_reader_add (AfeModeReader *reader, const AfeMode *mode, gboolean logged);
gboolean afe_mode_reader_add_figures (AfeModeReader *reader, const AfeFigures *figures,
                                      gboolean logged);
gboolean afe_mode_reader_fail (AfeModeReader *reader, const char *format, ...) G_GNUC_PRINTF (2, 3);

/* Returns FALSE, and leaves @reader alone, if @words do not begin a mode of this format. Otherwise
 * it reads on to the mode's end, and adds it or sets the error. */
typedef gboolean (*AfeFormatFunc) (AfeModeReader *reader, char **words);

gboolean afe_read_drm_mode (AfeModeReader *reader, char **words);
gboolean afe_read_edid_decode_mode (AfeModeReader *reader, char **words);
gboolean afe_read_mode_block (AfeModeReader *reader, char **words);
gboolean afe_read_modeline (AfeModeReader *reader, char **words);
gboolean afe_read_pi_config (AfeModeReader *reader, char **words);
gboolean afe_read_xrandr_mode (AfeModeReader *reader, char **words);
