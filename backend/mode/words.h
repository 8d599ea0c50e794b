/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A modeline as a list of words: what its one-line and its longer forms have in common. */

#pragma once

#include "mode/mode.h"

/* Splits UTF-8 @line at blanks, up to a comment. A quoted word keeps a '"' in front. */
GStrv afe_words_split (const char *line);

/* The word after "Modeline" or "--newmode", or NULL if @words have neither. */
char **afe_words_after_keyword (char **words);

/* Reads an optional name, the clock, eight figures and flags. */
gboolean afe_words_to_mode (char **words, AfeMode *mode, GError **error);
