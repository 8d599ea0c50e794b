/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "grabber/slot.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/dma-buf.h>
#include <linux/dma-heap.h>
#include <linux/ioctl.h>

#include "common/error.h"

/* Contiguous memory first, under the names that kernels give it, as any device can use that. */
static const char *const dma_heaps[] = {
  "/dev/dma_heap/default_cma_region",
  "/dev/dma_heap/linux,cma",
  "/dev/dma_heap/reserved",
  "/dev/dma_heap/system",
};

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

/* Returns the descriptor, or -errno. */
static int
allocate_dmabuf (AfePort *port, const char *heap, gsize size)
{
  struct dma_heap_allocation_data request = { .len = size, .fd_flags = O_RDWR | O_CLOEXEC };
  int fd = port->ops->open (port, heap), result;

  if (fd < 0)
    return fd;
  result = afe_port_ioctl (port, fd, DMA_HEAP_IOCTL_ALLOC, &request);
  port->ops->close (port, fd);
  return result < 0 ? result : (int) request.fd;
}

AfeSlot *
afe_slot_new_dmabuf (AfePort *port, gsize size, GError **error)
{
  int fd = -ENOENT, result;
  guint8 *data = NULL;
  AfeSlot *slot;

  for (guint i = 0; i < G_N_ELEMENTS (dma_heaps) && fd < 0; i++) {
    result = allocate_dmabuf (port, dma_heaps[i], size);
    fd = result == -ENOENT ? fd : result;
  }
  result = fd < 0 ? fd : port->ops->map (port, fd, 0, size, &data);
  if (result < 0) {
    if (fd >= 0)
      port->ops->close (port, fd);
    afe_fail (error, AFE_ERROR_UNSUPPORTED,
              "A frame has to be drawn or copied, and /dev/dma_heap gives no dma-buf for it (%s). "
              "Allow caps without memory:DMABuf, or give access to a DMA heap.",
              g_strerror (-result));
    return NULL;
  }
  slot = afe_slot_new (AFE_SLOT_MAPPED, port, data, size);
  slot->dmabuf_fd = fd;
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
