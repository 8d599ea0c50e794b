/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* GStreamer keeps the user's presets. It looks for shipped ones only under its own prefix, so ours
 * are compiled in too, and serve wherever it knows no preset of the name. */

#include "gstafepreset.h"

#include <string.h>

#include "gstafesrc.h"
#include "shipped-presets.h"

/* GStreamer escapes blanks and quotes twice when it saves, and unescapes them once when it loads.
 * A tag comes back as it was, so a modeline is saved in this one too. */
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
  g_autofree char *mode = NULL, *modeline = NULL;

  g_object_get (preset, "mode", &mode, NULL);
  if (mode && mode[strspn (mode, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-.")])
    modeline = g_strescape (mode, "\"");
  return inherited.save_preset (preset, name) &&
         inherited.set_meta (preset, name, MODELINE_TAG, modeline);
}

static gboolean
load_stored (GstPreset *preset, const char *name)
{
  g_autofree char *modeline = NULL;

  if (!inherited.load_preset (preset, name))
    return FALSE;
  if (inherited.get_meta (preset, name, MODELINE_TAG, &modeline) && modeline) {
    g_autofree char *mode = g_strcompress (modeline);

    g_object_set (preset, "mode", mode, NULL);
  }
  return TRUE;
}

static gboolean
load_compiled_in (GstPreset *preset, const char *name)
{
  g_auto (GStrv) properties = get_property_names (preset);

  for (char **property = properties; *property; property++) {
    g_autofree char *value = g_key_file_get_string (shipped, name, *property, NULL);

    if (value)
      gst_util_set_object_arg (G_OBJECT (preset), *property, value);
  }
  return TRUE;
}

static gboolean
load_preset (GstPreset *preset, const char *name)
{
  gboolean (*load) (GstPreset *, const char *) =
      is_only_compiled_in (preset, name) ? load_compiled_in : load_stored;
  gboolean loaded;

  gst_afe_src_begin_changes (GST_AFE_SRC (preset));
  loaded = load (preset, name);
  gst_afe_src_end_changes (GST_AFE_SRC (preset));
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
