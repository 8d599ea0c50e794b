/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A pool of real dma-bufs for a sink to offer. A vivid node lends the memory. */

#pragma once

#include "guest.h"

/* Its lines are @padding bytes longer than the caps imply. */
GstBufferPool *exporter_new (GuestNode node, guint padding);

/* Whether @buffer lies in one of the pool's dma-bufs. */
gboolean exporter_owns (GstBufferPool *pool, GstBuffer *buffer);
