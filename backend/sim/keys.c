/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "sim/keys.h"

#include <string.h>

#include "common/error.h"
#include "common/text.h"

#define MAX_LISTED_CHARS 300

static int
find_name (const char *const *names, const char *name)
{
  for (int i = 0; names[i]; i++)
    if (afe_text_same_name (names[i], name))
      return i;
  return -1;
}

/* The end of a message about a @word that is none of @names. */
static char *
advise (const char *word, const char *const *names)
{
  g_autofree char *all = g_strjoinv (", ", (char **) names);

  if (strlen (all) > MAX_LISTED_CHARS)
    return g_strdup_printf ("The nearest is '%s'.", afe_text_nearest (word, names));
  return g_strdup_printf ("The nearest is '%s'. Use one of: %s.", afe_text_nearest (word, names),
                          all);
}

static gboolean
parse_choice (const AfeSimKey *key, const char *value, guint *choice, GError **error)
{
  int found = find_name (key->choices, value);
  g_autofree char *advice = NULL;

  if (found >= 0) {
    *choice = found;
    return TRUE;
  }
  advice = advise (value, key->choices);
  return afe_fail (error, AFE_ERROR_SETTINGS, "The virtual board has no %s '%s'. %s", key->name,
                   value, advice);
}

static gboolean
parse_flag (const AfeSimKey *key, const char *value, gboolean *flag, GError **error)
{
  return afe_text_parse_boolean (value, flag) ||
         afe_fail (error, AFE_ERROR_SETTINGS,
                   "The virtual board cannot take %s=%s. Use true or false.", key->name, value);
}

static gboolean
parse_list (const AfeSimKey *key, const char *value, AfeSimList *list, GError **error)
{
  g_auto (GStrv) items = g_strsplit (value, "+", -1);

  list->length = 0;
  for (guint i = 0; items[i]; i++) {
    gboolean repeated = FALSE;
    guint choice = 0;

    if (!parse_choice (key, g_strstrip (items[i]), &choice, error))
      return FALSE;
    for (guint j = 0; j < list->length; j++)
      repeated |= list->items[j] == choice;
    if (!repeated)
      list->items[list->length++] = choice;
  }
  return TRUE;
}

static gboolean
parse_number (const AfeSimKey *key, const char *value, double *number, GError **error)
{
  gboolean whole = key->type == AFE_SIM_KEY_INTEGER;
  char min[G_ASCII_DTOSTR_BUF_SIZE], max[G_ASCII_DTOSTR_BUF_SIZE];
  gint64 integer = 0;
  gboolean parsed =
      whole ? afe_text_parse_int (value, &integer) : afe_text_parse_double (value, number);

  if (whole)
    *number = (double) integer;
  if (parsed && *number >= key->min && *number <= key->max)
    return TRUE;
  return afe_fail (error, AFE_ERROR_SETTINGS,
                   "The virtual board cannot take %s=%s. Give a %s from %s to %s%s.", key->name,
                   value, whole ? "whole number" : "number",
                   g_ascii_formatd (min, sizeof min, "%.10g", key->min),
                   g_ascii_formatd (max, sizeof max, "%.10g", key->max),
                   key->type == AFE_SIM_KEY_TRIPLE ? ", or three as red/green/blue" : "");
}

static gboolean
parse_triple (const AfeSimKey *key, const char *value, double *triple, GError **error)
{
  g_auto (GStrv) parts = g_strsplit (value, "/", -1);
  gboolean three = g_strv_length (parts) == 3;

  for (guint i = 0; i < 3; i++)
    if (!parse_number (key, three ? g_strstrip (parts[i]) : value, &triple[i], error))
      return FALSE;
  return TRUE;
}

static gboolean
parse_value (const AfeSimKey *key, const char *value, gpointer field, GError **error)
{
  double number;

  switch (key->type) {
    case AFE_SIM_KEY_FLAG:
      return parse_flag (key, value, field, error);
    case AFE_SIM_KEY_CHOICE:
      return parse_choice (key, value, field, error);
    case AFE_SIM_KEY_LIST:
      return parse_list (key, value, field, error);
    case AFE_SIM_KEY_INTEGER:
      if (!parse_number (key, value, &number, error))
        return FALSE;
      *(guint *) field = (guint) (gint64) number;
      return TRUE;
    case AFE_SIM_KEY_REAL:
      return parse_number (key, value, field, error);
    case AFE_SIM_KEY_TRIPLE:
      return parse_triple (key, value, field, error);
    case AFE_SIM_KEY_TEXT:
      g_free (*(char **) field);
      *(char **) field = g_strdup (value);
      return TRUE;
  }
  g_return_val_if_reached (FALSE);
}

static const AfeSimKey *
find_key (const AfeSimKey *keys, const char *name, GError **error)
{
  g_autoptr (GPtrArray) names = g_ptr_array_new ();
  g_autofree char *advice = NULL;

  for (const AfeSimKey *key = keys; key->name; key++) {
    if (afe_text_same_name (key->name, name))
      return key;
    g_ptr_array_add (names, (char *) key->name);
  }
  if (g_ascii_isdigit (name[0])) {
    afe_fail (error, AFE_ERROR_SETTINGS,
              "'%s' is not a key=value pair. Write a mode as mode=NAME, and decimals with a point.",
              name);
    return NULL;
  }
  g_ptr_array_add (names, NULL);
  advice = advise (name, (const char *const *) names->pdata);
  afe_fail (error, AFE_ERROR_SETTINGS, "The virtual board has no key '%s'. %s", name, advice);
  return NULL;
}

/* Quotes round the whole value go; those round a modeline's name stay. */
static char *
unquote (char *value)
{
  if (value[0] != '"' || strchr (value + 1, '"') != value + strlen (value) - 1)
    return value;
  value[strlen (value) - 1] = '\0';
  return value + 1;
}

static gboolean
parse_pair (const AfeSimKey *keys, char *pair, gpointer target, GError **error)
{
  char *equals = strchr (pair, '=');
  const char *value = "";
  const AfeSimKey *key;

  if (equals) {
    *equals = '\0';
    value = unquote (g_strstrip (equals + 1));
  }
  key = find_key (keys, g_strchomp (pair), error);
  if (!key)
    return FALSE;
  if (!equals && key->type == AFE_SIM_KEY_FLAG)
    value = "true";
  if (!*value)
    return afe_fail (error, AFE_ERROR_SETTINGS,
                     "The virtual board's %s has no value. Write %s=VALUE.", key->name, key->name);
  return parse_value (key, value, G_STRUCT_MEMBER_P (target, key->offset), error);
}

gboolean
afe_sim_keys_parse (const AfeSimKey *keys, const char *text, gpointer target, GError **error)
{
  if (strnlen (text, AFE_SIM_MAX_TEXT + 1) > AFE_SIM_MAX_TEXT)
    return afe_fail (error, AFE_ERROR_SETTINGS,
                     "The virtual board takes settings of up to %d bytes. Shorten them.",
                     AFE_SIM_MAX_TEXT);
  if (!g_utf8_validate (text, -1, NULL))
    return afe_fail (error, AFE_ERROR_SETTINGS,
                     "The virtual board's settings are not UTF-8. Convert them.");

  while (*text) {
    g_autofree char *pair = NULL;
    gboolean quoted = FALSE;
    gsize length = 0;

    for (; text[length] && (quoted || text[length] != ','); length++)
      quoted ^= text[length] == '"';
    pair = g_strstrip (g_strndup (text, length));
    if (quoted)
      return afe_fail (error, AFE_ERROR_SETTINGS, "A quote is left open in '%s'. Close it.", pair);
    if (*pair && !parse_pair (keys, pair, target, error))
      return FALSE;
    text += length + (text[length] == ',');
  }
  return TRUE;
}
