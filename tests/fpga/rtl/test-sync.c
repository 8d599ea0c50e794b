/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Measuring sync of every kind, noticing that it changes, and coasting. */

#include "stream.h"

#define COAST_MARGIN_LINES 11 /* Four before and four after, and the rest of lines begun. */

/* The measurement holds, the whole raster is stored, and the PLL coasts just where it must. */
static void
check_source (Bench *bench, const Timing *timing)
{
  Afe *afe = &bench->afe;
  double start_ns, fields, allowed_lines;
  Window window;

  bench_plug (bench, timing);
  bench_run_to_line (bench, timing->v_total - 5);
  window = window_whole (bench);
  afe->coasted = afe->not_coasted = 0;
  start_ns = bench->time_ns;
  stream_capture (bench, &window, 2);
  g_assert_false (bench_sync_changed (bench));

  if (!bench->model->coast || timing->kind == SYNC_SEPARATE) {
    g_assert_cmpint (afe->coasted, ==, 0);
    return;
  }
  fields = 1 + (bench->time_ns - start_ns) / afe->line_ns / (timing->v_total >> timing->interlaced);
  allowed_lines = (timing->kind == SYNC_EQUALIZED ? 1.5 : 0.5) * timing->v_sync_halves +
                  timing->false_lines + COAST_MARGIN_LINES;
  g_assert_cmpint (afe->not_coasted, ==, 0);
  g_assert_cmpfloat (afe->coasted * bench->clock_ns, <, fields * allowed_lines * afe->line_ns);
}

/* Both scans in both polarities, each plugged in straight after the last. */
static void
check_kind (Bench *bench, SyncKind kind)
{
  gboolean v_positive = g_test_rand_bit ();

  for (int i = 0; i < 4; i++) {
    Timing timing = bench_timing (kind, i & 1);

    timing.h_positive = i >> 1;
    timing.v_positive = v_positive ^ (i == 1 || i == 2);
    check_source (bench, &timing);
  }
}

static void
test_separate (Bench *bench)
{
  check_kind (bench, SYNC_SEPARATE);
}

static void
test_or (Bench *bench)
{
  check_kind (bench, SYNC_OR);
}

static void
test_xor (Bench *bench)
{
  check_kind (bench, SYNC_XOR);
}

static void
test_serrated (Bench *bench)
{
  check_kind (bench, SYNC_SERRATED);
}

static void
test_equalized (Bench *bench)
{
  check_kind (bench, SYNC_EQUALIZED);
}

static void
test_trilevel (Bench *bench)
{
  check_kind (bench, SYNC_TRILEVEL);
}

static void
test_macrovision (Bench *bench)
{
  Timing timing = bench_timing (SYNC_EQUALIZED, TRUE);

  timing.false_lines = 12;
  timing.v_total += 2 * timing.false_lines;
  timing.h_sync = timing.h_total / 12;
  check_source (bench, &timing);
}

/* Wherever in the line VSYNC starts, the counts hold still. From three quarters on, it belongs to
 * the next line, which the negative delays try. */
static void
test_vsync_anywhere_in_the_line (Bench *bench)
{
  for (int sixteenths = -3; sixteenths <= 12; sixteenths++) {
    Timing timing = bench_timing (SYNC_SEPARATE, FALSE);
    Window window;

    timing.v_delay = sixteenths / 16.0;
    if (sixteenths % 8 == 4)
      timing.v_delay -= g_test_rand_double_range (-0.01, 0.02);
    g_test_message ("VSYNC is %g lines late", timing.v_delay);
    bench_reset (bench);
    bench_plug (bench, &timing);
    window = window_whole (bench);
    if (sixteenths < 11)
      stream_capture (bench, &window, 2);
    else
      bench_run_frames (bench, 3);
    g_assert_false (bench_sync_changed (bench));
  }
}

/* The grabber takes an edge a quarter of a line late. These then meet the middle or the end of the
 * line, clock by clock, where it has to settle on one side for both edges. That may take two
 * frames more than any other source does. */
static void
test_vsync_where_the_halves_meet (Bench *bench)
{
  for (int i = 0; i < 48; i++) {
    Timing timing = bench_timing (SYNC_SEPARATE, FALSE);
    int clocks_early = i / 2 - 6;

    timing.v_delay = (i % 2 ? 0.75 : 0.25) -
                     clocks_early * bench->clock_ns / (timing.h_total * timing.sample_ns);
    bench_reset (bench);
    afe_plug (&bench->afe, &timing, bench->time_ns);
    bench_run_frames (bench, 2);
    bench_lock (bench);
    bench_run_frames (bench, 3);
    g_assert_false (bench_sync_changed (bench));
  }
}

static void
test_jittery_vsync (Bench *bench)
{
  Timing timing = bench_timing (SYNC_SEPARATE, TRUE);

  timing.sample_ns *= 2;
  timing.v_delay = 0.01;
  timing.v_jitter = 0.12;
  check_source (bench, &timing);
}

/* Changes the source at the start of a frame, without a seam. */
static void
check_smooth_change (Bench *bench, const Timing *timing)
{
  Afe *afe = &bench->afe;
  int frames;

  bench_run_to_line (bench, 0);
  frames = (afe->sync_line + 1) / afe->timing.v_total;
  afe->origin_ns += frames * afe->timing.v_total * afe->line_ns;
  afe->sample_line -= frames * afe->timing.v_total;
  afe->timing = *timing;
  afe->line_ns = timing->h_total * timing->sample_ns;
  bench_run_frames (bench, 2.2);
  g_assert_true (bench_sync_changed (bench));
  bench_lock (bench);
}

static void
test_each_count_is_watched (Bench *bench)
{
  Timing timing = bench_timing (SYNC_SEPARATE, FALSE);

  timing.v_total = 140;
  bench_plug (bench, &timing);
  timing.sample_ns *= 1.001;
  check_smooth_change (bench, &timing);
  timing.v_total++;
  check_smooth_change (bench, &timing);
  timing.v_sync_halves += 2;
  check_smooth_change (bench, &timing);
  timing.h_sync += 4;
  check_smooth_change (bench, &timing);
  timing.h_positive ^= TRUE;
  check_smooth_change (bench, &timing);
  timing.v_positive ^= TRUE;
  check_smooth_change (bench, &timing);
}

static void
test_far_apart_line_rates (Bench *bench)
{
  static const double factors[] = { 1, 2, 1, 12, 0.6 };

  for (gsize i = 0; i < G_N_ELEMENTS (factors); i++) {
    Timing timing = bench_timing (SYNC_SEPARATE, FALSE);

    timing.h_total = 128;
    timing.sample_ns = 25 * factors[i];
    bench_plug (bench, &timing);
  }
}

static void
test_needs_no_sample_clock (Bench *bench)
{
  Timing timing = bench_timing (SYNC_SEPARATE, FALSE);

  afe_plug (&bench->afe, &timing, bench->time_ns);
  bench->afe.clock_stopped = TRUE;
  bench_lock (bench);
  g_assert_false (bench_read (bench, AFE_REG_STATUS) & BIT (STATUS_SAMPLE_CLOCK));
  bench->afe.clock_stopped = FALSE;
  bench_run_lines (bench, 1);
  g_assert_true (bench_read (bench, AFE_REG_STATUS) & BIT (STATUS_SAMPLE_CLOCK));
}

static guint32
sync_status (Bench *bench)
{
  return bench_read (bench, AFE_REG_STATUS) & ~BIT (STATUS_SAMPLE_CLOCK);
}

static void
test_missing_sync (Bench *bench)
{
  Timing timing = bench_timing (SYNC_SEPARATE, FALSE);

  afe_plug (&bench->afe, &timing, bench->time_ns);
  bench->afe.vsync_stuck = TRUE;
  /* Until it knows the line's length, a separator may find VSYNC where there is none. */
  bench_run_lines (bench, 300 + (bench->model->separator << AFE_SYNC_LINES_TOTAL_BITS));
  g_assert_cmphex (sync_status (bench), ==, BIT (STATUS_HSYNC));

  bench->afe.vsync_stuck = FALSE;
  bench_lock (bench);
  bench_write (bench, AFE_REG_IRQ_ENABLE, BIT (IRQ_SYNC));
  g_assert_false (bench->pins.irq);
  bench->afe.vsync_stuck = bench->afe.clock_stopped = TRUE;
  bench_run_frames (bench, 1.2);
  g_assert_true (bench->pins.irq);
  g_assert_false (sync_status (bench) & BIT (STATUS_STABLE));
  bench_run_lines (bench, 1 << AFE_SYNC_LINES_TOTAL_BITS);
  g_assert_cmphex (sync_status (bench), ==, BIT (STATUS_HSYNC));

  g_assert_true (bench_sync_changed (bench));
  bench->afe.hsync_stuck = TRUE;
  bench_run_ns (bench, 4e6);
  g_assert_cmphex (sync_status (bench), ==, 0);
  g_assert_true (bench_sync_changed (bench));
}

static void
test_standard_modes (Bench *bench)
{
  static const Timing modes[] = {
    { SYNC_EQUALIZED, 858, 63, 525, 6, TRUE, FALSE, FALSE, 1e3 / 13.5, 100 },
    { SYNC_TRILEVEL, 2200, 44, 1125, 10, TRUE, FALSE, FALSE, 1e3 / 74.25, 20 },
    { SYNC_XOR, 1344, 136, 806, 12, FALSE, FALSE, FALSE, 1e3 / 65, 10 },
    { SYNC_OR, 456, 36, 262, 32, FALSE, FALSE, FALSE, 1e3 / 7.16, 50 },
  };
  static const Timing fastest = {
    SYNC_SEPARATE, 2160, 192, 1250, 6, FALSE, TRUE, TRUE, 1e3 / 202.5
  };

  for (gsize i = 0; i < G_N_ELEMENTS (modes); i++)
    check_source (bench, &modes[i]);
  if (bench->model->word_bytes * (double) bench->model->clock_hz > 4.2e9 / fastest.sample_ns) {
    bench_reset (bench);
    check_source (bench, &fastest);
  }
}

const Test sync_tests[] = {
  { "separate", test_separate },
  { "or", test_or },
  { "xor", test_xor },
  { "serrated", test_serrated },
  { "equalized", test_equalized },
  { "trilevel", test_trilevel },
  { "macrovision", test_macrovision },
  { "vsync-anywhere-in-the-line", test_vsync_anywhere_in_the_line },
  { "vsync-where-the-halves-meet", test_vsync_where_the_halves_meet },
  { "jittery-vsync", test_jittery_vsync },
  { "each-count-is-watched", test_each_count_is_watched, .once = TRUE },
  { "far-apart-line-rates", test_far_apart_line_rates, .once = TRUE },
  { "needs-no-sample-clock", test_needs_no_sample_clock },
  { "missing-sync", test_missing_sync, .once = TRUE },
  { "standard-modes", test_standard_modes, .slow = TRUE },
  { NULL },
};
