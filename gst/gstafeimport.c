/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Takes dma-bufs from downstream's pool, for the grabber to capture into. */

#include "gstafeimport.h"

#include <gst/allocators/allocators.h>

#include "common/error.h"

/* Beyond those that downstream keeps for itself. */
#define WANTED_IMPORTS 4
#define MIN_IMPORTS 3
#define MAX_IMPORTS 32

void
gst_afe_import_clear (GstAfeImport *self)
{
  if (self->pool)
    gst_buffer_pool_set_active (self->pool, FALSE);
  gst_clear_object (&self->pool);
}

void
gst_afe_import_take_offer (GstAfeImport *self, GstQuery *query)
{
  g_autoptr (GstBufferPool) pool = NULL;

  self->reads_meta = gst_query_find_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  if (gst_query_get_n_allocation_pools (query) > 0)
    gst_query_parse_nth_allocation_pool (query, 0, &pool, &self->size, &self->min_buffers, NULL);
  if (pool != self->pool) {
    gst_afe_import_clear (self);
    self->pool = g_steal_pointer (&pool);
  }
}

static guint
count_wanted (const GstAfeImport *self)
{
  return MIN (self->min_buffers + self->n_waiting + WANTED_IMPORTS, MAX_IMPORTS);
}

gboolean
gst_afe_import_configure (GstAfeImport *self, GstCaps *caps, const GstVideoInfo *info)
{
  GstBufferPool *pool = self->pool;
  GstStructure *config;
  GstCaps *held = NULL;

  if (!pool || gst_buffer_pool_is_active (pool))
    return TRUE;
  config = gst_buffer_pool_get_config (pool);
  gst_buffer_pool_config_set_params (config, caps, MAX (self->size, info->size),
                                     count_wanted (self), 0);
  if (self->reads_meta)
    gst_buffer_pool_config_add_option (config, GST_BUFFER_POOL_OPTION_VIDEO_META);
  if (gst_buffer_pool_set_config (pool, config))
    return TRUE;

  /* A pool that refuses has put its own terms in place, and takes those. */
  config = gst_buffer_pool_get_config (pool);
  gst_buffer_pool_config_get_params (config, &held, NULL, NULL, NULL);
  if (held && !gst_caps_is_equal (held, caps)) {
    gst_structure_free (config);
    return FALSE;
  }
  gst_buffer_pool_set_config (pool, config);
  return TRUE;
}

static gboolean
acquire (GstAfeImport *self, const GstVideoInfo *info, AfeImport *import, gsize *stride)
{
  GstBufferPoolAcquireParams params = { .flags = GST_BUFFER_POOL_ACQUIRE_FLAG_DONTWAIT };
  g_autoptr (GstBuffer) buffer = NULL;
  const GstVideoMeta *meta;
  GstMemory *memory;

  if (gst_buffer_pool_acquire_buffer (self->pool, &buffer, &params) != GST_FLOW_OK ||
      gst_buffer_n_memory (buffer) != 1)
    return FALSE;
  memory = gst_buffer_peek_memory (buffer, 0);
  if (!gst_is_dmabuf_memory (memory))
    return FALSE;
  meta = gst_buffer_get_video_meta (buffer);
  *stride = meta ? meta->stride[0] : info->stride[0];
  *import = (AfeImport){ gst_dmabuf_memory_get_fd (memory), memory->maxsize,
                         g_steal_pointer (&buffer), (GDestroyNotify) gst_buffer_unref };
  return TRUE;
}

gboolean
gst_afe_import_start (GstAfeImport *self, AfeCapture *capture, const GstVideoInfo *info,
                      GError **error)
{
  guint wanted = count_wanted (self), count = 0;
  AfeImport imports[MAX_IMPORTS];
  gsize stride = 0;

  if (self->pool && gst_buffer_pool_set_active (self->pool, TRUE)) {
    while (count < wanted && acquire (self, info, &imports[count], &stride))
      count++;
  }
  if (count >= MIN_IMPORTS)
    return afe_capture_import (capture, imports, count, stride, error);
  while (count > 0)
    gst_buffer_unref (imports[--count].owner);
  return afe_fail (error, AFE_ERROR_SETTINGS,
                   "Downstream offers no pool of at least %d dma-bufs to import. Set io-mode to "
                   "auto, or use an element that has one.",
                   MIN_IMPORTS);
}
