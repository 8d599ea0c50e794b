/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The memory behind a video buffer: a memfd of the board's, or a descriptor that was imported. */

#pragma once

#include <glib.h>

typedef struct {
  int fd;       /* -1 if there is none. */
  guint8 *data; /* The board's own mapping. */
  gsize length;
} AfeSimMemory;

#define AFE_SIM_MEMORY_NONE ((AfeSimMemory){ .fd = -1 })

/* These return -errno on failure. */
int afe_sim_memory_allocate (AfeSimMemory *memory, gsize length);
/* Keeps the mapping if @fd is what was imported last time. */
int afe_sim_memory_import (AfeSimMemory *memory, int fd, gsize min_length);
/* A new descriptor. While it or a mapping of it lives, the memory counts as in use. */
int afe_sim_memory_export (const AfeSimMemory *memory, gboolean close_on_exec);

gboolean afe_sim_memory_in_use (const AfeSimMemory *memory);
void afe_sim_memory_clear (AfeSimMemory *memory);

int afe_sim_map_descriptor (int fd, gint64 offset, gsize length, guint8 **data);
