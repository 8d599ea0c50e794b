/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "common/keys.h"

#include "common/error.h"
#include "common/text.h"

#include <string.h>

#define DECIMALS 9
#define FLAG_SEPARATORS ";,+| \t"

const AfeKey *
afe_keys_find (const AfeKey *keys, const char *name)
{
  for (; keys->name; keys++) {
    if (afe_text_same_name (name, keys->name))
      return keys;
  }
  return NULL;
}

static gboolean
fail_value (const char *text, const char *expected, const char *nearest, GError **error)
{
  g_autofree char *shown = afe_text_excerpt (text);

  if (nearest)
    return afe_fail (error, AFE_ERROR_SETTINGS, "'%s' is not one of %s. Did you mean '%s'?", shown,
                     expected, nearest);
  return afe_fail (error, AFE_ERROR_SETTINGS, "'%s' is not %s.", shown, expected);
}

static gboolean
fail_range (const AfeKey *key, const char *text, GError **error)
{
  g_autoptr (GString) expected =
      g_string_new (key->type == AFE_KEY_INT ? "a whole number from " : "a number from ");

  afe_text_append_double (expected, key->min, DECIMALS);
  g_string_append (expected, " to ");
  afe_text_append_double (expected, key->max, DECIMALS);
  return fail_value (text, expected->str, NULL, error);
}

static gboolean
parse_choice (const AfeKeyChoice *choices, const char *text, guint *value, GError **error)
{
  g_autoptr (GPtrArray) names = g_ptr_array_new ();
  gint64 number, choice_number;
  gboolean numeric = afe_text_parse_int (text, &number);

  for (; choices->name; choices++) {
    if (afe_text_same_name (text, choices->name) ||
        (numeric && afe_text_parse_int (choices->name, &choice_number) &&
         number == choice_number)) {
      *value = choices->value;
      return TRUE;
    }
    g_ptr_array_add (names, (gpointer) choices->name);
  }
  g_ptr_array_add (names, NULL);

  g_autofree char *list = g_strjoinv (", ", (char **) names->pdata);
  g_autofree char *one_of = g_strconcat ("one of ", list, NULL);
  if (numeric)
    return fail_value (text, one_of, NULL, error);
  return fail_value (text, list, afe_text_nearest (text, (const char **) names->pdata), error);
}

static gboolean
parse_flags (const AfeKeyChoice *choices, const char *text, guint *flags, GError **error)
{
  g_auto (GStrv) words = g_strsplit_set (text, FLAG_SEPARATORS, -1);

  *flags = 0;
  for (char **word = words; *word; word++) {
    guint flag = 0;

    if (**word && !afe_text_same_name (*word, "none") &&
        !parse_choice (choices, *word, &flag, error))
      return FALSE;
    *flags |= flag;
  }
  return TRUE;
}

/* In "red ; green" the ';' reads as the start of a comment, which must not lose a flag. */
static gboolean
check_remark (const AfeKey *key, const char *remark, GError **error)
{
  g_autofree char *word = remark ? g_strndup (remark, strcspn (remark, FLAG_SEPARATORS)) : NULL;
  guint flag;

  if (word && parse_choice (key->choices, word, &flag, NULL))
    return afe_fail (error, AFE_ERROR_SETTINGS,
                     "The ';' before '%s' begins a comment. Remove the space in front of it, or "
                     "write '#' for a comment.",
                     word);
  return TRUE;
}

static gboolean
parse_value (const AfeKey *key, const AfeKeyEntry *entry, gpointer field, GError **error)
{
  const char *text = entry->value;
  gint64 whole;
  double real;

  if (key->required && !*text)
    return afe_fail (error, AFE_ERROR_SETTINGS, "The value is missing. Write it after the '='.");

  switch (key->type) {
    case AFE_KEY_STRING:
      *(char **) field = *text ? g_strdup (text) : NULL;
      return TRUE;
    case AFE_KEY_BOOLEAN:
      return afe_text_parse_boolean (text, field) ||
             fail_value (text, "true or false", NULL, error);
    case AFE_KEY_INT:
      if (!afe_text_parse_int (text, &whole) || whole < (gint64) key->min ||
          whole > (gint64) key->max)
        return fail_range (key, text, error);
      *(int *) field = (int) whole;
      return TRUE;
    case AFE_KEY_DOUBLE:
      if (!afe_text_parse_double (text, &real) || real < key->min || real > key->max)
        return fail_range (key, text, error);
      *(double *) field = real;
      return TRUE;
    case AFE_KEY_CHOICE:
      return parse_choice (key->choices, text, field, error);
    case AFE_KEY_FLAGS:
      return check_remark (key, entry->remark, error) &&
             parse_flags (key->choices, text, field, error);
    case AFE_KEY_CUSTOM:
      return key->parse (text, field, error);
  }
  g_assert_not_reached ();
}

static gboolean
fail_unknown (const AfeKey *keys, const AfeKeyGroup *group, const AfeKeyEntry *entry,
              GError **error)
{
  g_autofree char *shown = afe_text_excerpt (entry->key);
  const AfeKey *nearest = keys;

  if (!keys->name)
    return afe_key_fail (error, group->origin, entry->line, "Unknown key '%s'. Remove it.", shown);
  for (; keys->name; keys++) {
    if (afe_text_distance (entry->key, keys->name) < afe_text_distance (entry->key, nearest->name))
      nearest = keys;
  }
  return afe_key_fail (error, group->origin, entry->line, "Unknown key '%s'. Did you mean '%s'?",
                       shown, nearest->name);
}

static const AfeKeyEntry *
first_entry (const AfeKeyGroup *group, const AfeKey *key)
{
  for (guint i = 0; i < group->entries->len; i++) {
    const AfeKeyEntry *entry = &g_array_index (group->entries, AfeKeyEntry, i);

    if (afe_text_same_name (entry->key, key->name))
      return entry;
  }
  return NULL;
}

/* The first unknown or repeated key ends the loop, so the searches are as short as the table. */
gboolean
afe_keys_read (const AfeKey *keys, const AfeKeyGroup *group, gpointer target, GError **error)
{
  for (guint i = 0; i < group->entries->len; i++) {
    const AfeKeyEntry *entry = &g_array_index (group->entries, AfeKeyEntry, i);
    const AfeKey *key = afe_keys_find (keys, entry->key);

    if (!key)
      return fail_unknown (keys, group, entry, error);

    const AfeKeyEntry *first = first_entry (group, key);
    if (first && first != entry)
      return afe_key_fail (error, group->origin, entry->line,
                           "%s is already set on line %u. Remove one.", key->name, first->line);
    if (!parse_value (key, entry, G_STRUCT_MEMBER_P (target, key->offset), error)) {
      g_prefix_error (error, "%s:%u: %s: ", group->origin, entry->line, key->name);
      return FALSE;
    }
  }
  for (; keys->name; keys++) {
    if (keys->required && !first_entry (group, keys))
      return afe_key_fail (error, group->origin, group->line, "This group needs the key '%s'.",
                           keys->name);
  }
  return TRUE;
}

static void
write_choices (const AfeKey *key, guint value, GString *text)
{
  const char *separator = "";

  for (const AfeKeyChoice *choice = key->choices; choice->name; choice++) {
    if (key->type == AFE_KEY_FLAGS ? (value & choice->value) != 0 : value == choice->value) {
      g_string_append_printf (text, "%s%s", separator, choice->name);
      separator = ";";
    }
  }
  if (key->type == AFE_KEY_FLAGS && !value)
    g_string_append (text, "none");
}

void
afe_keys_write (const AfeKey *keys, gconstpointer source, GString *text)
{
  for (const AfeKey *key = keys; key->name; key++) {
    gconstpointer field = (const char *) source + key->offset;

    if (key->type == AFE_KEY_CUSTOM)
      continue;
    g_string_append_printf (text, "%s=", key->name);
    if (key->type == AFE_KEY_STRING)
      g_string_append (text, *(char *const *) field ?: "");
    else if (key->type == AFE_KEY_BOOLEAN)
      g_string_append (text, *(const gboolean *) field ? "true" : "false");
    else if (key->type == AFE_KEY_INT)
      g_string_append_printf (text, "%d", *(const int *) field);
    else if (key->type == AFE_KEY_DOUBLE)
      afe_text_append_double (text, *(const double *) field, DECIMALS);
    else
      write_choices (key, *(const guint *) field, text);
    g_string_append_c (text, '\n');
  }
}
