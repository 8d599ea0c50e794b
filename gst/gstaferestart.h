/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* When an application lets running time start again without a flush.
 *
 * Frames of the old time that are still downstream then lie far in the future. A sink would wait
 * for them, and videorate would drop all that is stamped before them. So the element flushes. */

#pragma once

#include <gst/gst.h>

/* Whether running time has started again between two readings of it. */
gboolean gst_afe_restart_lies_between (GstClockTimeDiff before, GstClockTimeDiff after);

/* FALSE if the pipeline around @element writes a file, which a flush would empty. */
gboolean gst_afe_restart_may_flush (GstElement *element);
