/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Decides for each frame whether it is exported, imported or copied. */

#include "gstafeoutput.h"

#include "device/device.h"
#include "frames/assemble.h"
#include "gstafedebug.h"

static const AfeFormat *
choose_format (const GPtrArray *offered, gpointer user_data)
{
  GstAfeOutput *self = user_data;

  return gst_afe_negotiation_choose_format (&self->negotiation, offered);
}

static void
retire_slots (gpointer user_data)
{
  GstAfeOutput *self = user_data;

  g_clear_pointer (&self->pool, gst_afe_pool_retire);
  g_clear_pointer (&self->dmabufs, g_ptr_array_unref);
}

AfeCaptureHooks
gst_afe_output_get_hooks (GstAfeOutput *self)
{
  return (AfeCaptureHooks){ choose_format, retire_slots, self };
}

void
gst_afe_output_start (GstAfeOutput *self, AfeCapture *capture)
{
  self->capture = capture;
  self->io_mode = afe_capture_get_view (capture).device->settings.io_mode;
  self->peer_reads_meta = self->cannot_export = FALSE;
  gst_afe_negotiation_start (&self->negotiation, capture,
                             self->io_mode == AFE_IO_MMAP ? GST_AFE_CAPS_PLAIN
                                                          : gst_afe_caps_all_forms ());
}

void
gst_afe_output_clear (GstAfeOutput *self)
{
  retire_slots (self);
  gst_afe_import_clear (&self->import);
  gst_afe_negotiation_clear (&self->negotiation);
  gst_clear_caps (&self->allocated_caps);
  self->capture = NULL;
}

void
gst_afe_output_decide_allocation (GstAfeOutput *self, GstQuery *query)
{
  GstCaps *caps = self->negotiation.caps;

  if (caps && !(self->allocated_caps && gst_caps_is_equal (caps, self->allocated_caps))) {
    gst_caps_replace (&self->allocated_caps, caps);
    gst_afe_import_clear (&self->import);
    retire_slots (self);
  }
  if (self->negotiation.sending) {
    self->peer_reads_meta = gst_query_find_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
    if (self->io_mode == AFE_IO_DMABUF_IMPORT)
      gst_afe_import_take_offer (&self->import, query);
  }

  /* The base class would activate whatever pool is left in the query. */
  while (gst_query_get_n_allocation_pools (query) > 0)
    gst_query_remove_nth_allocation_pool (query, 0);
}

static GstBuffer *
flag_fields (GstAfeOutput *self, GstBuffer *buffer)
{
  const GstVideoInfo *info = &self->negotiation.info;

  if (GST_VIDEO_INFO_IS_INTERLACED (info))
    GST_BUFFER_FLAG_SET (buffer, GST_VIDEO_BUFFER_FLAG_INTERLACED);
  if (GST_VIDEO_INFO_FIELD_ORDER (info) == GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST)
    GST_BUFFER_FLAG_SET (buffer, GST_VIDEO_BUFFER_FLAG_TFF);
  return buffer;
}

static GstBuffer *
wrap (GstAfeOutput *self, AfeSlot *slot, const AfeLayout *layout, gboolean read_only)
{
  if (!self->pool)
    self->pool = gst_afe_pool_new ();
  return flag_fields (
      self, gst_afe_pool_wrap (self->pool, slot, layout, &self->negotiation.info, read_only));
}

static AfeSlot *
lend_dmabuf (GstAfeOutput *self, GError **error)
{
  AfeSlot *slot = NULL;

  if (!self->dmabufs)
    self->dmabufs = g_ptr_array_new_with_free_func ((GDestroyNotify) afe_slot_unref);
  for (guint i = 0; i < self->dmabufs->len && !slot; i++) {
    if (!afe_slot_is_lent (self->dmabufs->pdata[i]))
      slot = self->dmabufs->pdata[i];
  }
  if (!slot) {
    slot = afe_slot_new_dmabuf (afe_capture_get_view (self->capture).device->port,
                                self->negotiation.info.size, error);
    if (!slot)
      return NULL;
    g_ptr_array_add (self->dmabufs, slot);
  }
  afe_slot_lend (slot);
  return slot;
}

GstBuffer *
gst_afe_output_allocate (GstAfeOutput *self, GError **error)
{
  const GstVideoInfo *info = &self->negotiation.info;
  AfeLayout layout = afe_layout_plain (self->negotiation.format, info->width, info->height);
  AfeSlot *slot;

  if (!self->negotiation.is_dmabuf)
    return flag_fields (self, gst_buffer_new_allocate (NULL, info->size, NULL));
  layout.stride = info->stride[0];
  layout.offset[1] = info->offset[1];
  slot = lend_dmabuf (self, error);
  return slot ? wrap (self, slot, &layout, FALSE) : NULL;
}

static GstBuffer *
copy_to_dmabuf (GstAfeOutput *self, const AfeFrame *frame, GError **error)
{
  GstBuffer *buffer = gst_afe_output_allocate (self, error);
  AfeParts parts = { .data = { frame->slot->data }, .layouts = { frame->layout }, .factor = 1 };
  AfeLayout plain =
      afe_layout_plain (frame->layout.format, frame->layout.width, frame->layout.height);
  GstMapInfo map;

  if (buffer && gst_buffer_map (buffer, &map, GST_MAP_READWRITE)) {
    afe_slot_begin_read (frame->slot);
    afe_assemble (&parts, map.data, &plain);
    afe_slot_end_read (frame->slot);
    gst_buffer_unmap (buffer, &map);
  }
  afe_slot_give_back (frame->slot);
  return buffer;
}

/* A crop by whole lines is plain too, as the buffer's memory starts at the first pixel. */
static const char *
find_reason_to_copy (const GstAfeOutput *self, const AfeFrame *frame)
{
  if (!frame->can_keep)
    return "no buffer to spare";
  if (self->negotiation.is_dmabuf && frame->slot->kind == AFE_SLOT_HEAP)
    return "the picture was put together outside a dma-buf";
  if (self->peer_reads_meta ||
      (afe_layout_is_plain (&frame->layout) &&
       frame->layout.offset[0] + self->negotiation.info.size <= frame->slot->size))
    return NULL;
  return "downstream cannot read the layout";
}

static gboolean
export_frame (GstAfeOutput *self, const AfeFrame *frame, GError **error)
{
  gboolean insists = self->io_mode == AFE_IO_DMABUF || self->negotiation.is_dmabuf;
  g_autoptr (GError) failure = NULL;

  if (frame->slot->kind != AFE_SLOT_MAPPED || frame->slot->dmabuf_fd >= 0 ||
      self->io_mode == AFE_IO_MMAP || (self->cannot_export && !insists) ||
      afe_capture_export (self->capture, frame, &failure))
    return TRUE;
  if (self->negotiation.is_dmabuf)
    g_prefix_error (&failure, "Downstream takes only memory:DMABuf caps. Allow plain ones too: ");
  if (insists) {
    g_propagate_error (error, g_steal_pointer (&failure));
    return FALSE;
  }
  GST_INFO_OBJECT (self->negotiation.src, "the grabber cannot export its buffers");
  self->cannot_export = TRUE;
  gst_afe_negotiation_offer_only_plain (&self->negotiation);
  return TRUE;
}

/* Downstream's buffers have no room around the picture, so the import waits while frames are crops
 * of larger ones. Those go out in the grabber's own buffers. */
GstBuffer *
gst_afe_output_wrap (GstAfeOutput *self, AfeFrame *frame, GError **error)
{
  GstAfeNegotiation *agreed = &self->negotiation;
  const char *reason = find_reason_to_copy (self, frame);

  if (self->io_mode == AFE_IO_DMABUF_IMPORT && frame->can_import &&
      frame->slot->kind == AFE_SLOT_MAPPED &&
      gst_afe_import_configure (&self->import, agreed->caps, &agreed->info)) {
    afe_slot_give_back (frame->slot);
    gst_afe_import_start (&self->import, self->capture, &agreed->info, error);
    return NULL;
  }
  if (reason) {
    GST_LOG_OBJECT (agreed->src, "copying: %s", reason);
    if (agreed->is_dmabuf)
      return copy_to_dmabuf (self, frame, error);
    afe_capture_copy (self->capture, frame);
  }
  if (!export_frame (self, frame, error)) {
    afe_slot_give_back (frame->slot);
    return NULL;
  }
  return wrap (self, frame->slot, &frame->layout, frame->read_only);
}
