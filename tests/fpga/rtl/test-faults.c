/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Faults in mid-frame. The frame that is hit comes back damaged, no wrong frame is called good, and
 * good frames return without a write to any register. */

#include "stream.h"

#define ROUNDS 3
#define MAX_DAMAGED 3

static void
start (Stream *stream, Bench *bench, SyncKind kind)
{
  Timing timing = bench_timing (kind, g_test_rand_bit ());
  Window window;

  /* Enough lines for some to lie clear of the coast. */
  timing.v_total += 4;
  bench_plug (bench, &timing);
  window = g_test_rand_bit () ? window_whole (bench) : window_inner (bench);
  stream_start (stream, bench, &window, 3);
  stream_expect_good (stream, 1);
}

/* Runs to a random place between two lines of either field, and takes the frames before. */
static void
run_into_field (Stream *stream, int first, int last)
{
  Bench *bench = stream->bench;
  const Timing *timing = &bench->afe.timing;
  int field_start = timing->interlaced && g_test_rand_bit () ? (timing->v_total + 1) / 2 : 0;

  bench_run_to_line (bench, field_start + g_test_rand_double_range (first, last));
  while (bench->pins.irq)
    stream_expect_good (stream, 1);
}

static void
run_into_picture (Stream *stream)
{
  const Timing *timing = &stream->bench->afe.timing;

  run_into_field (stream, 7, (timing->v_total >> timing->interlaced) - 8);
}

static Result
expect_recovery (Stream *stream)
{
  for (int damaged = 0; stream_next (stream).damage; damaged++)
    g_assert_cmpint (damaged, <, MAX_DAMAGED);
  return stream_expect_good (stream, 1);
}

/* A fault of the PLL, during which the frames are still counted. */
static void
check_line_fault (Bench *bench, void (*cause) (Bench *bench))
{
  Stream stream;
  Result before, after;

  start (&stream, bench, SYNC_SEPARATE);
  before = stream_expect_good (&stream, 1);
  for (int i = 0; i < ROUNDS; i++) {
    run_into_picture (&stream);
    cause (bench);
    g_assert_cmphex (stream_next (&stream).damage, ==, BIT (DONE_BAD_LINE));
    after = expect_recovery (&stream);
    g_assert_cmpint (after.sequence - before.sequence, ==, after.frame - before.frame);
  }
  g_assert_false (bench_sync_changed (bench));
}

/* From a few samples to more than a frame. */
static void
stop_clock (Bench *bench)
{
  bench->afe.clock_stopped = TRUE;
  bench_run_lines (bench, 0.06 * (1 << g_test_rand_int_range (0, 11)));
  bench->afe.clock_stopped = FALSE;
}

static void
test_clock_stops (Bench *bench)
{
  check_line_fault (bench, stop_clock);
}

static void
change_clock (Bench *bench)
{
  bench->afe.divider += 4;
  bench_run_lines (bench, 3);
}

static void
test_clock_changes (Bench *bench)
{
  check_line_fault (bench, change_clock);
}

static void
shorten_line (Bench *bench)
{
  bench->afe.clocks_short = g_test_rand_bit () ? 2 : g_test_rand_int_range (3, 40);
}

static void
test_short_line (Bench *bench)
{
  check_line_fault (bench, shorten_line);
}

static void
drop_hsout (Bench *bench)
{
  bench->afe.drop_hsout = TRUE;
}

static void
test_missing_hsout (Bench *bench)
{
  check_line_fault (bench, drop_hsout);
}

/* The PLL runs on and gives black lines, so only the sync pins tell. They may rest at any level. */
static void
check_cable_pulled (Bench *bench, SyncKind kind)
{
  Afe *afe = &bench->afe;
  Stream stream;

  start (&stream, bench, kind);
  for (int levels = 0; levels < 4; levels++) {
    run_into_field (&stream, 1, (afe->timing.v_total >> afe->timing.interlaced) - 8);
    afe->hsync_stuck = afe->vsync_stuck = afe->black = TRUE;
    bench->pins.hsync = levels & 1;
    if (kind == SYNC_SEPARATE || afe->timing.separated)
      bench->pins.vsync = levels >> 1;
    bench_run_lines (bench, 12);
    g_assert_false (bench_read (bench, AFE_REG_STATUS) & BIT (STATUS_STABLE));
    bench_run_frames (bench, 1);
    g_assert_true (bench_sync_changed (bench));
    while (bench->pins.irq)
      g_assert_true (stream_next (&stream).damage & BIT (DONE_BAD_SYNC));
    g_assert_false (bench_read (bench, AFE_REG_STATUS) & (BIT (STATUS_BUSY) | BIT (STATUS_STABLE)));

    afe->hsync_stuck = afe->vsync_stuck = afe->black = FALSE;
    bench_lock (bench);
    stream_expect_good (&stream, 1);
  }
}

static void
test_separate_sync_vanishes (Bench *bench)
{
  check_cable_pulled (bench, SYNC_SEPARATE);
}

static void
test_composite_sync_vanishes (Bench *bench)
{
  check_cable_pulled (bench, SYNC_EQUALIZED);
}

/* Runs to @lines before the end of a frame's last stored line. */
static void
start_and_near_the_end (Stream *stream, Bench *bench, double lines)
{
  Timing timing = bench_timing (SYNC_SEPARATE, FALSE);
  const Window window = { .left = 4, .width = timing.h_total - 30, .top = 3, .height = 9 };

  bench_plug (bench, &timing);
  stream_start (stream, bench, &window, 2);
  stream_expect_good (stream, 1);
  bench_run_to_line (bench, 1);
  bench_run_to_line (bench, window.top + window.height - lines);
}

/* No later line is missed, and yet the buffer must come back. */
static void
test_clock_stops_in_the_last_line (Bench *bench)
{
  Stream stream;

  start_and_near_the_end (&stream, bench, 0.5);
  bench->afe.clock_stopped = TRUE;
  g_assert_cmphex (stream_next (&stream).damage, ==, BIT (DONE_BAD_LINE));
  bench->afe.clock_stopped = FALSE;
  expect_recovery (&stream);
}

/* The frame ends before the sync counts as unstable. */
static void
test_sync_vanishes_before_the_last_line (Bench *bench)
{
  Stream stream;

  start_and_near_the_end (&stream, bench, 1.2);
  bench->afe.hsync_stuck = bench->afe.vsync_stuck = bench->afe.black = TRUE;
  g_assert_cmphex (stream_next (&stream).damage, ==, BIT (DONE_BAD_SYNC));
}

/* Field 2 is not taken for the start of another frame. */
static void
test_fault_between_the_fields (Bench *bench)
{
  Timing timing = bench_timing (SYNC_SEPARATE, TRUE);
  Stream stream;
  Window window;
  Result hit;

  bench_plug (bench, &timing);
  window = window_inner (bench);
  stream_start (&stream, bench, &window, 3);
  stream_expect_good (&stream, 1);
  bench_run_to_line (bench, timing.v_total / 2.0 + 1);
  bench->afe.clock_stopped = TRUE;
  bench_run_lines (bench, 1.5);
  bench->afe.clock_stopped = FALSE;
  hit = stream_next (&stream);
  g_assert_cmphex (hit.damage, ==, BIT (DONE_BAD_LINE));
  g_assert_cmpuint (stream_expect_good (&stream, 1).sequence, ==, hit.sequence + 1);
}

static void
test_false_vsync (Bench *bench)
{
  Stream stream;

  start (&stream, bench, SYNC_SEPARATE);
  run_into_field (&stream, 11, 13);
  bench->afe.vsync_stuck = TRUE;
  bench->pins.vsync ^= TRUE;
  bench_run_lines (bench, 1);
  bench->afe.vsync_stuck = FALSE;
  g_assert_true (stream_next (&stream).damage & BIT (DONE_BAD_SYNC));
  bench_lock (bench);
  stream_expect_good (&stream, 2);
}

static void
test_glitches_are_ignored (Bench *bench)
{
  Afe *afe = &bench->afe;
  Stream stream;

  start (&stream, bench, SYNC_SEPARATE);
  for (int i = 0; i < 20; i++) {
    bench_run_lines (bench, g_test_rand_double_range (0.3, 1));
    afe->hsync_stuck = afe->vsync_stuck = TRUE;
    bench->pins.hsync ^= TRUE;
    bench->pins.vsync ^= TRUE;
    bench_clock (bench);
    afe->hsync_stuck = afe->vsync_stuck = FALSE;
  }
  stream_expect_good (&stream, 3);
  g_assert_false (bench_sync_changed (bench));
}

/* The window is kept, and fits each of the sources. */
static void
test_mode_changes (Bench *bench)
{
  const Window window = { .left = 9, .width = 80, .top = 2, .height = 14 };
  Timing timing = bench_timing (SYNC_SEPARATE, FALSE);
  Stream stream;

  bench_plug (bench, &timing);
  stream_start (&stream, bench, &window, 3);
  for (int i = 0; i < ROUNDS; i++) {
    stream_expect_good (&stream, 1);
    run_into_field (&stream, 3, 12);
    timing = bench_timing (SYNC_SEPARATE, FALSE);
    timing.sample_ns *= i % 2 ? 1 : 1.5;
    bench_plug (bench, &timing);
    g_assert_cmphex (stream_next (&stream).damage, !=, 0);
    expect_recovery (&stream);
  }
}

static void
test_stop_without_a_clock (Bench *bench)
{
  Stream stream;

  start (&stream, bench, SYNC_SEPARATE);
  run_into_picture (&stream);
  bench->afe.clock_stopped = TRUE;
  stream_stop (&stream);

  stream_start (&stream, bench, &(Window){ 3, 50, 2, 3, 9, TRUE, bench->afe.timing.interlaced }, 2);
  bench_run_frames (bench, 1);
  bench->afe.clock_stopped = FALSE;
  expect_recovery (&stream);
}

static void
test_reset_in_mid_frame (Bench *bench)
{
  Stream stream;
  Window window;

  start (&stream, bench, SYNC_SEPARATE);
  run_into_picture (&stream);
  bench_reset (bench);
  for (int i = 0; i < MAX_BUFFERS; i++)
    bench->memory.buffers[i].queued = FALSE;
  bench_lock (bench);
  window = window_inner (bench);
  stream_capture (bench, &window, 2);
}

const Test fault_tests[] = {
  { "clock-stops", test_clock_stops },
  { "clock-changes", test_clock_changes },
  { "short-line", test_short_line },
  { "missing-hsout", test_missing_hsout },
  { "separate-sync-vanishes", test_separate_sync_vanishes },
  { "composite-sync-vanishes", test_composite_sync_vanishes },
  { "clock-stops-in-the-last-line", test_clock_stops_in_the_last_line },
  { "sync-vanishes-before-the-last-line", test_sync_vanishes_before_the_last_line },
  { "fault-between-the-fields", test_fault_between_the_fields },
  { "false-vsync", test_false_vsync },
  { "glitches-are-ignored", test_glitches_are_ignored },
  { "mode-changes", test_mode_changes },
  { "stop-without-a-clock", test_stop_without_a_clock },
  { "reset-in-mid-frame", test_reset_in_mid_frame },
  { NULL },
};
