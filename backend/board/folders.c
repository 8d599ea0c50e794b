/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds board files by name. */

#include "board/board.h"

#include "board/preset-boards.h"
#include "common/error.h"
#include "common/text.h"

#include <stdlib.h>
#include <string.h>

#define ENDING ".board"
#define MAX_NAME_BYTES 128

static const struct {
  const char *name, *text;
} built_in[] = { AFE_PRESET_BOARDS };

static void
add_folder (GPtrArray *folders, char *folder)
{
  if (*folder && !g_ptr_array_find_with_equal_func (folders, folder, g_str_equal, NULL))
    g_ptr_array_add (folders, folder);
  else
    g_free (folder);
}

static void
add_below (GPtrArray *folders, const char *const *bases)
{
  for (; *bases; bases++) {
    if (g_path_is_absolute (*bases))
      add_folder (folders, g_build_filename (*bases, "gst-afe", "boards", NULL));
  }
}

char **
afe_board_folders (void)
{
  GPtrArray *folders = g_ptr_array_new ();
  g_auto (GStrv) own = g_strsplit (g_getenv ("GST_AFE_BOARD_PATH") ?: "", ":", -1);

  for (char **folder = own; *folder; folder++)
    add_folder (folders, g_strdup (*folder));
  add_below (folders, (const char *[]){ g_get_user_config_dir (), NULL });
  add_below (folders, g_get_system_config_dirs ());
  add_below (folders, (const char *[]){ g_get_user_data_dir (), NULL });
  add_below (folders, g_get_system_data_dirs ());
  add_below (folders, (const char *[]){ AFE_DATADIR, NULL });
  g_ptr_array_add (folders, NULL);
  return (char **) g_ptr_array_free (folders, FALSE);
}

static gboolean
is_path (const char *text)
{
  return strchr (text, '/') || g_str_has_suffix (text, ENDING);
}

gboolean
afe_board_name_is_valid (const char *name)
{
  if (!name || !*name || *name == '.' || strlen (name) > MAX_NAME_BYTES || is_path (name))
    return FALSE;
  for (const char *c = name; *c; c++) {
    if (g_ascii_iscntrl (*c) || *c == '\\')
      return FALSE;
  }
  return g_utf8_validate (name, -1, NULL);
}

static char *
name_of_file (const char *path)
{
  char *name = g_path_get_basename (path);

  if (g_str_has_suffix (name, ENDING))
    name[strlen (name) - strlen (ENDING)] = '\0';
  return name;
}

static char *
path_in_folder (const char *folder, const char *name)
{
  g_autofree char *path = g_strconcat (folder, "/", name, ENDING, NULL);

  return g_file_test (path, G_FILE_TEST_IS_REGULAR) ? g_steal_pointer (&path) : NULL;
}

static void
add_names (GHashTable *names, const char *folder)
{
  g_autoptr (GDir) dir = g_dir_open (folder, 0, NULL);

  for (const char *file; dir && (file = g_dir_read_name (dir));) {
    g_autofree char *name = name_of_file (file);
    g_autofree char *path = afe_board_name_is_valid (name) ? path_in_folder (folder, name) : NULL;

    if (path)
      g_hash_table_add (names, g_steal_pointer (&name));
  }
}

static int
compare_names (gconstpointer a, gconstpointer b)
{
  return strcmp (*(char *const *) a, *(char *const *) b);
}

static char **
list_names (gboolean with_built_in)
{
  g_auto (GStrv) folders = afe_board_folders ();
  g_autoptr (GHashTable) names = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  guint count;

  for (guint i = 0; with_built_in && i < G_N_ELEMENTS (built_in); i++)
    g_hash_table_add (names, g_strdup (built_in[i].name));
  for (char **folder = folders; *folder; folder++)
    add_names (names, *folder);

  g_autofree char **sorted = (char **) g_hash_table_get_keys_as_array (names, &count);
  qsort (sorted, count, sizeof *sorted, compare_names);
  return g_strdupv (sorted);
}

char **
afe_board_list (void)
{
  return list_names (TRUE);
}

char **
afe_board_list_files (void)
{
  return list_names (FALSE);
}

char **
afe_board_find_files (const char *name)
{
  g_auto (GStrv) folders = afe_board_folders ();
  GPtrArray *paths = g_ptr_array_new ();

  for (char **folder = folders; *folder && afe_board_name_is_valid (name); folder++) {
    char *path = path_in_folder (*folder, name);

    if (path)
      g_ptr_array_add (paths, path);
  }
  g_ptr_array_add (paths, NULL);
  return (char **) g_ptr_array_free (paths, FALSE);
}

static AfeBoard *
with_name (AfeBoard *board, const char *path)
{
  if (board)
    board->name = name_of_file (path);
  return board;
}

static AfeBoard *
load_file (const char *path, GError **error)
{
  gsize length = 0;
  g_autofree char *data = afe_text_read (path, AFE_TEXT_MAX_BYTES, &length, error);

  return data ? with_name (afe_board_parse (data, length, path, error), path) : NULL;
}

static void
fail_unknown (const char *name, GError **error)
{
  g_auto (GStrv) folders = afe_board_folders ();
  g_autofree char *shown = afe_text_excerpt (name);
  g_autofree char *searched = g_strjoinv (", ", folders);
  g_auto (GStrv) names = afe_board_list ();

  afe_fail (error, AFE_ERROR_NOT_FOUND,
            "There is no board '%s'. The nearest name is '%s'. Give the file's path, or put "
            "%s" ENDING " into one of %s.",
            shown, afe_text_nearest (name, (const char *const *) names), shown, searched);
}

static AfeBoard *
load_by_name (const char *name, GError **error)
{
  g_auto (GStrv) paths = afe_board_find_files (name);

  if (paths[0])
    return load_file (paths[0], error);
  for (guint i = 0; i < G_N_ELEMENTS (built_in); i++) {
    const char *text = built_in[i].text;

    if (g_str_equal (name, built_in[i].name))
      return with_name (afe_board_parse (text, strlen (text), name, error), name);
  }
  fail_unknown (name, error);
  return NULL;
}

AfeBoard *
afe_board_load (const char *name_or_path, GError **error)
{
  if (is_path (name_or_path))
    return load_file (name_or_path, error);
  if (afe_board_name_is_valid (name_or_path))
    return load_by_name (name_or_path, error);

  g_autofree char *shown = afe_text_excerpt (name_or_path);
  afe_fail (error, AFE_ERROR_SETTINGS,
            "'%s' is not a board name. Give the name of a file in a board folder, without its "
            "ending, or a path.",
            shown);
  return NULL;
}
