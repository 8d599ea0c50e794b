/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "grabber/grabber.h"

#include <errno.h>

#include "common/error.h"
#include "common/log.h"

#define MAX_EVENTS 64
#define MAX_MIN_QUEUED 8
#define IDLE_ERROR_PAUSE_NS (20 * AFE_MILLISECOND)

gboolean
afe_grabber_fail (const AfeGrabber *grabber, int result, const char *what, GError **error)
{
  if (result == -ENODEV)
    return afe_fail (error, AFE_ERROR_GONE, "%s was removed. Reconnect it and start again.",
                     grabber->device);
  if (result == -EBUSY)
    return afe_fail (error, AFE_ERROR_BUSY,
                     "%s is busy, and cannot %s. Stop the other program that uses it.",
                     grabber->device, what);
  if (result == -ENOMEM)
    return afe_fail (error, AFE_ERROR_IO,
                     "%s has no memory to %s. Give the driver more (CMA), or lower the mode.",
                     grabber->device, what);
  return afe_fail (error, AFE_ERROR_IO, "%s failed to %s: %s. See the kernel log for the reason.",
                   grabber->device, what, g_strerror (-result));
}

gboolean
afe_grabber_is_multi_planar (const AfeGrabber *grabber)
{
  return grabber->type == V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE;
}

gboolean
afe_grabber_has_subdev (const AfeGrabber *grabber)
{
  return grabber->timing_fd != grabber->fd;
}

static gboolean
identify (AfeGrabber *grabber, gboolean *lists_by_code, GError **error)
{
  struct v4l2_capability caps = { 0 };
  int result = afe_port_ioctl (grabber->port, grabber->fd, VIDIOC_QUERYCAP, &caps);
  guint32 can = caps.capabilities & V4L2_CAP_DEVICE_CAPS ? caps.device_caps : caps.capabilities;

  if (result < 0 && result != -ENOTTY && result != -EINVAL)
    return afe_grabber_fail (grabber, result, "identify itself", error);
  if (result < 0 || !(can & (V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_VIDEO_CAPTURE_MPLANE)) ||
      !(can & V4L2_CAP_STREAMING))
    return afe_fail (error, AFE_ERROR_SETTINGS,
                     "%s is not a V4L2 video capture node. Set device to the grabber's node; "
                     "'v4l2-ctl --list-devices' lists them.",
                     grabber->device);
  grabber->type = can & V4L2_CAP_VIDEO_CAPTURE ? V4L2_BUF_TYPE_VIDEO_CAPTURE
                                               : V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE;
  *lists_by_code = (can & V4L2_CAP_IO_MC) != 0;
  grabber->card = g_utf8_make_valid ((const char *) caps.card,
                                     (gssize) strnlen ((const char *) caps.card, sizeof caps.card));
  return TRUE;
}

/* The lock keeps out others like us. Asking for no buffers finds anyone else who owns the queue. */
static gboolean
claim (AfeGrabber *grabber, GError **error)
{
  struct v4l2_requestbuffers none = { .type = grabber->type, .memory = V4L2_MEMORY_MMAP };
  int result = grabber->port->ops->claim (grabber->port, grabber->fd, 0);

  if (result == 0 && afe_port_ioctl (grabber->port, grabber->fd, VIDIOC_REQBUFS, &none) == -EBUSY)
    result = -EBUSY;
  return result == 0 || afe_grabber_fail (grabber, result, "be claimed", error);
}

static gboolean
select_input (AfeGrabber *grabber, guint input, GError **error)
{
  int number = (int) input;
  int result = afe_port_ioctl (grabber->port, grabber->fd, VIDIOC_S_INPUT, &number);

  if (result == -EINVAL || (result == -ENOTTY && input > 0))
    return afe_fail (error, AFE_ERROR_SETTINGS,
                     "%s has no input %u. Set video-input in the board file to one that "
                     "'v4l2-ctl --list-inputs' shows.",
                     grabber->device, input);
  return result == 0 || result == -ENOTTY ||
         afe_grabber_fail (grabber, result, "select its input", error);
}

static gboolean
open_pads (AfeGrabber *grabber, GError **error)
{
  int result = afe_pads_open (grabber->port, grabber->device,
                              afe_grabber_has_subdev (grabber) ? grabber->timing_device : NULL,
                              grabber->timing_pad, &grabber->pads);

  return result == 0 || afe_grabber_fail (grabber, result, "be linked to its source", error);
}

static gboolean
fail_unlinked (const AfeGrabber *grabber, int result, GError **error)
{
  return afe_fail (error, AFE_ERROR_SETTINGS,
                   "%s cannot start streaming (%s), and no source was found along its media "
                   "pipeline. Bind a source subdev such as afe-source, check the permissions of "
                   "/dev/media* and /dev/v4l-subdev*, or set timing-device to the source's subdev.",
                   grabber->device, g_strerror (-result));
}

/* A receiver would convert to a format that its pads cannot carry. A grabber with timings stores
 * what is on the bus, whatever its subdev calls that. */
static gboolean
list_formats (AfeGrabber *grabber, gboolean lists_by_code, GError **error)
{
  const AfeOfferQuery query = {
    .port = grabber->port,
    .fd = grabber->fd,
    .type = grabber->type,
    .lists_by_code = lists_by_code,
    .pads = grabber->pads,
    .tries_codes = afe_pads_are_from_graph (grabber->pads) ||
                   (afe_pads_count (grabber->pads) && !grabber->has_timings),
  };
  const AfeOffer *offer = &grabber->offer;
  guint n_known;
  const AfeFormat *known = afe_formats (&n_known);
  int result = afe_offer_find (&query, &grabber->offer);

  if (result == -EPIPE)
    return fail_unlinked (grabber, result, error);
  if (result < 0)
    return afe_grabber_fail (grabber, result, "list its formats", error);
  for (guint i = 0; i < n_known; i++) {
    if (offer->codes[i] || (grabber->has_timings && offer->listed & 1U << i))
      g_ptr_array_add (grabber->formats, (gpointer) &known[i]);
  }
  if (grabber->formats->len == 0)
    return afe_fail (
        error, AFE_ERROR_UNSUPPORTED,
        "%s offers no 8-bit RGB or YUV 4:2:2 format. Check that device is the grabber.",
        grabber->device);
  return TRUE;
}

static gboolean
subscribe (AfeGrabber *grabber, guint id)
{
  struct v4l2_event_subscription request = { .type = V4L2_EVENT_SOURCE_CHANGE, .id = id };

  return afe_port_ioctl (grabber->port, grabber->timing_fd, VIDIOC_SUBSCRIBE_EVENT, &request) == 0;
}

static void
find_timings (AfeGrabber *grabber)
{
  struct v4l2_dv_timings timings = { 0 };
  int result =
      afe_port_ioctl (grabber->port, grabber->timing_fd, VIDIOC_QUERY_DV_TIMINGS, &timings);
  int id = (int) grabber->timing_pad;

  grabber->has_timings = result != -ENOTTY && result != -ENODATA && result != -EINVAL;

  /* The event is by input or pad, though most drivers send it for number 0 whatever changed. */
  if (!afe_grabber_has_subdev (grabber) &&
      afe_port_ioctl (grabber->port, grabber->fd, VIDIOC_G_INPUT, &id) < 0)
    id = 0;
  grabber->has_events = subscribe (grabber, 0);
  if (id != 0)
    grabber->has_events |= subscribe (grabber, id);
}

/* videobuf2 raises a request for one buffer to what the driver needs queued before it starts. */
static guint
find_min_queued (AfeGrabber *grabber)
{
  struct v4l2_requestbuffers one = { 1, grabber->type, V4L2_MEMORY_MMAP };
  struct v4l2_requestbuffers none = { 0, grabber->type, V4L2_MEMORY_MMAP };

  if (afe_port_ioctl (grabber->port, grabber->fd, VIDIOC_REQBUFS, &one) < 0)
    return 0;
  afe_port_ioctl (grabber->port, grabber->fd, VIDIOC_REQBUFS, &none);
  return MIN (one.count, MAX_MIN_QUEUED);
}

AfeGrabber *
afe_grabber_open (AfePort *port, const AfeGrabberOptions *options, GError **error)
{
  g_autoptr (AfeGrabber) grabber = g_new0 (AfeGrabber, 1);
  const char *device = options->device;
  gboolean lists_by_code = FALSE;

  grabber->port = afe_port_ref (port);
  grabber->device = g_strdup (device);
  grabber->timing_device = g_strdup (options->timing_device ?: device);
  grabber->timing_pad = options->timing_pad;
  grabber->asks_for_cache = options->cached_buffers;
  grabber->formats = g_ptr_array_new ();
  grabber->timing_fd = grabber->fd = afe_port_open (port, device, "device", "video", error);
  if (grabber->fd < 0 || !identify (grabber, &lists_by_code, error) || !claim (grabber, error) ||
      (options->selects_input && !select_input (grabber, options->input, error)))
    return NULL;

  if (!g_str_equal (grabber->timing_device, device))
    grabber->timing_fd =
        afe_port_open (port, grabber->timing_device, "timing-device", "video", error);
  if (grabber->timing_fd < 0 || !open_pads (grabber, error))
    return NULL;
  find_timings (grabber);
  if (!list_formats (grabber, lists_by_code, error))
    return NULL;
  if (options->stores_raster || afe_pads_are_from_graph (grabber->pads))
    grabber->min_queued = find_min_queued (grabber);

  AFE_LOG (GRABBER, "%s is '%s': multi-planar %d, timings %d, events %d", device, grabber->card,
           afe_grabber_is_multi_planar (grabber), grabber->has_timings, grabber->has_events);
  return g_steal_pointer (&grabber);
}

void
afe_grabber_free (AfeGrabber *grabber)
{
  g_clear_pointer (&grabber->pads, afe_pads_free);
  if (afe_grabber_has_subdev (grabber) && grabber->timing_fd >= 0)
    grabber->port->ops->close (grabber->port, grabber->timing_fd);
  if (grabber->fd >= 0)
    grabber->port->ops->close (grabber->port, grabber->fd);
  afe_port_unref (grabber->port);
  g_ptr_array_unref (grabber->formats);
  g_free (grabber->device);
  g_free (grabber->timing_device);
  g_free (grabber->card);
  g_free (grabber);
}

/* The flag came with Linux 5.15. A driver without cache hints clears it. */
#ifdef V4L2_MEMORY_FLAG_NON_COHERENT
#define ASK_FOR_CACHE(request) ((request)->flags |= V4L2_MEMORY_FLAG_NON_COHERENT)
#else
#define ASK_FOR_CACHE(request) ((void) (request))
#endif

int
afe_grabber_request_buffers (AfeGrabber *grabber, struct v4l2_requestbuffers *request)
{
  if (grabber->asks_for_cache && request->memory == V4L2_MEMORY_MMAP)
    ASK_FOR_CACHE (request);
  return afe_port_ioctl (grabber->port, grabber->fd, VIDIOC_REQBUFS, request);
}

int
afe_grabber_create_buffers (AfeGrabber *grabber, struct v4l2_create_buffers *request)
{
  if (grabber->asks_for_cache && request->memory == V4L2_MEMORY_MMAP)
    ASK_FOR_CACHE (request);
  return afe_port_ioctl (grabber->port, grabber->fd, VIDIOC_CREATE_BUFS, request);
}

/* Link validation says EPIPE, or ENOLINK for a pad with no link. Drivers that compare the formats
 * themselves say EINVAL. */
static gboolean
is_mismatch (const AfeGrabber *grabber, int result)
{
  return result == -EPIPE || result == -ENOLINK ||
         (result == -EINVAL && (afe_pads_count (grabber->pads) || !grabber->has_timings));
}

static gboolean
fail_mismatch (const AfeGrabber *grabber, int result, GError **error)
{
  g_autofree char *pads = afe_pads_describe (grabber->pads);

  if (!*pads)
    return fail_unlinked (grabber, result, error);
  return afe_fail (error, AFE_ERROR_SETTINGS,
                   "%s cannot start streaming: the formats along its media pipeline disagree, or a "
                   "link is missing (%s; %s). Set timing-device to the source's subdev, and check "
                   "the links, pads and branches that 'media-ctl -p' shows.",
                   grabber->device, g_strerror (-result), pads);
}

/* Not every driver tells which bus code it wants with a format, so each is tried. The buffers stay
 * queued when a start fails. */
gboolean
afe_grabber_stream_on (AfeGrabber *grabber, GError **error)
{
  int type = grabber->type;
  int result = afe_port_ioctl (grabber->port, grabber->fd, VIDIOC_STREAMON, &type);

  for (guint i = 0; is_mismatch (grabber, result) && afe_bus_code (i); i++) {
    struct v4l2_mbus_framefmt format = grabber->bus;

    format.code = afe_bus_code (i);
    if (grabber->other_codes & 1U << i && afe_pads_set (grabber->pads, &format) == 0)
      result = afe_port_ioctl (grabber->port, grabber->fd, VIDIOC_STREAMON, &type);
  }
  if (is_mismatch (grabber, result)) {
    struct v4l2_mbus_framefmt format = grabber->bus;

    afe_pads_set (grabber->pads, &format);
    return fail_mismatch (grabber, result, error);
  }
  return result == 0 || afe_grabber_fail (grabber, result, "start streaming", error);
}

static gboolean
drain_events (AfeGrabber *grabber, GError **error)
{
  struct v4l2_event event = { .pending = 1 };
  int result = 0;

  for (guint i = 0; i < MAX_EVENTS && result == 0 && event.pending; i++)
    result = afe_port_ioctl (grabber->port, grabber->timing_fd, VIDIOC_DQEVENT, &event);
  if (result < 0 && result != -ENOENT && result != -EAGAIN)
    return afe_grabber_fail (grabber, result, "hand over an event", error);
  return TRUE;
}

gboolean
afe_grabber_wait (AfeGrabber *grabber, gboolean streaming, gint64 deadline_ns, AfeReady *ready,
                  GError **error)
{
  AfePort *port = grabber->port;
  struct pollfd fds[2] = { { .fd = grabber->fd, .events = POLLIN } };
  guint n_fds = streaming ? 1 : 0;
  struct pollfd *events = &fds[afe_grabber_has_subdev (grabber) ? n_fds : 0];
  int result;

  if (grabber->has_events) {
    events->fd = grabber->timing_fd;
    events->events = events == fds && streaming ? POLLIN | POLLPRI : POLLPRI;
    n_fds = events - fds + 1;
  }

  *ready = 0;
  result = port->ops->poll (port, fds, n_fds, deadline_ns);
  if (result == 0 || result == -EINTR)
    return TRUE;
  if (result < 0)
    return afe_grabber_fail (grabber, result, "be polled", error);
  if ((fds[0].revents | events->revents) & (POLLHUP | POLLNVAL))
    return afe_grabber_fail (grabber, -ENODEV, "be polled", error);

  if (streaming && fds[0].revents & (POLLIN | POLLERR))
    *ready |= AFE_READY_FRAME;
  if (events->revents & POLLPRI) {
    *ready |= AFE_READY_SOURCE_CHANGE;
    return drain_events (grabber, error);
  }
  /* Some drivers report an idle queue as an error, whatever was asked; that must not spin. The
   * pause is short, as it is deaf to events and the poll above may have used up a wake. */
  if (!*ready)
    port->ops->poll (port, fds, streaming ? 1 : 0,
                     MIN (deadline_ns, afe_port_now (port) + IDLE_ERROR_PAUSE_NS));
  return TRUE;
}
