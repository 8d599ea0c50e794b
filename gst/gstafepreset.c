/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* GStreamer keeps the user's presets. It looks for shipped ones only under its own prefix, so ours
 * are compiled in too, and serve wherever it knows no preset of the name. */

#include "gstafepreset.h"

#include <string.h>

#include "capture/settings.h"
#include "shipped-presets.h"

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
load_preset (GstPreset *preset, const char *name)
{
  g_auto (GStrv) properties = NULL;

  if (!is_only_compiled_in (preset, name))
    return inherited.load_preset (preset, name);
  properties = get_property_names (preset);
  for (char **property = properties; *property; property++) {
    g_autofree char *value = g_key_file_get_string (shipped, name, *property, NULL);

    if (value)
      gst_util_set_object_arg (G_OBJECT (preset), *property, value);
  }
  return TRUE;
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
  preset->load_preset = load_preset;
  preset->get_meta = get_meta;
  preset->set_meta = set_meta;
}
