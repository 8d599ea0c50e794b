/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* X11 modelines, and files of them. */

#pragma once

#include "mode/mode.h"

#define AFE_MODE_FILE_MAX_MODES 4096

/* Takes a line as cvt, gtf, xrandr or xorg.conf have it; the keyword and the name are optional,
 * and the horizontal total may be fractional. */
gboolean afe_modeline_parse (const char *text, AfeMode *mode, GError **error);

/* "name" MHz ... with no keyword; afe_modeline_parse() reads it back. */
char *afe_modeline_format (const AfeMode *mode);

/* Returns an array of AfeMode. @origin names the text in errors. */
GArray *afe_mode_file_parse (const char *data, gsize length, const char *origin, GError **error);
GArray *afe_mode_file_load (const char *path, GError **error);
