/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What is read of the pictures that are delivered. */

#include <signal.h>
#include <sys/mman.h>

#include "common.h"
#include "pixels/pixels.h"
#include "tune/monitor.h"

#define N_FRAMES 120

#define LINE_BYTES 4096

static struct {
  AfePortOps ops;
  int (*map) (AfePort *port, int fd, gint64 offset, gsize length, guint8 **data);
  struct {
    guint8 *data;
    gsize length;
  } maps[64];
  guint n_maps;
  volatile sig_atomic_t lines_read;
} trap;

static int
note_mapping (AfePort *port, int fd, gint64 offset, gsize length, guint8 **data)
{
  int result = trap.map (port, fd, offset, length, data);

  /* Only the last stream's buffers stay mapped. */
  if (offset == 0)
    trap.n_maps = 0;
  if (result == 0 && trap.n_maps < G_N_ELEMENTS (trap.maps)) {
    trap.maps[trap.n_maps].data = *data;
    trap.maps[trap.n_maps++].length = length;
  }
  return result;
}

static void
count_read (int number, siginfo_t *info, void *context)
{
  char *address = info->si_addr;

  trap.lines_read++;
  /* NOLINTNEXTLINE(bugprone-signal-handler): a bare system call. */
  if (mprotect (address - (guintptr) address % LINE_BYTES, LINE_BYTES, PROT_READ) < 0)
    abort ();
}

static void
protect_buffers (int protection)
{
  for (guint i = 0; i < trap.n_maps; i++)
    fail_if (mprotect (trap.maps[i].data, trap.maps[i].length, protection));
}

static const struct {
  const char *properties, *source;
  gboolean settled;
} stages[] = {
  { "auto-adjust=none", "mode=720x400p70,pattern=bios", TRUE },
  { NULL, VGA ",pattern=desktop", TRUE },
  { NULL, "mode=720x400p70,pattern=bios", FALSE },
};

/* Each line has a page to itself, which faults when it is read. */
GST_START_TEST (test_settled_picture_is_not_read)
{
  const struct sigaction action = { .sa_sigaction = count_read, .sa_flags = SA_SIGINFO };
  g_autoptr (Fixture) fixture = fixture_new ("stride-align=4096", stages[__i__].properties);
  AfePortOps *ops = (AfePortOps *) fixture->sim->ops;
  struct sigaction usual;

  fixture->judges = FALSE;
  fixture->reads_meta = TRUE;
  fixture_plug (fixture, 1, stages[__i__].source);
  trap.map = ops->map;
  trap.n_maps = trap.lines_read = 0;
  ops->map = note_mapping;
  fail_unless (fixture_try_play (fixture));
  fixture_pull (fixture, 5);
  fail_unless (trap.n_maps >= 2);

  sigaction (SIGSEGV, &action, &usual);
  for (guint frame = 0; frame < N_FRAMES; frame++) {
    protect_buffers (PROT_NONE);
    fixture_pull (fixture, 1);
  }
  protect_buffers (PROT_READ | PROT_WRITE);
  sigaction (SIGSEGV, &usual, NULL);
  fail_unless ((trap.lines_read == 0) == stages[__i__].settled, "%d lines", trap.lines_read);
}
GST_END_TEST;

/* The linker puts these in front of the three loops that read a grabber's buffers. */
static gsize bytes_read;

/* NOLINTBEGIN(bugprone-reserved-identifier) */
__typeof__ (afe_pixels_scan) __wrap_afe_pixels_scan, __real_afe_pixels_scan;
__typeof__ (afe_pixels_peak) __wrap_afe_pixels_peak, __real_afe_pixels_peak;
__typeof__ (afe_pixels_sum_edges) __wrap_afe_pixels_sum_edges, __real_afe_pixels_sum_edges;

uint8_t
__wrap_afe_pixels_scan (const uint8_t *line, const uint8_t *floor, uint8_t *column_max, size_t n)
{
  bytes_read += n;
  return __real_afe_pixels_scan (line, floor, column_max, n);
}

uint8_t
__wrap_afe_pixels_peak (const uint8_t *data, size_t n, size_t stride, size_t n_rows,
                        const uint8_t *floor)
{
  bytes_read += n * n_rows;
  return __real_afe_pixels_peak (data, n, stride, n_rows, floor);
}

void
__wrap_afe_pixels_sum_edges (const uint8_t *block, size_t size, const uint8_t *floor,
                             uint32_t sums[2])
{
  bytes_read += AFE_PIXELS_BLOCK + 2 * size;
  __real_afe_pixels_sum_edges (block, size, floor, sums);
}
/* NOLINTEND(bugprone-reserved-identifier) */

static const char *const unproven[] = {
  "mode=720x400p70,pattern=bios,noise=1", "mode=720x400p70,pattern=scroll",
  "mode=640x400p70,pattern=game",         "mode=1024x768p60,pattern=prompt",
  VGA ",pattern=black,noise=1.5",         VGA ",pattern=soft",
  "mode=" SMALL_MODE ",pattern=bios",
};

GST_START_TEST (test_unproven_picture_is_read_in_part)
{
  g_autoptr (Fixture) fixture = fixture_play (NULL, NULL, unproven[__i__]);
  double lines;

  fixture->judges = FALSE;
  fixture_pull (fixture, N_FRAMES);
  bytes_read = 0;
  fixture_pull (fixture, N_FRAMES);
  lines = (double) bytes_read / N_FRAMES / fixture->info.stride[0];
  fail_unless (lines > 0 && lines <= AFE_MONITOR_LINES, "%.1f lines a frame", lines);
}
GST_END_TEST;

static Suite *
reads_suite (void)
{
  TCase *tcase;
  Suite *suite = fixture_suite_new ("reads", &tcase);

  if (sysconf (_SC_PAGESIZE) == LINE_BYTES)
    tcase_add_loop_test (tcase, test_settled_picture_is_not_read, 0, G_N_ELEMENTS (stages));
  tcase_add_loop_test (tcase, test_unproven_picture_is_read_in_part, 0, G_N_ELEMENTS (unproven));
  return suite;
}

GST_CHECK_MAIN (reads);
