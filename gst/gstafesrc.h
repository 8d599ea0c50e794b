/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The element, and what its interfaces need of it. */

#pragma once

#include <gst/base/base.h>

#include "port/port.h"
#include "settings/settings.h"

#define GST_TYPE_AFE_SRC (gst_afe_src_get_type ())
G_DECLARE_FINAL_TYPE (GstAfeSrc, gst_afe_src, GST, AFE_SRC, GstPushSrc)

GST_ELEMENT_REGISTER_DECLARE (afesrc);

/* Sets the board, and unsets the properties that override its file. FALSE during a capture. */
gboolean gst_afe_src_select_board (GstAfeSrc *self, const char *board);

/* What is set between these two reaches the capture as one change. */
void gst_afe_src_begin_changes (GstAfeSrc *self);
void gst_afe_src_end_changes (GstAfeSrc *self);

/* Posts a warning about a setting. Without a bus, that waits until the element starts. */
void gst_afe_src_warn (GstAfeSrc *self, const char *format, ...) G_GNUC_PRINTF (2, 3);

void gst_afe_src_copy_settings (GstAfeSrc *self, AfeSettings *settings);

/* For tests, which link the element in: capture through @port from the next start on. The
 * test then runs the board's clock, even a virtual one. */
void gst_afe_src_use_port (GstAfeSrc *self, AfePort *port);
