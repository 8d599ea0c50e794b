/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* GstURIHandler: afe://BOARD?PROPERTY=VALUE&... */

#pragma once

#include <gst/gst.h>

void gst_afe_uri_handler_init (gpointer iface, gpointer data);
