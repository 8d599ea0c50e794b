/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Ties the loan of a slot to the life of the GstMemory that wraps it. */

#include "gstafepool.h"

#include <gst/allocators/allocators.h>

/* Belongs to the memory, which may outlive its buffer, the pool and the element. */
typedef struct {
  AfeSlot *slot;
  GstBuffer *idle_buffer; /* NULL while the slot is on loan. */
} Lease;

typedef struct {
  GstBufferPoolAcquireParams parent;
  AfeSlot *slot;
} AcquireParams;

struct _GstAfePool {
  GstBufferPool parent;
  GstAllocator *dmabuf_allocator;
  GPtrArray *idle; /* Of Lease, under the object lock. */
};

G_DEFINE_TYPE (GstAfePool, gst_afe_pool, GST_TYPE_BUFFER_POOL)

static GQuark lease_quark;

static void
lease_end (gpointer data)
{
  Lease *lease = data;

  if (!lease->idle_buffer)
    afe_slot_give_back (lease->slot);
  afe_slot_unref (lease->slot);
  g_free (lease);
}

static GstBuffer *
new_buffer (GstAfePool *self, AfeSlot *slot)
{
  Lease *lease = g_new0 (Lease, 1);
  GstBuffer *buffer = gst_buffer_new ();
  GstMemory *memory;

  if (slot->dmabuf_fd >= 0)
    memory = gst_dmabuf_allocator_alloc_with_flags (
        self->dmabuf_allocator, slot->dmabuf_fd, slot->size,
        GST_FD_MEMORY_FLAG_DONT_CLOSE | GST_FD_MEMORY_FLAG_KEEP_MAPPED);
  else
    memory = gst_memory_new_wrapped (0, slot->data, slot->size, 0, slot->size, NULL, NULL);
  lease->slot = afe_slot_ref (slot);
  gst_mini_object_set_qdata (GST_MINI_OBJECT (memory), lease_quark, lease, lease_end);
  gst_buffer_append_memory (buffer, memory);
  GST_BUFFER_FLAG_UNSET (buffer, GST_BUFFER_FLAG_TAG_MEMORY);
  return buffer;
}

static GstFlowReturn
gst_afe_pool_acquire_buffer (GstBufferPool *pool, GstBuffer **buffer,
                             GstBufferPoolAcquireParams *params)
{
  GstAfePool *self = GST_AFE_POOL (pool);
  AfeSlot *slot = params ? ((AcquireParams *) params)->slot : NULL;

  *buffer = NULL;
  if (!slot)
    return GST_FLOW_NOT_SUPPORTED;

  GST_OBJECT_LOCK (self);
  for (guint i = 0; i < self->idle->len && !*buffer; i++) {
    Lease *lease = self->idle->pdata[i];

    if (lease->slot == slot) {
      *buffer = g_steal_pointer (&lease->idle_buffer);
      g_ptr_array_remove_index_fast (self->idle, i);
    }
  }
  GST_OBJECT_UNLOCK (self);
  if (!*buffer)
    *buffer = new_buffer (self, slot);
  return GST_FLOW_OK;
}

static gboolean
remove_foreign_meta (GstBuffer *buffer, GstMeta **meta, gpointer user_data)
{
  if (!GST_META_FLAG_IS_SET (*meta, GST_META_FLAG_POOLED)) {
    GST_META_FLAG_UNSET (*meta, GST_META_FLAG_LOCKED);
    *meta = NULL;
  }
  return TRUE;
}

/* The base class would also resize the buffer, to a size that this pool does not have. */
static void
gst_afe_pool_reset_buffer (GstBufferPool *pool, GstBuffer *buffer)
{
  GST_BUFFER_FLAGS (buffer) &= GST_BUFFER_FLAG_TAG_MEMORY;
  GST_BUFFER_DTS (buffer) = GST_CLOCK_TIME_NONE;
  gst_buffer_foreach_meta (buffer, remove_foreign_meta, NULL);
}

/* NULL if the memory has been replaced, or lives on in another buffer. */
static Lease *
sole_lease_of (GstBuffer *buffer)
{
  GstMemory *memory;

  if (GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_TAG_MEMORY) ||
      gst_buffer_n_memory (buffer) != 1)
    return NULL;
  memory = gst_buffer_peek_memory (buffer, 0);
  if (GST_MINI_OBJECT_REFCOUNT_VALUE (memory) != 1)
    return NULL;
  return gst_mini_object_get_qdata (GST_MINI_OBJECT (memory), lease_quark);
}

static void
gst_afe_pool_release_buffer (GstBufferPool *pool, GstBuffer *buffer)
{
  GstAfePool *self = GST_AFE_POOL (pool);
  Lease *lease = sole_lease_of (buffer);

  GST_OBJECT_LOCK (self);
  if (lease && !GST_BUFFER_POOL_IS_FLUSHING (pool)) {
    lease->idle_buffer = g_steal_pointer (&buffer);
    g_ptr_array_add (self->idle, lease);
    afe_slot_give_back (lease->slot);
  }
  GST_OBJECT_UNLOCK (self);
  gst_clear_buffer (&buffer);
}

static void
gst_afe_pool_flush_start (GstBufferPool *pool)
{
  GstAfePool *self = GST_AFE_POOL (pool);
  g_autofree Lease **leases = NULL;
  gsize count;

  GST_OBJECT_LOCK (self);
  leases = (Lease **) g_ptr_array_steal (self->idle, &count);
  GST_OBJECT_UNLOCK (self);
  for (gsize i = 0; i < count; i++)
    gst_buffer_unref (leases[i]->idle_buffer);
}

static void
gst_afe_pool_finalize (GObject *object)
{
  GstAfePool *self = GST_AFE_POOL (object);

  g_ptr_array_unref (self->idle);
  gst_object_unref (self->dmabuf_allocator);
  G_OBJECT_CLASS (gst_afe_pool_parent_class)->finalize (object);
}

static void
gst_afe_pool_class_init (GstAfePoolClass *klass)
{
  GstBufferPoolClass *pool_class = GST_BUFFER_POOL_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = gst_afe_pool_finalize;
  pool_class->acquire_buffer = gst_afe_pool_acquire_buffer;
  pool_class->reset_buffer = gst_afe_pool_reset_buffer;
  pool_class->release_buffer = gst_afe_pool_release_buffer;
  pool_class->flush_start = gst_afe_pool_flush_start;
  lease_quark = g_quark_from_static_string ("GstAfeLease");
}

static void
gst_afe_pool_init (GstAfePool *self)
{
  self->dmabuf_allocator = gst_dmabuf_allocator_new ();
  self->idle = g_ptr_array_new ();
}

GstAfePool *
gst_afe_pool_new (void)
{
  GstBufferPool *pool = gst_object_ref_sink (g_object_new (GST_TYPE_AFE_POOL, NULL));

  gst_buffer_pool_set_config (pool, gst_buffer_pool_get_config (pool));
  gst_buffer_pool_set_active (pool, TRUE);
  return GST_AFE_POOL (pool);
}

void
gst_afe_pool_retire (GstAfePool *self)
{
  gst_buffer_pool_set_active (GST_BUFFER_POOL (self), FALSE);
  gst_object_unref (self);
}

/* The memory starts at the first pixel, so that only the stride can need the meta. */
static void
describe_layout (GstBuffer *buffer, GstMemory *memory, const AfeSlot *slot, const AfeLayout *layout,
                 const GstVideoInfo *info)
{
  GstVideoMeta *meta = gst_buffer_get_video_meta (buffer);
  gsize start = layout->offset[0], last = layout->offset[layout->format->n_planes - 1];
  gsize end = MIN (last + layout->stride * layout->height, slot->size);

  if (memory->offset != start || memory->size != end - start)
    gst_memory_resize (memory, (gssize) start - (gssize) memory->offset, end - start);
  if (!meta) {
    meta = gst_buffer_add_video_meta (buffer, GST_VIDEO_FRAME_FLAG_NONE,
                                      GST_VIDEO_INFO_FORMAT (info), layout->width, layout->height);
    GST_META_FLAG_SET (meta, GST_META_FLAG_POOLED);
  }
  meta->width = layout->width;
  meta->height = layout->height;
  for (guint plane = 0; plane < layout->format->n_planes; plane++) {
    meta->offset[plane] = layout->offset[plane] - start;
    meta->stride[plane] = (gint) layout->stride;
  }
}

GstBuffer *
gst_afe_pool_wrap (GstAfePool *self, AfeSlot *slot, const AfeLayout *layout,
                   const GstVideoInfo *info, gboolean read_only)
{
  AcquireParams params = { .slot = slot };
  GstBuffer *buffer = NULL;
  GstMemory *memory;

  gst_buffer_pool_acquire_buffer (GST_BUFFER_POOL (self), &buffer, &params.parent);
  memory = gst_buffer_peek_memory (buffer, 0);
  GST_MEMORY_FLAG_UNSET (memory, GST_MEMORY_FLAG_READONLY);
  describe_layout (buffer, memory, slot, layout, info);
  if (read_only)
    GST_MINI_OBJECT_FLAG_SET (memory, GST_MEMORY_FLAG_READONLY);
  return buffer;
}
