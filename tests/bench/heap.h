/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Watches glibc's heap, for all libraries in the process. */

#pragma once

#include <glib.h>

/* Calls of malloc() and its kin by the calling thread, so far. */
guint64 heap_count_allocations (void);

gsize heap_bytes_in_use (void);
