/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The virtual grabber's timings, formats and events. */

#include <linux/v4l2-dv-timings.h>
#include <linux/v4l2-subdev.h>

#include "sim-fixture.h"

#define SMALL_FRAME_NS (165 * 800 / 25.175e-3)
#define SMALL_480I "mode=13.5 720 739 801 858 80 88 94 125 -hsync -vsync interlace"

GST_START_TEST (test_measures_as_the_contract_says)
{
  g_autoptr (Fixture) fixture = fixture_new ("", "mode=1024x768p60");
  struct v4l2_bt_timings bt;

  fail_unless_equals_int (fixture_measure (fixture, &bt), 0);
  fail_unless (bt.pixelclock == 100000000 && bt.width == 1859 && bt.hsync == 209);
  fail_unless (bt.height == 800 && bt.vsync == 6 && bt.polarities == 0 && !bt.interlaced);

  fixture_configure (fixture, "measure=afe-clock");
  fail_unless_equals_int (fixture_query (fixture, &bt), 0);
  fail_unless (V4L2_DV_BT_FRAME_WIDTH (&bt) == 800 && bt.pixelclock == 38690476);
  fixture_write (fixture, "1b=0f");
  fail_unless_equals_int (fixture_query (fixture, &bt), -ENOLCK);

  fixture_configure (fixture, "measure=preset");
  fail_unless_equals_int (fixture_query (fixture, &bt), 0);
  fail_unless (bt.pixelclock == 65000000 && bt.width == 1024 && bt.hbackporch == 160);
  fixture_plug (fixture, 1, SMALL_STILL);
  fail_unless_equals_int (fixture_measure (fixture, &bt), -ERANGE);
}
GST_END_TEST

GST_START_TEST (test_measurement_jitters_and_misleads)
{
  g_autoptr (Fixture) fixture =
      fixture_new ("measure-jitter=1,bogus-measurement", "mode=1024x768p60");
  struct v4l2_bt_timings bt;
  guint seen = 0;

  for (guint i = 0; i < 30; i++) {
    fail_unless_equals_int (fixture_measure (fixture, &bt), 0);
    seen |= 1U << (V4L2_DV_BT_FRAME_WIDTH (&bt) - 2066);
  }
  fail_unless_equals_int (seen, 0xe);

  fixture_plug (fixture, 1, "mode=640x480p60");
  fail_unless_equals_int (fixture_query (fixture, &bt), 0);
  fail_unless (V4L2_DV_BT_FRAME_HEIGHT (&bt) == 806 && V4L2_DV_BT_FRAME_WIDTH (&bt) > 3170);
  afe_sim_advance (fixture->port, 10 * AFE_MILLISECOND);
  fail_unless_equals_int (fixture_query (fixture, &bt), -ENOLCK);
}
GST_END_TEST

static void
expect_event (Fixture *fixture, gint64 time_ns, int query_result)
{
  struct v4l2_event event;

  fail_unless_equals_int (fixture_poll (fixture, POLLPRI), POLLPRI);
  fail_unless (ABS (afe_port_now (fixture->port) - time_ns) <= 1);
  fail_unless_equals_int (fixture_ioctl (fixture, VIDIOC_DQEVENT, &event), 0);
  fail_unless_equals_int (event.type, V4L2_EVENT_SOURCE_CHANGE);
  fail_unless_equals_int (fixture_ioctl (fixture, VIDIOC_DQEVENT, &event), -ENOENT);
  fail_unless_equals_int (fixture_query (fixture, NULL), query_result);
}

GST_START_TEST (test_change_is_announced_twice_and_tears)
{
  g_autoptr (Fixture) fixture = fixture_new_streaming ("", SMALL_STILL, "");
  struct v4l2_event_subscription subscription = { V4L2_EVENT_SOURCE_CHANGE };
  gint64 at_ns;

  fail_unless_equals_int (fixture_ioctl (fixture, VIDIOC_SUBSCRIBE_EVENT, &subscription), 0);
  fixture_skip (fixture, 1);
  at_ns = afe_port_now (fixture->port) + 3 * AFE_MILLISECOND;
  fail_unless (afe_sim_plug_at (fixture->port, at_ns, 1, "none", NULL, NULL));
  fail_unless (afe_sim_plug_at (fixture->port, at_ns + AFE_SECOND / 2, 1, SMALL_STILL, NULL, NULL));
  expect_event (fixture, at_ns, -ENOLINK);
  fixture_skip (fixture, 1);
  fail_unless (fixture_code (fixture, 0, 0, 0) == 255 && fixture_code (fixture, 0, 119, 0) == 0);
  expect_event (fixture, at_ns + AFE_SECOND / 2, -ENOLCK);
  expect_event (fixture, at_ns + AFE_SECOND / 2 + (gint64) SMALL_FRAME_NS, 0);
}
GST_END_TEST

GST_START_TEST (test_same_sync_runs_on_unannounced)
{
  g_autoptr (Fixture) fixture = fixture_new_streaming ("", SMALL_STILL, "");
  struct v4l2_event_subscription subscription = { V4L2_EVENT_SOURCE_CHANGE };
  gint64 before_ns;

  fixture_ioctl (fixture, VIDIOC_SUBSCRIBE_EVENT, &subscription);
  fixture_skip (fixture, 1);
  before_ns = fixture_stamp_ns (fixture);
  fixture_plug (fixture, 1, SMALL_MODE ",pattern=game");
  fixture_plug (fixture, 2, "mode=800x600p60");
  fail_unless_equals_int (fixture_next_error (fixture, 0, 0), 0);
  fail_unless (fabs (fixture_stamp_ns (fixture) - before_ns - SMALL_FRAME_NS) < 1000);
  fail_unless_equals_int (fixture_poll (fixture, POLLPRI), 0);
}
GST_END_TEST

/* With red 51, green 102 and blue 153 on the bus. */
static const struct {
  const char *name;
  guint32 fourcc;
  guint8 bytes[4];
} formats[] = {
  { "RGB24", V4L2_PIX_FMT_RGB24, { 51, 102, 153, 51 } },
  { "BGR24", V4L2_PIX_FMT_BGR24, { 153, 102, 51, 153 } },
  { "XBGR32", V4L2_PIX_FMT_XBGR32, { 153, 102, 51, 0 } },
  { "XRGB32", V4L2_PIX_FMT_XRGB32, { 0, 51, 102, 153 } },
  { "BGRX32", V4L2_PIX_FMT_BGRX32, { 0, 153, 102, 51 } },
  { "RGBX32", V4L2_PIX_FMT_RGBX32, { 51, 102, 153, 0 } },
  { "YUYV", V4L2_PIX_FMT_YUYV, { 102, 51, 102, 51 } },
  { "UYVY", V4L2_PIX_FMT_UYVY, { 51, 102, 51, 102 } },
  { "NV16", V4L2_PIX_FMT_NV16, { 102, 102, 102, 102 } },
  { "YUV24", V4L2_PIX_FMT_YUV24, { 102, 153, 51, 102 } },
};

GST_START_TEST (test_formats)
{
  g_autofree char *options = g_strconcat ("stride-pad=12,formats=", formats[__i__].name, NULL);
  g_autoptr (Fixture) fixture =
      fixture_new_streaming (options, SMALL_MODE ",pattern=white,level=140/280/420", "");
  struct v4l2_fmtdesc entry = { .type = V4L2_BUF_TYPE_VIDEO_CAPTURE };

  fail_unless_equals_int (fixture_ioctl (fixture, VIDIOC_ENUM_FMT, &entry), 0);
  fail_unless (entry.pixelformat == formats[__i__].fourcc &&
               fixture->format.pixelformat == entry.pixelformat);
  fixture_skip (fixture, 1);
  fail_unless (
      memcmp (fixture->pixels + 119 * fixture->format.bytesperline, formats[__i__].bytes, 4) == 0);
  if (entry.pixelformat == V4L2_PIX_FMT_NV16)
    fail_unless_equals_int (fixture->pixels[239 * 652 + 639], 51);
}
GST_END_TEST

static const struct {
  const char *options;
  guint asked, width, stride;
} layouts[] = {
  { "", 0, 630, 1890 },
  { "", 2000, 630, 2000 },
  { "stride-wishes=false", 2000, 630, 1890 },
  { "stride-align=256", 0, 630, 2048 },
  { "width-align=16", 0, 640, 1920 },
  { "width-align=16,width-rounding=down", 0, 624, 1872 },
};

GST_START_TEST (test_width_and_stride)
{
  g_autoptr (Fixture) fixture = fixture_new (layouts[__i__].options, SMALL_STILL);

  fixture_nominal_window (fixture);
  fixture->window.bt.width = 630;
  fail_unless_equals_int (fixture_ioctl (fixture, VIDIOC_S_DV_TIMINGS, &fixture->window), 0);
  fail_unless_equals_int (fixture_set_format (fixture, V4L2_PIX_FMT_RGB24, layouts[__i__].asked),
                          0);
  fail_unless_equals_int (fixture->format.width, layouts[__i__].width);
  fail_unless_equals_int (fixture->format.bytesperline, layouts[__i__].stride);
  fail_unless_equals_int (fixture->format.sizeimage, layouts[__i__].stride * 120);
}
GST_END_TEST

GST_START_TEST (test_standard_timings_only)
{
  struct v4l2_dv_timings standards[] = { V4L2_DV_BT_DMT_1024X768P60, V4L2_DV_BT_CEA_1920X1080I60,
                                         V4L2_DV_BT_CEA_720X576I50 };
  g_autoptr (Fixture) fixture = fixture_new ("timings=standard", "none");

  for (guint i = 0; i < G_N_ELEMENTS (standards); i++) {
    fail_unless_equals_int (fixture_ioctl (fixture, VIDIOC_S_DV_TIMINGS, &standards[i]), 0);
    standards[i].bt.hbackporch++;
    standards[i].bt.hfrontporch--;
    fail_unless_equals_int (fixture_ioctl (fixture, VIDIOC_S_DV_TIMINGS, &standards[i]), -EINVAL);
  }
}
GST_END_TEST

GST_START_TEST (test_no_timings_and_no_events)
{
  g_autoptr (Fixture) fixture = fixture_new_streaming ("timings=none", SMALL_STILL, "");
  struct v4l2_event_subscription subscription = { V4L2_EVENT_SOURCE_CHANGE };

  fail_unless_equals_int (fixture_query (fixture, NULL), -ENOTTY);
  fail_unless_equals_int (fixture_next_error (fixture, 0, 0), 0);
  fixture_configure (fixture, "timings=any,events=false");
  fail_unless_equals_int (fixture_query (fixture, NULL), 0);
  fail_unless_equals_int (fixture_ioctl (fixture, VIDIOC_SUBSCRIBE_EVENT, &subscription), -ENOTTY);
}
GST_END_TEST

GST_START_TEST (test_subdev_needs_a_matching_pad)
{
  g_autoptr (Fixture) fixture = fixture_new ("subdev,pad=1", SMALL_STILL);
  struct v4l2_subdev_format pad = { V4L2_SUBDEV_FORMAT_ACTIVE,
                                    1,
                                    { 640, 120, MEDIA_BUS_FMT_UYVY8_1X16 } };
  const AfePortOps *ops = fixture->port->ops;
  int subdev = ops->open (fixture->port, AFE_SIM_SUBDEV);

  fixture_set_up_x980xx (fixture, 800);
  fixture_nominal_window (fixture);
  fail_unless_equals_int (fixture_measure (fixture, NULL), -ENOTTY);
  fail_unless_equals_int (
      ops->ioctl (fixture->port, subdev, VIDIOC_SUBDEV_S_DV_TIMINGS, &fixture->window), 0);
  fixture_set_format (fixture, V4L2_PIX_FMT_RGB24, 0);
  fixture_allocate (fixture);
  fail_unless_equals_int (fixture_switch (fixture, VIDIOC_STREAMON), -EPIPE);
  fail_unless_equals_int (ops->ioctl (fixture->port, subdev, VIDIOC_SUBDEV_S_FMT, &pad), 0);
  fail_unless_equals_int (fixture_switch (fixture, VIDIOC_STREAMON), -EPIPE);
  pad.format.code = MEDIA_BUS_FMT_RGB888_1X24;
  fail_unless_equals_int (ops->ioctl (fixture->port, subdev, VIDIOC_SUBDEV_S_FMT, &pad), 0);
  fail_unless_equals_int (fixture_switch (fixture, VIDIOC_STREAMON), 0);
  fail_unless_equals_int (fixture_next_error (fixture, 0, 0), 0);
}
GST_END_TEST

GST_START_TEST (test_alternate_fields_share_a_number)
{
  g_autoptr (Fixture) fixture =
      fixture_new_streaming ("fields=alternate", SMALL_480I ",pattern=game", "");
  guint32 top_sequence = 0;

  fail_unless (fixture->format.field == V4L2_FIELD_ALTERNATE && fixture->format.height == 40);
  do
    fixture_skip (fixture, 1);
  while (fixture->frame.field != V4L2_FIELD_BOTTOM);
  top_sequence = fixture->frame.sequence + 1;
  for (guint i = 0; i < 4; i++) {
    g_autofree guint8 *truth = NULL;

    fixture_skip (fixture, 1);
    truth = afe_sim_get_picture (fixture->port, 1, fixture_stamp_ns (fixture));
    fail_unless_equals_int (fixture->frame.field, i % 2 ? V4L2_FIELD_BOTTOM : V4L2_FIELD_TOP);
    fail_unless_equals_int (fixture->frame.sequence, top_sequence + i / 2);
    for (guint y = 0; y < 40; y++)
      fail_unless (memcmp (fixture->pixels + y * 2160, truth + (2 * y + i % 2) * 2160, 2160) == 0);
  }
}
GST_END_TEST

GST_START_TEST (test_lost_frames_in_sequence_and_time)
{
  for (guint delivered = 0; delivered < 2; delivered++) {
    g_autoptr (Fixture) fixture = fixture_new_streaming (
        delivered ? "sequence=delivered,sequence-start=4294967295" : "sequence-start=4294967295",
        SMALL_MODE, "");
    gint64 before_ns;

    fixture_skip (fixture, 1);
    fail_unless (fixture->frame.sequence == G_MAXUINT32);
    before_ns = fixture_stamp_ns (fixture);
    afe_sim_advance (fixture->port, 10 * SMALL_FRAME_NS);
    for (guint i = 0; i < FIXTURE_BUFFERS; i++)
      fail_unless_equals_int (fixture_next_error (fixture, 0, 0), 0);
    fail_unless_equals_int (fixture->frame.sequence, delivered ? 2 : 10);
    fail_unless (fabs (fixture_stamp_ns (fixture) - before_ns - 11 * SMALL_FRAME_NS) < 1000);
    fail_unless_equals_int (afe_sim_get_counters (fixture->port).frames_dropped, 8);
  }
}
GST_END_TEST

GST_START_TEST (test_time_stamps)
{
  g_autoptr (Fixture) fixture = fixture_new_streaming ("", SMALL_MODE ",pattern=scroll", "");

  fixture_skip (fixture, 1);
  fail_unless (afe_port_now (fixture->port) - fixture_stamp_ns (fixture) < 1000);
  fixture_configure (fixture, "timestamps=start");
  fail_unless_equals_int (fixture_next_error (fixture, 0, 0), 0);
  fail_unless (fixture->frame.flags & V4L2_BUF_FLAG_TSTAMP_SRC_SOE);
  fail_unless (fabs (afe_port_now (fixture->port) - fixture_stamp_ns (fixture) -
                     SMALL_FRAME_NS * 155 / 165) < 1000);

  fixture_plug (fixture, 1, SMALL_STILL);
  fixture_configure (fixture, "timestamps=wrapping");
  fixture_skip (fixture, 1);
  fail_unless (fixture_stamp_ns (fixture) > 4294 * AFE_SECOND);
  fixture_skip (fixture, 100);
  fail_unless (fixture_stamp_ns (fixture) < AFE_SECOND);
  fixture_configure (fixture, "timestamps=zero");
  fixture_skip (fixture, 1);
  fail_unless (fixture_stamp_ns (fixture) == 0);
}
GST_END_TEST

GST_START_TEST (test_partial_first_frame)
{
  g_autoptr (Fixture) fixture =
      fixture_new_streaming ("partial-first-frame", SMALL_MODE ",pattern=white", "");

  fixture_skip (fixture, 1);
  fail_unless (fixture_code (fixture, 9, 0, 0) == 0 && fixture_code (fixture, 9, 119, 0) == 255);
  fail_unless_equals_int (fixture_next_error (fixture, 0, 0), 0);
}
GST_END_TEST

GST_START_TEST (test_unresponsive_frames)
{
  g_autoptr (Fixture) fixture =
      fixture_new_streaming ("responsive=false", SMALL_STILL ",delay=0.4", "06=00 0f=77 13=00");

  fail_unless_equals_int (fixture_next_error (fixture, 0, 0), 0);
}
GST_END_TEST

static Suite *
sim_grabber_suite (void)
{
  Suite *suite = suite_create ("sim-grabber");
  TCase *tc = tcase_create ("grabber");

  suite_add_tcase (suite, tc);
  tcase_add_test (tc, test_measures_as_the_contract_says);
  tcase_add_test (tc, test_measurement_jitters_and_misleads);
  tcase_add_test (tc, test_change_is_announced_twice_and_tears);
  tcase_add_test (tc, test_same_sync_runs_on_unannounced);
  tcase_add_loop_test (tc, test_formats, 0, G_N_ELEMENTS (formats));
  tcase_add_loop_test (tc, test_width_and_stride, 0, G_N_ELEMENTS (layouts));
  tcase_add_test (tc, test_standard_timings_only);
  tcase_add_test (tc, test_no_timings_and_no_events);
  tcase_add_test (tc, test_subdev_needs_a_matching_pad);
  tcase_add_test (tc, test_alternate_fields_share_a_number);
  tcase_add_test (tc, test_lost_frames_in_sequence_and_time);
  tcase_add_test (tc, test_time_stamps);
  tcase_add_test (tc, test_partial_first_frame);
  tcase_add_test (tc, test_unresponsive_frames);
  return suite;
}

GST_CHECK_MAIN (sim_grabber)
