/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the tests of modes, boards and calibration files share. */

#pragma once

#include <glib/gstdio.h>
#include <gst/check/gstcheck.h>
#include <math.h>

#include "common/error.h"
#include "common/text.h"
#include "mode/modeline.h"
#include "mode/table.h"

/* Checks that *@error has @code and mentions @words, and clears it. */
#define expect_error(error, code, words)                                                           \
  G_STMT_START                                                                                     \
  {                                                                                                \
    fail_unless (*(error) != NULL, "no error where '%s' was expected", words);                     \
    fail_unless (g_error_matches (*(error), AFE_ERROR, code) &&                                    \
                     strstr ((*(error))->message, words),                                          \
                 "expected '%s', got: %s", words, (*(error))->message);                            \
    g_clear_error (error);                                                                         \
  }                                                                                                \
  G_STMT_END

static inline char *
read_file (const char *path)
{
  gsize length;
  char *text = afe_text_read (path, AFE_TEXT_MAX_BYTES, &length, NULL);

  fail_unless (text != NULL, "cannot read %s", path);
  return text;
}

static inline void
write_file (const char *path, const char *text)
{
  g_autofree char *folder = g_path_get_dirname (path);

  fail_unless (g_mkdir_with_parents (folder, 0700) == 0);
  fail_unless (g_file_set_contents (path, text, -1, NULL));
}

/* @name is a path from the top of the source tree. */
static inline char *
source_path (const char *name)
{
  return g_build_filename (AFE_SOURCE_DIR, name, NULL);
}

static inline char *
read_source (const char *name)
{
  g_autofree char *path = source_path (name);

  return read_file (path);
}

/* A fixture that runs each test in an empty folder of its own. */
static char *scratch;

static inline void
enter_scratch (void)
{
  scratch = g_dir_make_tmp ("gst-afe-XXXXXX", NULL);
  fail_unless (scratch && g_chdir (scratch) == 0);
}

static inline void
leave_scratch (void)
{
  char *argv[] = { "rm", "-rf", scratch, NULL };

  fail_unless (g_chdir ("/") == 0);
  fail_unless (
      g_spawn_sync (NULL, argv, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, NULL, NULL, NULL, NULL));
  g_clear_pointer (&scratch, g_free);
}

static inline AfeMode
mode_named (const char *name_or_modeline)
{
  g_autoptr (GError) error = NULL;
  AfeMode mode = { 0 };
  gboolean found = afe_mode_lookup (name_or_modeline, NULL, &mode, &error);

  fail_unless (found, "%s", error ? error->message : "");
  return mode;
}

/* A modeline for each of @modes. */
static inline char *
format_modes (const GArray *modes)
{
  GString *text = g_string_new (NULL);

  for (guint i = 0; i < modes->len; i++) {
    g_autofree char *line = afe_modeline_format (&g_array_index (modes, AfeMode, i));

    g_string_append_printf (text, "%s\n", line);
  }
  return g_string_free (text, FALSE);
}
