/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The command line: the tool's own flags, and one for each of the element's settings. */

#pragma once

#include "cli/cli.h"

/* Fills in @cli, whose settings must have been initialised. It keeps pointers into @args. */
gboolean afe_flags_parse (AfeCli *cli, const char *const *args, GError **error);

/* On @topic, or on everything if that is NULL. */
void afe_flags_print_help (FILE *stream, const AfeCommand *topic);
