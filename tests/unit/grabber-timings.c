/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Opening the grabber, waiting on it, measuring, and the window. */

#include "grabber-bench.h"

#define XGA "mode=1024x768p60,pattern=card-still"

static const struct {
  const char *options;
  AfeError code;
  const char *message;
} refusals[] = {
  { "node=missing", AFE_ERROR_NOT_FOUND, "No such device: sim.*" },
  { "node=forbidden", AFE_ERROR_PERMISSION, "*group 'video'*" },
  { "node=busy", AFE_ERROR_BUSY, "sim is busy*" },
  { "node=output", AFE_ERROR_SETTINGS, "*not a V4L2 video capture node*" },
  { "fail-call=2", AFE_ERROR_IO, "*failed to identify itself*" },
};

GST_START_TEST (test_open_is_refused)
{
  g_autoptr (Bench) bench = bench_new_closed ("", SMALL_STILL);

  fixture_configure (bench->fixture, refusals[__i__].options);
  fail_if (bench_open (bench));
  expect_error (&bench->error, refusals[__i__].code, refusals[__i__].message);
}
GST_END_TEST

GST_START_TEST (test_second_user_does_not_disturb)
{
  g_autoptr (Bench) bench = bench_new_formatted ("", SMALL_STILL);

  for (guint streaming = 0; streaming < 2; streaming++) {
    fail_if (afe_grabber_open (bench->fixture->port, &(AfeGrabberOptions){ AFE_SIM_DEVICE },
                               &bench->error));
    expect_error (&bench->error, AFE_ERROR_BUSY, "*other program*");
    fail_unless (streaming || bench_start (bench, NULL, 0));
    bench_expect_picture (bench, 0, 0);
  }
}
GST_END_TEST

static const char *const counters[] = {
  "measure=reference", "measure=afe-clock", "measure=preset", "subdev", "planes=multi",
};

GST_START_TEST (test_every_counter_measures_alike)
{
  g_autoptr (Bench) bench = bench_new (counters[__i__], XGA);
  const AfeSync *sync = &bench->sync;

  fail_unless_equals_int (bench_measure (bench), AFE_MEASURED);
  fail_unless (fabs (sync->line_rate_hz / (65e6 / 1344) - 1) <= sync->rate_resolution);
  fail_unless (sync->rate_resolution <= 1.0 / 1344);
  fail_unless (fabs (sync->h_sync_share - 136.0 / 1344) <= sync->rate_resolution);
  fail_unless (sync->lines == 806 && sync->v_sync_lines == 6 && !sync->interlaced);
  fail_unless (sync->h_polarity == AFE_POLARITY_NEGATIVE &&
               sync->v_polarity == AFE_POLARITY_NEGATIVE);

  fixture_plug (bench->fixture, 1, "mode=1920x1080i60,pattern=black");
  fixture_set_up_x980xx (bench->fixture, 2200);
  afe_sim_advance (bench->fixture->port, 200 * AFE_MILLISECOND);
  fail_unless_equals_int (bench_measure (bench), AFE_MEASURED);
  fail_unless (sync->lines == 1125 && sync->v_sync_lines == 5 && sync->interlaced);
  fail_unless (sync->h_polarity == AFE_POLARITY_POSITIVE &&
               sync->v_polarity == AFE_POLARITY_POSITIVE);
}
GST_END_TEST

static const struct {
  const char *options;
  AfeMeasured result;
} verdicts[] = {
  { "no-hsync", AFE_MEASURED_NOTHING },
  { "no-vsync", AFE_MEASURED_NOTHING },
  { "unstable", AFE_MEASURED_UNSTABLE },
  { "eagain=1", AFE_MEASURED_UNSTABLE },
  { "out-of-range", AFE_MEASURED_OUT_OF_RANGE },
  { "nonsense=zero-totals", AFE_MEASURED_NONSENSE },
  { "nonsense=huge-totals", AFE_MEASURED_NONSENSE },
  { "removed", AFE_MEASURING_FAILED },
};

GST_START_TEST (test_failed_measurements_are_told_apart)
{
  g_autoptr (Bench) bench = bench_new ("", SMALL_STILL);

  fixture_configure (bench->fixture, verdicts[__i__].options);
  afe_sim_advance (bench->fixture->port, 100 * AFE_MILLISECOND);
  fail_unless_equals_int (bench_measure (bench), verdicts[__i__].result);
  if (verdicts[__i__].result == AFE_MEASURING_FAILED)
    expect_error (&bench->error, AFE_ERROR_GONE, "sim was removed*");
}
GST_END_TEST

static struct v4l2_bt_timings reported;

static int
report_timings (AfePort *port, int fd, unsigned long request, void *arg)
{
  ((struct v4l2_dv_timings *) arg)->bt = reported;
  return 0;
}

GST_START_TEST (test_figures_from_elsewhere)
{
  g_autoptr (Bench) bench = bench_new ("", SMALL_STILL);

  bench_set_quirk (bench, report_timings);
  /* The example in docs/grabber.md. */
  reported = (struct v4l2_bt_timings){ 1859,         800,        .pixelclock = 100000000,
                                       .hsync = 209, .vsync = 6, .il_vsync = 77 };
  fail_unless_equals_int (bench_measure (bench), AFE_MEASURED);
  fail_unless_equals_float (bench->sync.line_rate_hz, 100e6 / 2068);
  fail_unless_equals_int (bench->sync.lines, 806);

  reported.flags = V4L2_DV_FL_CAN_REDUCE_FPS | V4L2_DV_FL_REDUCED_FPS;
  fail_unless_equals_int (bench_measure (bench), AFE_MEASURED);
  fail_unless_equals_float (bench->sync.line_rate_hz, 100e6 / 2068 / 1.001);

  /* In 32 bits this sum would pass for a good one. */
  reported.hfrontporch = G_MAXUINT32;
  fail_unless_equals_int (bench_measure (bench), AFE_MEASURED_NONSENSE);
}
GST_END_TEST

static AfeReady
wait_a_second (Bench *bench, gint64 *waited_ns)
{
  gint64 start_ns = afe_port_now (bench->fixture->port);
  AfeReady ready;

  afe_grabber_wait (bench->grabber, bench->queue != NULL, start_ns + AFE_SECOND, &ready,
                    &bench->error);
  *waited_ns = afe_port_now (bench->fixture->port) - start_ns;
  return ready;
}

GST_START_TEST (test_wait)
{
  static const char *const manners[] = { "", "subdev", "events=false", "subdev,events=false" };
  g_autoptr (Bench) bench = bench_new_formatted (manners[__i__ / 2], SMALL_STILL);
  AfePort *port = bench->fixture->port;
  gboolean has_events = __i__ < 4;
  gint64 waited_ns;

  if (__i__ % 2) {
    fail_unless (bench_start (bench, NULL, 0));
    fail_unless_equals_int (wait_a_second (bench, &waited_ns), AFE_READY_FRAME);
    bench_next (bench);
    fixture_configure (bench->fixture, "stall=true");
  }
  fail_unless_equals_int (bench->grabber->has_events, has_events);
  fail_unless (wait_a_second (bench, &waited_ns) == 0 && waited_ns == AFE_SECOND);
  port->ops->wake (port);
  fail_unless (wait_a_second (bench, &waited_ns) == 0 && waited_ns == 0);

  fixture_plug (bench->fixture, 1, "none");
  fail_unless_equals_int (wait_a_second (bench, &waited_ns),
                          has_events ? AFE_READY_SOURCE_CHANGE : 0);
  fail_unless (wait_a_second (bench, &waited_ns) == 0 && waited_ns == AFE_SECOND);

  fixture_configure (bench->fixture, "removed");
  wait_a_second (bench, &waited_ns);
  if (has_events || bench->queue)
    expect_error (&bench->error, AFE_ERROR_GONE, "*removed*");
}
GST_END_TEST

static int
poll_idle_as_error (AfePort *port, struct pollfd *fds, guint n_fds, gint64 deadline_ns)
{
  if (n_fds == 0)
    return honest->poll (port, fds, n_fds, deadline_ns);
  fds[0].revents = POLLERR;
  return 1;
}

GST_START_TEST (test_idle_error_neither_spins_nor_blocks)
{
  g_autoptr (Bench) bench = bench_new ("", SMALL_STILL);
  gint64 waited_ns;

  bench_set_quirk (bench, NULL);
  quirky.poll = poll_idle_as_error;
  fail_unless_equals_int (wait_a_second (bench, &waited_ns), 0);
  fail_unless (waited_ns >= AFE_MILLISECOND && waited_ns <= 50 * AFE_MILLISECOND);
}
GST_END_TEST

static gboolean
set_window (Bench *bench, AfeGrabberWindow window)
{
  bench->window = window;
  fail_unless_equals_int (bench_measure (bench), AFE_MEASURED);
  return afe_grabber_set_window (bench->grabber, &bench->sync, bench->fixture->mode.h_total,
                                 &bench->window, &bench->error);
}

/* The picture starts at sample 144 of line 35. */
static const AfeGrabberWindow windows[] = {
  { 144, 640, 35, 0, 120 }, { 147, 600, 37, 0, 100 }, { 97, 703, 2, 0, 163 },
  { 0, 800, 0, 0, 165 },    { 50, 16, 1, 0, 16 },
};

GST_START_TEST (test_window)
{
  g_autoptr (Bench) bench = bench_new (__i__ % 2 ? "subdev" : "", SMALL_STILL);
  AfeGrabberWindow asked = windows[__i__ / 2];
  struct v4l2_dv_timings set;

  fail_unless (set_window (bench, asked));
  fail_unless (memcmp (&bench->window, &asked, sizeof asked) == 0);
  afe_port_ioctl (bench->fixture->port, bench->grabber->timing_fd, VIDIOC_G_DV_TIMINGS, &set);
  fail_unless_equals_int (V4L2_DV_BT_FRAME_WIDTH (&set.bt), 800);
  fail_unless_equals_int (V4L2_DV_BT_FRAME_HEIGHT (&set.bt), 165);
  fail_unless (fabs (set.bt.pixelclock / 25.175e6 - 1) < 0.001);

  fail_unless (bench_set_format (bench, V4L2_PIX_FMT_RGB24, 0) && bench_start (bench, NULL, 0));
  bench_expect_picture (bench, 144 - (int) asked.x, 35 - (int) asked.y);
}
GST_END_TEST

GST_START_TEST (test_interlaced_window_keeps_the_totals)
{
  g_autoptr (Bench) bench = bench_new ("", "mode=1920x1080i60,pattern=black");
  static const AfeGrabberWindow windows_asked[] = { { 192, 1920, 20, 21, 1080 },
                                                    { 50, 2150, 5, 4, 1110 } };
  struct v4l2_dv_timings set;

  for (guint i = 0; i < G_N_ELEMENTS (windows_asked); i++) {
    fail_unless (set_window (bench, windows_asked[i]));
    fail_unless (memcmp (&bench->window, &windows_asked[i], sizeof windows_asked[i]) == 0);
    fixture_ioctl (bench->fixture, VIDIOC_G_DV_TIMINGS, &set);
    fail_unless_equals_int (V4L2_DV_BT_FRAME_HEIGHT (&set.bt), 1125);
  }
}
GST_END_TEST

static int
round_in_silence (AfePort *port, int fd, unsigned long request, void *arg)
{
  struct v4l2_dv_timings rounded;

  if (request != VIDIOC_S_DV_TIMINGS)
    return honest->ioctl (port, fd, request, arg);
  rounded = *(struct v4l2_dv_timings *) arg;
  rounded.bt.hbackporch -= (rounded.bt.hsync + rounded.bt.hbackporch) % 8;
  return honest->ioctl (port, fd, request, &rounded);
}

static int
keep_own_window (AfePort *port, int fd, unsigned long request, void *arg)
{
  return request == VIDIOC_S_DV_TIMINGS ? -EPERM : honest->ioctl (port, fd, request, arg);
}

GST_START_TEST (test_the_drivers_answer_counts)
{
  g_autoptr (Bench) bench = bench_new ("", SMALL_STILL);

  bench_set_quirk (bench, round_in_silence);
  fail_unless (set_window (bench, (AfeGrabberWindow){ 141, 640, 35, 0, 120 }));
  fail_unless_equals_int (bench->window.x, 136);

  bench_set_quirk (bench, keep_own_window);
  fail_unless (set_window (bench, windows[0]));
  fail_unless_equals_int (bench->window.x, 136);
  fail_if (set_window (bench, windows[2]));
  expect_error (&bench->error, AFE_ERROR_UNSUPPORTED, "*refuses a window of 703x163*");
}
GST_END_TEST

static const char *const standard_modes[] = {
  "640x480p60", "1024x768p60", "1366x768p60",  "1920x1200p60-rb",
  "720x480i60", "720x576i50",  "1920x1080i60", "1280x720p60",
};

GST_START_TEST (test_standard_timings_only)
{
  g_autofree char *source = g_strdup_printf ("mode=%s,pattern=black", standard_modes[__i__ / 2]);
  g_autoptr (Bench) bench =
      bench_new (__i__ % 2 ? "timings=standard,measure=preset" : "timings=standard", source);
  const AfeMode *mode = &bench->fixture->mode;

  fail_if (set_window (bench, windows[0]));
  expect_error (&bench->error, AFE_ERROR_UNSUPPORTED, "*refuses a window*");
  fail_unless (bench_set_standard (bench));
  fail_unless (bench->window.x == mode->h_sync + mode->h_back &&
               bench->window.y == mode->v_sync + mode->v_back);
  fail_unless (bench->window.width == mode->width && bench->window.height == mode->height);
}
GST_END_TEST

GST_START_TEST (test_no_timings)
{
  g_autoptr (Bench) bench = bench_new_streaming ("timings=none", SMALL_STILL);

  fail_if (bench->grabber->has_timings || bench->grabber->has_events);
  fail_if (
      afe_grabber_set_window (bench->grabber, &bench->sync, 800, &bench->window, &bench->error));
  expect_error (&bench->error, AFE_ERROR_UNSUPPORTED, "*no DV timings*");
  bench_expect_picture (bench, 0, 0);
  fail_unless_equals_int (afe_sim_count_ioctl (bench->fixture->port, VIDIOC_S_DV_TIMINGS), 0);
}
GST_END_TEST

static Suite *
grabber_timings_suite (void)
{
  Suite *suite = suite_create ("grabber-timings");
  TCase *tc = tcase_create ("timings");

  suite_add_tcase (suite, tc);
  tcase_add_loop_test (tc, test_open_is_refused, 0, G_N_ELEMENTS (refusals));
  tcase_add_test (tc, test_second_user_does_not_disturb);
  tcase_add_loop_test (tc, test_every_counter_measures_alike, 0, G_N_ELEMENTS (counters));
  tcase_add_loop_test (tc, test_failed_measurements_are_told_apart, 0, G_N_ELEMENTS (verdicts));
  tcase_add_test (tc, test_figures_from_elsewhere);
  tcase_add_loop_test (tc, test_wait, 0, 8);
  tcase_add_test (tc, test_idle_error_neither_spins_nor_blocks);
  tcase_add_loop_test (tc, test_window, 0, 2 * G_N_ELEMENTS (windows));
  tcase_add_test (tc, test_interlaced_window_keeps_the_totals);
  tcase_add_test (tc, test_the_drivers_answer_counts);
  tcase_add_loop_test (tc, test_standard_timings_only, 0, 2 * G_N_ELEMENTS (standard_modes));
  tcase_add_test (tc, test_no_timings);
  return suite;
}

GST_CHECK_MAIN (grabber_timings)
