/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The virtual board's faults. */

#include "sim-fixture.h"

GST_START_TEST (test_bus_faults_time_and_log)
{
  g_autoptr (Fixture) fixture = fixture_new ("i2c-nack=1,i2c-arbitration=1", "none");
  gint64 start_ns = afe_port_now (fixture->port);
  g_autoptr (GArray) log = NULL;
  const AfeSimTransfer *last;

  fail_unless_equals_int (fixture_read (fixture, 0x06), -EAGAIN);
  fail_unless_equals_int (fixture_read (fixture, 0x06), -ENXIO);
  fail_unless_equals_int (fixture_read (fixture, 0x06), 0x55);
  fixture_write (fixture, "07=12");
  log = afe_sim_take_transfers (fixture->port);
  fail_unless_equals_int (log->len, 4);
  last = &g_array_index (log, AfeSimTransfer, 3);
  fail_unless (last->write && last->address == 0x4c && last->reg == 0x07 && last->value == 0x12);
  fail_unless_equals_int (last->time_ns - start_ns, (3 * 390 + 290) * 1000);

  fixture_configure (fixture, "i2c-dead");
  fail_unless_equals_int (fixture_read (fixture, 0x06), -ETIMEDOUT);
  fixture_configure (fixture, "i2c-dead=false,chip-absent");
  fail_unless_equals_int (fixture_read (fixture, 0x06), -ENXIO);
  fixture_configure (fixture, "chip-absent=false,address=0x4d");
  fail_unless_equals_int (fixture_read (fixture, 0x06), -ENXIO);
  fixture_configure (fixture, "i2c-node=busy");
  fail_unless_equals_int (
      fixture->port->ops->ioctl (fixture->port, fixture->i2c, I2C_SLAVE, (void *) 0x4d), -EBUSY);
}
GST_END_TEST

GST_START_TEST (test_node_faults)
{
  g_autoptr (Fixture) fixture = fixture_new ("", "none");
  const AfePortOps *ops = fixture->port->ops;
  struct v4l2_capability caps;

  fail_unless_equals_int (ops->open (fixture->port, "/dev/video0"), -ENOENT);
  fail_unless_equals_int (ops->open (fixture->port, AFE_SIM_SUBDEV), -ENOENT);
  fixture_configure (fixture, "node=missing,i2c-node=forbidden");
  fail_unless_equals_int (ops->open (fixture->port, AFE_SIM_DEVICE), -ENOENT);
  fail_unless_equals_int (ops->open (fixture->port, AFE_SIM_I2C), -EACCES);
  fixture_configure (fixture, "node=busy");
  fail_unless_equals_int (fixture_request (fixture, 0), -EBUSY);
  fixture_configure (fixture, "node=output");
  fail_unless_equals_int (fixture_ioctl (fixture, VIDIOC_QUERYCAP, &caps), 0);
  fail_if (caps.device_caps & V4L2_CAP_VIDEO_CAPTURE);
}
GST_END_TEST

GST_START_TEST (test_bad_frames)
{
  g_autoptr (Fixture) fixture =
      fixture_new_streaming ("drop-frames=2,error-frames=1,short-frames=1", SMALL_STILL, "");

  fail_unless (fixture_next_error (fixture, 0, 0) > 100);
  fail_unless (fixture->frame.sequence == 2 && (fixture->frame.flags & V4L2_BUF_FLAG_ERROR));
  fail_unless (fixture_next_error (fixture, 0, 0) > 100);
  fail_unless (fixture->frame.bytesused == fixture->format.sizeimage / 2 &&
               !(fixture->frame.flags & V4L2_BUF_FLAG_ERROR));
  fixture_skip (fixture, 1);
  fail_unless_equals_int (fixture_next_error (fixture, 0, 0), 0);
  fail_unless (fixture->frame.bytesused == fixture->format.sizeimage &&
               !(fixture->frame.flags & V4L2_BUF_FLAG_ERROR));
}
GST_END_TEST

GST_START_TEST (test_failing_calls)
{
  g_autoptr (Fixture) fixture = fixture_new ("", SMALL_STILL);
  struct v4l2_buffer buffer = { .type = V4L2_BUF_TYPE_VIDEO_CAPTURE, .memory = V4L2_MEMORY_MMAP };

  fixture_configure (fixture, "eintr=1,eagain=1,fail-reqbufs=1,fail-qbuf=1,fail-streamon=1");
  fail_unless_equals_int (fixture_measure (fixture, NULL), -EINTR);
  fail_unless_equals_int (fixture_query (fixture, NULL), -EAGAIN);
  fail_unless_equals_int (fixture_request (fixture, 2), -ENOMEM);
  fail_unless_equals_int (fixture_request (fixture, 2), 0);
  fail_unless_equals_int (fixture_ioctl (fixture, VIDIOC_QBUF, &buffer), -EIO);
  fail_unless_equals_int (fixture_ioctl (fixture, VIDIOC_QBUF, &buffer), 0);
  fail_unless_equals_int (fixture_switch (fixture, VIDIOC_STREAMON), -EIO);
  fail_unless_equals_int (fixture_switch (fixture, VIDIOC_STREAMON), 0);

  fixture_configure (fixture, "fail-call=2,fail-errno=12");
  fail_unless_equals_int (fixture_query (fixture, NULL), 0);
  fail_unless_equals_int (fixture_read (fixture, 0x06), -ENOMEM);
  fail_unless_equals_int (fixture_query (fixture, NULL), 0);
}
GST_END_TEST

static const char *const queue_breakers[] = { "queue-error", "change-error,unstable" };

GST_START_TEST (test_queue_error_lasts_until_streamoff)
{
  g_autoptr (Fixture) fixture = fixture_new_streaming ("", SMALL_STILL, "");

  fixture_skip (fixture, 1);
  fail_unless (afe_sim_configure_at (fixture->port, afe_port_now (fixture->port) + 1000,
                                     queue_breakers[__i__], NULL));
  fail_unless_equals_int (fixture_poll (fixture, POLLIN), POLLERR);
  fail_unless_equals_int (fixture_ioctl (fixture, VIDIOC_QBUF, &fixture->frame), -EIO);
  fail_unless_equals_int (fixture_ioctl (fixture, VIDIOC_DQBUF, &fixture->frame), -EIO);
  fixture_configure (fixture, "unstable=false");
  fixture_stop (fixture);
  fixture_start (fixture, V4L2_PIX_FMT_RGB24);
  fail_unless_equals_int (fixture_next_error (fixture, 0, 0), 0);
}
GST_END_TEST

static const struct {
  const char *fault;
  int query_result;
  guint32 input_status;
  gboolean frames, frames_after_restart;
} outages[] = {
  { "stall=true", 0, 0, FALSE, FALSE },
  { "stall=until-restart", 0, 0, FALSE, TRUE },
  { "no-clock", 0, 0, FALSE, FALSE },
  { "no-hsync", -ENOLINK, V4L2_IN_ST_NO_H_LOCK, FALSE, FALSE },
  { "no-vsync", -ENOLINK, V4L2_IN_ST_NO_V_LOCK, FALSE, FALSE },
  { "unstable", -ENOLCK, V4L2_IN_ST_NO_H_LOCK | V4L2_IN_ST_NO_V_LOCK, TRUE, TRUE },
  { "out-of-range", -ERANGE, 0, TRUE, TRUE },
};

GST_START_TEST (test_outages)
{
  g_autoptr (Fixture) fixture = fixture_new_streaming ("", SMALL_STILL, "");
  struct v4l2_input input = { 0 };

  fixture_configure (fixture, outages[__i__].fault);
  fail_unless_equals_int (fixture_next (fixture), outages[__i__].frames);
  fail_unless_equals_int (fixture_measure (fixture, NULL), outages[__i__].query_result);
  fail_unless_equals_int (fixture_ioctl (fixture, VIDIOC_ENUMINPUT, &input), 0);
  fail_unless_equals_int (input.status, outages[__i__].input_status);
  fixture_stop (fixture);
  fixture_start (fixture, V4L2_PIX_FMT_RGB24);
  fail_unless_equals_int (fixture_next (fixture), outages[__i__].frames_after_restart);
}
GST_END_TEST

GST_START_TEST (test_removal_and_return)
{
  g_autoptr (Fixture) fixture = fixture_new_streaming ("", SMALL_STILL, "");

  fixture_skip (fixture, 1);
  fixture_configure (fixture, "removed");
  fail_unless_equals_int (fixture_poll (fixture, POLLIN), POLLERR | POLLHUP);
  fail_unless_equals_int (fixture->port->ops->open (fixture->port, AFE_SIM_DEVICE), -ENOENT);
  fail_unless_equals_int (fixture_error_in (fixture, 0, 120, 0, 0), 0);
  fixture_configure (fixture, "removed=false");
  fail_unless_equals_int (fixture_query (fixture, NULL), -ENODEV);

  fixture_unmap (fixture);
  fixture->video = fixture->port->ops->open (fixture->port, AFE_SIM_DEVICE);
  fixture_start (fixture, V4L2_PIX_FMT_RGB24);
  fail_unless_equals_int (fixture_next_error (fixture, 0, 0), 0);
}
GST_END_TEST

GST_START_TEST (test_nonsense)
{
  g_autoptr (Fixture) fixture = fixture_new ("nonsense=zero-totals", SMALL_STILL);
  struct v4l2_bt_timings bt;

  fail_unless (fixture_measure (fixture, &bt) == 0 && V4L2_DV_BT_FRAME_WIDTH (&bt) == 0);
  fixture_configure (fixture, "nonsense=huge-totals");
  fail_unless (fixture_query (fixture, &bt) == 0 && bt.height > G_MAXINT32);
  fixture_configure (fixture, "nonsense=stride");
  fail_unless (fixture_set_format (fixture, V4L2_PIX_FMT_RGB24, 0) == 0 &&
               fixture->format.bytesperline < 1920);
  fixture_configure (fixture, "nonsense=size");
  fail_unless (fixture_set_format (fixture, V4L2_PIX_FMT_RGB24, 0) == 0 &&
               fixture->format.sizeimage < 1920 * 480);
}
GST_END_TEST

GST_START_TEST (test_broken_data_wires)
{
  g_autoptr (Fixture) fixture =
      fixture_new_streaming ("", SMALL_MODE ",pattern=white,level=700/0/140", "");

  fixture_skip (fixture, 1);
  fixture_configure (fixture, "stuck-high=0x000400,stuck-low=0x800000");
  fixture_skip (fixture, 1);
  fail_unless (memcmp (fixture->pixels, "\x7f\x04\x33", 3) == 0);
  fixture_configure (fixture, "stuck-high=0,stuck-low=0,swap-channels=red-blue");
  fixture_skip (fixture, 1);
  fail_unless (memcmp (fixture->pixels, "\x33\x00\xff", 3) == 0);
}
GST_END_TEST

/* Whatever the registers, the window and the source, the board goes on giving whole buffers. The
 * sanitizers watch the rest. */
GST_START_TEST (test_random_settings)
{
  static const char *const boards[] = { "", "second-chip=plain,h-delay=255",
                                        "chip=fms9874a-140,stripper,xck",
                                        "fields=alternate,h-delay=-256,v-delay=-64",
                                        "timings=none,partial-first-frame" };
  static const char *const sources[] = {
    "mode=25 64 656 752 800 16 18 20 28,jitter=100000,rise=3,delay=-64",
    "mode=1 16 17 18 900 16 18 20 27 interlace,sync=trilevel,noise=64,drift=10",
    "mode=900 16 20 8000 16000 16 17 26 28,sync=composite,macrovision=tape,equalizing=16,rise=0",
  };
  g_autoptr (GRand) dice = g_rand_new_with_seed (1);
  guint n_frames = 0;

  for (guint i = 0; i < 150; i++) {
    g_autoptr (Fixture) fixture = fixture_new (boards[i % G_N_ELEMENTS (boards)], sources[0]);

    fixture_nominal_window (fixture);
    fixture->window.bt.width = g_rand_int_range (dice, 2, 200);
    fixture->window.bt.hbackporch = g_rand_int_range (dice, 0, 1 << (i % 16));
    fixture->window.bt.interlaced = g_rand_boolean (dice);
    fixture_start (fixture, i % 2 ? V4L2_PIX_FMT_NV16 : V4L2_PIX_FMT_RGB24);
    for (guint step = 0; step < 20; step++) {
      fixture->port->ops->smbus_write (fixture->port, fixture->i2c,
                                       g_rand_int_range (dice, 0, 0x26), g_rand_int (dice));
      if (step % 4 == 0)
        fixture_plug (fixture, g_rand_int_range (dice, 1, 3),
                      sources[g_rand_int_range (dice, 0, 3)]);
      fixture_query (fixture, NULL);
      if (fixture_next (fixture)) {
        fail_unless_equals_int (fixture->frame.bytesused, fixture->format.sizeimage);
        n_frames++;
      }
    }
  }
  fail_unless (n_frames > 300, "got %u", n_frames);
}
GST_END_TEST

static Suite *
sim_faults_suite (void)
{
  Suite *suite = suite_create ("sim-faults");
  TCase *tc = tcase_create ("faults");

  suite_add_tcase (suite, tc);
  tcase_add_test (tc, test_bus_faults_time_and_log);
  tcase_add_test (tc, test_node_faults);
  tcase_add_test (tc, test_bad_frames);
  tcase_add_test (tc, test_failing_calls);
  tcase_add_loop_test (tc, test_queue_error_lasts_until_streamoff, 0,
                       G_N_ELEMENTS (queue_breakers));
  tcase_add_loop_test (tc, test_outages, 0, G_N_ELEMENTS (outages));
  tcase_add_test (tc, test_removal_and_return);
  tcase_add_test (tc, test_nonsense);
  tcase_add_test (tc, test_broken_data_wires);
  tcase_add_test (tc, test_random_settings);
  return suite;
}

GST_CHECK_MAIN (sim_faults)
