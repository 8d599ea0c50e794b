/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* GstColorBalance: sliders for the gain and offset properties. */

#pragma once

#include <gst/video/video.h>

void gst_afe_color_balance_init (gpointer iface, gpointer data);

/* Gives a new element its channels, which last as long as it does. */
void gst_afe_color_balance_attach (GstColorBalance *balance);
