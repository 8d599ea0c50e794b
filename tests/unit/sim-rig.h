/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Drives the virtual board by hand, with numbers from the data sheets and none of the backend's
 * drivers, so that its tests stand on their own. */

#pragma once

#include <errno.h>
#include <gst/check/gstcheck.h>
#include <linux/i2c-dev.h>
#include <linux/videodev2.h>
#include <math.h>

#include "sim/truth.h"

#define RIG_BUFFERS 3

/* 640x480p60's line with few rows, which keeps the tests quick. */
#define SMALL_MODE "mode=25.175 640 656 752 800 120 130 132 165 -hsync -vsync"
#define SMALL_STILL SMALL_MODE ",pattern=card-still"

typedef struct {
  AfePort *port;
  int video, i2c;
  AfeMode mode;
  struct v4l2_dv_timings window;
  struct v4l2_pix_format format;
  guint8 *maps[RIG_BUFFERS];
  gsize map_length;
  struct v4l2_buffer frame; /* The last one dequeued; it is queued again before the next. */
  const guint8 *pixels;
} Rig;

static inline int
rig_ioctl (Rig *rig, unsigned long request, void *arg)
{
  return rig->port->ops->ioctl (rig->port, rig->video, request, arg);
}

static inline void
rig_configure (Rig *rig, const char *options)
{
  g_autoptr (GError) error = NULL;

  fail_unless (afe_sim_configure (rig->port, options, &error), "%s", options);
}

static inline void
rig_plug (Rig *rig, guint input, const char *source)
{
  g_autoptr (GError) error = NULL;
  AfeSimSourceTruth truth;

  fail_unless (afe_sim_plug (rig->port, input, source, NULL, &error), "%s", source);
  if (afe_sim_get_source (rig->port, 1, &truth))
    rig->mode = truth.mode;
}

static inline Rig *
rig_new (const char *options, const char *source)
{
  g_autofree char *all = g_strconcat ("clock=virtual,", options, NULL);
  Rig *rig = g_new0 (Rig, 1);

  rig->port = afe_sim_new (all, NULL);
  g_assert (rig->port != NULL);
  rig->video = rig->port->ops->open (rig->port, AFE_SIM_DEVICE);
  rig->i2c = rig->port->ops->open (rig->port, AFE_SIM_I2C);
  rig->port->ops->ioctl (rig->port, rig->i2c, I2C_SLAVE, (void *) 0x4c);
  rig_plug (rig, 1, source);
  return rig;
}

static inline int
rig_request (Rig *rig, guint count)
{
  struct v4l2_requestbuffers request = { count, V4L2_BUF_TYPE_VIDEO_CAPTURE, V4L2_MEMORY_MMAP };

  return rig_ioctl (rig, VIDIOC_REQBUFS, &request);
}

static inline int
rig_switch (Rig *rig, unsigned long request)
{
  int type = V4L2_BUF_TYPE_VIDEO_CAPTURE;

  return rig_ioctl (rig, request, &type);
}

static inline void
rig_unmap (Rig *rig)
{
  for (guint i = 0; i < RIG_BUFFERS; i++)
    if (rig->maps[i])
      rig->port->ops->unmap (rig->port, g_steal_pointer (&rig->maps[i]), rig->map_length);
  rig->pixels = NULL;
}

static inline void
rig_stop (Rig *rig)
{
  fail_unless_equals_int (rig_switch (rig, VIDIOC_STREAMOFF), 0);
  rig_unmap (rig);
  fail_unless_equals_int (rig_request (rig, 0), 0);
}

static inline void
rig_free (Rig *rig)
{
  rig_unmap (rig);
  afe_port_unref (rig->port);
  g_free (rig);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Rig, rig_free)

static inline int
rig_read (Rig *rig, guint8 reg)
{
  return rig->port->ops->smbus_read (rig->port, rig->i2c, reg);
}

/* @writes is hexadecimal, such as "0e=03 0f=20". */
static inline void
rig_write (Rig *rig, const char *writes)
{
  while (*writes) {
    char *end;
    guint8 reg = g_ascii_strtoull (writes, &end, 16);
    guint8 value = g_ascii_strtoull (end + 1, &end, 16);

    fail_unless_equals_int (rig->port->ops->smbus_write (rig->port, rig->i2c, reg, value), 0);
    writes = end;
  }
}

static inline void
rig_set_up_x980xx (Rig *rig, guint divider)
{
  g_autofree char *writes = g_strdup_printf (
      "1c=49 23=78 04=16 13=03 12=04 15=04 17=00 10=20 0e=%x 0f=%x", divider >> 8, divider & 0xff);

  rig_write (rig, writes);
}

/* For a negative HSYNC, and a VCO of 10 to 70 MHz. */
static inline void
rig_set_up_fms9874a (Rig *rig, guint divider)
{
  g_autofree char *writes =
      g_strdup_printf ("02=66 03=66 04=66 05=7c 06=7c 07=7c 08=08 09=10 0a=d4 0c=38 00=%x 01=%x",
                       (divider - 1) >> 4, (divider - 1) % 16 << 4);

  rig_write (rig, writes);
  fail_unless_equals_int (rig->port->ops->smbus_write (rig->port, rig->i2c, 0x0f, 0), -EREMOTEIO);
}

static inline void
rig_nominal_window (Rig *rig)
{
  const AfeMode *mode = &rig->mode;

  rig->window = (struct v4l2_dv_timings){ .bt = {
                                              .width = mode->width,
                                              .height = mode->height,
                                              .interlaced = mode->interlaced,
                                              .pixelclock = mode->pixel_clock_hz,
                                              .hsync = mode->h_sync,
                                              .hbackporch = mode->h_back,
                                              .vsync = mode->v_sync,
                                              .vbackporch = mode->v_back,
                                              .il_vsync = mode->v_sync,
                                              .il_vbackporch = mode->v_back + 1,
                                          } };
}

static inline int
rig_set_format (Rig *rig, guint32 fourcc, guint stride)
{
  struct v4l2_format format = { V4L2_BUF_TYPE_VIDEO_CAPTURE,
                                .fmt.pix = { rig->mode.width, rig->mode.height, fourcc,
                                             .bytesperline = stride } };
  int result = rig_ioctl (rig, VIDIOC_S_FMT, &format);

  rig->format = format.fmt.pix;
  return result;
}

static inline void
rig_allocate (Rig *rig)
{
  fail_unless_equals_int (rig_request (rig, RIG_BUFFERS), 0);
  for (guint i = 0; i < RIG_BUFFERS; i++) {
    struct v4l2_buffer buffer = { i, V4L2_BUF_TYPE_VIDEO_CAPTURE };

    fail_unless_equals_int (rig_ioctl (rig, VIDIOC_QUERYBUF, &buffer), 0);
    rig->map_length = buffer.length;
    fail_unless_equals_int (
        rig->port->ops->map (rig->port, rig->video, buffer.m.offset, buffer.length, &rig->maps[i]),
        0);
    fail_unless_equals_int (rig_ioctl (rig, VIDIOC_QBUF, &buffer), 0);
  }
}

/* With rig->window, or else the nominal one; after time for the PLL to lock. */
static inline void
rig_start (Rig *rig, guint32 fourcc)
{
  int result;

  if (rig->window.bt.width == 0)
    rig_nominal_window (rig);
  result = rig_ioctl (rig, VIDIOC_S_DV_TIMINGS, &rig->window);
  fail_unless (result == 0 || result == -ENOTTY);
  fail_unless_equals_int (rig_set_format (rig, fourcc, 0), 0);
  rig_allocate (rig);
  afe_sim_advance (rig->port, 100 * AFE_MILLISECOND);
  fail_unless_equals_int (rig_switch (rig, VIDIOC_STREAMON), 0);
}

/* An X980xx that streams @source as RGB, after @writes. */
static inline Rig *
rig_new_streaming (const char *options, const char *source, const char *writes)
{
  Rig *rig = rig_new (options, source);

  rig_set_up_x980xx (rig, rig->mode.h_total);
  rig_write (rig, writes);
  rig_start (rig, V4L2_PIX_FMT_RGB24);
  return rig;
}

/* The events that came within a second. */
static inline int
rig_poll (Rig *rig, short events)
{
  struct pollfd fd = { rig->video, events };

  rig->port->ops->poll (rig->port, &fd, 1, afe_port_now (rig->port) + AFE_SECOND);
  return fd.revents;
}

static inline gboolean
rig_next (Rig *rig)
{
  if (rig->pixels)
    fail_unless_equals_int (rig_ioctl (rig, VIDIOC_QBUF, &rig->frame), 0);
  rig->pixels = NULL;
  rig->frame =
      (struct v4l2_buffer){ .type = V4L2_BUF_TYPE_VIDEO_CAPTURE, .memory = V4L2_MEMORY_MMAP };
  if (rig_poll (rig, POLLIN) != POLLIN)
    return FALSE;
  fail_unless_equals_int (rig_ioctl (rig, VIDIOC_DQBUF, &rig->frame), 0);
  rig->pixels = rig->maps[rig->frame.index];
  return TRUE;
}

static inline void
rig_skip (Rig *rig, guint n_frames)
{
  for (guint i = 0; i < n_frames; i++)
    fail_unless (rig_next (rig));
}

static inline gint64
rig_stamp_ns (const Rig *rig)
{
  return rig->frame.timestamp.tv_sec * AFE_SECOND + rig->frame.timestamp.tv_usec * 1000;
}

/* Of an RGB24 frame. */
static inline int
rig_code (const Rig *rig, guint x, guint y, guint channel)
{
  return rig->pixels[y * rig->format.bytesperline + x * 3 + channel];
}

/* The worst difference of rows @top to @bottom from the source's picture, moved by @dx and @dy. */
static inline int
rig_error_in (Rig *rig, int top, int bottom, int dx, int dy)
{
  g_autofree guint8 *truth = afe_sim_get_picture (rig->port, 1, rig_stamp_ns (rig));
  int width = rig->mode.width, worst = 0;

  for (int y = MAX (top, dy); y < MIN (bottom, (int) rig->mode.height + dy); y++) {
    const guint8 *seen = rig->pixels + y * rig->format.bytesperline;
    const guint8 *wanted = truth + (y - dy) * width * 3;

    for (int i = 3 * MAX (dx, 0); i < 3 * MIN (width, width + dx); i++)
      worst = MAX (worst, ABS (seen[i] - wanted[i - 3 * dx]));
  }
  return worst;
}

/* Of the next frame. */
static inline int
rig_next_error (Rig *rig, int dx, int dy)
{
  fail_unless (rig_next (rig));
  return rig_error_in (rig, 0, rig->mode.height, dx, dy);
}

static inline int
rig_query (Rig *rig, struct v4l2_bt_timings *bt)
{
  struct v4l2_dv_timings timings = { 0 };
  int result = rig_ioctl (rig, VIDIOC_QUERY_DV_TIMINGS, &timings);

  if (bt)
    *bt = timings.bt;
  return result;
}

/* After time to measure. */
static inline int
rig_measure (Rig *rig, struct v4l2_bt_timings *bt)
{
  afe_sim_advance (rig->port, 100 * AFE_MILLISECOND);
  return rig_query (rig, bt);
}
