/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The Linux port against real drivers. */

#include "port/port.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/videodev2.h>

#include "guest.h"

#define N_BUFFERS 4
#define ABSENT_CHIP 0x4e
/* Beyond the time limit of a test, so that a wait which reaches it fails. */
#define NEVER_NS (3600 * AFE_SECOND)

static const enum v4l2_buf_type buffer_types[GUEST_N_NODES] = {
  [GUEST_SINGLE_PLANAR] = V4L2_BUF_TYPE_VIDEO_CAPTURE,
  [GUEST_MULTI_PLANAR] = V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE,
};

static AfePort *port;

/* A buffer of either kind of node, with its one plane described the multi-planar way. */
typedef struct {
  struct v4l2_buffer buffer;
  struct v4l2_plane plane;
} Buffer;

static void
set_up (void)
{
  port = afe_port_new_linux (NULL);
  fail_unless (port != NULL);
}

static void
tear_down (void)
{
  afe_port_unref (port);
}

static int
open_path (const char *path)
{
  int fd = port->ops->open (port, path);

  fail_if (fd < 0, "Cannot open %s: %s", path, g_strerror (-fd));
  return fd;
}

static void
request (int fd, unsigned long code, void *arg)
{
  int result = afe_port_ioctl (port, fd, code, arg);

  fail_if (result < 0, "Request 0x%lx failed: %s", code, g_strerror (-result));
}

static void
select_chip (int fd, guint address)
{
  request (fd, I2C_SLAVE, GUINT_TO_POINTER (address));
}

static void
request_buffer (int fd, GuestNode node, unsigned long code, guint index, Buffer *out)
{
  *out = (Buffer){
    .buffer = { .index = index, .type = buffer_types[node], .memory = V4L2_MEMORY_MMAP },
  };
  if (node == GUEST_MULTI_PLANAR) {
    out->buffer.m.planes = &out->plane;
    out->buffer.length = 1;
  }
  request (fd, code, &out->buffer);
  if (node == GUEST_SINGLE_PLANAR) {
    out->plane.length = out->buffer.length;
    out->plane.m.mem_offset = out->buffer.m.offset;
  }
}

static int
open_with_buffers (GuestNode node)
{
  int fd = open_path (guest_video_path (node));
  struct v4l2_requestbuffers wanted = {
    .count = N_BUFFERS,
    .type = buffer_types[node],
    .memory = V4L2_MEMORY_MMAP,
  };

  request (fd, VIDIOC_REQBUFS, &wanted);
  fail_unless_equals_int (wanted.count, N_BUFFERS);
  return fd;
}

static guint8 *
map (int fd, gint64 offset, gsize length)
{
  guint8 *data = NULL;

  fail_unless_equals_int (port->ops->map (port, fd, offset, length, &data), 0);
  return data;
}

static void
capture_frame (int fd, GuestNode node, Buffer *frame)
{
  struct pollfd ready = { .fd = fd, .events = POLLIN };
  int type = buffer_types[node];

  for (guint i = 0; i < N_BUFFERS; i++)
    request_buffer (fd, node, VIDIOC_QBUF, i, frame);
  request (fd, VIDIOC_STREAMON, &type);
  fail_unless_equals_int (port->ops->poll (port, &ready, 1, afe_port_now (port) + NEVER_NS), 1);
  fail_unless_equals_int (ready.revents, POLLIN);
  request_buffer (fd, node, VIDIOC_DQBUF, 0, frame);
}

GST_START_TEST (test_smbus_reaches_the_selected_chip)
{
  int fd = open_path (guest_i2c_path ());

  select_chip (fd, GUEST_SECOND_CHIP);
  fail_unless_equals_int (port->ops->smbus_write (port, fd, 0x0e, 0xa5), 0);
  fail_unless_equals_int (guest_read_register (GUEST_SECOND_CHIP, 0x0e), 0xa5);
  fail_unless_equals_int (guest_read_register (GUEST_FIRST_CHIP, 0x0e), 0);

  guest_write_register (GUEST_FIRST_CHIP, 0x01, 0xc5);
  fail_unless_equals_int (port->ops->smbus_read (port, fd, 0x01), 0);
  select_chip (fd, GUEST_FIRST_CHIP);
  fail_unless_equals_int (port->ops->smbus_read (port, fd, 0x01), 0xc5);

  select_chip (fd, ABSENT_CHIP);
  fail_unless_equals_int (port->ops->smbus_read (port, fd, 0x01), -ENODEV);
  fail_unless_equals_int (port->ops->smbus_write (port, fd, 0x01, 0), -ENODEV);
  port->ops->close (port, fd);
}
GST_END_TEST;

GST_START_TEST (test_claim_holds_one_chip_of_a_bus)
{
  int holder = open_path (guest_i2c_path ());
  int rival = open_path (guest_i2c_path ());

  fail_unless_equals_int (port->ops->claim (port, holder, GUEST_FIRST_CHIP), 0);
  fail_unless_equals_int (port->ops->claim (port, rival, GUEST_SECOND_CHIP), 0);

  /* Closing any open of the node would end a traditional record lock. */
  port->ops->close (port, open_path (guest_i2c_path ()));
  fail_unless_equals_int (port->ops->claim (port, rival, GUEST_FIRST_CHIP), -EBUSY);

  port->ops->close (port, holder);
  fail_unless_equals_int (port->ops->claim (port, rival, GUEST_FIRST_CHIP), 0);
  port->ops->close (port, rival);
}
GST_END_TEST;

GST_START_TEST (test_claim_ends_at_close_while_a_buffer_is_mapped)
{
  int holder = open_with_buffers (__i__);
  int rival = open_path (guest_video_path (__i__));
  Buffer buffer;
  guint8 *data;

  request_buffer (holder, __i__, VIDIOC_QUERYBUF, 0, &buffer);
  data = map (holder, buffer.plane.m.mem_offset, buffer.plane.length);
  data[buffer.plane.length - 1] = 0x5a;
  fail_unless_equals_int (port->ops->claim (port, holder, 0), 0);
  fail_unless_equals_int (port->ops->claim (port, rival, 0), -EBUSY);

  port->ops->close (port, holder);
  fail_unless_equals_int (port->ops->claim (port, rival, 0), 0);
  fail_unless_equals_int (data[buffer.plane.length - 1], 0x5a);
  port->ops->unmap (port, data, buffer.plane.length);
  port->ops->close (port, rival);
}
GST_END_TEST;

GST_START_TEST (test_one_poll_uses_up_earlier_wakes)
{
  gint64 deadline_ns;

  port->ops->wake (port);
  port->ops->wake (port);
  fail_unless_equals_int (port->ops->poll (port, NULL, 0, afe_port_now (port) + NEVER_NS), 0);

  deadline_ns = afe_port_now (port) + 100 * AFE_MILLISECOND;
  fail_unless_equals_int (port->ops->poll (port, NULL, 0, deadline_ns), 0);
  fail_unless (afe_port_now (port) >= deadline_ns);
  fail_unless_equals_int (port->ops->poll (port, NULL, 0, deadline_ns - AFE_SECOND), 0);
}
GST_END_TEST;

static gpointer
wake_port (gpointer unused)
{
  port->ops->wake (port);
  return NULL;
}

GST_START_TEST (test_poll_ends_at_a_wake_or_a_source_change)
{
  int fd = open_path (guest_video_path (__i__));
  struct v4l2_event_subscription subscription = { .type = V4L2_EVENT_SOURCE_CHANGE };
  struct pollfd ready = { .fd = fd, .events = POLLPRI };
  struct v4l2_dv_timings timings = { 0 };
  GThread *waker;

  request (fd, VIDIOC_SUBSCRIBE_EVENT, &subscription);
  waker = g_thread_new ("waker", wake_port, NULL);
  fail_unless_equals_int (port->ops->poll (port, &ready, 1, afe_port_now (port) + NEVER_NS), 0);
  fail_unless_equals_int (ready.revents, 0);
  g_thread_join (waker);

  guest_select_item (__i__, "dv_timings_signal_mode", "Selected");
  guest_select_item (__i__, "dv_timings", "1024x768p60");
  fail_unless_equals_int (port->ops->poll (port, &ready, 1, afe_port_now (port) + NEVER_NS), 1);
  fail_unless_equals_int (ready.revents, POLLPRI);
  request (fd, VIDIOC_QUERY_DV_TIMINGS, &timings);
  fail_unless_equals_uint64 (timings.bt.pixelclock, 65000000);

  guest_select_item (__i__, "dv_timings_signal_mode", "No Signal");
  fail_unless_equals_int (afe_port_ioctl (port, fd, VIDIOC_QUERY_DV_TIMINGS, &timings), -ENOLINK);
  port->ops->close (port, fd);
}
GST_END_TEST;

GST_START_TEST (test_exported_buffer_holds_the_frame)
{
  int fd = open_with_buffers (__i__);
  struct v4l2_exportbuffer export = { .type = buffer_types[__i__], .flags = O_RDWR | O_CLOEXEC };
  Buffer frame;
  guint8 *mapped, *exported;
  gsize length;

  guest_select_item (__i__, "test_pattern", "100% Black");
  capture_frame (fd, __i__, &frame);
  length = frame.plane.length;
  export.index = frame.buffer.index;
  request (fd, VIDIOC_EXPBUF, &export);
  mapped = map (fd, frame.plane.m.mem_offset, length);
  exported = map (export.fd, 0, length);
  port->ops->close (port, export.fd);
  port->ops->close (port, fd);

  /* The last two bytes of black YUYV; a new buffer holds zeros. */
  fail_unless_equals_int (exported[length - 2], 16);
  fail_unless_equals_int (exported[length - 1], 128);
  exported[length - 1] = 7;
  fail_unless_equals_int (mapped[length - 1], 7);
  port->ops->unmap (port, mapped, length);
  port->ops->unmap (port, exported, length);
}
GST_END_TEST;

static Suite *
port_suite (void)
{
  Suite *suite = suite_create ("kernel-port");
  TCase *tcase = guest_add_tcase (suite, "linux");

  tcase_add_checked_fixture (tcase, set_up, tear_down);
  tcase_add_test (tcase, test_smbus_reaches_the_selected_chip);
  tcase_add_test (tcase, test_claim_holds_one_chip_of_a_bus);
  tcase_add_loop_test (tcase, test_claim_ends_at_close_while_a_buffer_is_mapped, 0, GUEST_N_NODES);
  tcase_add_test (tcase, test_one_poll_uses_up_earlier_wakes);
  tcase_add_loop_test (tcase, test_poll_ends_at_a_wake_or_a_source_change, 0, GUEST_N_NODES);
  tcase_add_loop_test (tcase, test_exported_buffer_holds_the_frame, 0, GUEST_N_NODES);
  return suite;
}

GST_CHECK_MAIN (port);
