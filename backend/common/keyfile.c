/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "common/keyfile.h"

#include "common/error.h"
#include "common/text.h"

#include <string.h>

typedef struct {
  AfeKeyFile *file;
  const char *origin, *main_group;
  guint newest_version;
  GHashTable *groups_by_name;
  AfeKeyGroup *group;
  guint line, version_line;
} Parser;

gboolean
afe_key_fail (GError **error, const char *origin, guint line, const char *format, ...)
{
  va_list args;

  va_start (args, format);
  g_autofree char *message = g_strdup_vprintf (format, args);
  va_end (args);
  return afe_fail (error, AFE_ERROR_SETTINGS, "%s:%u: %s", origin, line, message);
}

static void
free_group (gpointer data)
{
  AfeKeyGroup *group = data;

  g_array_unref (group->entries);
  g_free (group);
}

void
afe_key_file_free (AfeKeyFile *file)
{
  g_ptr_array_unref (file->groups);
  g_free (file->text);
  g_free (file);
}

/* Cuts a comment off @line, and returns it if it began with ';'. "Card #2" is no comment. */
static const char *
cut_comment (char *line)
{
  const char *remark = NULL;
  gboolean quoted = FALSE;

  for (char *at = g_strchug (line); *at; at++) {
    quoted ^= *at == '"';
    if (!quoted && (*at == '#' || *at == ';') &&
        (at == line || (g_ascii_isspace (at[-1]) && !g_ascii_isdigit (at[1])))) {
      remark = *at == ';' ? g_strstrip (at + 1) : NULL;
      *at = '\0';
      break;
    }
  }
  g_strchomp (line);
  return remark;
}

static char *
unquote (char *value)
{
  static const char *const pairs[][2] = {
    { "\"", "\"" }, { "'", "'" }, { "\u201c", "\u201d" }, { "\u2018", "\u2019" }
  };

  for (guint i = 0; i < G_N_ELEMENTS (pairs); i++) {
    gsize mark = strlen (pairs[i][0]);

    if (g_str_has_prefix (value, pairs[i][0]) && g_str_has_suffix (value + mark, pairs[i][1])) {
      value[strlen (value) - mark] = '\0';
      return g_strstrip (value + mark);
    }
  }
  return value;
}

static void
begin_group (Parser *parser, char *name)
{
  char *folded = g_strdelimit (g_ascii_strdown (name, -1), "_ ", '-');

  parser->group = g_hash_table_lookup (parser->groups_by_name, folded);
  if (!parser->group) {
    parser->group = g_new (AfeKeyGroup, 1);
    *parser->group = (AfeKeyGroup){ parser->origin, parser->line, name,
                                    g_array_new (FALSE, FALSE, sizeof (AfeKeyEntry)) };
    g_ptr_array_add (parser->file->groups, parser->group);
  }
  g_hash_table_insert (parser->groups_by_name, folded, parser->group);
}

static gboolean
check_version (Parser *parser, const char *value, GError **error)
{
  gint64 version;

  if (parser->version_line)
    return afe_key_fail (error, parser->origin, parser->line,
                         "version is already set on line %u. Remove one.", parser->version_line);
  if (!afe_text_parse_int (value, &version) || version < 1)
    return afe_key_fail (error, parser->origin, parser->line,
                         "version is that of the file format. Write version=%u.",
                         parser->newest_version);
  if (version > parser->newest_version)
    return afe_fail (error, AFE_ERROR_UNSUPPORTED,
                     "%s:%u: The file has format version %" G_GINT64_FORMAT
                     ", and this gst-afe reads up to version %u. Update gst-afe.",
                     parser->origin, parser->line, version, parser->newest_version);
  parser->version_line = parser->line;
  return TRUE;
}

static gboolean
parse_line (Parser *parser, char *line, GError **error)
{
  const char *remark = cut_comment (line);
  char *equals = strchr (line, '=');

  if (!*line)
    return TRUE;
  if (*line == '[' && g_str_has_suffix (line, "]")) {
    line[strlen (line) - 1] = '\0';
    begin_group (parser, g_strstrip (line + 1));
    return TRUE;
  }
  if (!equals || equals == line) {
    g_autofree char *shown = afe_text_excerpt (line);

    return afe_key_fail (error, parser->origin, parser->line,
                         "'%s' is neither [group] nor key=value. Put '#' before a comment.", shown);
  }
  if (!parser->group)
    return afe_key_fail (error, parser->origin, parser->line,
                         "This key is in no group. Begin the file with [%s].", parser->main_group);

  *equals = '\0';
  AfeKeyEntry entry = { parser->line, g_strchomp (line), unquote (g_strstrip (equals + 1)),
                        remark };
  if (afe_text_same_name (entry.key, "version") &&
      afe_text_same_name (parser->group->name, parser->main_group))
    return check_version (parser, entry.value, error);
  g_array_append_val (parser->group->entries, entry);
  return TRUE;
}

AfeKeyFile *
afe_key_file_parse (const char *data, gsize length, const char *origin, const char *main_group,
                    guint newest_version, GError **error)
{
  g_autoptr (AfeKeyFile) file = g_new0 (AfeKeyFile, 1);
  g_autoptr (GHashTable) names = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  Parser parser = { file, origin, main_group, newest_version, names };

  file->groups = g_ptr_array_new_with_free_func (free_group);
  file->text = afe_text_decode (data, length, origin, error);
  if (!file->text)
    return NULL;

  char *cursor = file->text;
  for (char *line; (line = afe_text_next_line (&cursor));) {
    parser.line++;
    if (!parse_line (&parser, line, error))
      return NULL;
  }
  if (!parser.version_line) {
    const AfeKeyGroup *first = file->groups->len ? file->groups->pdata[0] : NULL;

    afe_key_fail (error, origin, first ? first->line : 1,
                  "The format version is missing. Begin the file with the lines [%s] and "
                  "version=%u.",
                  main_group, newest_version);
    return NULL;
  }
  return g_steal_pointer (&file);
}
