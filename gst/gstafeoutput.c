/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gstafeoutput.h"

#include <gst/allocators/allocators.h>
#include <string.h>

#include "common/error.h"
#include "gstafecaps.h"
#include "gstafedebug.h"

/* Beyond those that downstream keeps for itself. */
#define WANTED_IMPORTS 4
#define MIN_IMPORTS 3
#define MAX_IMPORTS 32

static const AfeFormat *
choose_format (const GPtrArray *offered, gpointer user_data)
{
  GstAfeOutput *self = user_data;
  g_autoptr (GstCaps) peer = gst_pad_peer_query_caps (GST_BASE_SRC_PAD (self->src), NULL);

  return gst_afe_caps_choose_format (peer, offered, self->video.format);
}

static void
retire_slots (gpointer user_data)
{
  GstAfeOutput *self = user_data;

  g_clear_pointer (&self->pool, gst_afe_pool_retire);
}

AfeCaptureHooks
gst_afe_output_get_hooks (GstAfeOutput *self)
{
  return (AfeCaptureHooks){ choose_format, retire_slots, self };
}

static void
drop_peer_pool (GstAfeOutput *self)
{
  if (self->peer_pool)
    gst_buffer_pool_set_active (self->peer_pool, FALSE);
  gst_clear_object (&self->peer_pool);
}

void
gst_afe_output_clear (GstAfeOutput *self)
{
  retire_slots (self);
  drop_peer_pool (self);
  gst_clear_buffer (&self->black);
  self->capture = NULL;
  self->video = (AfeVideo){ 0 };
  self->peer_reads_meta = FALSE;
}

/* The source decides the caps, so there is nothing to agree on before its first frame. */
gboolean
gst_afe_output_negotiate (GstAfeOutput *self)
{
  g_autoptr (GstCaps) caps = NULL, peer = NULL;

  if (!self->video.format)
    return TRUE;
  caps = gst_video_info_to_caps (&self->info);
  peer = gst_pad_peer_query_caps (GST_BASE_SRC_PAD (self->src), NULL);
  if (gst_caps_can_intersect (caps, peer))
    return gst_base_src_set_caps (self->src, caps);
  if (self->renegotiating)
    return FALSE;

  GST_DEBUG_OBJECT (self->src, "downstream now wants %" GST_PTR_FORMAT, peer);
  self->video.format = NULL;
  afe_capture_reformat (self->capture);
  return TRUE;
}

void
gst_afe_output_decide_allocation (GstAfeOutput *self, GstQuery *query)
{
  g_autoptr (GstBufferPool) pool = NULL;

  self->peer_reads_meta = gst_query_find_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  if (self->io_mode == AFE_IO_DMABUF_IMPORT && gst_query_get_n_allocation_pools (query) > 0)
    gst_query_parse_nth_allocation_pool (query, 0, &pool, &self->peer_size, &self->peer_min_buffers,
                                         NULL);
  if (pool != self->peer_pool) {
    drop_peer_pool (self);
    self->peer_pool = g_steal_pointer (&pool);
  }

  /* The base class would activate whatever pool is left in the query. */
  while (gst_query_get_n_allocation_pools (query) > 0)
    gst_query_remove_nth_allocation_pool (query, 0);
}

GstFlowReturn
gst_afe_output_set_video (GstAfeOutput *self, const AfeVideo *video, GError **error)
{
  GstPad *pad = GST_BASE_SRC_PAD (self->src);
  g_autoptr (GstCaps) caps = NULL;
  g_autofree char *text = NULL;
  gboolean agreed;

  if (G_LIKELY (afe_video_equal (video, &self->video)))
    return GST_FLOW_OK;
  self->video = *video;
  gst_afe_video_to_info (video, &self->info);
  gst_clear_buffer (&self->black);
  drop_peer_pool (self);
  self->renegotiating = TRUE;
  agreed = gst_base_src_negotiate (self->src);
  self->renegotiating = FALSE;
  if (agreed)
    return GST_FLOW_OK;

  self->video.format = NULL;
  if (GST_PAD_IS_FLUSHING (pad))
    return GST_FLOW_FLUSHING;
  caps = gst_video_info_to_caps (&self->info);
  text = gst_caps_to_string (caps);
  afe_fail (error, AFE_ERROR_FORMAT,
            "The source is %s, and downstream does not take its caps (%s). Add videoconvert, "
            "videoscale or videorate.",
            afe_capture_get_status (self->capture).mode.name, text);
  return GST_FLOW_NOT_NEGOTIATED;
}

static guint
count_wanted_imports (const GstAfeOutput *self)
{
  return MIN (self->peer_min_buffers + WANTED_IMPORTS, MAX_IMPORTS);
}

/* FALSE while buffers of earlier caps are out, as a pool cannot be configured then. */
static gboolean
configure_peer_pool (GstAfeOutput *self)
{
  g_autoptr (GstCaps) caps = gst_video_info_to_caps (&self->info);
  GstBufferPool *pool = self->peer_pool;
  GstStructure *config;
  GstCaps *held = NULL;

  if (gst_buffer_pool_is_active (pool))
    return TRUE;
  config = gst_buffer_pool_get_config (pool);
  gst_buffer_pool_config_set_params (config, caps, MAX (self->peer_size, self->info.size),
                                     count_wanted_imports (self), 0);
  if (self->peer_reads_meta)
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
acquire_import (GstAfeOutput *self, AfeImport *import, gsize *stride)
{
  GstBufferPoolAcquireParams params = { .flags = GST_BUFFER_POOL_ACQUIRE_FLAG_DONTWAIT };
  g_autoptr (GstBuffer) buffer = NULL;
  const GstVideoMeta *meta;
  GstMemory *memory;

  if (gst_buffer_pool_acquire_buffer (self->peer_pool, &buffer, &params) != GST_FLOW_OK ||
      gst_buffer_n_memory (buffer) != 1)
    return FALSE;
  memory = gst_buffer_peek_memory (buffer, 0);
  if (!gst_is_dmabuf_memory (memory))
    return FALSE;
  meta = gst_buffer_get_video_meta (buffer);
  *stride = meta ? meta->stride[0] : self->info.stride[0];
  *import = (AfeImport){ gst_dmabuf_memory_get_fd (memory), memory->maxsize,
                         g_steal_pointer (&buffer), (GDestroyNotify) gst_buffer_unref };
  return TRUE;
}

static gboolean
import (GstAfeOutput *self, GError **error)
{
  guint wanted = count_wanted_imports (self), count = 0;
  AfeImport imports[MAX_IMPORTS];
  gsize stride = 0;

  if (self->peer_pool && gst_buffer_pool_set_active (self->peer_pool, TRUE)) {
    while (count < wanted && acquire_import (self, &imports[count], &stride))
      count++;
  }
  if (count >= MIN_IMPORTS)
    return afe_capture_import (self->capture, imports, count, stride, error);
  while (count > 0)
    gst_buffer_unref (imports[--count].owner);
  return afe_fail (error, AFE_ERROR_SETTINGS,
                   "Downstream offers no pool of at least %d dma-bufs to import. Set io-mode to "
                   "auto, or use an element that has one.",
                   MIN_IMPORTS);
}

static gboolean
is_readable_downstream (const GstAfeOutput *self, const AfeFrame *frame)
{
  return self->peer_reads_meta || (afe_layout_is_plain (&frame->layout) &&
                                   frame->layout.offset[0] + self->info.size <= frame->slot->size);
}

static gboolean
export_frame (GstAfeOutput *self, const AfeFrame *frame, GError **error)
{
  gboolean insists = self->io_mode == AFE_IO_DMABUF;

  if (frame->slot->kind != AFE_SLOT_MAPPED || (!insists && self->io_mode != AFE_IO_AUTO) ||
      afe_capture_export (self->capture, frame, insists ? error : NULL))
    return TRUE;
  GST_INFO_OBJECT (self->src, "the grabber cannot export its buffers");
  self->io_mode = AFE_IO_MMAP;
  return !insists;
}

static guint
field_flags (const AfeVideo *video)
{
  return (video->fields != AFE_FIELDS_NONE ? GST_VIDEO_BUFFER_FLAG_INTERLACED : 0) |
         (video->fields == AFE_FIELDS_TOP_FIRST ? GST_VIDEO_BUFFER_FLAG_TFF : 0);
}

GstBuffer *
gst_afe_output_wrap (GstAfeOutput *self, AfeFrame *frame, GError **error)
{
  GstBuffer *buffer;

  if (self->io_mode == AFE_IO_DMABUF_IMPORT && frame->can_import &&
      frame->slot->kind == AFE_SLOT_MAPPED && (!self->peer_pool || configure_peer_pool (self))) {
    afe_slot_give_back (frame->slot);
    import (self, error);
    return NULL;
  }
  if (!frame->can_keep || !is_readable_downstream (self, frame)) {
    GST_LOG_OBJECT (self->src, "copying: %s",
                    frame->can_keep ? "downstream cannot read the layout" : "no buffer to spare");
    afe_capture_copy (self->capture, frame);
  }
  if (!export_frame (self, frame, error)) {
    afe_slot_give_back (frame->slot);
    return NULL;
  }

  if (!self->pool)
    self->pool = gst_afe_pool_new ();
  buffer = gst_afe_pool_wrap (self->pool, frame, &self->info);
  GST_BUFFER_FLAG_SET (buffer, field_flags (&self->video));
  return buffer;
}

static GstBuffer *
paint_black (GstVideoInfo *info)
{
  static const guint8 argb[] = { 255, 0, 0, 0 }, ayuv[] = { 255, 16, 128, 128 };
  GstBuffer *buffer = gst_buffer_new_allocate (NULL, info->size, NULL);
  g_autofree guint8 *line = g_malloc_n (info->width, sizeof argb);
  GstVideoFrame frame;

  gst_buffer_memset (buffer, 0, 0, info->size);
  for (gsize x = 0; x < (gsize) info->width; x++)
    memcpy (line + x * sizeof argb, GST_VIDEO_INFO_IS_YUV (info) ? ayuv : argb, sizeof argb);
  if (gst_video_frame_map (&frame, info, buffer, GST_MAP_WRITE)) {
    for (int y = 0; y < info->height; y++)
      info->finfo->pack_func (info->finfo, GST_VIDEO_PACK_FLAG_NONE, line, 0, frame.data,
                              info->stride, info->chroma_site, y, info->width);
    gst_video_frame_unmap (&frame);
  }
  return buffer;
}

GstBuffer *
gst_afe_output_new_black (GstAfeOutput *self)
{
  if (!self->black) {
    self->black = paint_black (&self->info);
    GST_BUFFER_FLAG_SET (self->black, field_flags (&self->video));
  }
  return gst_buffer_copy (self->black);
}
