/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "sim-rig.h"

GST_START_TEST (test_bus_faults_time_and_log)
{
  g_autoptr (Rig) rig = rig_new ("i2c-nack=1,i2c-arbitration=1", "none");
  gint64 start_ns = afe_port_now (rig->port);
  g_autoptr (GArray) log = NULL;
  const AfeSimTransfer *last;

  fail_unless_equals_int (rig_read (rig, 0x06), -EAGAIN);
  fail_unless_equals_int (rig_read (rig, 0x06), -ENXIO);
  fail_unless_equals_int (rig_read (rig, 0x06), 0x55);
  rig_write (rig, "07=12");
  log = afe_sim_take_transfers (rig->port);
  fail_unless_equals_int (log->len, 4);
  last = &g_array_index (log, AfeSimTransfer, 3);
  fail_unless (last->write && last->address == 0x4c && last->reg == 0x07 && last->value == 0x12);
  fail_unless_equals_int (last->time_ns - start_ns, (3 * 390 + 290) * 1000);

  rig_configure (rig, "i2c-dead");
  fail_unless_equals_int (rig_read (rig, 0x06), -ETIMEDOUT);
  rig_configure (rig, "i2c-dead=false,chip-absent");
  fail_unless_equals_int (rig_read (rig, 0x06), -ENXIO);
  rig_configure (rig, "chip-absent=false,address=0x4d");
  fail_unless_equals_int (rig_read (rig, 0x06), -ENXIO);
  rig_configure (rig, "i2c-node=busy");
  fail_unless_equals_int (rig->port->ops->ioctl (rig->port, rig->i2c, I2C_SLAVE, (void *) 0x4d),
                          -EBUSY);
}
GST_END_TEST

GST_START_TEST (test_node_faults)
{
  g_autoptr (Rig) rig = rig_new ("", "none");
  const AfePortOps *ops = rig->port->ops;
  struct v4l2_capability caps;

  fail_unless_equals_int (ops->open (rig->port, "/dev/video0"), -ENOENT);
  fail_unless_equals_int (ops->open (rig->port, AFE_SIM_SUBDEV), -ENOENT);
  rig_configure (rig, "node=missing,i2c-node=forbidden");
  fail_unless_equals_int (ops->open (rig->port, AFE_SIM_DEVICE), -ENOENT);
  fail_unless_equals_int (ops->open (rig->port, AFE_SIM_I2C), -EACCES);
  rig_configure (rig, "node=busy");
  fail_unless_equals_int (rig_request (rig, 0), -EBUSY);
  rig_configure (rig, "node=output");
  fail_unless_equals_int (rig_ioctl (rig, VIDIOC_QUERYCAP, &caps), 0);
  fail_if (caps.device_caps & V4L2_CAP_VIDEO_CAPTURE);
}
GST_END_TEST

GST_START_TEST (test_bad_frames)
{
  g_autoptr (Rig) rig =
      rig_new_streaming ("drop-frames=2,error-frames=1,short-frames=1", SMALL_STILL, "");

  fail_unless (rig_next_error (rig, 0, 0) > 100);
  fail_unless (rig->frame.sequence == 2 && (rig->frame.flags & V4L2_BUF_FLAG_ERROR));
  fail_unless (rig_next_error (rig, 0, 0) > 100);
  fail_unless (rig->frame.bytesused == rig->format.sizeimage / 2 &&
               !(rig->frame.flags & V4L2_BUF_FLAG_ERROR));
  rig_skip (rig, 1);
  fail_unless_equals_int (rig_next_error (rig, 0, 0), 0);
  fail_unless (rig->frame.bytesused == rig->format.sizeimage &&
               !(rig->frame.flags & V4L2_BUF_FLAG_ERROR));
}
GST_END_TEST

GST_START_TEST (test_failing_calls)
{
  g_autoptr (Rig) rig = rig_new ("", SMALL_STILL);
  struct v4l2_buffer buffer = { .type = V4L2_BUF_TYPE_VIDEO_CAPTURE, .memory = V4L2_MEMORY_MMAP };

  rig_configure (rig, "eintr=1,eagain=1,fail-reqbufs=1,fail-qbuf=1,fail-streamon=1");
  fail_unless_equals_int (rig_measure (rig, NULL), -EINTR);
  fail_unless_equals_int (rig_query (rig, NULL), -EAGAIN);
  fail_unless_equals_int (rig_request (rig, 2), -ENOMEM);
  fail_unless_equals_int (rig_request (rig, 2), 0);
  fail_unless_equals_int (rig_ioctl (rig, VIDIOC_QBUF, &buffer), -EIO);
  fail_unless_equals_int (rig_ioctl (rig, VIDIOC_QBUF, &buffer), 0);
  fail_unless_equals_int (rig_switch (rig, VIDIOC_STREAMON), -EIO);
  fail_unless_equals_int (rig_switch (rig, VIDIOC_STREAMON), 0);

  rig_configure (rig, "fail-call=2,fail-errno=12");
  fail_unless_equals_int (rig_query (rig, NULL), 0);
  fail_unless_equals_int (rig_read (rig, 0x06), -ENOMEM);
  fail_unless_equals_int (rig_query (rig, NULL), 0);
}
GST_END_TEST

static const char *const queue_breakers[] = { "queue-error", "change-error,unstable" };

GST_START_TEST (test_queue_error_lasts_until_streamoff)
{
  g_autoptr (Rig) rig = rig_new_streaming ("", SMALL_STILL, "");

  rig_skip (rig, 1);
  fail_unless (afe_sim_configure_at (rig->port, afe_port_now (rig->port) + 1000,
                                     queue_breakers[__i__], NULL));
  fail_unless_equals_int (rig_poll (rig, POLLIN), POLLERR);
  fail_unless_equals_int (rig_ioctl (rig, VIDIOC_QBUF, &rig->frame), -EIO);
  fail_unless_equals_int (rig_ioctl (rig, VIDIOC_DQBUF, &rig->frame), -EIO);
  rig_configure (rig, "unstable=false");
  rig_stop (rig);
  rig_start (rig, V4L2_PIX_FMT_RGB24);
  fail_unless_equals_int (rig_next_error (rig, 0, 0), 0);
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
  g_autoptr (Rig) rig = rig_new_streaming ("", SMALL_STILL, "");
  struct v4l2_input input = { 0 };

  rig_configure (rig, outages[__i__].fault);
  fail_unless_equals_int (rig_next (rig), outages[__i__].frames);
  fail_unless_equals_int (rig_measure (rig, NULL), outages[__i__].query_result);
  fail_unless_equals_int (rig_ioctl (rig, VIDIOC_ENUMINPUT, &input), 0);
  fail_unless_equals_int (input.status, outages[__i__].input_status);
  rig_stop (rig);
  rig_start (rig, V4L2_PIX_FMT_RGB24);
  fail_unless_equals_int (rig_next (rig), outages[__i__].frames_after_restart);
}
GST_END_TEST

GST_START_TEST (test_removal_and_return)
{
  g_autoptr (Rig) rig = rig_new_streaming ("", SMALL_STILL, "");

  rig_skip (rig, 1);
  rig_configure (rig, "removed");
  fail_unless_equals_int (rig_poll (rig, POLLIN), POLLERR | POLLHUP);
  fail_unless_equals_int (rig->port->ops->open (rig->port, AFE_SIM_DEVICE), -ENOENT);
  fail_unless_equals_int (rig_error_in (rig, 0, 120, 0, 0), 0);
  rig_configure (rig, "removed=false");
  fail_unless_equals_int (rig_query (rig, NULL), -ENODEV);

  rig_unmap (rig);
  rig->video = rig->port->ops->open (rig->port, AFE_SIM_DEVICE);
  rig_start (rig, V4L2_PIX_FMT_RGB24);
  fail_unless_equals_int (rig_next_error (rig, 0, 0), 0);
}
GST_END_TEST

GST_START_TEST (test_nonsense)
{
  g_autoptr (Rig) rig = rig_new ("nonsense=zero-totals", SMALL_STILL);
  struct v4l2_bt_timings bt;

  fail_unless (rig_measure (rig, &bt) == 0 && V4L2_DV_BT_FRAME_WIDTH (&bt) == 0);
  rig_configure (rig, "nonsense=huge-totals");
  fail_unless (rig_query (rig, &bt) == 0 && bt.height > G_MAXINT32);
  rig_configure (rig, "nonsense=stride");
  fail_unless (rig_set_format (rig, V4L2_PIX_FMT_RGB24, 0) == 0 && rig->format.bytesperline < 1920);
  rig_configure (rig, "nonsense=size");
  fail_unless (rig_set_format (rig, V4L2_PIX_FMT_RGB24, 0) == 0 &&
               rig->format.sizeimage < 1920 * 480);
}
GST_END_TEST

GST_START_TEST (test_broken_data_wires)
{
  g_autoptr (Rig) rig = rig_new_streaming ("", SMALL_MODE ",pattern=white,level=700/0/140", "");

  rig_skip (rig, 1);
  rig_configure (rig, "stuck-high=0x000400,stuck-low=0x800000");
  rig_skip (rig, 1);
  fail_unless (memcmp (rig->pixels, "\x7f\x04\x33", 3) == 0);
  rig_configure (rig, "stuck-high=0,stuck-low=0,swap-channels=red-blue");
  rig_skip (rig, 1);
  fail_unless (memcmp (rig->pixels, "\x33\x00\xff", 3) == 0);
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
    g_autoptr (Rig) rig = rig_new (boards[i % G_N_ELEMENTS (boards)], sources[0]);

    rig_nominal_window (rig);
    rig->window.bt.width = g_rand_int_range (dice, 2, 200);
    rig->window.bt.hbackporch = g_rand_int_range (dice, 0, 1 << (i % 16));
    rig->window.bt.interlaced = g_rand_boolean (dice);
    rig_start (rig, i % 2 ? V4L2_PIX_FMT_NV16 : V4L2_PIX_FMT_RGB24);
    for (guint step = 0; step < 20; step++) {
      rig->port->ops->smbus_write (rig->port, rig->i2c, g_rand_int_range (dice, 0, 0x26),
                                   g_rand_int (dice));
      if (step % 4 == 0)
        rig_plug (rig, g_rand_int_range (dice, 1, 3), sources[g_rand_int_range (dice, 0, 3)]);
      rig_query (rig, NULL);
      if (rig_next (rig)) {
        fail_unless_equals_int (rig->frame.bytesused, rig->format.sizeimage);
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
