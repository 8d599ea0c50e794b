/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads the preset files that GStreamer refuses. */

#include "gstafepresetfile.h"

#include "common/text.h"

/* In GStreamer's order of precedence. */
static char **
list_folders (void)
{
  g_autoptr (GStrvBuilder) folders = g_strv_builder_new ();
  g_autofree char *user = g_build_filename (g_get_user_data_dir (), "gstreamer-1.0/presets", NULL);
  g_auto (GStrv) path = g_strsplit (g_getenv ("GST_PRESET_PATH") ?: "", ":", -1);

  g_strv_builder_add (folders, user);
  if (gst_preset_get_app_dir ())
    g_strv_builder_add (folders, gst_preset_get_app_dir ());
  for (char **folder = path; *folder; folder++)
    g_strv_builder_add (folders, *folder);
  return g_strv_builder_end (folders);
}

static gboolean
gstreamer_takes (const char *data, gsize length, const char *type_name)
{
  g_autoptr (GKeyFile) file = g_key_file_new ();
  g_autofree char *element = NULL;

  if (g_key_file_load_from_data (file, data, length, G_KEY_FILE_NONE, NULL))
    element = g_key_file_get_value (file, "_presets_", "element-name", NULL);
  return g_strcmp0 (element, type_name) == 0;
}

/* NULL without an error if there is no file, or if GStreamer has read it. */
static GKeyFile *
recover (const char *path, const char *type_name, GError **error)
{
  g_autoptr (GKeyFile) file = g_key_file_new ();
  g_autofree char *data = NULL, *text = NULL;
  gsize length;

  if (!g_file_test (path, G_FILE_TEST_EXISTS) ||
      !(data = afe_text_read (path, AFE_TEXT_MAX_BYTES, &length, error)) ||
      gstreamer_takes (data, length, type_name) ||
      !(text = afe_text_decode (data, length, path, error)))
    return NULL;
  if (g_key_file_load_from_data (file, text, -1, G_KEY_FILE_NONE, error))
    return g_steal_pointer (&file);
  g_prefix_error (error, "%s: ", path);
  return NULL;
}

GKeyFile *
gst_afe_preset_file_recover (GstElement *src, const char *name)
{
  g_auto (GStrv) folders = list_folders ();

  for (char **folder = folders; *folder; folder++) {
    g_autofree char *path = g_strdup_printf ("%s/%s.prs", *folder, G_OBJECT_TYPE_NAME (src));
    g_autoptr (GError) error = NULL;
    g_autoptr (GKeyFile) file = recover (path, G_OBJECT_TYPE_NAME (src), &error);

    if (file && g_key_file_has_group (file, name))
      return g_steal_pointer (&file);
    if (error)
      gst_afe_changes_warn (gst_afe_changes_of (src),
                            "A preset file is left out until it is mended. %s", error->message);
  }
  return NULL;
}
