/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "exporter.h"

#include <fcntl.h>
#include <gst/allocators/allocators.h>
#include <gst/video/video.h>
#include <linux/videodev2.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

G_DECLARE_FINAL_TYPE (Exporter, exporter, TEST, EXPORTER, GstBufferPool)

struct _Exporter {
  GstBufferPool parent;
  GuestNode node;
  guint padding;
  GstVideoInfo info;
  GHashTable *inodes;
};

G_DEFINE_TYPE (Exporter, exporter, GST_TYPE_BUFFER_POOL)

static gpointer
inode_of (int fd)
{
  struct stat status;

  g_assert_true (fstat (fd, &status) == 0);
  return GSIZE_TO_POINTER (status.st_ino);
}

static gboolean
is_multi_planar (int fd)
{
  struct v4l2_capability caps;

  g_assert_true (ioctl (fd, VIDIOC_QUERYCAP, &caps) == 0);
  return (caps.device_caps & V4L2_CAP_VIDEO_CAPTURE_MPLANE) != 0;
}

/* The dma-buf keeps its memory when the node is closed. */
static int
new_dmabuf (GuestNode node, gsize size)
{
  int fd = open (guest_video_path (node), O_RDWR | O_CLOEXEC);
  gboolean planar = is_multi_planar (fd);
  guint type = planar ? V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE : V4L2_BUF_TYPE_VIDEO_CAPTURE;
  struct v4l2_create_buffers create = { .count = 1,
                                        .memory = V4L2_MEMORY_MMAP,
                                        .format.type = type };
  struct v4l2_exportbuffer exported = { .type = type, .flags = O_CLOEXEC | O_RDWR };
  struct v4l2_pix_format *pix = &create.format.fmt.pix;
  struct v4l2_plane_pix_format *plane = create.format.fmt.pix_mp.plane_fmt;

  g_assert_true (ioctl (fd, VIDIOC_G_FMT, &create.format) == 0);
  /* vivid makes no buffer smaller than its format needs, a data offset included. */
  if (planar)
    plane->sizeimage = MAX (plane->sizeimage, size);
  else
    pix->sizeimage = MAX (pix->sizeimage, size);
  g_assert_true (ioctl (fd, VIDIOC_CREATE_BUFS, &create) == 0);
  g_assert_true (ioctl (fd, VIDIOC_EXPBUF, &exported) == 0);
  close (fd);
  return exported.fd;
}

static gboolean
exporter_set_config (GstBufferPool *pool, GstStructure *config)
{
  Exporter *self = TEST_EXPORTER (pool);
  GstVideoInfo *info = &self->info;
  guint min_buffers, max_buffers;
  GstCaps *caps;

  if (!gst_buffer_pool_config_get_params (config, &caps, NULL, &min_buffers, &max_buffers) ||
      !gst_video_info_from_caps (info, caps))
    return FALSE;
  info->size = 0;
  for (guint plane = 0; plane < GST_VIDEO_INFO_N_PLANES (info); plane++) {
    info->stride[plane] += (int) self->padding;
    info->offset[plane] = info->size;
    info->size += (gsize) info->stride[plane] * info->height;
  }
  gst_buffer_pool_config_set_params (config, caps, info->size, min_buffers, max_buffers);
  return GST_BUFFER_POOL_CLASS (exporter_parent_class)->set_config (pool, config);
}

static GstFlowReturn
exporter_alloc_buffer (GstBufferPool *pool, GstBuffer **buffer, GstBufferPoolAcquireParams *params)
{
  Exporter *self = TEST_EXPORTER (pool);
  GstVideoInfo *info = &self->info;
  g_autoptr (GstAllocator) allocator = gst_dmabuf_allocator_new ();
  int fd = new_dmabuf (self->node, info->size);

  GST_OBJECT_LOCK (self);
  g_hash_table_add (self->inodes, inode_of (fd));
  GST_OBJECT_UNLOCK (self);
  *buffer = gst_buffer_new ();
  gst_buffer_append_memory (*buffer,
                            gst_dmabuf_allocator_alloc (allocator, fd, lseek (fd, 0, SEEK_END)));
  gst_buffer_set_size (*buffer, (gssize) info->size);
  gst_buffer_add_video_meta_full (*buffer, GST_VIDEO_FRAME_FLAG_NONE, GST_VIDEO_INFO_FORMAT (info),
                                  info->width, info->height, GST_VIDEO_INFO_N_PLANES (info),
                                  info->offset, info->stride);
  return GST_FLOW_OK;
}

static void
exporter_finalize (GObject *object)
{
  g_hash_table_unref (TEST_EXPORTER (object)->inodes);
  G_OBJECT_CLASS (exporter_parent_class)->finalize (object);
}

static void
exporter_class_init (ExporterClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = exporter_finalize;
  GST_BUFFER_POOL_CLASS (klass)->set_config = exporter_set_config;
  GST_BUFFER_POOL_CLASS (klass)->alloc_buffer = exporter_alloc_buffer;
}

static void
exporter_init (Exporter *self)
{
  self->inodes = g_hash_table_new (NULL, NULL);
}

GstBufferPool *
exporter_new (GuestNode node, guint padding)
{
  Exporter *self = gst_object_ref_sink (g_object_new (exporter_get_type (), NULL));

  self->node = node;
  self->padding = padding;
  return GST_BUFFER_POOL (self);
}

gboolean
exporter_owns (GstBufferPool *pool, GstBuffer *buffer)
{
  GstMemory *memory = gst_buffer_peek_memory (buffer, 0);
  gboolean owns;

  if (!gst_is_dmabuf_memory (memory))
    return FALSE;
  GST_OBJECT_LOCK (pool);
  owns = g_hash_table_contains (TEST_EXPORTER (pool)->inodes,
                                inode_of (gst_dmabuf_memory_get_fd (memory)));
  GST_OBJECT_UNLOCK (pool);
  return owns;
}
