/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The buffer queue, with videobuf2's rules and error codes. */

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "sim/state.h"

#define MIN_BUFFERS 2
#define MAX_BUFFER_BYTES (1 << 30)
#define OFFSET_STEP 0x10000 /* A buffer's offset for map() is a name, and no place. */

/* Headers before Linux 5.15 have no such flags. */
#ifdef V4L2_MEMORY_FLAG_NON_COHERENT
#define ASKS_FOR_CACHE(request) ((request)->flags & V4L2_MEMORY_FLAG_NON_COHERENT)
#else
#define ASKS_FOR_CACHE(request) FALSE
#endif

static int
check_access (const AfeSim *sim, const AfeSimFile *file, guint32 type)
{
  if (type != afe_sim_video_type (sim))
    return -EINVAL;
  if ((sim->queue.owner && sim->queue.owner != file) ||
      sim->options.faults.node == AFE_SIM_NODE_BUSY)
    return -EBUSY;
  return 0;
}

static void
cancel (AfeSim *sim)
{
  AfeSimQueue *queue = &sim->queue;

  afe_sim_stream_stop (sim);
  g_queue_clear (&queue->queued);
  g_queue_clear (&queue->done);
  for (guint i = 0; i < queue->n_buffers; i++) {
    queue->buffers[i].state = AFE_SIM_BUFFER_DEQUEUED;
    g_array_set_size (queue->buffers[i].shot.views, 0);
  }
  queue->streaming = queue->failed = FALSE;
  queue->awaits_first_buffer = TRUE;
}

void
afe_sim_queue_release (AfeSim *sim)
{
  AfeSimQueue *queue = &sim->queue;

  cancel (sim);
  for (guint i = 0; i < queue->n_buffers; i++) {
    afe_sim_memory_clear (&queue->buffers[i].memory);
    g_array_unref (queue->buffers[i].shot.views);
  }
  queue->n_buffers = 0;
  queue->owner = NULL;
}

static void
clear_view (gpointer view)
{
  afe_sim_source_unref (((AfeSimView *) view)->source);
}

/* Returns how many it made, or -errno if none. */
static int
add_buffers (AfeSim *sim, AfeSimFile *file, guint count, guint length)
{
  AfeSimQueue *queue = &sim->queue;
  guint added = 0;

  for (; added < count && queue->n_buffers < sim->options.driver.max_buffers; added++) {
    AfeSimBuffer *buffer = &queue->buffers[queue->n_buffers];

    *buffer = (AfeSimBuffer){
      .index = queue->n_buffers, .length = length, .memory = AFE_SIM_MEMORY_NONE, .imported_fd = -1
    };
    if (queue->memory == V4L2_MEMORY_MMAP && afe_sim_memory_allocate (&buffer->memory, length) < 0)
      break;
    buffer->shot.views = g_array_new (FALSE, FALSE, sizeof (AfeSimView));
    g_array_set_clear_func (buffer->shot.views, clear_view);
    queue->n_buffers++;
    queue->owner = file;
  }
  return added > 0 ? (int) added : -ENOMEM;
}

static guint32
capabilities (const AfeSimDriver *driver)
{
  return V4L2_BUF_CAP_SUPPORTS_MMAP | (driver->dmabuf_import ? V4L2_BUF_CAP_SUPPORTS_DMABUF : 0) |
         (driver->orphans ? V4L2_BUF_CAP_SUPPORTS_ORPHANED_BUFS : 0) |
         (driver->cache_hints ? V4L2_BUF_CAP_SUPPORTS_MMAP_CACHE_HINTS : 0);
}

static gboolean
supports_memory (const AfeSimDriver *driver, guint32 memory)
{
  return memory == V4L2_MEMORY_MMAP || (memory == V4L2_MEMORY_DMABUF && driver->dmabuf_import);
}

static gboolean
takes_cache_hint (const AfeSimDriver *driver, guint32 memory, gboolean asked)
{
  return driver->cache_hints && memory == V4L2_MEMORY_MMAP && asked;
}

static gboolean
any_buffer_in_use (const AfeSimQueue *queue)
{
  for (guint i = 0; queue->memory == V4L2_MEMORY_MMAP && i < queue->n_buffers; i++)
    if (afe_sim_memory_in_use (&queue->buffers[i].memory))
      return TRUE;
  return FALSE;
}

static int
request_buffers (AfeSim *sim, AfeSimFile *file, void *arg)
{
  const AfeSimDriver *driver = &sim->options.driver;
  struct v4l2_requestbuffers *request = arg;
  int result = check_access (sim, file, request->type);

  request->capabilities = capabilities (driver);
  if (!supports_memory (driver, request->memory))
    return -EINVAL;
  if (result < 0)
    return result;
  if (sim->queue.streaming || (!driver->orphans && any_buffer_in_use (&sim->queue)))
    return -EBUSY;
  afe_sim_queue_release (sim);
  if (request->count == 0)
    return 0;
  if (afe_sim_strikes (&sim->options.faults.fail_reqbufs))
    return -ENOMEM;

  sim->queue.memory = request->memory;
  sim->queue.cached = takes_cache_hint (driver, request->memory, ASKS_FOR_CACHE (request));
  request->count = MAX (request->count, MAX (driver->min_queued, MIN_BUFFERS));
  result = add_buffers (sim, file, request->count, sim->layout.size);
  request->count = MAX (result, 0);
  return MIN (result, 0);
}

static int
create_buffers (AfeSim *sim, AfeSimFile *file, void *arg)
{
  const AfeSimDriver *driver = &sim->options.driver;
  struct v4l2_create_buffers *create = arg;
  const struct v4l2_format *format = &create->format;
  guint length = V4L2_TYPE_IS_MULTIPLANAR (format->type) ? format->fmt.pix_mp.plane_fmt[0].sizeimage
                                                         : format->fmt.pix.sizeimage;
  gboolean cached = takes_cache_hint (driver, create->memory, ASKS_FOR_CACHE (create));
  int result = check_access (sim, file, format->type);

  if (!driver->create_bufs)
    return -ENOTTY;
  create->index = sim->queue.n_buffers;
  create->capabilities = capabilities (driver);
  if (result == -EINVAL || !supports_memory (driver, create->memory))
    return -EINVAL;
  if (create->count == 0)
    return 0;
  if (result < 0)
    return result;
  if (length < sim->layout.size || length > MAX_BUFFER_BYTES ||
      (sim->queue.n_buffers > 0 &&
       (create->memory != sim->queue.memory || cached != sim->queue.cached)))
    return -EINVAL;
  if (sim->queue.n_buffers >= driver->max_buffers)
    return -ENOBUFS;

  sim->queue.memory = create->memory;
  sim->queue.cached = cached;
  result = add_buffers (sim, file, create->count, length);
  create->count = MAX (result, 0);
  return MIN (result, 0);
}

static gboolean
has_room_for_planes (const struct v4l2_buffer *user)
{
  return !V4L2_TYPE_IS_MULTIPLANAR (user->type) ||
         (user->m.planes && user->length >= 1 && user->length <= VIDEO_MAX_PLANES);
}

static guint32
buffer_flags (const AfeSim *sim, const AfeSimBuffer *buffer)
{
  static const guint32 by_state[] = { 0, V4L2_BUF_FLAG_QUEUED, V4L2_BUF_FLAG_DONE };
  gboolean at_start = sim->options.driver.timestamps == AFE_SIM_STAMP_START;

  return by_state[buffer->state] | buffer->flags | V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC |
         (at_start ? V4L2_BUF_FLAG_TSTAMP_SRC_SOE : V4L2_BUF_FLAG_TSTAMP_SRC_EOF);
}

static void
describe_buffer (const AfeSim *sim, const AfeSimBuffer *buffer, struct v4l2_buffer *user)
{
  struct v4l2_plane plane = { .bytesused = buffer->bytes_used, .length = buffer->length };

  if (sim->queue.memory == V4L2_MEMORY_MMAP)
    plane.m.mem_offset = buffer->index * OFFSET_STEP;
  else
    plane.m.fd = buffer->imported_fd;
  if (buffer->bytes_used > 0)
    plane.data_offset = sim->layout.data_offset;

  user->index = buffer->index;
  user->memory = sim->queue.memory;
  user->flags = buffer_flags (sim, buffer);
  user->sequence = buffer->shot.sequence;
  user->timestamp.tv_sec = buffer->stamp_ns / AFE_SECOND;
  user->timestamp.tv_usec = buffer->stamp_ns % AFE_SECOND / 1000;
  user->field = sim->layout.field;
  if (user->field == V4L2_FIELD_ALTERNATE)
    user->field = buffer->shot.field ? V4L2_FIELD_BOTTOM : V4L2_FIELD_TOP;
  if (V4L2_TYPE_IS_MULTIPLANAR (user->type)) {
    user->length = 1;
    user->bytesused = 0;
    user->m.planes[0] = plane;
  } else {
    user->length = plane.length;
    user->bytesused = plane.bytesused;
    user->m.offset = plane.m.mem_offset;
  }
}

static int
query_buffer (AfeSim *sim, AfeSimFile *file, void *arg)
{
  struct v4l2_buffer *user = arg;

  if (user->type != afe_sim_video_type (sim) || user->index >= sim->queue.n_buffers ||
      !has_room_for_planes (user))
    return -EINVAL;
  describe_buffer (sim, &sim->queue.buffers[user->index], user);
  return 0;
}

static int
import (const AfeSim *sim, AfeSimBuffer *buffer, const struct v4l2_buffer *user)
{
  gboolean multi = V4L2_TYPE_IS_MULTIPLANAR (user->type);
  guint length = multi ? user->m.planes[0].length : user->length;
  int fd = multi ? user->m.planes[0].m.fd : user->m.fd;
  int result;

  if (length > 0 && length < sim->layout.size)
    return -EINVAL;
  result = afe_sim_memory_import (&buffer->memory, fd, MAX (length, sim->layout.size));
  if (result == 0) {
    buffer->imported_fd = fd;
    buffer->length = length > 0 ? length : buffer->memory.length;
  }
  return result;
}

static int
queue_buffer (AfeSim *sim, AfeSimFile *file, void *arg)
{
  AfeSimQueue *queue = &sim->queue;
  struct v4l2_buffer *user = arg;
  int result = check_access (sim, file, user->type);
  AfeSimBuffer *buffer;

  if (result < 0)
    return result;
  if (user->index >= queue->n_buffers || user->memory != queue->memory ||
      !has_room_for_planes (user))
    return -EINVAL;
  if (queue->failed || afe_sim_strikes (&sim->options.faults.fail_qbuf))
    return -EIO;
  buffer = &queue->buffers[user->index];
  if (buffer->state != AFE_SIM_BUFFER_DEQUEUED)
    return -EINVAL;
  if (queue->memory == V4L2_MEMORY_DMABUF && (result = import (sim, buffer, user)) < 0)
    return result;

  buffer->state = AFE_SIM_BUFFER_QUEUED;
  buffer->flags = buffer->bytes_used = 0;
  g_queue_push_tail (&queue->queued, buffer);
  queue->awaits_first_buffer = FALSE;
  describe_buffer (sim, buffer, user);
  return 0;
}

static int
dequeue_buffer (AfeSim *sim, AfeSimFile *file, void *arg)
{
  AfeSimQueue *queue = &sim->queue;
  struct v4l2_buffer *user = arg;
  int result = check_access (sim, file, user->type);
  AfeSimBuffer *buffer;

  if (result < 0)
    return result;
  if (!queue->streaming || !has_room_for_planes (user))
    return -EINVAL;
  if (queue->failed)
    return -EIO;
  if (g_queue_is_empty (&queue->done) || afe_sim_strikes (&sim->options.faults.eagain))
    return -EAGAIN;

  buffer = g_queue_pop_head (&queue->done);
  afe_sim_render (sim->renderer, &buffer->shot, &sim->layout, buffer->memory.data);
  g_array_set_size (buffer->shot.views, 0);
  buffer->state = AFE_SIM_BUFFER_DEQUEUED;
  describe_buffer (sim, buffer, user);
  return 0;
}

static int
export_buffer (AfeSim *sim, AfeSimFile *file, void *arg)
{
  struct v4l2_exportbuffer *request = arg;
  int result = check_access (sim, file, request->type);

  if (!sim->options.driver.expbuf)
    return -ENOTTY;
  if (result < 0)
    return result;
  if (request->index >= sim->queue.n_buffers || sim->queue.memory != V4L2_MEMORY_MMAP ||
      request->plane != 0 || (request->flags & ~(guint32) (O_CLOEXEC | O_ACCMODE)))
    return -EINVAL;
  result = afe_sim_memory_export (&sim->queue.buffers[request->index].memory,
                                  request->flags & O_CLOEXEC);
  request->fd = result;
  return MIN (result, 0);
}

static int
stream_on (AfeSim *sim, AfeSimFile *file, void *arg)
{
  int result = check_access (sim, file, *(const guint32 *) arg);

  if (result < 0 || sim->queue.streaming)
    return result;
  if (sim->queue.n_buffers == 0)
    return -EINVAL;
  result = afe_sim_media_validate (sim);
  if (result < 0)
    return result;
  if (afe_sim_strikes (&sim->options.faults.fail_streamon))
    return -EIO;
  sim->queue.streaming = TRUE;
  afe_sim_stream_start (sim);
  return 0;
}

static int
stream_off (AfeSim *sim, AfeSimFile *file, void *arg)
{
  int result = check_access (sim, file, *(const guint32 *) arg);

  if (result == 0)
    cancel (sim);
  return result;
}

const AfeSimRequest afe_sim_queue_requests[] = {
  { VIDIOC_QBUF, queue_buffer },
  { VIDIOC_DQBUF, dequeue_buffer },
  { VIDIOC_REQBUFS, request_buffers },
  { VIDIOC_CREATE_BUFS, create_buffers },
  { VIDIOC_QUERYBUF, query_buffer },
  { VIDIOC_EXPBUF, export_buffer },
  { VIDIOC_STREAMON, stream_on },
  { VIDIOC_STREAMOFF, stream_off },
  { 0 },
};

short
afe_sim_queue_poll (const AfeSim *sim)
{
  const AfeSimQueue *queue = &sim->queue;

  if (!queue->streaming || queue->failed || queue->awaits_first_buffer)
    return POLLERR;
  return queue->done.length > 0 ? POLLIN | POLLRDNORM : 0;
}

int
afe_sim_queue_map (AfeSim *sim, gint64 offset, gsize length, guint8 **data)
{
  const AfeSimQueue *queue = &sim->queue;
  const AfeSimMemory *memory;
  int fd, result;

  if (queue->memory != V4L2_MEMORY_MMAP || offset < 0 || offset % OFFSET_STEP != 0 ||
      offset / OFFSET_STEP >= queue->n_buffers)
    return -EINVAL;
  memory = &queue->buffers[offset / OFFSET_STEP].memory;
  if (length > memory->length)
    return -EINVAL;
  fd = afe_sim_memory_export (memory, TRUE);
  if (fd < 0)
    return fd;
  result = afe_sim_map_descriptor (fd, 0, length, data);
  close (fd);
  return result;
}
