/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "run.h"

#include <glib/gstdio.h>
#include <stdlib.h>
#include <string.h>

static GPtrArray *scratch_paths;

AfePort *
board_new (const char *options)
{
  g_autofree char *all = g_strconcat ("clock=virtual", *options ? "," : "", options, NULL);
  g_autoptr (GError) error = NULL;
  AfePort *board = afe_sim_new (all, &error);

  fail_unless (board, "%s", error ? error->message : "");
  fail_unless (afe_sim_plug (board, 1, "mode=640x480p60,pattern=card-still", NULL, NULL));
  return board;
}

/* json-glib's parser lets control characters through, which JSON forbids. */
static void
parse_documents (Run *run)
{
  g_auto (GStrv) lines = g_strsplit (run->out, "\n", -1);

  fail_unless (g_utf8_validate (run->out, -1, NULL) && g_str_has_suffix (run->out, "}\n"), "%s: %s",
               run->line, run->out);
  for (char **line = lines; line[1]; line++) {
    JsonNode *node = json_from_string (*line, NULL);

    fail_unless (node && JSON_NODE_HOLDS_OBJECT (node), "%s", *line);
    fail_unless (strcspn (*line, "\1\a\b\t\r\33\37") == strlen (*line), "%s", *line);
    g_ptr_array_add (run->documents, node);
  }
}

static Run *
run_line (AfePort *board, char *line)
{
  Run *run = g_new0 (Run, 1);
  g_autofree char *with_name = g_strconcat ("afe-ctl ", line, NULL);
  g_auto (GStrv) args = NULL;
  size_t out_size, err_size;
  AfeCli cli = {
    .out = open_memstream (&run->out, &out_size),
    .err = open_memstream (&run->err, &err_size),
    .port = board,
  };

  run->line = line;
  run->documents = g_ptr_array_new_with_free_func ((GDestroyNotify) json_node_unref);
  fail_unless (g_shell_parse_argv (with_name, NULL, &args, NULL));
  run->exit = afe_cli_run (&cli, (const char *const *) args + 1);
  fclose (cli.out);
  fclose (cli.err);
  if (cli.json)
    parse_documents (run);
  return run;
}

Run *
run_on (AfePort *board, const char *format, ...)
{
  g_autofree char *words = NULL;
  va_list args;

  va_start (args, format);
  words = g_strdup_vprintf (format, args);
  va_end (args);
  return run_line (board, g_strconcat ("--device sim ", words, NULL));
}

Run *
run_bare (const char *words)
{
  return run_line (NULL, g_strdup (words));
}

void
run_free (Run *run)
{
  g_ptr_array_unref (run->documents);
  g_free (run->line);
  free (run->out);
  free (run->err);
  g_free (run);
}

void
expect_exit (const Run *run, AfeExit exit)
{
  fail_unless (run->exit == exit, "'%s' ended with %d, not %d: %.300s%.3000s", run->line, run->exit,
               exit, run->err, run->out);
}

void
expect_text (const char *text, const char *pattern)
{
  g_autoptr (GString) flat = g_string_new (NULL);

  for (const char *c = text; *c; c++) {
    if (!g_ascii_isspace (*c))
      g_string_append_c (flat, *c);
    else if (c[1] && !g_ascii_isspace (c[1]))
      g_string_append_c (flat, ' ');
  }
  fail_unless (g_pattern_match_simple (pattern, flat->str), "wanted '%s' in: %.3000s", pattern,
               flat->str);
}

char *
json_at (const Run *run, const char *path)
{
  g_autofree char *query = g_strconcat ("$.", path, NULL);
  g_autoptr (JsonNode) found = json_path_query (query, run->documents->pdata[0], NULL);
  GString *text = g_string_new (NULL);

  fail_unless (found, "bad path %s", path);
  for (guint i = 0; i < json_array_get_length (json_node_get_array (found)); i++) {
    JsonNode *node = json_array_get_element (json_node_get_array (found), i);
    g_autofree char *item = json_node_get_value_type (node) == G_TYPE_STRING
                                ? json_node_dup_string (node)
                                : json_to_string (node, FALSE);

    g_string_append_printf (text, "%s%s", i ? " " : "", item);
  }
  return g_string_free (text, FALSE);
}

void
expect_json (const Run *run, const char *path, const char *pattern)
{
  g_autofree char *text = json_at (run, path);

  fail_unless (g_pattern_match_simple (pattern, text), "'%s': %s is '%s', not '%s'", run->line,
               path, text, pattern);
}

double
number_at (const Run *run, const char *path)
{
  g_autofree char *text = json_at (run, path);
  char *end;
  double number = g_ascii_strtod (text, &end);

  fail_unless (end > text && !*end, "'%s': %s is '%s', no number", run->line, path, text);
  return number;
}

static void
append_shape (GString *shape, JsonNode *node)
{
  GType type = json_node_get_value_type (node);

  if (JSON_NODE_HOLDS_OBJECT (node)) {
    g_autoptr (GList) names = json_object_get_members (json_node_get_object (node));

    g_string_append_c (shape, '{');
    for (const GList *name = names; name; name = name->next) {
      g_string_append_printf (shape, "%s%s:", name->prev ? " " : "", (const char *) name->data);
      append_shape (shape, json_object_get_member (json_node_get_object (node), name->data));
    }
    g_string_append_c (shape, '}');
  } else if (JSON_NODE_HOLDS_ARRAY (node)) {
    g_string_append_c (shape, '[');
    if (json_array_get_length (json_node_get_array (node)))
      append_shape (shape, json_array_get_element (json_node_get_array (node), 0));
    g_string_append_c (shape, ']');
  } else {
    g_string_append (shape, type == G_TYPE_STRING    ? "text"
                            : type == G_TYPE_INT64   ? "int"
                            : type == G_TYPE_DOUBLE  ? "real"
                            : type == G_TYPE_BOOLEAN ? "bool"
                                                     : "null");
  }
}

void
expect_shape (const Run *run, const char *shape)
{
  g_autoptr (GString) found = g_string_new (NULL);

  append_shape (found, run->documents->pdata[0]);
  expect_text (found->str, shape);
}

const char *
scratch_file (const char *name, const char *contents)
{
  char *path;

  if (!scratch_paths) {
    scratch_paths = g_ptr_array_new_with_free_func (g_free);
    g_ptr_array_add (scratch_paths, g_dir_make_tmp ("afe-ctl-XXXXXX", NULL));
  }
  path = g_build_filename (scratch_paths->pdata[0], name, NULL);
  g_ptr_array_add (scratch_paths, path);
  fail_unless (!contents || g_file_set_contents (path, contents, -1, NULL));
  return path;
}

void
scratch_clear (void)
{
  for (guint i = scratch_paths ? scratch_paths->len : 0; i > 0; i--)
    g_remove (scratch_paths->pdata[i - 1]);
  g_clear_pointer (&scratch_paths, g_ptr_array_unref);
}
