/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The V4L2 grabber: its nodes, what it can do, and waiting on it. */

#pragma once

#include <linux/videodev2.h>

#include "grabber/offer.h"

typedef struct {
  const char *device;
  const char *timing_device; /* A subdev, or NULL. */
  guint timing_pad;
  gboolean selects_input;
  guint input;
  gboolean cached_buffers;
  gboolean stores_raster;
} AfeGrabberOptions;

typedef struct {
  AfePort *port;
  char *device, *timing_device; /* The same, unless the timings are on a subdev. */
  char *card;
  int fd, timing_fd;
  guint timing_pad;
  enum v4l2_buf_type type;

  gboolean has_timings, has_events;
  gboolean asks_for_cache;
  guint min_queued;   /* The driver may store nothing while it has fewer buffers; 0 if not known. */
  GPtrArray *formats; /* Of const AfeFormat, in the order of afe_formats(). */

  AfePads *pads;
  AfeOffer offer;
  struct v4l2_mbus_framefmt bus; /* What the pads were last asked for. */
  AfeBusCodes other_codes;       /* These would suit the node's format too. */

  struct v4l2_dv_timings queried; /* The last good measurement, as the driver put it. */
} AfeGrabber;

typedef enum {
  AFE_READY_FRAME = 1 << 0, /* Or a queue error, which dequeueing will tell. */
  AFE_READY_SOURCE_CHANGE = 1 << 1,
} AfeReady;

/* Opens and claims the grabber, selects its input, and enables the links that lead to it. */
AfeGrabber *afe_grabber_open (AfePort *port, const AfeGrabberOptions *options, GError **error);
void afe_grabber_free (AfeGrabber *grabber);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (AfeGrabber, afe_grabber_free)

gboolean afe_grabber_is_multi_planar (const AfeGrabber *grabber);
gboolean afe_grabber_has_subdev (const AfeGrabber *grabber);

/* VIDIOC_REQBUFS and VIDIOC_CREATE_BUFS, for cached buffers where the board asks for them. These
 * return -errno on failure. */
int afe_grabber_request_buffers (AfeGrabber *grabber, struct v4l2_requestbuffers *request);
int afe_grabber_create_buffers (AfeGrabber *grabber, struct v4l2_create_buffers *request);

/* Call with the buffers queued. */
gboolean afe_grabber_stream_on (AfeGrabber *grabber, GError **error);

/* The one wait. @ready is 0 at the deadline, when the port is woken, and at times for no reason. */
gboolean afe_grabber_wait (AfeGrabber *grabber, gboolean streaming, gint64 deadline_ns,
                           AfeReady *ready, GError **error);

/* Sets @error for the failure, -errno in @result, to do @what. Returns FALSE. */
gboolean afe_grabber_fail (const AfeGrabber *grabber, int result, const char *what, GError **error);
