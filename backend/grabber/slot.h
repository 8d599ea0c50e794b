/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The memory of one frame. It lives as long as it has references, whatever became of its queue. */

#pragma once

#include "port/port.h"

typedef enum {
  AFE_SLOT_MAPPED,   /* The driver's, or a DMA heap's. */
  AFE_SLOT_IMPORTED, /* The consumer's dma-buf. */
  AFE_SLOT_HEAP,     /* For pictures that the CPU puts together. */
} AfeSlotKind;

/* A dma-buf to capture into. @release is called on @owner, from any thread, once it is unused. */
typedef struct {
  int fd;
  gsize size;
  gpointer owner;
  GDestroyNotify release;
} AfeImport;

typedef struct {
  AfeSlotKind kind;
  guint8 *data;
  gsize size;
  int dmabuf_fd; /* Or -1. */

  /*< private >*/
  gatomicrefcount refs;
  gint lent;
  AfePort *port;
  AfeImport import;
  guint index;
  gboolean queued;
  gint64 queued_ns;
} AfeSlot;

AfeSlot *afe_slot_new (AfeSlotKind kind, AfePort *port, guint8 *data, gsize size);
/* A dma-buf from one of the system's DMA heaps. */
AfeSlot *afe_slot_new_dmabuf (AfePort *port, gsize size, GError **error);
AfeSlot *afe_slot_ref (AfeSlot *slot);
void afe_slot_unref (AfeSlot *slot);

/* A lent slot is not written to. Giving it back may happen on any thread, and does no I/O. */
void afe_slot_lend (AfeSlot *slot);
void afe_slot_give_back (AfeSlot *slot);
gboolean afe_slot_is_lent (AfeSlot *slot);

/* Brackets reading by the CPU, for the exporter of an imported buffer to keep caches right. */
void afe_slot_begin_read (AfeSlot *slot);
void afe_slot_end_read (AfeSlot *slot);
