/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* X11 modelines, and files of modes. */

#pragma once

#include "mode/figures.h"

#define AFE_MODE_FILE_MAX_MODES 4096

/* "name" MHz ... with no keyword; afe_modeline_parse() reads it back. */
char *afe_modeline_format (const AfeMode *mode);

/* Of words as afe_words_split() gives them: an optional name, the clock, eight figures and flags.
 */
gboolean afe_modeline_read (char **words, AfeMode *mode, GError **error);
gboolean afe_modeline_read_flags (char **words, AfeFigures *figures, GError **error);
gboolean afe_modeline_is_flag (const char *word);

/* The words after "Modeline" or "--newmode", or NULL if @words have neither. */
char **afe_modeline_after_keyword (char **words);

/* The rest is in modefile.c. */

/* Takes a modeline, whose keyword and name are optional, or the text of a file with one mode. */
gboolean afe_modeline_parse (const char *text, AfeMode *mode, GError **error);

/* Returns an array of AfeMode. @origin names the text in errors. */
GArray *afe_mode_file_parse (const char *data, gsize length, const char *origin, GError **error);
GArray *afe_mode_file_load (const char *path, GError **error);
