/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The virtual grabber's buffers and streaming. */

#include <fcntl.h>
#include <linux/dma-buf.h>
#include <sys/mman.h>
#include <unistd.h>

#include "sim-fixture.h"

GST_START_TEST (test_busy_rules)
{
  g_autoptr (Fixture) fixture = fixture_new_streaming ("", SMALL_STILL, "");
  struct v4l2_buffer buffer = { .type = V4L2_BUF_TYPE_VIDEO_CAPTURE, .memory = V4L2_MEMORY_MMAP };

  fail_unless_equals_int (fixture_ioctl (fixture, VIDIOC_DQBUF, &buffer), -EAGAIN);
  fail_unless_equals_int (fixture_ioctl (fixture, VIDIOC_QBUF, &buffer), -EINVAL);
  fail_unless_equals_int (fixture_request (fixture, 0), -EBUSY);
  fail_unless_equals_int (fixture_switch (fixture, VIDIOC_STREAMOFF), 0);
  fail_unless_equals_int (fixture_poll (fixture, POLLIN), POLLERR);
  fail_unless_equals_int (fixture_ioctl (fixture, VIDIOC_DQBUF, &buffer), -EINVAL);
  fail_unless_equals_int (fixture_set_format (fixture, V4L2_PIX_FMT_BGR24, 0), -EBUSY);
  fail_unless_equals_int (fixture_ioctl (fixture, VIDIOC_S_DV_TIMINGS, &fixture->window), 0);
  fixture->window.bt.hbackporch++;
  fail_unless_equals_int (fixture_ioctl (fixture, VIDIOC_S_DV_TIMINGS, &fixture->window), -EBUSY);
  fail_unless_equals_int (fixture_switch (fixture, VIDIOC_STREAMON), 0);
  fail_unless_equals_int (fixture_poll (fixture, POLLIN), POLLERR);

  fixture_stop (fixture);
  fail_unless_equals_int (fixture_switch (fixture, VIDIOC_STREAMON), -EINVAL);
  fixture_start (fixture, V4L2_PIX_FMT_RGB24);
  fail_unless_equals_int (fixture_next_error (fixture, -1, 0), 0);
  fail_unless_equals_int (fixture->frame.sequence, 0);
}
GST_END_TEST

GST_START_TEST (test_queue_and_claims_belong_to_one_open)
{
  g_autoptr (Fixture) fixture = fixture_new_streaming ("", SMALL_STILL, "");
  const AfePortOps *ops = fixture->port->ops;
  int earlier = fixture->video, later = ops->open (fixture->port, AFE_SIM_DEVICE);

  fail_unless (fcntl (earlier, F_GETFD) < 0);
  fail_unless_equals_int (ops->claim (fixture->port, earlier, 0), 0);
  fail_unless_equals_int (ops->claim (fixture->port, later, 0), -EBUSY);
  fail_unless_equals_int (ops->claim (fixture->port, later, 1), 0);
  fail_unless_equals_int (ops->claim (fixture->port, fixture->i2c, 0), 0);

  fixture->video = later;
  fail_unless_equals_int (fixture_switch (fixture, VIDIOC_STREAMOFF), -EBUSY);
  ops->close (fixture->port, earlier);
  fail_unless_equals_int (ops->claim (fixture->port, earlier, 0), -EBADF);
  fail_unless_equals_int (ops->claim (fixture->port, later, 0), 0);
  /* The mappings keep the closed open alive. */
  fail_unless_equals_int (fixture_request (fixture, 2), -EBUSY);
  fail_unless_equals_int (afe_sim_get_counters (fixture->port).mappings, FIXTURE_BUFFERS);
  fixture_unmap (fixture);
  fail_unless_equals_int (fixture_request (fixture, 2), 0);
  fail_unless_equals_int (afe_sim_get_counters (fixture->port).descriptors, 2);
}
GST_END_TEST

static int export(Fixture *fixture, guint index)
{
  struct v4l2_exportbuffer request = { V4L2_BUF_TYPE_VIDEO_CAPTURE, index,
                                       .flags = O_CLOEXEC | O_RDWR };
  int result = fixture_ioctl (fixture, VIDIOC_EXPBUF, &request);

  return result < 0 ? result : request.fd;
}

GST_START_TEST (test_orphans_keep_their_picture)
{
  g_autoptr (Fixture) fixture = fixture_new_streaming ("", SMALL_STILL, "");
  guint8 pixel[3];
  int fd;

  fixture_skip (fixture, 1);
  fd = export(fixture, fixture->frame.index);
  fixture_switch (fixture, VIDIOC_STREAMOFF);
  fail_unless_equals_int (fixture_request (fixture, 0), 0);
  fail_unless_equals_int (fixture_error_in (fixture, 0, 120, 0, 0), 0);
  fail_unless (pread (fd, pixel, 3, 0) == 3 && memcmp (pixel, "\xff\xff\xff", 3) == 0);
  close (fd);
}
GST_END_TEST

GST_START_TEST (test_without_orphans_use_blocks_release)
{
  g_autoptr (Fixture) fixture = fixture_new_streaming ("orphans=false", SMALL_STILL, "");
  int fd;

  fixture_switch (fixture, VIDIOC_STREAMOFF);
  fail_unless_equals_int (fixture_request (fixture, 0), -EBUSY);
  fd = export(fixture, 1);
  fixture_unmap (fixture);
  fail_unless_equals_int (fixture_request (fixture, 0), -EBUSY);
  close (fd);
  fail_unless_equals_int (fixture_request (fixture, 0), 0);
}
GST_END_TEST

GST_START_TEST (test_queue_grows_unless_it_cannot)
{
  g_autoptr (Fixture) fixture = fixture_new_streaming ("max-buffers=4", SMALL_STILL, "");
  struct v4l2_create_buffers create = { 0, 2, V4L2_MEMORY_MMAP, { V4L2_BUF_TYPE_VIDEO_CAPTURE } };

  fail_unless_equals_int (fixture_ioctl (fixture, VIDIOC_CREATE_BUFS, &create), -EINVAL);
  create.format.fmt.pix = fixture->format;
  fail_unless_equals_int (fixture_ioctl (fixture, VIDIOC_CREATE_BUFS, &create), 0);
  fail_unless (create.index == FIXTURE_BUFFERS && create.count == 1);
  fail_unless_equals_int (fixture_ioctl (fixture, VIDIOC_CREATE_BUFS, &create), -ENOBUFS);
  fixture_configure (fixture, "create-bufs=false,expbuf=false");
  fail_unless_equals_int (fixture_ioctl (fixture, VIDIOC_CREATE_BUFS, &create), -ENOTTY);
  fail_unless_equals_int (export(fixture, 0), -ENOTTY);
  fail_unless_equals_int (afe_sim_count_ioctl (fixture->port, VIDIOC_CREATE_BUFS), 4);
}
GST_END_TEST

GST_START_TEST (test_scribbles_are_overwritten)
{
  g_autoptr (Fixture) fixture = fixture_new_streaming ("", SMALL_STILL, "");

  for (guint i = 0; i < 2 * FIXTURE_BUFFERS; i++) {
    fail_unless_equals_int (fixture_next_error (fixture, 0, 0), 0);
    memset (fixture->maps[fixture->frame.index], 0x55, fixture->map_length);
  }
}
GST_END_TEST

GST_START_TEST (test_multi_planar_import)
{
  g_autoptr (Fixture) fixture = fixture_new ("planes=multi,data-offset=128", SMALL_STILL);
  int type = V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE, fd = memfd_create ("frame", MFD_CLOEXEC);
  struct v4l2_format format = { type, .fmt.pix_mp.pixelformat = V4L2_PIX_FMT_RGB24 };
  struct v4l2_requestbuffers request = { 2, type, V4L2_MEMORY_DMABUF };
  struct v4l2_plane plane = { .m.fd = fd };
  struct v4l2_buffer buffer = { 0, type, .memory = V4L2_MEMORY_DMABUF, .m.planes = &plane,
                                .length = 1 };
  struct dma_buf_sync sync = { DMA_BUF_SYNC_READ };

  fixture_set_up_x980xx (fixture, 800);
  fixture_nominal_window (fixture);
  fixture_ioctl (fixture, VIDIOC_S_DV_TIMINGS, &fixture->window);
  fail_unless_equals_int (fixture_set_format (fixture, V4L2_PIX_FMT_RGB24, 1920), -EINVAL);
  fail_unless_equals_int (fixture_ioctl (fixture, VIDIOC_S_FMT, &format), 0);
  fixture->map_length = format.fmt.pix_mp.plane_fmt[0].sizeimage;
  fail_unless_equals_int (fixture->map_length, 128 + 1920 * 120);
  fail_unless_equals_int (fixture_ioctl (fixture, VIDIOC_REQBUFS, &request), 0);
  fail_unless_equals_int (fixture_ioctl (fixture, VIDIOC_QBUF, &buffer), -EINVAL);
  fail_unless_equals_int (ftruncate (fd, fixture->map_length), 0);
  fail_unless_equals_int (fixture_ioctl (fixture, VIDIOC_QBUF, &buffer), 0);

  afe_sim_advance (fixture->port, AFE_SECOND);
  fail_unless_equals_int (fixture_ioctl (fixture, VIDIOC_STREAMON, &type), 0);
  fail_unless_equals_int (fixture_poll (fixture, POLLIN), POLLIN);
  fail_unless_equals_int (fixture_ioctl (fixture, VIDIOC_DQBUF, &buffer), 0);
  fail_unless (plane.m.fd == fd && plane.data_offset == 128 &&
               plane.bytesused == fixture->map_length);
  fail_unless_equals_int (
      fixture->port->ops->map (fixture->port, fd, 0, fixture->map_length, &fixture->maps[0]), 0);
  fail_unless_equals_int (fixture->port->ops->ioctl (fixture->port, fd, DMA_BUF_IOCTL_SYNC, &sync),
                          0);
  fixture->pixels = fixture->maps[0] + plane.data_offset;
  fail_unless_equals_int (fixture_error_in (fixture, 0, 120, 0, 0), 0);
  fixture->port->ops->close (fixture->port, fd);
  fail_unless (fcntl (fd, F_GETFD) < 0);
}
GST_END_TEST

static gpointer
wake (gpointer data)
{
  AfePort *port = data;

  while (afe_sim_get_counters (port).polls < 2)
    g_thread_yield ();
  port->ops->wake (port);
  return NULL;
}

static const char *const clocks[] = { "clock=real", "clock=virtual" };

GST_START_TEST (test_wake_ends_one_poll)
{
  g_autoptr (AfePort) port = afe_sim_new (clocks[__i__], NULL);
  GThread *waker = g_thread_new ("waker", wake, port);
  gint64 deadline_ns;

  port->ops->wake (port);
  fail_unless_equals_int (port->ops->poll (port, NULL, 0, G_MAXINT64), 0);
  fail_unless_equals_int (port->ops->poll (port, NULL, 0, G_MAXINT64), 0);
  g_thread_join (waker);
  deadline_ns = afe_port_now (port) + 1000;
  fail_unless_equals_int (port->ops->poll (port, NULL, 0, deadline_ns), 0);
  fail_unless (afe_port_now (port) >= deadline_ns);
}
GST_END_TEST

static Suite *
sim_queue_suite (void)
{
  Suite *suite = suite_create ("sim-queue");
  TCase *tc = tcase_create ("queue");

  suite_add_tcase (suite, tc);
  tcase_add_test (tc, test_busy_rules);
  tcase_add_test (tc, test_queue_and_claims_belong_to_one_open);
  tcase_add_test (tc, test_orphans_keep_their_picture);
  tcase_add_test (tc, test_without_orphans_use_blocks_release);
  tcase_add_test (tc, test_queue_grows_unless_it_cannot);
  tcase_add_test (tc, test_scribbles_are_overwritten);
  tcase_add_test (tc, test_multi_planar_import);
  tcase_add_loop_test (tc, test_wake_ends_one_poll, 0, G_N_ELEMENTS (clocks));
  return suite;
}

GST_CHECK_MAIN (sim_queue)
