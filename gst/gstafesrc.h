/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The element. */

#pragma once

#include <gst/base/base.h>

#include "port/port.h"

#define GST_TYPE_AFE_SRC (gst_afe_src_get_type ())
G_DECLARE_FINAL_TYPE (GstAfeSrc, gst_afe_src, GST, AFE_SRC, GstPushSrc)

GST_ELEMENT_REGISTER_DECLARE (afesrc);

/* For tests, which link the element in: capture through @port from the next start on. The
 * test then runs the board's clock, even a virtual one. */
void gst_afe_src_use_port (GstAfeSrc *self, AfePort *port);
