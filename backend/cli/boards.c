/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* afe-ctl boards: the board files that are found, and where. It opens no device. */

#include "cli/output.h"

/* A file that can be read may still ask for what its chip lacks. */
static AfeBoard *
load_and_check (const char *name, GError **error)
{
  AfeBoard *board = afe_board_load (name, error);

  if (board && board->chip)
    afe_board_check (board, afe_chip_model_find (board->chip, NULL), error);
  return board;
}

static void
print_board (const AfeCli *cli, const char *name, const AfeBoard *board, const char *file,
             char **hidden, const GError *error)
{
  const char *const rows[][2] = {
    { "  File", file ?: "built in" },
    { "  Chip", board->chip },
    { "  Grabber", board->device },
    { "  I2C bus", board->i2c_device },
    { "  Error", error ? error->message : NULL },
  };

  afe_print (cli->out, "%s%s%s\n", name, board->description ? ": " : "", board->description ?: "");
  for (guint i = 0; i < G_N_ELEMENTS (rows); i++) {
    if (rows[i][1])
      afe_print_row (cli, rows[i][0], "%s", rows[i][1]);
  }
  for (; *hidden; hidden++)
    afe_print_row (cli, "  Hides", "%s", *hidden);
}

static void
add_texts (JsonArray *list, char **texts)
{
  for (; *texts; texts++) {
    g_autofree char *valid = g_utf8_make_valid (*texts, -1);

    json_array_add_string_element (list, valid);
  }
}

static void
add_board (JsonArray *list, const char *name, const AfeBoard *board, const char *file,
           char **hidden, const GError *error)
{
  JsonObject *object = afe_json_append_object (list);

  afe_json_set_text (object, "name", name);
  afe_json_set_text (object, "file", file);
  afe_json_set_text (object, "description", board->description);
  afe_json_set_text (object, "chip", board->chip);
  afe_json_set_text (object, "device", board->device);
  afe_json_set_text (object, "i2c-device", board->i2c_device);
  afe_json_set_text (object, "error", error ? error->message : NULL);
  add_texts (afe_json_add_array (object, "hides"), hidden);
}

static void
print_folders (const AfeCli *cli, char **folders)
{
  afe_print (cli->out, "\nNAME.board is looked for in these folders, in this order:\n");
  for (; *folders; folders++)
    afe_print (cli->out, "  %s%s\n", *folders,
               g_file_test (*folders, G_FILE_TEST_IS_DIR) ? "" : " (absent)");
}

AfeExit
afe_command_boards (AfeCli *cli)
{
  char *named = cli->settings.board;
  g_auto (GStrv) names = named ? g_strdupv ((char *[]){ named, NULL }) : afe_board_list ();
  g_auto (GStrv) folders = afe_board_folders ();
  g_autoptr (JsonObject) root = json_object_new ();
  JsonArray *list = afe_json_add_array (root, "boards");

  for (char **name = names; *name; name++) {
    g_autoptr (GError) error = NULL;
    g_autoptr (AfeBoard) loaded = load_and_check (*name, &error);
    g_auto (GStrv) files = afe_board_find_files (*name);
    const AfeBoard *board = loaded ?: &(const AfeBoard){ 0 };
    const char *file = afe_board_name_is_valid (*name) ? files[0] : *name;
    char **hidden = files + (files[0] != NULL);

    if (named && error)
      return afe_print_error (cli, error);
    if (cli->json)
      add_board (list, board->name ?: *name, board, file, hidden, error);
    else
      print_board (cli, board->name ?: *name, board, file, hidden, error);
  }

  add_texts (afe_json_add_array (root, "folders"), folders);
  if (cli->json)
    afe_print_json (cli, root);
  else if (!named)
    print_folders (cli, folders);
  return AFE_EXIT_OK;
}
