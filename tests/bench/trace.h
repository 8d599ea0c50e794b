/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* When the kernel finished each frame. vivid's time stamps are computed, and do not tell. */

#pragma once

#include <glib.h>

void trace_start (void);

/* Returns the gint64 times of vb2_buffer_done() since the start, on the monotonic clock. */
GArray *trace_stop (void);
