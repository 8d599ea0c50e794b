/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* GstPreset: picture and signal settings, never the wiring. */

#pragma once

#include <gst/gst.h>

void gst_afe_preset_init (gpointer iface, gpointer data);
