/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "mode/table.h"

#include "mode/modeline.h"
#include "mode/preset-text.h"
#include "mode/standards.h"

static gpointer
build_table (gpointer unused)
{
  static const char text[] = AFE_PRESET_TEXT;
  GArray *modes = g_array_new (FALSE, FALSE, sizeof (AfeMode));
  g_autoptr (GError) error = NULL;
  g_autoptr (GArray) presets = afe_mode_file_parse (text, sizeof text - 1, "presets/modes", &error);

  afe_standards_append (modes);
  if (!presets) {
    g_critical ("%s", error->message);
    return modes;
  }
  for (guint i = 0; i < presets->len; i++)
    g_array_index (presets, AfeMode, i).origin = AFE_MODE_PRESET;
  return g_array_append_vals (modes, presets->data, presets->len);
}

const AfeMode *
afe_mode_table (guint *n_modes)
{
  static GOnce once = G_ONCE_INIT;
  const GArray *modes = g_once (&once, build_table, NULL);

  *n_modes = modes->len;
  return &g_array_index (modes, AfeMode, 0);
}
