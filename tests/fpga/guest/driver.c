/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The driver on the gateware, through V4L2 alone. The chip keeps its reset values, with which it
 * takes 800 samples a line, and the frames are short so that they are quick to simulate. */

#include <errno.h>
#include <fcntl.h>
#include <linux/videodev2.h>
#include <math.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "guest.h"

#define SMALL_SOURCE "mode=25 640 656 752 800 32 34 36 48 -hsync -vsync,pattern=white"
#define FRAME_US 1536
#define WIDTH 200
#define HEIGHT 20
#define STRIDE 1024
#define N_BUFFERS 4
#define UNTOUCHED 0x5a
#define PATIENCE_MS 1000
#define HOLD_INTERRUPT "/sys/module/afe_test_soc/parameters/hold_interrupt"

static int video;
static enum v4l2_memory memory;
static guint8 *maps[N_BUFFERS];
static int exported[N_BUFFERS];

static int
request (unsigned long number, const void *arg)
{
  return ioctl (video, number, arg) < 0 ? errno : 0;
}

#define must(number, ...) fail_unless_equals_int (request (number, __VA_ARGS__), 0)

static int
wait_for (short events)
{
  struct pollfd fd = { video, events };

  fail_unless (poll (&fd, 1, PATIENCE_MS) == 1, "nothing came");
  return fd.revents;
}

/* Goes by events alone, so it fails if the last change is not announced. */
static struct v4l2_bt_timings
await_measurement (int wanted)
{
  struct v4l2_dv_timings timings = { 0 };
  struct v4l2_event event;

  do {
    wait_for (POLLPRI);
    must (VIDIOC_DQEVENT, &event);
    fail_unless_equals_int (event.u.src_change.changes, V4L2_EVENT_SRC_CH_RESOLUTION);
  } while (request (VIDIOC_QUERY_DV_TIMINGS, &timings) != wanted);
  return timings.bt;
}

static void
open_grabber (void)
{
  struct v4l2_dv_timings timings;

  video = open (GRABBER, O_RDWR | O_NONBLOCK | O_CLOEXEC);
  must (VIDIOC_SUBSCRIBE_EVENT, &(struct v4l2_event_subscription){ V4L2_EVENT_SOURCE_CHANGE });
  if (request (VIDIOC_QUERY_DV_TIMINGS, &timings) != 0 || timings.bt.height > 48) {
    guest_plug (SMALL_SOURCE);
    await_measurement (0);
  }
}

static void
allocate (enum v4l2_memory kind, guint count, guint8 flags)
{
  struct v4l2_requestbuffers asked = { count, V4L2_BUF_TYPE_VIDEO_CAPTURE, kind, .flags = flags };

  must (VIDIOC_REQBUFS, &asked);
  fail_unless (asked.count == count && asked.flags == flags);
  memory = kind;
}

/* Each buffer has a row more than the window, which must stay untouched. */
static void
map_buffers (guint8 flags)
{
  struct v4l2_dv_timings window = { V4L2_DV_BT_656_1120,
                                    .bt = { WIDTH, HEIGHT, .hbackporch = 151, .vbackporch = 15 } };
  struct v4l2_create_buffers create = {
    .count = N_BUFFERS,
    .memory = V4L2_MEMORY_MMAP,
    .format = { V4L2_BUF_TYPE_VIDEO_CAPTURE, .fmt.pix.bytesperline = STRIDE },
    .flags = flags,
  };

  must (VIDIOC_S_DV_TIMINGS, &window);
  must (VIDIOC_S_FMT, &create.format);
  fail_unless_equals_int (create.format.fmt.pix.sizeimage, STRIDE * HEIGHT);
  create.format.fmt.pix.sizeimage += STRIDE;
  must (VIDIOC_CREATE_BUFS, &create);
  fail_unless (create.count == N_BUFFERS && create.flags == flags);
  memory = V4L2_MEMORY_MMAP;
  for (guint i = 0; i < N_BUFFERS; i++) {
    struct v4l2_buffer buffer = { i, V4L2_BUF_TYPE_VIDEO_CAPTURE };

    must (VIDIOC_QUERYBUF, &buffer);
    maps[i] =
        mmap (NULL, buffer.length, PROT_READ | PROT_WRITE, MAP_SHARED, video, buffer.m.offset);
    fail_unless (maps[i] != MAP_FAILED);
  }
}

static void
queue (guint index)
{
  memset (maps[index], UNTOUCHED, (gsize) STRIDE * (HEIGHT + 1));
  must (VIDIOC_QBUF, &(struct v4l2_buffer){ index, V4L2_BUF_TYPE_VIDEO_CAPTURE, .memory = memory,
                                            .m.fd = exported[index] });
}

static void
start (void)
{
  for (guint i = 0; i < N_BUFFERS; i++)
    queue (i);
  must (VIDIOC_STREAMON, &(int){ V4L2_BUF_TYPE_VIDEO_CAPTURE });
}

static struct v4l2_buffer
dequeue (void)
{
  struct v4l2_buffer buffer = { .type = V4L2_BUF_TYPE_VIDEO_CAPTURE, .memory = memory };

  wait_for (POLLIN);
  must (VIDIOC_DQBUF, &buffer);
  return buffer;
}

/* The grabber fills each pixel's fourth byte with ones. */
static void
expect_only_the_window (const guint8 *data)
{
  for (guint i = 0; i < STRIDE * (HEIGHT + 1); i++) {
    gboolean inside = i / STRIDE < HEIGHT && i % STRIDE < 4 * WIDTH;

    if (inside ? i % 4 == 3 && data[i] != 0xff : data[i] != UNTOUCHED)
      ck_abort_msg ("byte %u of row %u is %#x", i % STRIDE, i / STRIDE, data[i]);
  }
}

static struct v4l2_buffer
dequeue_whole (void)
{
  struct v4l2_buffer buffer = dequeue ();

  fail_if (buffer.flags & V4L2_BUF_FLAG_ERROR);
  fail_unless_equals_int (buffer.bytesused, STRIDE * HEIGHT);
  expect_only_the_window (maps[buffer.index]);
  return buffer;
}

static gint64
stamp_us (const struct v4l2_buffer *buffer)
{
  return buffer->timestamp.tv_sec * G_USEC_PER_SEC + buffer->timestamp.tv_usec;
}

/* The next one is open from 28 to 48 lines after the last has closed. */
static void
sleep_into_next_window (void)
{
  struct v4l2_buffer last = dequeue ();

  queue (last.index);
  g_usleep (MAX (stamp_us (&last) + FRAME_US * 2 / 3 - g_get_monotonic_time (), 0));
}

static const struct {
  const char *source;
  double line_rate_hz, hsync_share;
  guint lines, vsync, polarities, interlaced;
} syncs[] = {
  { "mode=30 640 656 720 800 90 92 96 110 +hsync -vsync", 37500, 0.08, 110, 4,
    V4L2_DV_HSYNC_POS_POL },
  { "mode=30 640 656 720 800 90 92 96 110 -hsync +vsync,ppm=-1000", 37462.5, 0.08, 110, 4,
    V4L2_DV_VSYNC_POS_POL },
  { "mode=20 640 656 752 800 100 104 110 131 interlace -hsync -vsync", 25000, 0.12, 131, 3, 0, 1 },
};

GST_START_TEST (test_sync_is_measured_and_announced)
{
  struct v4l2_bt_timings bt;
  double total;

  guest_plug (syncs[__i__].source);
  bt = await_measurement (0);
  total = V4L2_DV_BT_FRAME_WIDTH (&bt);
  fail_unless (fabs ((double) bt.pixelclock / total / syncs[__i__].line_rate_hz - 1) < 5e-5);
  fail_unless (fabs (bt.hsync / total - syncs[__i__].hsync_share) < 0.002);
  fail_unless_equals_int (V4L2_DV_BT_FRAME_HEIGHT (&bt), syncs[__i__].lines);
  fail_unless_equals_int (bt.vsync, syncs[__i__].vsync);
  fail_unless_equals_int (bt.polarities, syncs[__i__].polarities);
  fail_unless_equals_int (bt.interlaced, syncs[__i__].interlaced);
}
GST_END_TEST

/* The guest's bus clock of 20 MHz gives such a line too few clocks. Linux 6.1 copies no timings
 * back with the error, so they cannot be checked. */
GST_START_TEST (test_sync_beyond_the_grabber_is_out_of_range)
{
  guest_plug ("mode=72 640 656 752 800 90 92 96 110 -hsync -vsync");
  await_measurement (ERANGE);
}
GST_END_TEST

GST_START_TEST (test_a_pulled_cable_damages_one_frame_at_most)
{
  struct v4l2_input input = { 0 };
  guint n_damaged = 0;

  map_buffers (0);
  start ();
  sleep_into_next_window ();
  guest_plug ("none");
  await_measurement (ENOLINK);
  must (VIDIOC_ENUMINPUT, &input);
  fail_unless (input.status & V4L2_IN_ST_NO_H_LOCK);

  guest_plug (SMALL_SOURCE);
  for (guint i = 0; i < N_BUFFERS; i++)
    n_damaged += !!(dequeue ().flags & V4L2_BUF_FLAG_ERROR);
  fail_unless_equals_int (n_damaged, 1);
  queue (0);
  dequeue_whole ();
}
GST_END_TEST

enum {
  PLAIN,
  CACHED,
  IMPORTED,
  CACHED_AND_IMPORTED,
  N_KINDS
};

GST_START_TEST (test_each_kind_of_buffer_gets_the_window_and_no_more)
{
  map_buffers (__i__ & CACHED ? V4L2_MEMORY_FLAG_NON_COHERENT : 0);
  if (__i__ & IMPORTED) {
    for (guint i = 0; i < N_BUFFERS; i++) {
      struct v4l2_exportbuffer export = { V4L2_BUF_TYPE_VIDEO_CAPTURE, i, .flags = O_RDWR };

      must (VIDIOC_EXPBUF, &export);
      exported[i] = export.fd;
    }
    allocate (V4L2_MEMORY_MMAP, 0, 0);
    allocate (V4L2_MEMORY_DMABUF, N_BUFFERS, 0);
  }
  start ();
  for (guint i = 0; i < N_BUFFERS; i++)
    fail_unless_equals_int (dequeue_whole ().sequence, i);
}
GST_END_TEST

GST_START_TEST (test_a_late_interrupt_loses_neither_frames_nor_their_times)
{
  struct v4l2_buffer oldest;
  gint64 started_us;

  map_buffers (0);
  guest_write (HOLD_INTERRUPT, "1");
  started_us = g_get_monotonic_time ();
  start ();
  g_usleep (10UL * FRAME_US);
  guest_write (HOLD_INTERRUPT, "0");

  oldest = dequeue_whole ();
  fail_unless (stamp_us (&oldest) > started_us && stamp_us (&oldest) < started_us + 3L * FRAME_US);
  for (gint64 i = 1; i < N_BUFFERS; i++) {
    struct v4l2_buffer buffer = dequeue_whole ();

    fail_unless_equals_int (buffer.sequence, i);
    fail_unless (ABS (stamp_us (&buffer) - stamp_us (&oldest) - i * FRAME_US) < 20);
  }
}
GST_END_TEST

GST_START_TEST (test_frames_without_a_buffer_are_counted)
{
  struct v4l2_buffer last, later;

  map_buffers (0);
  start ();
  for (guint i = 0; i < N_BUFFERS; i++)
    last = dequeue_whole ();
  g_usleep (7UL * FRAME_US);
  queue (0);
  later = dequeue_whole ();
  fail_unless (later.sequence > last.sequence + 7);
  fail_unless_equals_int (later.sequence - last.sequence,
                          (stamp_us (&later) - stamp_us (&last) + FRAME_US / 2) / FRAME_US);
}
GST_END_TEST

GST_START_TEST (test_streamoff_needs_no_sample_clock)
{
  gint64 asked_us;

  map_buffers (0);
  start ();
  sleep_into_next_window ();
  guest_configure ("no-clock");
  asked_us = g_get_monotonic_time ();
  must (VIDIOC_STREAMOFF, &(int){ V4L2_BUF_TYPE_VIDEO_CAPTURE });
  fail_unless (g_get_monotonic_time () - asked_us < 1000);

  guest_configure ("no-clock=false");
  g_usleep (FRAME_US);
  start ();
  fail_unless_equals_int (dequeue_whole ().sequence, 0);
}
GST_END_TEST

GST_START_TEST (test_unbinding_while_streaming)
{
  struct v4l2_buffer buffer;

  map_buffers (0);
  start ();
  buffer = dequeue_whole ();
  guest_bind (FALSE);
  fail_unless (wait_for (POLLIN) & POLLHUP);
  fail_unless_equals_int (request (VIDIOC_DQBUF, &buffer), ENODEV);
  fail_unless_equals_int (request (VIDIOC_QUERY_DV_TIMINGS, &(struct v4l2_dv_timings){ 0 }),
                          ENODEV);
  expect_only_the_window (maps[buffer.index]);

  /* The old file and its mappings keep the node's number taken. */
  for (guint i = 0; i < N_BUFFERS; i++)
    munmap (maps[i], buffer.length);
  close (video);
  guest_bind (TRUE);
  open_grabber ();
  map_buffers (0);
  start ();
  dequeue_whole ();
}
GST_END_TEST

GST_START_TEST (test_the_whole_raster_is_a_window)
{
  struct v4l2_dv_timings raster = { V4L2_DV_BT_656_1120, .bt = { 800, 48 } }, applied;

  must (VIDIOC_S_DV_TIMINGS, &raster);
  must (VIDIOC_G_DV_TIMINGS, &applied);
  fail_unless (applied.bt.width == 800 && V4L2_DV_BT_BLANKING_WIDTH (&applied.bt) == 0);
  fail_unless (applied.bt.height == 48 && V4L2_DV_BT_BLANKING_HEIGHT (&applied.bt) == 0);
  allocate (V4L2_MEMORY_MMAP, N_BUFFERS, 0);
  for (guint i = 0; i < N_BUFFERS; i++)
    must (VIDIOC_QBUF, &(struct v4l2_buffer){ i, V4L2_BUF_TYPE_VIDEO_CAPTURE, .memory = memory });
  must (VIDIOC_STREAMON, &(int){ V4L2_BUF_TYPE_VIDEO_CAPTURE });
  for (guint i = 0; i < N_BUFFERS; i++) {
    struct v4l2_buffer buffer = dequeue ();

    fail_if (buffer.flags & V4L2_BUF_FLAG_ERROR);
    fail_unless_equals_int (buffer.sequence, i);
  }
}
GST_END_TEST

GST_START_TEST (test_impossible_windows_are_refused)
{
  static const struct v4l2_bt_timings windows[] = {
    { 0, HEIGHT },
    { WIDTH, 0 },
    { 16384, HEIGHT },
    { WIDTH, 16384 },
    { WIDTH, HEIGHT, .hsync = G_MAXUINT32, .hbackporch = 2 },
    { WIDTH, HEIGHT, .vsync = 16384 },
    { WIDTH, HEIGHT, V4L2_DV_INTERLACED, .il_vbackporch = 16384 },
  };

  for (guint i = 0; i < G_N_ELEMENTS (windows); i++)
    fail_unless_equals_int (
        request (VIDIOC_S_DV_TIMINGS,
                 &(struct v4l2_dv_timings){ V4L2_DV_BT_656_1120, .bt = windows[i] }),
        ERANGE);
}
GST_END_TEST

GST_START_TEST (test_an_edid_from_afe_ctl_is_read_at_both_connectors)
{
  g_free (
      guest_run ("set -e; cd /tmp; ! i2cget -y 1 0x50 0 2>/dev/null || exit;"
                 "afe-ctl edid --board \"$AFE_BOARD\" --mode 800x600p72 --output edid.bin --load;"
                 "v4l2-ctl --get-edid format=raw | cmp - edid.bin;"
                 "for bus in 1 2; do"
                 "  test \"$(i2cdump -y -r 0-127 $bus 0x50 b | tail -n +2 | cut -c 4-51)\" ="
                 "    \"$(od -An -v -tx1 edid.bin)\";"
                 "done;"
                 "v4l2-ctl --clear-edid; ! i2cget -y 2 0x50 0 2>/dev/null"));
}
GST_END_TEST

/* Its one warning is that no control tells of a source's 5 V, which analog inputs lack. vivid lends
 * the buffers to import. */
GST_START_TEST (test_v4l2_compliance)
{
  g_autofree char *report =
      guest_run ("insmod /run/guest-modules/vivid.ko node_types=1 num_inputs=1 input_types=3 &&"
                 "v4l2-compliance -d " GRABBER " -s --expbuf-device /dev/video1");

  fail_unless (g_pattern_match_simple ("*POWER_PRESENT*MMAP (epoll): OK\n*DMABUF (select): OK\n"
                                       "*Failed: 0, Warnings: 1\n*",
                                       report),
               "%s", strstr (report, "Total"));
}
GST_END_TEST

static Suite *
driver_suite (void)
{
  Suite *suite = suite_create ("driver");
  TCase *tc = guest_add_tcase (suite, "driver");

  guest_preload ();
  tcase_add_checked_fixture (tc, open_grabber, NULL);
  tcase_add_loop_test (tc, test_sync_is_measured_and_announced, 0, G_N_ELEMENTS (syncs));
  tcase_add_loop_test (tc, test_each_kind_of_buffer_gets_the_window_and_no_more, PLAIN, N_KINDS);
  tcase_add_test (tc, test_sync_beyond_the_grabber_is_out_of_range);
  tcase_add_test (tc, test_a_pulled_cable_damages_one_frame_at_most);
  tcase_add_test (tc, test_a_late_interrupt_loses_neither_frames_nor_their_times);
  tcase_add_test (tc, test_frames_without_a_buffer_are_counted);
  tcase_add_test (tc, test_streamoff_needs_no_sample_clock);
  tcase_add_test (tc, test_unbinding_while_streaming);
  tcase_add_test (tc, test_the_whole_raster_is_a_window);
  tcase_add_test (tc, test_impossible_windows_are_refused);
  tcase_add_test (tc, test_an_edid_from_afe_ctl_is_read_at_both_connectors);
  tcase_add_test (tc, test_v4l2_compliance);
  return suite;
}

GST_CHECK_MAIN (driver);
