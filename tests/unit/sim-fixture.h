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

#define FIXTURE_BUFFERS 3

/* 640x480p60's line with few rows, which keeps the tests quick. */
#define SMALL_MODE "mode=25.175 640 656 752 800 120 130 132 165 -hsync -vsync"
#define SMALL_STILL SMALL_MODE ",pattern=card-still"

typedef struct {
  AfePort *port;
  int video, i2c;
  AfeMode mode;
  struct v4l2_dv_timings window;
  struct v4l2_pix_format format;
  guint8 *maps[FIXTURE_BUFFERS];
  gsize map_length;
  struct v4l2_buffer frame; /* The last one dequeued; it is queued again before the next. */
  const guint8 *pixels;
} Fixture;

static inline int
fixture_ioctl (Fixture *fixture, unsigned long request, void *arg)
{
  return fixture->port->ops->ioctl (fixture->port, fixture->video, request, arg);
}

static inline void
fixture_configure (Fixture *fixture, const char *options)
{
  g_autoptr (GError) error = NULL;

  fail_unless (afe_sim_configure (fixture->port, options, &error), "%s", options);
}

static inline void
fixture_plug (Fixture *fixture, guint input, const char *source)
{
  g_autoptr (GError) error = NULL;
  AfeSimSourceTruth truth;

  fail_unless (afe_sim_plug (fixture->port, input, source, NULL, &error), "%s", source);
  if (afe_sim_get_source (fixture->port, 1, &truth))
    fixture->mode = truth.mode;
}

static inline Fixture *
fixture_new (const char *options, const char *source)
{
  g_autofree char *all = g_strconcat ("clock=virtual,", options, NULL);
  Fixture *fixture = g_new0 (Fixture, 1);

  fixture->port = afe_sim_new (all, NULL);
  g_assert (fixture->port != NULL);
  fixture->video = fixture->port->ops->open (fixture->port, AFE_SIM_DEVICE);
  fixture->i2c = fixture->port->ops->open (fixture->port, AFE_SIM_I2C);
  fixture->port->ops->ioctl (fixture->port, fixture->i2c, I2C_SLAVE, (void *) 0x4c);
  fixture_plug (fixture, 1, source);
  return fixture;
}

static inline int
fixture_request (Fixture *fixture, guint count)
{
  struct v4l2_requestbuffers request = { count, V4L2_BUF_TYPE_VIDEO_CAPTURE, V4L2_MEMORY_MMAP };

  return fixture_ioctl (fixture, VIDIOC_REQBUFS, &request);
}

static inline int
fixture_switch (Fixture *fixture, unsigned long request)
{
  int type = V4L2_BUF_TYPE_VIDEO_CAPTURE;

  return fixture_ioctl (fixture, request, &type);
}

static inline void
fixture_unmap (Fixture *fixture)
{
  for (guint i = 0; i < FIXTURE_BUFFERS; i++)
    if (fixture->maps[i])
      fixture->port->ops->unmap (fixture->port, g_steal_pointer (&fixture->maps[i]),
                                 fixture->map_length);
  fixture->pixels = NULL;
}

static inline void
fixture_stop (Fixture *fixture)
{
  fail_unless_equals_int (fixture_switch (fixture, VIDIOC_STREAMOFF), 0);
  fixture_unmap (fixture);
  fail_unless_equals_int (fixture_request (fixture, 0), 0);
}

static inline void
fixture_free (Fixture *fixture)
{
  fixture_unmap (fixture);
  afe_port_unref (fixture->port);
  g_free (fixture);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Fixture, fixture_free)

static inline int
fixture_read (Fixture *fixture, guint8 reg)
{
  return fixture->port->ops->smbus_read (fixture->port, fixture->i2c, reg);
}

/* @writes is hexadecimal, such as "0e=03 0f=20". */
static inline void
fixture_write (Fixture *fixture, const char *writes)
{
  while (*writes) {
    char *end;
    guint8 reg = g_ascii_strtoull (writes, &end, 16);
    guint8 value = g_ascii_strtoull (end + 1, &end, 16);

    fail_unless_equals_int (
        fixture->port->ops->smbus_write (fixture->port, fixture->i2c, reg, value), 0);
    writes = end;
  }
}

static inline void
fixture_set_up_x980xx (Fixture *fixture, guint divider)
{
  g_autofree char *writes = g_strdup_printf (
      "1c=49 23=78 04=16 13=03 12=04 15=04 17=00 10=20 0e=%x 0f=%x", divider >> 8, divider & 0xff);

  fixture_write (fixture, writes);
}

/* For a negative HSYNC, and a VCO of 10 to 70 MHz. */
static inline void
fixture_set_up_fms9874a (Fixture *fixture, guint divider)
{
  g_autofree char *writes =
      g_strdup_printf ("02=66 03=66 04=66 05=7c 06=7c 07=7c 08=08 09=10 0a=d4 0c=38 00=%x 01=%x",
                       (divider - 1) >> 4, (divider - 1) % 16 << 4);

  fixture_write (fixture, writes);
  fail_unless_equals_int (fixture->port->ops->smbus_write (fixture->port, fixture->i2c, 0x0f, 0),
                          -EREMOTEIO);
}

static inline void
fixture_nominal_window (Fixture *fixture)
{
  const AfeMode *mode = &fixture->mode;

  fixture->window = (struct v4l2_dv_timings){ .bt = {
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
fixture_set_format (Fixture *fixture, guint32 fourcc, guint stride)
{
  struct v4l2_format format = { V4L2_BUF_TYPE_VIDEO_CAPTURE,
                                .fmt.pix = { fixture->mode.width, fixture->mode.height, fourcc,
                                             .bytesperline = stride } };
  int result = fixture_ioctl (fixture, VIDIOC_S_FMT, &format);

  fixture->format = format.fmt.pix;
  return result;
}

static inline void
fixture_allocate (Fixture *fixture)
{
  fail_unless_equals_int (fixture_request (fixture, FIXTURE_BUFFERS), 0);
  for (guint i = 0; i < FIXTURE_BUFFERS; i++) {
    struct v4l2_buffer buffer = { i, V4L2_BUF_TYPE_VIDEO_CAPTURE };

    fail_unless_equals_int (fixture_ioctl (fixture, VIDIOC_QUERYBUF, &buffer), 0);
    fixture->map_length = buffer.length;
    fail_unless_equals_int (fixture->port->ops->map (fixture->port, fixture->video, buffer.m.offset,
                                                     buffer.length, &fixture->maps[i]),
                            0);
    fail_unless_equals_int (fixture_ioctl (fixture, VIDIOC_QBUF, &buffer), 0);
  }
}

/* With fixture->window, or else the nominal one; after time for the PLL to lock. */
static inline void
fixture_start (Fixture *fixture, guint32 fourcc)
{
  int result;

  if (fixture->window.bt.width == 0)
    fixture_nominal_window (fixture);
  result = fixture_ioctl (fixture, VIDIOC_S_DV_TIMINGS, &fixture->window);
  fail_unless (result == 0 || result == -ENOTTY);
  fail_unless_equals_int (fixture_set_format (fixture, fourcc, 0), 0);
  fixture_allocate (fixture);
  afe_sim_advance (fixture->port, 100 * AFE_MILLISECOND);
  fail_unless_equals_int (fixture_switch (fixture, VIDIOC_STREAMON), 0);
}

/* An X980xx that streams @source as RGB, after @writes. */
static inline Fixture *
fixture_new_streaming (const char *options, const char *source, const char *writes)
{
  Fixture *fixture = fixture_new (options, source);

  fixture_set_up_x980xx (fixture, fixture->mode.h_total);
  fixture_write (fixture, writes);
  fixture_start (fixture, V4L2_PIX_FMT_RGB24);
  return fixture;
}

/* The events that came within a second. */
static inline int
fixture_poll (Fixture *fixture, short events)
{
  struct pollfd fd = { fixture->video, events };

  fixture->port->ops->poll (fixture->port, &fd, 1, afe_port_now (fixture->port) + AFE_SECOND);
  return fd.revents;
}

static inline gboolean
fixture_next (Fixture *fixture)
{
  if (fixture->pixels)
    fail_unless_equals_int (fixture_ioctl (fixture, VIDIOC_QBUF, &fixture->frame), 0);
  fixture->pixels = NULL;
  fixture->frame =
      (struct v4l2_buffer){ .type = V4L2_BUF_TYPE_VIDEO_CAPTURE, .memory = V4L2_MEMORY_MMAP };
  if (fixture_poll (fixture, POLLIN) != POLLIN)
    return FALSE;
  fail_unless_equals_int (fixture_ioctl (fixture, VIDIOC_DQBUF, &fixture->frame), 0);
  fixture->pixels = fixture->maps[fixture->frame.index];
  return TRUE;
}

static inline void
fixture_skip (Fixture *fixture, guint n_frames)
{
  for (guint i = 0; i < n_frames; i++)
    fail_unless (fixture_next (fixture));
}

static inline gint64
fixture_stamp_ns (const Fixture *fixture)
{
  return fixture->frame.timestamp.tv_sec * AFE_SECOND + fixture->frame.timestamp.tv_usec * 1000;
}

/* Of an RGB24 frame. */
static inline int
fixture_code (const Fixture *fixture, guint x, guint y, guint channel)
{
  return fixture->pixels[y * fixture->format.bytesperline + x * 3 + channel];
}

/* The worst difference of rows @top to @bottom from the source's picture, moved by @dx and @dy. */
static inline int
fixture_error_in (Fixture *fixture, int top, int bottom, int dx, int dy)
{
  g_autofree guint8 *truth = afe_sim_get_picture (fixture->port, 1, fixture_stamp_ns (fixture));
  int width = fixture->mode.width, worst = 0;

  for (int y = MAX (top, dy); y < MIN (bottom, (int) fixture->mode.height + dy); y++) {
    const guint8 *seen = fixture->pixels + y * fixture->format.bytesperline;
    const guint8 *wanted = truth + (y - dy) * width * 3;

    for (int i = 3 * MAX (dx, 0); i < 3 * MIN (width, width + dx); i++)
      worst = MAX (worst, ABS (seen[i] - wanted[i - 3 * dx]));
  }
  return worst;
}

/* Of the next frame. */
static inline int
fixture_next_error (Fixture *fixture, int dx, int dy)
{
  fail_unless (fixture_next (fixture));
  return fixture_error_in (fixture, 0, fixture->mode.height, dx, dy);
}

static inline int
fixture_query (Fixture *fixture, struct v4l2_bt_timings *bt)
{
  struct v4l2_dv_timings timings = { 0 };
  int result = fixture_ioctl (fixture, VIDIOC_QUERY_DV_TIMINGS, &timings);

  if (bt)
    *bt = timings.bt;
  return result;
}

/* After time to measure. */
static inline int
fixture_measure (Fixture *fixture, struct v4l2_bt_timings *bt)
{
  afe_sim_advance (fixture->port, 100 * AFE_MILLISECOND);
  return fixture_query (fixture, bt);
}
