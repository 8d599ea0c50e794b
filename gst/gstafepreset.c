/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* GStreamer keeps the user's presets. It looks for shipped ones only under its own prefix, so ours
 * are compiled in too, and serve wherever it knows no preset of the name. The values of both are
 * read here, as GStreamer passes over in silence what it does not understand. */

#include "gstafepreset.h"

#include <string.h>

#include "common/text.h"
#include "gstafechanges.h"
#include "gstafepresetfile.h"
#include "gstafeproperties.h"
#include "settings/parse.h"
#include "shipped-presets.h"

/* Where GStreamer keeps the key file that it has merged from all its folders. */
#define STORED_PRESETS "GstPreset::presets"

/* Files of version 0.1 have a modeline in this tag too, and it overrides their mode. */
#define MODELINE_TAG "modeline"

static GstPresetInterface inherited;
static GKeyFile *shipped;

static char **
get_property_names (GstPreset *preset)
{
  g_autoptr (GStrvBuilder) names = g_strv_builder_new ();
  guint n_settings;
  const AfeSetting *table = afe_settings_table (&n_settings);

  for (guint i = 0; i < n_settings; i++) {
    if (table[i].traits & AFE_SETTING_IN_PRESETS)
      g_strv_builder_add (names, table[i].name);
  }
  return g_strv_builder_end (names);
}

static gboolean
is_only_compiled_in (GstPreset *preset, const char *name)
{
  g_auto (GStrv) stored = inherited.get_preset_names (preset);

  return *name != '_' && g_key_file_has_group (shipped, name) &&
         !(stored && g_strv_contains ((const char *const *) stored, name));
}

static int
compare_names (gconstpointer a, gconstpointer b)
{
  return strcmp (*(char *const *) a, *(char *const *) b);
}

static char **
get_preset_names (GstPreset *preset)
{
  g_auto (GStrv) stored = inherited.get_preset_names (preset);
  g_auto (GStrv) groups = g_key_file_get_groups (shipped, NULL);
  GPtrArray *names = g_ptr_array_new ();

  for (char **name = stored; name && *name; name++)
    g_ptr_array_add (names, g_strdup (*name));
  for (char **name = groups; *name; name++) {
    if (is_only_compiled_in (preset, *name))
      g_ptr_array_add (names, g_strdup (*name));
  }
  g_ptr_array_sort (names, compare_names);
  g_ptr_array_add (names, NULL);
  return (char **) g_ptr_array_free (names, FALSE);
}

static gboolean
save_preset (GstPreset *preset, const char *name)
{
  return inherited.save_preset (preset, name) &&
         inherited.set_meta (preset, name, MODELINE_TAG, NULL);
}

/* Text is escaped once for the key file, and once more, in quotes, by GStreamer. */
static char *
read_text (GKeyFile *file, const char *name, const char *key)
{
  g_autoptr (GError) error = NULL;
  g_autofree char *text = g_key_file_get_string (file, name, key, &error);
  g_auto (GValue) value = G_VALUE_INIT;

  if (error) {
    g_free (text);
    text = g_key_file_get_value (file, name, key, NULL);
  }
  if (g_str_equal (g_strstrip (text), "NULL"))
    return g_strdup ("");
  if (*text == '"' && gst_value_deserialize (g_value_init (&value, G_TYPE_STRING), text))
    return g_value_dup_string (&value);
  return g_steal_pointer (&text);
}

/* GStreamer also takes a choice by its number, and words such as "max" for a number. */
static gboolean
deserialize (GParamSpec *spec, const char *text, GValue *value)
{
  gboolean is_choice = G_IS_PARAM_SPEC_ENUM (spec) || G_IS_PARAM_SPEC_FLAGS (spec);
  gint64 number = 0;

  return *text && (!is_choice || afe_text_parse_int (text, &number)) &&
         (!G_IS_PARAM_SPEC_ENUM (spec) ||
          g_enum_get_value (G_PARAM_SPEC_ENUM (spec)->enum_class, (int) number)) &&
         gst_value_deserialize (value, text) && !g_param_value_validate (spec, value);
}

static void
load_value (GstPreset *preset, const char *name, const AfeSetting *setting, const char *text)
{
  GParamSpec *spec = g_object_class_find_property (G_OBJECT_GET_CLASS (preset), setting->name);
  g_auto (AfeSettings) parsed = { 0 };
  g_autofree char *takes = afe_setting_parse (setting, text, &parsed);
  g_autofree char *shown = afe_text_excerpt (text);
  g_auto (GValue) value = G_VALUE_INIT;

  g_value_init (&value, spec->value_type);
  if (!takes)
    gst_afe_property_get (setting, &parsed, &value);
  if (!takes || deserialize (spec, text, &value))
    g_object_set_property (G_OBJECT (preset), setting->name, &value);
  else
    gst_afe_changes_warn (gst_afe_changes_of (preset),
                          "In the preset '%s', %s takes %s, not '%s'. The line has no effect.",
                          name, setting->name, takes, shown);
}

static void
load_key (GstPreset *preset, GKeyFile *file, const char *name, const char *key)
{
  g_auto (GStrv) properties = get_property_names (preset);
  const char *nearest = afe_text_nearest (key, (const char *const *) properties);
  g_autofree char *text = read_text (file, name, key);
  g_autofree char *shown = afe_text_excerpt (key);

  if (afe_text_same_name (key, nearest))
    load_value (preset, name, afe_setting_find (nearest), text);
  else if (g_object_class_find_property (G_OBJECT_GET_CLASS (preset), key))
    gst_afe_changes_warn (gst_afe_changes_of (preset),
                          "The preset '%s' cannot set %s: a preset holds only picture and signal "
                          "settings. Set the property instead.",
                          name, key);
  else
    gst_afe_changes_warn (gst_afe_changes_of (preset),
                          "In the preset '%s', '%s' is no setting. The nearest name is '%s'.", name,
                          shown, nearest);
}

static void
load_modeline_tag (GstPreset *preset, GKeyFile *file, const char *name)
{
  g_autofree char *tag = g_key_file_get_value (file, name, "_meta/" MODELINE_TAG, NULL);
  g_autofree char *modeline = tag ? g_strstrip (g_strcompress (tag)) : NULL;
  g_autofree char *mode = NULL;

  if (!modeline)
    return;
  g_object_get (preset, "mode", &mode, NULL);
  if (g_key_file_has_key (file, name, "mode", NULL) && g_strcmp0 (mode, modeline) != 0)
    gst_afe_changes_warn (gst_afe_changes_of (preset),
                          "In the preset '%s', _meta/" MODELINE_TAG
                          " overrides mode, and differs from "
                          "it. Remove one of the two lines.",
                          name);
  g_object_set (preset, "mode", modeline, NULL);
}

static GKeyFile *
find_store (GstPreset *preset, const char *name)
{
  if (is_only_compiled_in (preset, name))
    return shipped;
  return g_type_get_qdata (G_OBJECT_TYPE (preset), g_quark_from_static_string (STORED_PRESETS));
}

static gboolean
load_preset (GstPreset *preset, const char *name)
{
  g_autoptr (GKeyFile) recovered = gst_afe_preset_file_recover (GST_ELEMENT (preset), name);
  GKeyFile *file = recovered ?: find_store (preset, name);
  g_auto (GStrv) keys = file && *name != '_' ? g_key_file_get_keys (file, name, NULL, NULL) : NULL;
  gboolean loaded = TRUE;

  gst_afe_changes_begin_batch (gst_afe_changes_of (preset));
  if (keys) {
    for (char **key = keys; *key; key++) {
      if (**key != '_')
        load_key (preset, file, name, *key);
    }
    load_modeline_tag (preset, file, name);
  } else {
    loaded = inherited.load_preset (preset, name);
  }
  gst_afe_changes_end_batch (gst_afe_changes_of (preset));
  return loaded;
}

static gboolean
get_meta (GstPreset *preset, const char *name, const char *tag, char **value)
{
  g_autofree char *key = g_strconcat ("_meta/", tag, NULL);

  if (!is_only_compiled_in (preset, name))
    return inherited.get_meta (preset, name, tag, value);
  *value = g_key_file_get_value (shipped, name, key, NULL);
  return TRUE;
}

/* GStreamer would store an empty preset for the tag, and that would hide the shipped one. */
static gboolean
set_meta (GstPreset *preset, const char *name, const char *tag, const char *value)
{
  return !is_only_compiled_in (preset, name) && inherited.set_meta (preset, name, tag, value);
}

void
gst_afe_preset_init (gpointer iface, gpointer data)
{
  GstPresetInterface *preset = iface;

  shipped = g_key_file_new ();
  g_key_file_load_from_data (shipped, AFE_SHIPPED_PRESETS, -1, G_KEY_FILE_NONE, NULL);

  inherited = *preset;
  preset->get_property_names = get_property_names;
  preset->get_preset_names = get_preset_names;
  preset->save_preset = save_preset;
  preset->load_preset = load_preset;
  preset->get_meta = get_meta;
  preset->set_meta = set_meta;
}
