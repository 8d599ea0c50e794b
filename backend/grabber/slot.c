/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "grabber/slot.h"

#include <linux/dma-buf.h>
#include <linux/ioctl.h>

AfeSlot *
afe_slot_new (AfeSlotKind kind, AfePort *port, guint8 *data, gsize size)
{
  AfeSlot *slot = g_new0 (AfeSlot, 1);

  g_atomic_ref_count_init (&slot->refs);
  slot->kind = kind;
  slot->port = port ? afe_port_ref (port) : NULL;
  slot->data = data;
  slot->size = size;
  slot->dmabuf_fd = -1;
  return slot;
}

AfeSlot *
afe_slot_ref (AfeSlot *slot)
{
  g_atomic_ref_count_inc (&slot->refs);
  return slot;
}

void
afe_slot_unref (AfeSlot *slot)
{
  if (!g_atomic_ref_count_dec (&slot->refs))
    return;

  if (slot->kind == AFE_SLOT_HEAP)
    g_free (slot->data);
  else
    slot->port->ops->unmap (slot->port, slot->data, slot->size);
  if (slot->kind == AFE_SLOT_MAPPED && slot->dmabuf_fd >= 0)
    slot->port->ops->close (slot->port, slot->dmabuf_fd);
  if (slot->import.release)
    slot->import.release (slot->import.owner);
  if (slot->port)
    afe_port_unref (slot->port);
  g_free (slot);
}

void
afe_slot_lend (AfeSlot *slot)
{
  g_atomic_int_set (&slot->lent, TRUE);
}

void
afe_slot_give_back (AfeSlot *slot)
{
  g_atomic_int_set (&slot->lent, FALSE);
}

gboolean
afe_slot_is_lent (AfeSlot *slot)
{
  return g_atomic_int_get (&slot->lent);
}

/* Memory that needs no cache maintenance may refuse the request, which is as good as success. */
static void
sync_for_cpu (AfeSlot *slot, guint64 edge)
{
  struct dma_buf_sync sync = { DMA_BUF_SYNC_READ | edge };

  if (slot->kind == AFE_SLOT_IMPORTED)
    afe_port_ioctl (slot->port, slot->dmabuf_fd, DMA_BUF_IOCTL_SYNC, &sync);
}

void
afe_slot_begin_read (AfeSlot *slot)
{
  sync_for_cpu (slot, DMA_BUF_SYNC_START);
}

void
afe_slot_end_read (AfeSlot *slot)
{
  sync_for_cpu (slot, DMA_BUF_SYNC_END);
}
