/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Windows of any place and size, in both formats, and those that cannot be had. */

#include "stream.h"

#define RANDOM_WINDOWS 10

static void
plug (Bench *bench, gboolean interlaced)
{
  Timing timing = bench_timing (SYNC_SEPARATE, interlaced);

  bench_plug (bench, &timing);
}

/* From @lowest to @highest, and half the time at or next to one of the two. */
static int
pick (int lowest, int highest)
{
  int near = MIN (g_test_rand_int_range (0, 2), highest - lowest);

  if (g_test_rand_bit ())
    return g_test_rand_int_range (lowest, highest + 1);
  return g_test_rand_bit () ? lowest + near : highest - near;
}

static void
check_random_windows (Bench *bench, gboolean interlaced)
{
  plug (bench, interlaced);
  for (int i = 0; i < RANDOM_WINDOWS; i++) {
    Window whole = window_whole (bench), window = whole;

    window.yuyv = i & 1;
    window.left = pick (0, whole.width - 1);
    window.width = pick (1, whole.width);
    window.top = pick (0, whole.height - 1);
    window.top_field2 = window.top + g_test_rand_bit ();
    window.height = pick (1, whole.height);
    window.padding_words = pick (0, 20);
    stream_capture (bench, &window, 2);
  }
}

static void
test_progressive (Bench *bench)
{
  check_random_windows (bench, FALSE);
}

static void
test_interlaced (Bench *bench)
{
  check_random_windows (bench, TRUE);
}

/* Not a sample or a line is left between one row or frame and the next. */
static void
test_whole_raster_from_anywhere (Bench *bench)
{
  Window window;

  plug (bench, FALSE);
  window = window_whole (bench);
  for (int i = 0; i < 4; i++) {
    window.left = i & 1 ? window.width - 1 - (i >> 1) : i >> 1;
    window.top = i & 2 ? window.height - 1 : 0;
    window.yuyv = g_test_rand_bit ();
    stream_capture (bench, &window, 2);
  }
}

static void
test_fields_as_given (Bench *bench)
{
  Window window;

  plug (bench, TRUE);
  window = window_inner (bench);
  window.top = 6;
  window.top_field2 = 2;
  stream_capture (bench, &window, 2);
}

static void
test_fastest_and_slowest_clock (Bench *bench)
{
  Timing timing = bench_timing (SYNC_SEPARATE, FALSE);
  Window window;

  timing.h_total = 800;
  timing.h_sync = 60;
  timing.sample_ns = 1e3 / 212;
  bench_plug (bench, &timing);
  window = window_inner (bench);
  window.yuyv = TRUE;
  stream_capture (bench, &window, 2);

  timing.h_total = 64;
  timing.h_sync = 4;
  timing.sample_ns = 1e3 / 10;
  bench_plug (bench, &timing);
  window = window_whole (bench);
  stream_capture (bench, &window, 2);
}

static void
expect_damage (Bench *bench, const Window *window, guint32 damage)
{
  Stream stream;

  stream_start (&stream, bench, window, 2);
  for (int i = 0; i < 2; i++)
    g_assert_cmphex (stream_next (&stream).damage, ==, damage);
  stream_stop (&stream);
}

/* They come back damaged, rather than never. */
static void
test_windows_that_do_not_fit (Bench *bench)
{
  Window whole, window;

  plug (bench, FALSE);
  whole = window_whole (bench);

  window = whole;
  window.left = whole.width;
  expect_damage (bench, &window, BIT (DONE_BAD_LINE));
  window = whole;
  window.width += bench->model->samples;
  expect_damage (bench, &window, BIT (DONE_BAD_LINE));
  window = whole;
  window.top = whole.height + 1;
  expect_damage (bench, &window, BIT (DONE_BAD_SYNC));
  window = whole;
  window.height++;
  expect_damage (bench, &window, BIT (DONE_BAD_SYNC));
  window = window_inner (bench);
  window.interlaced = TRUE;
  expect_damage (bench, &window, BIT (DONE_BAD_SYNC));
  stream_capture (bench, &whole, 2);
}

static void
test_buffer_too_small (Bench *bench)
{
  Window window;

  plug (bench, g_test_rand_bit ());
  window = window_whole (bench);
  window.missing_words = 1;
  expect_damage (bench, &window, BIT (DONE_BAD_WRITE));
  window.missing_words = g_test_rand_int_range (2, 300);
  expect_damage (bench, &window, BIT (DONE_BAD_WRITE));
}

static void
test_invert_follows_the_sequence (Bench *bench)
{
  Stream stream;
  Window window;

  plug (bench, FALSE);
  window = window_inner (bench);
  stream_start (&stream, bench, &window, 2);
  for (int i = 0; i < 3; i++) {
    guint32 sequence = stream_next (&stream).sequence;

    g_assert_cmpuint (bench->pins.invert, ==, sequence % 2);
    bench_run_to_line (bench, 0);
    g_assert_cmpuint (bench->pins.invert, ==, sequence % 2);
    bench_run_lines (bench, 0.5);
    g_assert_cmpuint (bench->pins.invert, !=, sequence % 2);
  }
  stream_stop (&stream);
  g_assert_false (bench->pins.invert);
}

const Test window_tests[] = {
  { "progressive", test_progressive },
  { "interlaced", test_interlaced },
  { "whole-raster-from-anywhere", test_whole_raster_from_anywhere },
  { "fields-as-given", test_fields_as_given },
  { "fastest-and-slowest-clock", test_fastest_and_slowest_clock },
  { "windows-that-do-not-fit", test_windows_that_do_not_fit },
  { "buffer-too-small", test_buffer_too_small },
  { "invert-follows-the-sequence", test_invert_follows_the_sequence },
  { NULL },
};
