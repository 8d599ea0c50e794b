/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "grabber/queue.h"

#include <errno.h>
#include <fcntl.h>

#include "common/error.h"
#include "common/log.h"

#define START_SLOTS 4
#define MIN_SLOTS 2

/* The queue grows to this for a consumer that keeps frames, and further by what is reserved. */
#define GROWN_SLOTS 16

/* Of no use while a consumer waits: the frame in its hands, the one before it, which a sink keeps
 * on show, and the one that is being filled when the wait ends. */
#define BUSY_SLOTS 3

/* One being filled and one behind it, so that no frame is lost while the consumer works. */
#define MIN_QUEUED 2

struct AfeQueue {
  AfeGrabber *grabber;
  AfeBufferFormat format;
  enum v4l2_memory memory;
  AfeSlot *slots[AFE_QUEUE_MAX_SLOTS];
  guint n_slots;
  guint n_queued;   /* With the driver, whether empty or filled. */
  guint n_reserved; /* For the frames that arrive while the consumer waits. */
  gint64 refilled_ns;
  gboolean can_grow, can_orphan;
};

/* A v4l2_buffer with room for its one plane. */
typedef struct {
  struct v4l2_buffer buffer;
  struct v4l2_plane plane;
} Request;

static int
queue_ioctl (AfeQueue *queue, unsigned long request, void *arg)
{
  return afe_port_ioctl (queue->grabber->port, queue->grabber->fd, request, arg);
}

static void
request_init (Request *request, const AfeQueue *queue, guint index)
{
  *request = (Request){
    .buffer = { .index = index, .type = queue->grabber->type, .memory = queue->memory },
  };
  if (afe_grabber_is_multi_planar (queue->grabber)) {
    request->buffer.m.planes = &request->plane;
    request->buffer.length = 1;
  }
}

static void
add_slot (AfeQueue *queue, AfeSlot *slot)
{
  slot->index = queue->n_slots;
  queue->slots[queue->n_slots++] = slot;
}

static int
map_next_slot (AfeQueue *queue)
{
  AfePort *port = queue->grabber->port;
  gboolean planar = afe_grabber_is_multi_planar (queue->grabber);
  Request request;
  guint8 *data;
  gsize size;
  int result;

  request_init (&request, queue, queue->n_slots);
  result = queue_ioctl (queue, VIDIOC_QUERYBUF, &request.buffer);
  if (result < 0)
    return result;
  size = planar ? request.plane.length : request.buffer.length;
  if (size < afe_layout_end (&queue->format.layout))
    return -EMSGSIZE;
  result =
      port->ops->map (port, queue->grabber->fd,
                      planar ? request.plane.m.mem_offset : request.buffer.m.offset, size, &data);
  if (result == 0)
    add_slot (queue, afe_slot_new (AFE_SLOT_MAPPED, port, data, size));
  return result;
}

static int
import_slots (AfeQueue *queue, const AfeImport *imports, guint n_imports)
{
  AfePort *port = queue->grabber->port;
  int result = 0;

  for (guint i = 0; i < n_imports; i++) {
    AfeSlot *slot;
    guint8 *data = NULL;
    gboolean has_room = i < AFE_QUEUE_MAX_SLOTS;

    if (result == 0 && imports[i].size < queue->format.size)
      result = -EMSGSIZE;
    if (result == 0 && has_room)
      result = port->ops->map (port, imports[i].fd, 0, imports[i].size, &data);
    if (result < 0 || !has_room) {
      imports[i].release (imports[i].owner);
      continue;
    }
    slot = afe_slot_new (AFE_SLOT_IMPORTED, port, data, imports[i].size);
    slot->dmabuf_fd = imports[i].fd;
    slot->import = imports[i];
    add_slot (queue, slot);
  }
  return result;
}

/* A count of 0 only asks whether the driver has the call. */
static gboolean
can_create_buffers (AfeQueue *queue)
{
  struct v4l2_create_buffers request = {
    .memory = queue->memory,
    .format.type = queue->grabber->type,
  };

  return queue_ioctl (queue, VIDIOC_CREATE_BUFS, &request) != -ENOTTY;
}

/* Some drivers store nothing while they have fewer than they need. */
static guint
min_queued (const AfeQueue *queue)
{
  return MAX (MIN_QUEUED, queue->grabber->min_queued);
}

/* A queue that cannot grow later starts at its full size. */
static int
allocate (AfeQueue *queue)
{
  gboolean mapped = queue->memory == V4L2_MEMORY_MMAP;
  gboolean can_grow = mapped && can_create_buffers (queue);
  struct v4l2_requestbuffers request = {
    .count = can_grow ? START_SLOTS + min_queued (queue) - MIN_QUEUED
             : mapped ? GROWN_SLOTS
                      : queue->n_slots,
    .type = queue->grabber->type,
    .memory = queue->memory,
  };
  int result = afe_grabber_request_buffers (queue->grabber, &request);

  if (result < 0)
    return result;
  if (request.count < MAX (MIN_SLOTS, queue->n_slots))
    return -ENOMEM;
  queue->can_grow = can_grow;
  queue->can_orphan = !mapped || (request.capabilities & V4L2_BUF_CAP_SUPPORTS_ORPHANED_BUFS);
  while (mapped && result == 0 && queue->n_slots < MIN (request.count, AFE_QUEUE_MAX_SLOTS))
    result = map_next_slot (queue);
  return result;
}

static void
grow (AfeQueue *queue)
{
  struct v4l2_create_buffers request = {
    .count = 1,
    .memory = queue->memory,
    .format.type = queue->grabber->type,
  };

  queue->can_grow = queue_ioctl (queue, VIDIOC_G_FMT, &request.format) == 0 &&
                    afe_grabber_create_buffers (queue->grabber, &request) == 0 &&
                    request.count == 1 && request.index == queue->n_slots &&
                    map_next_slot (queue) == 0;
  AFE_LOG (GRABBER, "%s %u buffers", queue->can_grow ? "grown to" : "staying at", queue->n_slots);
}

static int
enqueue (AfeQueue *queue, AfeSlot *slot, gint64 now_ns)
{
  Request request;
  int result;

  request_init (&request, queue, slot->index);
  if (slot->kind == AFE_SLOT_IMPORTED && afe_grabber_is_multi_planar (queue->grabber)) {
    request.plane.m.fd = slot->dmabuf_fd;
    request.plane.length = slot->size;
  } else if (slot->kind == AFE_SLOT_IMPORTED) {
    request.buffer.m.fd = slot->dmabuf_fd;
    request.buffer.length = slot->size;
  }
  result = queue_ioctl (queue, VIDIOC_QBUF, &request.buffer);
  slot->queued = result == 0;
  slot->queued_ns = now_ns;
  queue->n_queued += slot->queued;
  return result;
}

static guint
count_available (AfeQueue *queue)
{
  guint count = 0;

  for (guint i = 0; i < queue->n_slots; i++)
    count += !afe_slot_is_lent (queue->slots[i]);
  return count;
}

static int
enqueue_idle (AfeQueue *queue, gint64 now_ns)
{
  int result = 0;

  for (guint i = 0; i < queue->n_slots && result == 0; i++) {
    AfeSlot *slot = queue->slots[i];

    if (!slot->queued && !afe_slot_is_lent (slot))
      result = enqueue (queue, slot, now_ns);
  }
  return result;
}

gboolean
afe_queue_refill (AfeQueue *queue, gint64 now_ns, GError **error)
{
  guint limit = MIN (GROWN_SLOTS + queue->n_reserved, AFE_QUEUE_MAX_SLOTS);
  int result = enqueue_idle (queue, now_ns);

  queue->refilled_ns = now_ns;
  while (result == 0 && queue->can_grow && queue->n_slots < limit &&
         queue->n_queued <= MAX (MIN_QUEUED, queue->n_reserved) + min_queued (queue) - MIN_QUEUED) {
    grow (queue);
    result = enqueue_idle (queue, now_ns);
  }
  return result == 0 || afe_grabber_fail (queue->grabber, result, "queue a buffer", error);
}

void
afe_queue_reserve (AfeQueue *queue, gint64 wait_ns, gint64 period_ns)
{
  gint64 frames = (wait_ns + period_ns - 1) / period_ns;

  queue->n_reserved = frames > 0 ? MIN (frames + 1, AFE_QUEUE_MAX_SLOTS) : 0;
}

gint64
afe_queue_get_max_wait_ns (const AfeQueue *queue, gint64 period_ns)
{
  guint n_slots = queue->can_grow ? AFE_QUEUE_MAX_SLOTS : queue->n_slots;

  return (MAX (n_slots, BUSY_SLOTS) - BUSY_SLOTS) * period_ns;
}

/* Whether the driver or the memory cannot do this at all, so that trying again will not help. */
static gboolean
is_refusal (int result)
{
  return result == -EINVAL || result == -ENOTTY || result == -EMSGSIZE || result == -EACCES ||
         result == -EFAULT;
}

static gboolean
fill (AfeQueue *queue, const AfeImport *imports, guint n_imports, GError **error)
{
  AfeGrabber *grabber = queue->grabber;
  int result = import_slots (queue, imports, n_imports);

  if (result == 0 && n_imports && n_imports < grabber->min_queued)
    return afe_fail (error, AFE_ERROR_UNSUPPORTED,
                     "%s needs %u buffers queued, and downstream gives %u. Set io-mode to mmap or "
                     "auto.",
                     grabber->device, grabber->min_queued, n_imports);
  if (result == 0)
    result = allocate (queue);
  /* The driver sees an imported buffer for the first time when it is queued. */
  if (result == 0)
    result = enqueue_idle (queue, afe_port_now (grabber->port));
  if (n_imports && is_refusal (result))
    return afe_fail (error, AFE_ERROR_UNSUPPORTED,
                     "%s cannot import these buffers for frames of %" G_GSIZE_FORMAT
                     " bytes (%s). Set io-mode to mmap or auto.",
                     grabber->device, queue->format.size,
                     result == -EMSGSIZE ? "they are too small" : g_strerror (-result));
  return result == 0 || afe_grabber_fail (grabber, result, "set up its buffers", error);
}

AfeQueue *
afe_queue_start (AfeGrabber *grabber, const AfeBufferFormat *format, const AfeImport *imports,
                 guint n_imports, GError **error)
{
  g_autoptr (AfeQueue) queue = g_new0 (AfeQueue, 1);

  queue->grabber = grabber;
  queue->format = *format;
  queue->memory = n_imports ? V4L2_MEMORY_DMABUF : V4L2_MEMORY_MMAP;
  if (!fill (queue, imports, n_imports, error) || !afe_grabber_stream_on (grabber, error))
    return NULL;
  return g_steal_pointer (&queue);
}

/* A failure here is left to the next start, which meets the same state and can report it. */
void
afe_queue_free (AfeQueue *queue)
{
  struct v4l2_requestbuffers none = { .type = queue->grabber->type, .memory = queue->memory };
  int type = queue->grabber->type;

  queue_ioctl (queue, VIDIOC_STREAMOFF, &type);
  for (guint i = 0; i < queue->n_slots; i++)
    afe_slot_unref (queue->slots[i]);
  if (queue_ioctl (queue, VIDIOC_REQBUFS, &none) < 0) {
    queue_ioctl (queue, VIDIOC_STREAMOFF, &type);
    queue_ioctl (queue, VIDIOC_REQBUFS, &none);
  }
  g_free (queue);
}

static gint64
stamp_of (const struct v4l2_buffer *buffer)
{
  if ((buffer->flags & V4L2_BUF_FLAG_TIMESTAMP_MASK) != V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC ||
      buffer->timestamp.tv_sec < 0 || buffer->timestamp.tv_sec >= G_MAXINT64 / AFE_SECOND - 1 ||
      buffer->timestamp.tv_usec < 0 || buffer->timestamp.tv_usec >= G_USEC_PER_SEC)
    return -1;
  return buffer->timestamp.tv_sec * AFE_SECOND + buffer->timestamp.tv_usec * (gint64) 1000;
}

gboolean
afe_queue_dequeue (AfeQueue *queue, AfeRawFrame *frame, GError **error)
{
  gboolean planar = afe_grabber_is_multi_planar (queue->grabber);
  Request request;
  const struct v4l2_buffer *buffer = &request.buffer;
  AfeSlot *slot;
  gsize used;
  int result;

  frame->slot = NULL;
  request_init (&request, queue, 0);
  result = queue_ioctl (queue, VIDIOC_DQBUF, &request.buffer);
  if (result == -EAGAIN)
    return TRUE;
  if (result == 0 && (buffer->index >= queue->n_slots || !queue->slots[buffer->index]->queued))
    result = -EPROTO;
  if (result < 0)
    return afe_grabber_fail (queue->grabber, result, "deliver a frame", error);

  slot = queue->slots[buffer->index];
  slot->queued = FALSE;
  queue->n_queued--;
  afe_slot_lend (slot);
  *frame = (AfeRawFrame){
    .slot = slot,
    .layout = queue->format.layout,
    .bottom_field = buffer->field == V4L2_FIELD_BOTTOM,
    .sequence = buffer->sequence,
    .stamp_ns = stamp_of (buffer),
    .stamped_at_start =
        (buffer->flags & V4L2_BUF_FLAG_TSTAMP_SRC_MASK) == V4L2_BUF_FLAG_TSTAMP_SRC_SOE,
    .queued_ns = slot->queued_ns,
    .awaited_ns = queue->refilled_ns,
  };
  for (guint plane = 0; plane < AFE_MAX_PLANES; plane++)
    frame->layout.offset[plane] += request.plane.data_offset;
  used = MIN (planar ? request.plane.bytesused : buffer->bytesused, slot->size);
  frame->damaged = (buffer->flags & V4L2_BUF_FLAG_ERROR) || request.plane.data_offset > used ||
                   afe_layout_end (&frame->layout) > used;
  return TRUE;
}

/* A driver that cannot orphan its buffers cannot change mode while a consumer holds one. */
gboolean
afe_queue_can_spare (AfeQueue *queue)
{
  return queue->can_orphan &&
         (queue->n_queued >= min_queued (queue) || count_available (queue) >= min_queued (queue));
}

guint
afe_queue_count (const AfeQueue *queue)
{
  return queue->n_slots;
}

gboolean
afe_queue_export (AfeQueue *queue, AfeSlot *slot, GError **error)
{
  struct v4l2_exportbuffer request = {
    .type = queue->grabber->type,
    .index = slot->index,
    .flags = O_CLOEXEC | O_RDWR,
  };
  int result = slot->dmabuf_fd >= 0 ? 1 : queue_ioctl (queue, VIDIOC_EXPBUF, &request);

  if (is_refusal (result))
    return afe_fail (error, AFE_ERROR_UNSUPPORTED,
                     "%s cannot export its buffers (%s). Set io-mode to mmap or auto.",
                     queue->grabber->device, g_strerror (-result));
  if (result < 0)
    return afe_grabber_fail (queue->grabber, result, "export a buffer", error);
  if (result == 0)
    slot->dmabuf_fd = request.fd;
  return TRUE;
}
