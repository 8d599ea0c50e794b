/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What /proc tells of the test's own process. */

#pragma once

#include <gst/check/check.h>

static inline guint
count_descriptors (void)
{
  g_autoptr (GDir) folder = g_dir_open ("/proc/self/fd", 0, NULL);
  guint count = 0;

  while (g_dir_read_name (folder))
    count++;
  return count;
}

/* Whether the pixels of @buffer are mapped from a file with @name in its path. */
static inline gboolean
is_mapped_from (GstBuffer *buffer, const char *name)
{
  g_autofree char *maps = NULL;
  g_auto (GStrv) lines = NULL;
  gboolean found = FALSE;
  GstMapInfo map;

  fail_unless (gst_buffer_map (buffer, &map, GST_MAP_READ));
  fail_unless (g_file_get_contents ("/proc/self/maps", &maps, NULL, NULL));
  lines = g_strsplit (maps, "\n", -1);
  for (char **line = lines; **line && !found; line++) {
    char *rest;
    guint64 start = g_ascii_strtoull (*line, &rest, 16);
    guint64 end = g_ascii_strtoull (rest + 1, NULL, 16);

    found = (guintptr) map.data >= start && (guintptr) map.data < end && strstr (rest, name);
  }
  gst_buffer_unmap (buffer, &map);
  return found;
}
