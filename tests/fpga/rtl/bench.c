/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs the two clocks, reads and writes registers, and checks what the grabber measures. */

#include "bench.h"

#include <math.h>

#define RESET_CLOCKS 16
#define ACCESS_CLOCKS 100
#define LOCK_FRAMES 7
#define FORGET_LINES 33 /* Of the last source, before its period is given up. */

void
bench_reset (Bench *bench)
{
  Pins *pins = &bench->pins;
  Memory *memory = &bench->memory;

  pins->aresetn = pins->m_axi_bvalid = FALSE;
  for (int i = 0; i < RESET_CLOCKS; i++) {
    bench_clock (bench);
    g_assert_false (pins->m_axi_awvalid || pins->m_axi_wvalid);
    g_assert_false (pins->s_axi_bvalid || pins->s_axi_rvalid || pins->irq);
  }
  pins->aresetn = TRUE;
  memory->bursts_out = memory->bursts_in;
  memory->beats_out = memory->beats_in;
}

void
bench_init (Bench *bench, const Model *model)
{
  *bench = (Bench){
    .model = model,
    .pins = { .ddc_scl = 3, .ddc_sda = 3, .s_axi_wstrb = 0xf },
    .afe = { .model = model, .next_edge_ns = INFINITY },
    .memory = { model->word_bytes, .address_rate = 100, .data_rate = 100, .answer_rate = 100 },
    .clock_ns = 1e9 / model->clock_hz,
  };
  model->power_up (g_test_rand_int_range (1, G_MAXINT32));
  bench_reset (bench);
}

void
bench_clear (Bench *bench)
{
  for (int i = 0; i < MAX_BUFFERS; i++)
    g_free (bench->memory.buffers[i].data);
}

void
bench_clock (Bench *bench)
{
  Pins before;

  bench->time_ns += bench->clock_ns;
  while (bench->afe.next_edge_ns < bench->time_ns)
    afe_clock (&bench->afe, &bench->pins);
  if (bench->afe.line_ns > 0)
    afe_drive_sync (&bench->afe, &bench->pins, bench->time_ns);
  before = bench->pins;
  bench->model->bus_edge (&bench->pins, bench->time_ns);
  if (before.aresetn)
    memory_clock (&bench->memory, &before, &bench->pins);
}

void
bench_run_ns (Bench *bench, double duration_ns)
{
  double end_ns = bench->time_ns + duration_ns;

  while (bench->time_ns < end_ns)
    bench_clock (bench);
}

void
bench_run_lines (Bench *bench, double lines)
{
  bench_run_ns (bench, lines * bench->afe.line_ns);
}

void
bench_run_frames (Bench *bench, double frames)
{
  bench_run_lines (bench, frames * bench->afe.timing.v_total);
}

void
bench_run_to_line (Bench *bench, double line)
{
  int total = bench->afe.timing.v_total;
  double now = fmod ((bench->time_ns - bench->afe.origin_ns) / bench->afe.line_ns, total);

  bench_run_lines (bench, fmod (line - now + total, total));
}

/* Raises @valid at a random time, and lowers it once it is taken. */
static void
offer (guint32 *valid, gboolean was_ready, gboolean *taken)
{
  *taken |= *valid && was_ready;
  *valid = !*taken && (*valid || g_test_rand_bit ());
}

/* An address or data that is not valid is noise. */
static guint32
when (gboolean valid, guint32 value, guint32 mask)
{
  return valid ? value : g_test_rand_int () & mask;
}

void
bench_write (Bench *bench, guint32 offset, guint32 value)
{
  Pins *pins = &bench->pins, before = *pins;
  gboolean address_taken = FALSE, data_taken = FALSE;

  for (int i = 0; !(before.s_axi_bvalid && before.s_axi_bready); i++) {
    g_assert_cmpint (i, <, ACCESS_CLOCKS);
    offer (&pins->s_axi_awvalid, before.s_axi_awready, &address_taken);
    offer (&pins->s_axi_wvalid, before.s_axi_wready, &data_taken);
    g_assert_true (!pins->s_axi_bvalid || (address_taken && data_taken));
    pins->s_axi_awaddr = when (pins->s_axi_awvalid, offset, 0xfff);
    pins->s_axi_wdata = when (pins->s_axi_wvalid, value, G_MAXUINT32);
    pins->s_axi_bready = g_test_rand_bit ();
    before = *pins;
    bench_clock (bench);
  }
  g_assert_cmpuint (before.s_axi_bresp, ==, 0);
}

guint32
bench_read (Bench *bench, guint32 offset)
{
  Pins *pins = &bench->pins, before = *pins;
  gboolean taken = FALSE;

  for (int i = 0; !(before.s_axi_rvalid && before.s_axi_rready); i++) {
    g_assert_cmpint (i, <, ACCESS_CLOCKS);
    offer (&pins->s_axi_arvalid, before.s_axi_arready, &taken);
    g_assert_true (!pins->s_axi_rvalid || taken);
    pins->s_axi_araddr = when (pins->s_axi_arvalid, offset, 0xfff);
    pins->s_axi_rready = g_test_rand_bit ();
    before = *pins;
    bench_clock (bench);
  }
  g_assert_cmpuint (before.s_axi_rresp, ==, 0);
  return before.s_axi_rdata;
}

Timing
bench_timing (SyncKind kind, gboolean interlaced)
{
  Timing timing = { .kind = kind, .interlaced = interlaced, .jitter_ns = 20 };
  int field_lines = g_test_rand_int_range (16, 22) + (kind == SYNC_EQUALIZED ? 8 : 0);

  /* The width of HSYNC is summed over eight ordinary lines, and this kind disturbs one more. */
  field_lines += kind == SYNC_XOR;
  timing.h_total = 2 * g_test_rand_int_range (50, 80);
  timing.h_sync = kind == SYNC_TRILEVEL ? timing.h_total / 32 : g_test_rand_int_range (8, 14);
  timing.sample_ns = g_test_rand_double_range (3200, 4000) / timing.h_total;
  timing.v_total = interlaced ? 2 * field_lines + 1 : field_lines;
  if (kind == SYNC_EQUALIZED)
    timing.v_sync_halves = interlaced ? g_test_rand_int_range (5, 7) : 6;
  else
    timing.v_sync_halves = 2 * g_test_rand_int_range (1, 6);
  timing.h_positive = g_test_rand_bit ();
  timing.v_positive = g_test_rand_bit ();
  return timing;
}

gboolean
bench_sync_changed (Bench *bench)
{
  gboolean changed = (bench_read (bench, AFE_REG_IRQ_STATUS) & BIT (IRQ_SYNC)) != 0;

  if (changed)
    bench_write (bench, AFE_REG_IRQ_STATUS, BIT (IRQ_SYNC));
  return changed;
}

static void
check_measurement (Bench *bench)
{
  const Timing *timing = &bench->afe.timing;
  guint32 lines = bench_read (bench, AFE_REG_SYNC_LINES);
  double frame_ns = bench_read (bench, AFE_REG_SYNC_FRAME) * bench->clock_ns;
  double pulse_ns = bench_read (bench, AFE_REG_SYNC_HSYNC) * bench->clock_ns;
  double error_ns = timing->jitter_ns + 1.01 * bench->clock_ns;

  g_assert_cmpint (FIELD (lines, SYNC_LINES_TOTAL), ==, timing->v_total);
  g_assert_cmpint (FIELD (lines, SYNC_LINES_VSYNC), ==, (waveform_vsync_halves (timing) + 1) / 2);
  g_assert_cmpint (!!(lines & BIT (SYNC_LINES_HSYNC_POSITIVE)), ==, timing->h_positive);
  g_assert_cmpint (!!(lines & BIT (SYNC_LINES_VSYNC_POSITIVE)), ==, timing->v_positive);
  g_assert_cmpint (!!(lines & BIT (SYNC_LINES_INTERLACED)), ==, timing->interlaced);
  g_assert_cmpfloat_with_epsilon (frame_ns, timing->v_total * bench->afe.line_ns, error_ns);
  g_assert_cmpfloat_with_epsilon (pulse_ns / AFE_SYNC_HSYNC_PULSES,
                                  timing->h_sync * timing->sample_ns, error_ns);
}

void
bench_lock (Bench *bench)
{
  const guint32 all = BIT (STATUS_HSYNC) | BIT (STATUS_VSYNC) | BIT (STATUS_STABLE);
  int lines_left = LOCK_FRAMES * bench->afe.timing.v_total + FORGET_LINES;

  while ((bench_read (bench, AFE_REG_STATUS) & all) != all) {
    g_assert_cmpint (lines_left--, >, 0);
    bench_run_lines (bench, 1);
  }
  bench_sync_changed (bench);
  check_measurement (bench);
}

void
bench_plug (Bench *bench, const Timing *timing)
{
  gboolean was_stable = (bench_read (bench, AFE_REG_STATUS) & BIT (STATUS_STABLE)) != 0;
  double old_line_ns = bench->afe.line_ns;

  g_test_message ("kind %d, %d x %d%c, sync %d%c and %d/2%c, %g ns", timing->kind, timing->h_total,
                  timing->v_total, "pi"[timing->interlaced], timing -> h_sync,
                  "-+"[timing->h_positive], timing -> v_sync_halves, "-+"[timing->v_positive],
                  timing -> sample_ns);
  afe_plug (&bench->afe, timing, bench->time_ns);
  bench_run_ns (bench, FORGET_LINES * MAX (old_line_ns - bench->afe.line_ns, 0));
  for (int line = 0; was_stable && !bench_sync_changed (bench); line++) {
    g_assert_cmpint (line, <, 2 * timing->v_total + FORGET_LINES);
    bench_run_lines (bench, 1);
  }
  bench_lock (bench);
}
