/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Detects a new start of running time, and whether a flush is safe then. */

#include "gstaferestart.h"

#include <gst/base/base.h>

/* Running time may seem to go back by a step of the clock over a pause. */
#define MAX_SETBACK (50 * GST_MSECOND)

gboolean
gst_afe_restart_lies_between (GstClockTimeDiff before, GstClockTimeDiff after)
{
  return after < before - MAX_SETBACK;
}

/* Gives 0 for a sink that writes a file, which it asks as a muxer does. */
static int
compare_with_file_sink (gconstpointer item, gconstpointer unused)
{
  GstElement *element = g_value_get_object (item);
  g_autoptr (GstQuery) query = gst_query_new_seeking (GST_FORMAT_BYTES);
  gboolean seekable = FALSE;

  if (GST_IS_BASE_SINK (element) && gst_pad_query (GST_BASE_SINK_PAD (element), query))
    gst_query_parse_seeking (query, NULL, &seekable, NULL, NULL);
  return !seekable;
}

gboolean
gst_afe_restart_may_flush (GstElement *element)
{
  g_autoptr (GstObject) top = gst_object_ref (element);
  g_autoptr (GstIterator) elements = NULL;
  g_auto (GValue) found = G_VALUE_INIT;

  for (GstObject *parent; (parent = gst_object_get_parent (top)); top = parent)
    gst_object_unref (top);
  if (!GST_IS_BIN (top))
    return TRUE;
  elements = gst_bin_iterate_recurse (GST_BIN (top));
  return !gst_iterator_find_custom (elements, compare_with_file_sink, &found, NULL);
}
