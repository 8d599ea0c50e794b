/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Preset files that GStreamer passes over in silence, as it does one that was saved as UTF-16, or
 * that has a blank after the element's name. */

#pragma once

#include "gstafechanges.h"

/* The first such file that holds the preset @name, or NULL. Warns of any that cannot be read. */
GKeyFile *gst_afe_preset_file_recover (GstElement *src, const char *name);
