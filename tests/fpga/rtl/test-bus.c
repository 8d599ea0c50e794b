/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The registers, the queues, and memory that is slow, stalled or failing. */

#include "stream.h"

static void
start (Stream *stream, Bench *bench, int n_buffers)
{
  Timing timing = bench_timing (SYNC_SEPARATE, FALSE);
  Window window;

  /* Frames larger than any FIFO here. */
  timing.v_total += 12;
  bench_plug (bench, &timing);
  window = window_whole (bench);
  stream_start (stream, bench, &window, n_buffers);
}

static void
test_registers_after_reset (Bench *bench)
{
  const Model *model = bench->model;
  guint32 caps = bench_read (bench, AFE_REG_CAPS), time = bench_read (bench, AFE_REG_TIME);

  g_assert_cmphex (bench_read (bench, AFE_REG_ID), ==, AFE_ID_VALUE);
  g_assert_cmpint (bench_read (bench, AFE_REG_CLOCK_HZ), ==, model->clock_hz);
  g_assert_cmpint (FIELD (caps, CAPS_WORD_BYTES), ==, model->word_bytes);
  g_assert_cmpint (FIELD (caps, CAPS_SAMPLES), ==, model->samples);
  g_assert_cmpint (FIELD (caps, CAPS_DDC_PORTS), ==, model->ddc_ports);
  g_assert_cmpint (FIELD (caps, CAPS_QUEUE_DEPTH), ==, MAX_BUFFERS);
  g_assert_cmpuint (bench_read (bench, AFE_REG_TIME), >, time);

  /* The watchdog and the sync filters may take the first clocks for activity. */
  bench_run_ns (bench, 5000);
  for (guint32 offset = AFE_REG_CONTROL; offset < 0x1000; offset += 4) {
    guint32 expected = offset == AFE_REG_SEQUENCE ? (1 << AFE_DONE_SEQUENCE_BITS) - 1 : 0;

    g_assert_cmphex (bench_read (bench, offset), ==, expected);
  }
}

static void
test_window_is_locked_while_enabled (Bench *bench)
{
  Stream stream;

  start (&stream, bench, 2);
  for (guint32 offset = AFE_REG_FORMAT; offset <= AFE_REG_SIZE; offset += 4)
    bench_write (bench, offset, g_test_rand_int ());
  stream_expect_good (&stream, 2);
}

static void
test_back_pressure (Bench *bench)
{
  Memory *memory = &bench->memory;
  Stream stream;

  start (&stream, bench, 3);
  for (int i = 0; i < 4; i++) {
    memory->address_rate = g_test_rand_int_range (20, 100);
    memory->data_rate = g_test_rand_int_range (50, 100);
    memory->answer_rate = g_test_rand_int_range (10, 100);
    memory->address_waits_for_data = i & 1;
    stream_expect_good (&stream, 2);
  }
}

/* The samples take nine tenths of all that the bus could carry. */
static void
test_full_rate (Bench *bench)
{
  Timing timing = bench_timing (SYNC_SEPARATE, FALSE);
  Window window;

  timing.h_total = 1600;
  timing.h_sync = 100;
  timing.sample_ns = 4 * bench->clock_ns / bench->model->word_bytes / 0.9;
  bench_plug (bench, &timing);
  window = window_whole (bench);
  stream_capture (bench, &window, 3);
}

static void
test_stall (Bench *bench)
{
  Memory *memory = &bench->memory;
  int *rates[] = { &memory->address_rate, &memory->data_rate, &memory->answer_rate };
  Stream stream;
  Result first;

  start (&stream, bench, 3);
  first = stream_expect_good (&stream, 1);
  for (gsize i = 0; i < G_N_ELEMENTS (rates); i++) {
    Result result;

    bench_run_lines (bench, g_test_rand_double_range (0, 1));
    *rates[i] = 0;
    bench_run_frames (bench, g_test_rand_double_range (1.5, 2.5));
    g_assert_false (bench->pins.irq);
    *rates[i] = 100;
    g_assert_cmphex (stream_next (&stream).damage, ==, BIT (DONE_OVERFLOW));
    do
      result = stream_next (&stream);
    while (result.damage == BIT (DONE_OVERFLOW));
    g_assert_cmphex (result.damage, ==, 0);
    g_assert_cmpint (result.sequence - first.sequence, ==, result.frame - first.frame);
  }
}

/* The FIFO bridges a pause that is as long as most of it lasts. */
static void
test_short_stall (Bench *bench)
{
  const Model *model = bench->model;
  int samples = (model->fifo_words - 32) * model->word_bytes / 4;
  Stream stream;

  start (&stream, bench, 3);
  stream_expect_good (&stream, 1);
  bench->memory.data_rate = 0;
  bench_run_ns (bench, samples * bench->afe.timing.sample_ns);
  bench->memory.data_rate = 100;
  stream_expect_good (&stream, 2);
}

static void
test_stop_during_a_stall (Bench *bench)
{
  Stream stream;
  Window window;

  start (&stream, bench, 2);
  stream_expect_good (&stream, 1);
  bench->memory.data_rate = 0;
  bench_run_lines (bench, 3);
  bench_write (bench, AFE_REG_CONTROL, 0);
  bench_write (bench, AFE_REG_SIZE, G_MAXUINT32);
  bench_run_lines (bench, 3);
  g_assert_true (bench_read (bench, AFE_REG_STATUS) & BIT (STATUS_BUSY));
  bench->memory.data_rate = 50;
  stream_stop (&stream);

  window = window_inner (bench);
  stream_capture (bench, &window, 2);
}

static void
test_error_response (Bench *bench)
{
  Stream stream;

  start (&stream, bench, 2);
  stream_expect_good (&stream, 1);
  bench_run_frames (bench, g_test_rand_double_range (0, 0.9));
  bench->memory.errors = 1;
  g_assert_cmphex (stream_next (&stream).damage, ==, BIT (DONE_BAD_WRITE));
  stream_expect_good (&stream, 2);
}

/* No frame is lost while there are buffers, each has its own time, and those after are counted. */
static void
test_late_interrupt (Bench *bench)
{
  Stream stream;
  Result first, result;
  double frame_clocks;

  start (&stream, bench, MAX_BUFFERS);
  frame_clocks = bench->afe.timing.v_total * bench->afe.line_ns / bench->clock_ns;
  bench_run_frames (bench, MAX_BUFFERS + 3);
  first = stream_take (&stream);
  g_assert_cmpuint (first.sequence, ==, 0);
  for (int i = 1; i < MAX_BUFFERS; i++) {
    result = stream_take (&stream);
    g_assert_cmpint (result.sequence, ==, i);
    g_assert_cmpint (result.frame, ==, first.frame + i);
    g_assert_cmpfloat_with_epsilon (result.time - first.time, i * frame_clocks, 40);
  }
  g_assert_false (bench->pins.irq);

  stream_queue (&stream);
  result = stream_take (&stream);
  g_assert_cmpint (result.sequence, >, MAX_BUFFERS + 1);
  g_assert_cmpint (result.sequence, ==, result.frame - first.frame);
  g_assert_cmpuint (bench_read (bench, AFE_REG_TIME) - result.time, <, 100);
}

static void
test_done_with_the_last_line (Bench *bench)
{
  const Window window = { .left = 4, .width = 40, .top = 3, .height = 5 };
  Timing timing = bench_timing (SYNC_SEPARATE, FALSE);
  Stream stream;

  bench_plug (bench, &timing);
  bench_run_to_line (bench, 10);
  stream_start (&stream, bench, &window, 1);
  bench_run_to_line (bench, window.top + window.height - 1);
  g_assert_false (bench->pins.irq);
  g_assert_cmpuint (bench_read (bench, AFE_REG_SEQUENCE), ==, 0);
  bench_run_lines (bench, 1);
  g_assert_true (bench->pins.irq);
  stream_expect_good (&stream, 2);
}

const Test bus_tests[] = {
  { "registers-after-reset", test_registers_after_reset },
  { "window-is-locked-while-enabled", test_window_is_locked_while_enabled },
  { "back-pressure", test_back_pressure },
  { "full-rate", test_full_rate },
  { "stall", test_stall },
  { "short-stall", test_short_stall },
  { "stop-during-a-stall", test_stop_during_a_stall },
  { "error-response", test_error_response },
  { "late-interrupt", test_late_interrupt },
  { "done-with-the-last-line", test_done_with_the_last_line },
  { NULL },
};
