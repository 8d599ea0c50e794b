/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The buffer queue and its slots. */

#include <fcntl.h>
#include <linux/dma-buf.h>
#include <sys/mman.h>
#include <unistd.h>

#include "grabber-bench.h"

#define SMALL_MOVING SMALL_MODE ",pattern=scroll"
#define PERIOD_NS (800 * 165 * 1e9 / 25.175e6)

static const char *const planes[] = { "planes=single", "planes=multi,data-offset=64" };

GST_START_TEST (test_steady_stream)
{
  g_autoptr (Bench) bench = bench_new_streaming (planes[__i__], SMALL_MOVING);
  AfeRawFrame last = bench_next (bench);
  AfeSimCounters before = afe_sim_get_counters (bench->fixture->port), after;

  for (guint i = 1; i <= 20; i++) {
    AfeRawFrame frame = bench_next (bench);

    fail_unless_equals_int (frame.sequence, i);
    fail_unless (fabs (frame.stamp_ns - last.stamp_ns - PERIOD_NS) < 2000);
    fail_unless (frame.queued_ns < frame.stamp_ns && !frame.stamped_at_start && !frame.damaged);
    fail_unless_equals_int (bench_error (bench, &frame, 0, 0), 0);
    last = frame;
  }
  /* A frame costs one poll, one DQBUF and one QBUF. */
  after = afe_sim_get_counters (bench->fixture->port);
  fail_unless_equals_int (after.calls - before.calls, 3 * 20);
  fail_unless_equals_int (after.buffers, 4);
}
GST_END_TEST

static const struct {
  const char *options;
  guint n_slots;
} limits[] = {
  { "", 16 },
  { "planes=multi", 16 },
  { "create-bufs=false", 16 },
  { "max-buffers=6", 6 },
  { "max-buffers=2", 2 },
};

GST_START_TEST (test_greedy_consumer_never_stalls)
{
  g_autoptr (Bench) bench = bench_new_streaming (limits[__i__].options, SMALL_MOVING);
  g_autoptr (GArray) kept = g_array_new (FALSE, FALSE, sizeof (AfeRawFrame));

  for (guint i = 0; i < 24; i++) {
    AfeRawFrame frame = bench_take (bench);

    fail_unless (frame.slot && frame.sequence == i);
    if (afe_queue_can_spare (bench->queue))
      g_array_append_val (kept, frame);
    else
      afe_slot_give_back (frame.slot);
  }
  fail_unless_equals_int (afe_queue_count (bench->queue), limits[__i__].n_slots);
  fail_unless_equals_int (kept->len, limits[__i__].n_slots - 2);
  for (guint i = 0; i < kept->len; i++)
    fail_unless_equals_int (bench_error (bench, &g_array_index (kept, AfeRawFrame, i), 0, 0), 0);
}
GST_END_TEST

/* The consumer is a sink: it waits for each frame's time, and then lets the one before go. */
GST_START_TEST (test_no_frame_is_lost_within_the_longest_wait)
{
  g_autoptr (Bench) bench = bench_new_streaming (limits[__i__].options, SMALL_STILL);
  AfePort *port = bench->fixture->port;
  AfeSlot *shown = NULL;

  afe_queue_reserve (bench->queue, AFE_SECOND, PERIOD_NS);
  for (guint i = 0; i < 80; i++) {
    AfeRawFrame frame = bench_take (bench);
    gint64 due_ns = frame.stamp_ns + afe_queue_get_max_wait_ns (bench->queue, PERIOD_NS);

    fail_unless_equals_int (frame.sequence, i);
    afe_sim_advance (port, MAX (due_ns - afe_port_now (port), 0));
    if (shown)
      afe_slot_give_back (shown);
    shown = afe_queue_can_spare (bench->queue) ? frame.slot : NULL;
    if (!shown)
      afe_slot_give_back (frame.slot);
  }
  fail_unless_equals_int (afe_queue_get_max_wait_ns (bench->queue, 1),
                          MAX (afe_queue_count (bench->queue), 3) - 3);
}
GST_END_TEST

GST_START_TEST (test_slot_outlives_queue_and_grabber)
{
  g_autoptr (Bench) bench = bench_new_streaming (planes[__i__], SMALL_MOVING);
  AfeRawFrame frame = bench_take (bench);

  afe_slot_ref (frame.slot);
  g_clear_pointer (&bench->queue, afe_queue_free);
  fail_unless (bench_set_format (bench, V4L2_PIX_FMT_XBGR32, 0) && bench_start (bench, NULL, 0));
  for (guint i = 0; i < 6; i++)
    bench_expect_picture (bench, 0, 0);

  bench_close (bench);
  fail_unless (bench_open (bench));
  fail_unless (bench_start (bench, NULL, 0));
  fail_unless_equals_int (bench_error (bench, &frame, 0, 0), 0);
  afe_slot_give_back (frame.slot);
  afe_slot_unref (frame.slot);
}
GST_END_TEST

GST_START_TEST (test_nothing_is_spared_without_orphans)
{
  g_autoptr (Bench) bench = bench_new_streaming ("orphans=false", SMALL_STILL);

  fail_unless (bench_take (bench).slot);
  fail_if (afe_queue_can_spare (bench->queue));
  g_clear_pointer (&bench->queue, afe_queue_free);
  fail_unless (bench_set_format (bench, V4L2_PIX_FMT_BGR24, 0) && bench_start (bench, NULL, 0));
  bench_expect_picture (bench, 0, 0);
}
GST_END_TEST

GST_START_TEST (test_export)
{
  g_autoptr (Bench) bench = bench_new_streaming (planes[__i__], SMALL_STILL);
  AfeSlot *slot = afe_slot_ref (bench_take (bench).slot);
  guint8 *seen;
  int fd;

  fixture_configure (bench->fixture, "expbuf=false");
  fail_if (afe_queue_export (bench->queue, slot, &bench->error));
  expect_error (&bench->error, AFE_ERROR_UNSUPPORTED, "*cannot export*io-mode*");
  fixture_configure (bench->fixture, "expbuf=true,fail-call=1");
  fail_if (afe_queue_export (bench->queue, slot, &bench->error));
  expect_error (&bench->error, AFE_ERROR_IO, "*failed to export*");

  fail_unless (afe_queue_export (bench->queue, slot, NULL));
  fd = slot->dmabuf_fd;
  fail_unless (afe_queue_export (bench->queue, slot, NULL) && slot->dmabuf_fd == fd);
  fail_unless_equals_int (fcntl (fd, F_GETFD), FD_CLOEXEC);
  bench_close (bench);
  seen = mmap (NULL, slot->size, PROT_READ, MAP_SHARED, fd, 0);
  fail_unless (seen != MAP_FAILED && memcmp (seen, slot->data, slot->size) == 0);
  munmap (seen, slot->size);
  afe_slot_unref (slot);
  fail_unless (fcntl (fd, F_GETFD) < 0);
}
GST_END_TEST

static guint n_imports_held;

static void
release_import (gpointer fd)
{
  fail_unless_equals_int (close (GPOINTER_TO_INT (fd)), 0);
  n_imports_held--;
}

static gboolean
start_importing (Bench *bench, guint count, gsize size)
{
  g_autofree AfeImport *imports = g_new (AfeImport, count);

  for (guint i = 0; i < count; i++) {
    int fd = memfd_create ("import", MFD_CLOEXEC);

    fail_unless_equals_int (ftruncate (fd, size), 0);
    imports[i] = (AfeImport){ fd, size, GINT_TO_POINTER (fd), release_import };
  }
  n_imports_held += count;
  return bench_start (bench, imports, count);
}

GST_START_TEST (test_import)
{
  g_autoptr (Bench) bench = bench_new_formatted (planes[__i__], SMALL_MOVING);
  AfeRawFrame frame;

  fail_unless (start_importing (bench, 3, bench->format.size));
  for (guint i = 0; i < 5; i++)
    bench_expect_picture (bench, 0, 0);
  frame = bench_take (bench);
  fail_unless (frame.slot->kind == AFE_SLOT_IMPORTED && afe_queue_can_spare (bench->queue));
  afe_slot_ref (frame.slot);
  bench_close (bench);
  fail_unless_equals_int (n_imports_held, 1);

  afe_slot_begin_read (frame.slot);
  fail_unless_equals_int (bench_error (bench, &frame, 0, 0), 0);
  afe_slot_end_read (frame.slot);
  fail_unless_equals_int (afe_sim_count_ioctl (bench->fixture->port, DMA_BUF_IOCTL_SYNC), 2);
  afe_slot_unref (frame.slot);
  fail_unless_equals_int (n_imports_held, 0);
}
GST_END_TEST

GST_START_TEST (test_unsuitable_imports)
{
  g_autoptr (Bench) bench = bench_new_formatted ("", SMALL_STILL);

  fail_if (start_importing (bench, 4, bench->format.size - 1));
  expect_error (&bench->error, AFE_ERROR_UNSUPPORTED, "*230400 bytes*too small*io-mode*");
  fixture_configure (bench->fixture, "dmabuf-import=false");
  fail_if (start_importing (bench, 4, bench->format.size));
  expect_error (&bench->error, AFE_ERROR_UNSUPPORTED, "*cannot import*io-mode*");
  fail_unless_equals_int (n_imports_held, 0);

  fixture_configure (bench->fixture, "dmabuf-import=true");
  fail_unless (start_importing (bench, AFE_QUEUE_MAX_SLOTS + 8, bench->format.size));
  fail_unless_equals_int (n_imports_held, AFE_QUEUE_MAX_SLOTS);
  bench_expect_picture (bench, 0, 0);
  bench_close (bench);
  fail_unless_equals_int (n_imports_held, 0);
}
GST_END_TEST

static const struct {
  const char *options;
  gboolean damaged;
} mishaps[] = {
  { "error-frames=1", TRUE }, { "short-frames=1", TRUE }, { "eagain=3", FALSE },
  { "eintr=5", FALSE },       { "drop-frames=2", FALSE },
};

GST_START_TEST (test_passing_mishaps)
{
  g_autoptr (Bench) bench = bench_new_streaming (planes[__i__ % 2], SMALL_STILL);
  guint n_damaged = 0;

  fixture_configure (bench->fixture, mishaps[__i__ / 2].options);
  for (guint i = 0; i < 4; i++) {
    AfeRawFrame frame = bench_next (bench);

    n_damaged += frame.damaged;
    fail_unless (frame.damaged || bench_error (bench, &frame, 0, 0) == 0);
  }
  fail_unless_equals_int (n_damaged, mishaps[__i__ / 2].damaged);
}
GST_END_TEST

static const struct {
  const char *options, *message;
} failures[] = {
  { "fail-reqbufs=1", "*no memory*CMA*" },
  { "fail-qbuf=1", "*failed to set up its buffers*" },
  { "fail-streamon=1", "*failed to start streaming*" },
};

GST_START_TEST (test_starting_over_mends_failures)
{
  g_autoptr (Bench) bench = bench_new_formatted ("", SMALL_STILL);

  fixture_configure (bench->fixture, failures[__i__].options);
  fail_if (bench_start (bench, NULL, 0));
  expect_error (&bench->error, AFE_ERROR_IO, failures[__i__].message);
  fail_unless (bench_start (bench, NULL, 0));

  fixture_configure (bench->fixture, "queue-error");
  fail_if (bench_take (bench).slot);
  expect_error (&bench->error, AFE_ERROR_IO, "*failed to deliver a frame*");
  g_clear_pointer (&bench->queue, afe_queue_free);
  fail_unless (bench_start (bench, NULL, 0));
  bench_expect_picture (bench, 0, 0);
}
GST_END_TEST

static gboolean
run_cycle (Bench *bench, gboolean import)
{
  return bench_open (bench) && bench_measure (bench) == AFE_MEASURED &&
         bench_set_standard (bench) && bench_set_format (bench, V4L2_PIX_FMT_RGB24, 0) &&
         (import ? start_importing (bench, 3, bench->format.size) : bench_start (bench, NULL, 0)) &&
         bench_take (bench).slot && bench_take (bench).slot;
}

/* Whatever fails, there is an error or a stream, nothing leaks, and the next start is clean. */
GST_START_TEST (test_each_call_fails_in_turn)
{
  g_autoptr (Bench) bench = bench_new_closed (__i__ % 2 ? "subdev,planes=multi" : "", SMALL_STILL);
  guint64 before = afe_sim_get_counters (bench->fixture->port).calls, n_calls;
  guint n_errors = 0;

  fail_unless (run_cycle (bench, __i__ / 2));
  bench_close (bench);
  n_calls = afe_sim_get_counters (bench->fixture->port).calls - before;
  for (guint call = 1; call <= n_calls; call++) {
    g_autofree char *fault = g_strdup_printf ("fail-call=%u", call);

    fixture_configure (bench->fixture, fault);
    if (!run_cycle (bench, __i__ / 2)) {
      fail_unless (bench->error && strstr (bench->error->message, g_strerror (EIO)), "%s", fault);
      g_clear_error (&bench->error);
      n_errors++;
    }
    bench_close (bench);
    fixture_configure (bench->fixture, "fail-call=0");
    fail_unless (run_cycle (bench, __i__ / 2), "after %s", fault);
    bench_close (bench);
    fail_unless_equals_int (n_imports_held, 0);
  }
  fail_unless (n_errors > 20);
}
GST_END_TEST

static struct v4l2_buffer lie;
static struct v4l2_plane lying_plane;

static int
lie_about_frames (AfePort *port, int fd, unsigned long request, void *arg)
{
  struct v4l2_buffer *buffer = arg;
  int result = honest->ioctl (port, fd, request, arg);

  if (request == VIDIOC_DQBUF && result == 0) {
    buffer->index += lie.index;
    buffer->flags = lie.flags;
    buffer->timestamp = lie.timestamp;
    *buffer->m.planes = lying_plane;
  }
  return result;
}

GST_START_TEST (test_nonsense_about_frames)
{
  g_autoptr (Bench) bench = bench_new_streaming ("planes=multi", SMALL_STILL);
  static const guint32 offsets[] = { 1, 230401, G_MAXUINT32 };
  static const struct timeval stamps[] = { { -1, 0 }, { 1, -1 }, { 1, 1000000 } };
  AfeRawFrame frame;

  bench_set_quirk (bench, lie_about_frames);
  lie.flags = V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC | V4L2_BUF_FLAG_TSTAMP_SRC_SOE;
  lying_plane.bytesused = G_MAXUINT32;
  for (guint i = 0; i < 3; i++) {
    lying_plane.data_offset = offsets[i];
    lie.timestamp = stamps[i];
    frame = bench_next (bench);
    fail_unless (frame.damaged && frame.stamp_ns == -1);
  }

  lying_plane.data_offset = 0;
  lie.timestamp = (struct timeval){ 2, 3 };
  frame = bench_next (bench);
  fail_unless (!frame.damaged && frame.stamp_ns == 2000003000 && frame.stamped_at_start);
  lie.flags = V4L2_BUF_FLAG_TIMESTAMP_UNKNOWN;
  fail_unless_equals_int (bench_next (bench).stamp_ns, -1);

  lie.index = 1000;
  fail_if (bench_take (bench).slot);
  expect_error (&bench->error, AFE_ERROR_IO, "*failed to deliver a frame*");
}
GST_END_TEST

GST_START_TEST (test_buffers_smaller_than_the_format)
{
  g_autoptr (Bench) bench = bench_new_formatted ("", SMALL_STILL);

  bench->format.layout.height++;
  fail_if (bench_start (bench, NULL, 0));
  expect_error (&bench->error, AFE_ERROR_IO, "*failed to set up its buffers*");
}
GST_END_TEST

GST_START_TEST (test_removal_leaves_frames_readable)
{
  g_autoptr (Bench) bench = bench_new_streaming ("", SMALL_STILL);
  AfeRawFrame frame = bench_take (bench);

  afe_slot_ref (frame.slot);
  fixture_configure (bench->fixture, "removed");
  fail_if (bench_take (bench).slot);
  expect_error (&bench->error, AFE_ERROR_GONE, "sim was removed*");
  bench_close (bench);
  fail_unless_equals_int (bench_error (bench, &frame, 0, 0), 0);
  afe_slot_unref (frame.slot);
}
GST_END_TEST

static Suite *
grabber_queue_suite (void)
{
  Suite *suite = suite_create ("grabber-queue");
  TCase *tc = tcase_create ("queue");

  suite_add_tcase (suite, tc);
  tcase_add_loop_test (tc, test_steady_stream, 0, G_N_ELEMENTS (planes));
  tcase_add_loop_test (tc, test_greedy_consumer_never_stalls, 0, G_N_ELEMENTS (limits));
  tcase_add_loop_test (tc, test_no_frame_is_lost_within_the_longest_wait, 0, G_N_ELEMENTS (limits));
  tcase_add_loop_test (tc, test_slot_outlives_queue_and_grabber, 0, G_N_ELEMENTS (planes));
  tcase_add_test (tc, test_nothing_is_spared_without_orphans);
  tcase_add_loop_test (tc, test_export, 0, G_N_ELEMENTS (planes));
  tcase_add_loop_test (tc, test_import, 0, G_N_ELEMENTS (planes));
  tcase_add_test (tc, test_unsuitable_imports);
  tcase_add_loop_test (tc, test_passing_mishaps, 0, 2 * G_N_ELEMENTS (mishaps));
  tcase_add_loop_test (tc, test_starting_over_mends_failures, 0, G_N_ELEMENTS (failures));
  tcase_add_loop_test (tc, test_each_call_fails_in_turn, 0, 4);
  tcase_add_test (tc, test_nonsense_about_frames);
  tcase_add_test (tc, test_buffers_smaller_than_the_format);
  tcase_add_test (tc, test_removal_leaves_frames_readable);
  return suite;
}

GST_CHECK_MAIN (grabber_queue)
