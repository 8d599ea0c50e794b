/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The media graph: which subdevs lead to a video node, and the links between them. */

#pragma once

#include "port/port.h"

typedef struct {
  gint64 node; /* The dev_t of its subdev. */
  guint index;
  gboolean is_sink;
} AfeMediaPad;

/* Appends to @pads, source first, the AfeMediaPad of each pad on the way to the video node @video,
 * and enables the links between them. Where the way forks, it leads to the subdev @wanted, else
 * along an enabled link, else to the only video decoder; it ends where none of those decides. Both
 * nodes are a dev_t, and @wanted may be negative. A node that is in no graph has no pads.
 * Returns -errno if a link cannot be enabled. */
int afe_media_connect (AfePort *port, gint64 video, gint64 wanted, GArray *pads);
