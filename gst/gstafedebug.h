/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The debug categories, through which the backend's log passes too. */

#pragma once

#include <gst/gst.h>

GST_DEBUG_CATEGORY_EXTERN (gst_afe_debug);
#define GST_CAT_DEFAULT gst_afe_debug

/* Registers the element's category, and one for each layer of the backend. */
void gst_afe_debug_init (void);
