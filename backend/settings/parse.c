/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "settings/parse.h"

#include "common/text.h"

static char *
list_choices (const AfeSetting *setting)
{
  GString *text = g_string_new (setting->type == AFE_SETTING_FLAGS ? "a sum (with +) of " : NULL);

  for (const AfeChoice *choice = setting->choices; choice->name; choice++) {
    if (choice > setting->choices)
      g_string_append (text, choice[1].name ? ", " : " or ");
    g_string_append (text, choice->name);
  }
  return g_string_free (text, FALSE);
}

/* GStreamer writes a choice into a preset by its description. */
static const AfeChoice *
find_choice (const AfeSetting *setting, const char *word)
{
  for (const AfeChoice *choice = setting->choices; choice->name; choice++) {
    if (afe_text_same_name (choice->name, word) || afe_text_same_name (choice->description, word))
      return choice;
  }
  return NULL;
}

static gboolean
parse_choices (const AfeSetting *setting, const char *text, double *number)
{
  g_auto (GStrv) words = g_strsplit_set (text, "+,", setting->type == AFE_SETTING_FLAGS ? -1 : 1);
  int sum = 0;

  for (char **word = words; *word; word++) {
    const AfeChoice *choice = find_choice (setting, g_strstrip (*word));

    if (!choice)
      return FALSE;
    sum |= choice->value;
  }
  *number = sum;
  return words[0] != NULL;
}

static char *
parse_number (const AfeSetting *setting, const char *text, double *number)
{
  gboolean is_whole = setting->type != AFE_SETTING_DOUBLE, truth, parsed;
  gint64 whole = 0;

  if (setting->choices)
    return parse_choices (setting, text, number) ? NULL : list_choices (setting);
  if (setting->type == AFE_SETTING_BOOLEAN) {
    if (!afe_text_parse_boolean (text, &truth))
      return g_strdup ("true or false");
    *number = truth;
    return NULL;
  }
  parsed = is_whole ? afe_text_parse_int (text, &whole) : afe_text_parse_double (text, number);
  if (is_whole)
    *number = (double) whole;
  if (parsed && *number >= setting->min && *number <= setting->max)
    return NULL;
  return g_strdup_printf ("a %snumber from %g to %g", is_whole ? "whole " : "", setting->min,
                          setting->max);
}

char *
afe_setting_parse (const AfeSetting *setting, const char *text, AfeSettings *settings)
{
  double number = 0;
  char *takes;

  if (setting->type == AFE_SETTING_TEXT) {
    afe_setting_set_text (setting, settings, text);
    return NULL;
  }
  takes = parse_number (setting, text, &number);
  if (!takes)
    afe_setting_set_number (setting, settings, number);
  return takes;
}
