/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Counts the bytes of frame memory that the processor touches, without help from the code that
 * touches them. Only one thread may do so meanwhile. */

#pragma once

#include <glib.h>

void reads_add_mapping (guint8 *data, gsize size);
void reads_remove_mapping (const guint8 *data);

/* FALSE if this processor cannot do it. */
gboolean reads_start (void);
void reads_stop (void);

/* The distinct bytes since the last call. Each access counts as a whole vector, so the true number
 * is no larger. */
guint64 reads_take (void);
