/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What other threads ask of the one that owns the hardware. */

#pragma once

#include "port/port.h"

typedef enum {
  AFE_REQUEST_ADJUST = 1 << 0,
  AFE_REQUEST_INTERRUPT = 1 << 1,
} AfeRequest;

typedef struct {
  guint pending; /* Atomic. */
} AfeRequests;

/* From any thread. Wakes the owner, which waits on @port. */
static inline void
afe_requests_post (AfeRequests *self, AfePort *port, AfeRequest request)
{
  g_atomic_int_or (&self->pending, request);
  port->ops->wake (port);
}

/* Whether @request has been posted since it was last taken. */
static inline gboolean
afe_requests_take (AfeRequests *self, AfeRequest request)
{
  return (g_atomic_int_get (&self->pending) & request) &&
         (g_atomic_int_and (&self->pending, ~request) & request);
}
