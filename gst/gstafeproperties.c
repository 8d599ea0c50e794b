/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Makes GObject properties from the backend's table of settings. */

#include "gstafeproperties.h"

/* "io-mode" becomes "GstAfeIoMode". */
static char *
type_name_of (const AfeSetting *setting)
{
  GString *name = g_string_new ("GstAfe");

  for (const char *c = setting->name; *c; c++) {
    if (*c != '-')
      g_string_append_c (name, c == setting->name || c[-1] == '-' ? g_ascii_toupper (*c) : *c);
  }
  return g_string_free (name, FALSE);
}

static GType
register_choices (const AfeSetting *setting)
{
  g_autofree char *name = type_name_of (setting);
  gboolean flags = setting->type == AFE_SETTING_FLAGS;
  GArray *values = g_array_new (TRUE, TRUE, flags ? sizeof (GFlagsValue) : sizeof (GEnumValue));
  gconstpointer table;
  GType type;

  for (const AfeChoice *choice = setting->choices; choice->name; choice++) {
    GFlagsValue flag = { choice->value, choice->description, choice->name };
    GEnumValue member = { choice->value, choice->description, choice->name };

    g_array_append_vals (values, flags ? (gpointer) &flag : (gpointer) &member, 1);
  }
  table = g_array_free (values, FALSE);
  type = flags ? g_flags_register_static (name, table) : g_enum_register_static (name, table);
  gst_type_mark_as_plugin_api (type, 0);
  return type;
}

static GParamSpec *
spec_of (const AfeSetting *setting)
{
  const char *name = setting->name, *title = setting->title, *blurb = setting->description;
  double min = setting->min, max = setting->max, initial = setting->initial;
  GParamFlags flags =
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS |
      (setting->effect == AFE_EFFECT_WIRING ? GST_PARAM_MUTABLE_READY : GST_PARAM_MUTABLE_PLAYING) |
      (setting->traits & AFE_SETTING_CONTROLLABLE ? GST_PARAM_CONTROLLABLE : 0);

  switch (setting->type) {
    case AFE_SETTING_TEXT:
      return g_param_spec_string (name, title, blurb, setting->initial_text, flags);
    case AFE_SETTING_BOOLEAN:
      return g_param_spec_boolean (name, title, blurb, initial != 0, flags);
    case AFE_SETTING_INT:
      return g_param_spec_int (name, title, blurb, (int) min, (int) max, (int) initial, flags);
    case AFE_SETTING_UINT:
      return g_param_spec_uint (name, title, blurb, (guint) min, (guint) max, (guint) initial,
                                flags);
    case AFE_SETTING_UINT64:
      return g_param_spec_uint64 (name, title, blurb, 0, G_MAXUINT64, (guint64) initial, flags);
    case AFE_SETTING_DOUBLE:
      return g_param_spec_double (name, title, blurb, min, max, initial, flags);
    case AFE_SETTING_CHOICE:
      return g_param_spec_enum (name, title, blurb, register_choices (setting), (int) initial,
                                flags);
    case AFE_SETTING_FLAGS:
      return g_param_spec_flags (name, title, blurb, register_choices (setting), (guint) initial,
                                 flags);
  }
  g_return_val_if_reached (NULL);
}

void
gst_afe_properties_install (GObjectClass *klass, guint first_id)
{
  guint n_settings;
  const AfeSetting *table = afe_settings_table (&n_settings);

  for (guint i = 0; i < n_settings; i++)
    g_object_class_install_property (klass, first_id + i, spec_of (&table[i]));
}

void
gst_afe_property_set (const AfeSetting *setting, AfeSettings *settings, const GValue *value)
{
  gpointer field = afe_setting_field (setting, settings);

  switch (setting->type) {
    case AFE_SETTING_TEXT:
      afe_setting_set_text (setting, settings, g_value_get_string (value));
      break;
    case AFE_SETTING_BOOLEAN:
      *(gboolean *) field = g_value_get_boolean (value);
      break;
    case AFE_SETTING_INT:
      *(int *) field = g_value_get_int (value);
      break;
    case AFE_SETTING_UINT:
      *(guint *) field = g_value_get_uint (value);
      break;
    case AFE_SETTING_UINT64:
      *(guint64 *) field = g_value_get_uint64 (value);
      break;
    case AFE_SETTING_DOUBLE:
      *(double *) field = g_value_get_double (value);
      break;
    case AFE_SETTING_CHOICE:
      *(int *) field = g_value_get_enum (value);
      break;
    case AFE_SETTING_FLAGS:
      *(guint *) field = g_value_get_flags (value);
      break;
  }
}

/* Wiring that is left to the board file reads as its default. */
void
gst_afe_property_get (const AfeSetting *setting, const AfeSettings *settings, GValue *value)
{
  gconstpointer field = afe_setting_field (setting, settings);
  gboolean wiring = setting->effect == AFE_EFFECT_WIRING;

  switch (setting->type) {
    case AFE_SETTING_TEXT:
      g_value_set_string (value, *(char *const *) field ?: wiring ? setting->initial_text : NULL);
      break;
    case AFE_SETTING_BOOLEAN:
      g_value_set_boolean (value, *(const gboolean *) field);
      break;
    case AFE_SETTING_INT:
      g_value_set_int (value, *(const int *) field);
      break;
    case AFE_SETTING_UINT:
      g_value_set_uint (value, *(const guint *) field ?: wiring ? (guint) setting->initial : 0);
      break;
    case AFE_SETTING_UINT64:
      g_value_set_uint64 (value, *(const guint64 *) field);
      break;
    case AFE_SETTING_DOUBLE:
      g_value_set_double (value, *(const double *) field);
      break;
    case AFE_SETTING_CHOICE:
      g_value_set_enum (value, *(const int *) field);
      break;
    case AFE_SETTING_FLAGS:
      g_value_set_flags (value, *(const guint *) field);
      break;
  }
}
